"""The single requests of SRU 1.1, 1.2 and 2.0, and finding the arguments that a server accepts.

    ?version=1.2&recordSchema=marcxml&maximumRecords=100&query=title%3Dforest&startRecord=1&operation=searchRetrieve

Servers differ in the version that they speak, their name for MARCXML, and the largest page that they send. So the
request for the first page tries the usual values in turn, and later pages keep the values that worked.
"""

import re
from dataclasses import dataclass
from http import HTTPStatus
from urllib.parse import parse_qsl, urlsplit

from marc2rdf.errors import ServerError
from marc2rdf.harvesting.replies import Reply, fetch_reply
from marc2rdf.marc.forms.reply_facts import ReplyProtocol, SruDiagnostic
from marc2rdf.remote.failures import RefusedError
from marc2rdf.remote.http import Client
from marc2rdf.remote.servers import without_query
from marc2rdf.wording import redact

# Numbers in SRU's standard list of diagnostics.
_UNSUPPORTED_VERSION = 5
_TOO_MANY_RECORDS = 60
_UNKNOWN_SCHEMA = 66
_RECORD_NOT_IN_SCHEMA = 67

_MAX_DIAGNOSTIC_CHARACTERS = 500
# A `recordData` with something in it that is not a diagnostic.
_DELIVERED_RECORD = re.compile(
    rb"<(?:[\w.-]+:)?recordData(?:\s[^<>]*)?(?<!/)>\s*+(?!</|<(?:[\w.-]+:)?diagnostic)"
)
_DIAGNOSTIC_OF_SCHEMA = re.compile(
    rb"info:srw/diagnostic/1/(?:%d|%d)\b" % (_UNKNOWN_SCHEMA, _RECORD_NOT_IN_SCHEMA)
)


@dataclass(frozen=True, kw_only=True)
class _NegotiableArgument:
    """An argument of a request that servers differ in."""

    name: str
    usual_values: tuple[str, ...]
    """In the order in which they are tried. An empty value leaves the argument out."""
    refused_by: tuple[int, ...]
    """The diagnostics by which a server asks for another value."""


_VERSION = _NegotiableArgument(
    name="version", usual_values=("1.2", "1.1", "2.0"), refused_by=(_UNSUPPORTED_VERSION,)
)
_SCHEMA = _NegotiableArgument(
    name="recordSchema",
    usual_values=("marcxml", "MARC21-xml", "info:srw/schema/1/marcxml-v1.1", "marc", ""),
    refused_by=(_UNKNOWN_SCHEMA, _RECORD_NOT_IN_SCHEMA),
)
_PAGE_SIZE = _NegotiableArgument(
    name="maximumRecords", usual_values=("100", "50", "10"), refused_by=(_TOO_MANY_RECORDS,)
)
_NEGOTIABLE_ARGUMENTS = (_VERSION, _SCHEMA, _PAGE_SIZE)


class SruSearch:
    """One query to an SRU server. Call `first_page`, and then `page_at` for the others.

    A value that the user gave, in the URL or as `schema`, is the only one that is tried.
    """

    def __init__(self, client: Client, url: str, query: str, schema: str | None) -> None:
        self._client = client
        self._url = url
        self._query = query
        self.shown_url = without_query(url)

        given = dict(parse_qsl(urlsplit(url).query))
        if schema:
            given[_SCHEMA.name] = schema
        # For each argument, the values that the server has not refused. The first is in use.
        self._candidates: dict[_NegotiableArgument, list[str]] = {}
        for argument in _NEGOTIABLE_ARGUMENTS:
            if argument.name in given:
                self._candidates[argument] = [given[argument.name]]
            else:
                self._candidates[argument] = list(argument.usual_values)

    def first_page(self) -> Reply:
        """Return the first page, trying other arguments until the server sends MARC or says that nothing matches."""
        while True:
            try:
                reply = self.page_at(1)
            except RefusedError as error:
                # Some servers refuse a version with a bare status, and no diagnostic.
                if error.status == HTTPStatus.BAD_REQUEST and self._try_next_value(_VERSION):
                    continue
                raise
            diagnostics = _standard_diagnostics(reply)
            if any(map(self._names_schema, reply.facts.diagnostics)):
                diagnostics.add(_UNKNOWN_SCHEMA)
            is_empty_result = reply.facts.list_size == 0 and not diagnostics
            if reply.has_marc or is_empty_result:
                return reply
            if reply.facts.record_count:
                if self._is_merely_undelivered(reply):
                    return reply
                diagnostics.add(_UNKNOWN_SCHEMA)
            self._adapt_or_give_up(reply, diagnostics)

    def page_at(self, position: int) -> Reply:
        """Return the page that starts at a position in the result, counted from 1."""
        arguments = {}
        for argument, values in self._candidates.items():
            if values[0]:
                arguments[argument.name] = values[0]
        arguments["query"] = self._query
        arguments["startRecord"] = str(position)
        if arguments["version"] < "2":  # Version 2.0 has no such argument.
            arguments["operation"] = "searchRetrieve"
        return fetch_reply(self._client, self._url, arguments, ReplyProtocol.SRU)

    def quote_diagnostics(self, reply: Reply) -> str:
        """Return a reply's diagnostics as the end of a message: "; SRU diagnostic ..." for each."""
        clauses = []
        for diagnostic in reply.facts.diagnostics:
            parts = diagnostic.parts
            texts = [parts[name] for name in ("uri", "message", "details") if name in parts]
            clauses.append(f"; SRU diagnostic {', '.join(texts)}")
        quotation = redact("".join(clauses), self._client.secrets_sent_to(self._url))
        return quotation[:_MAX_DIAGNOSTIC_CHARACTERS]

    def _names_schema(self, diagnostic: SruDiagnostic) -> bool:
        """Recognise a general diagnostic that is about the schema, as the German National Library sends."""
        parts = [diagnostic.parts.get(name, "").lower() for name in ("message", "details")]
        schema = self._candidates[_SCHEMA][0].lower()
        return any("schema" in part or (schema and schema in re.split(r"[\s'\"=]", part)) for part in parts)

    def _is_merely_undelivered(self, first_page: Reply) -> bool:
        """Tell whether a first page lacks MARC because of its own records, and not because of the schema."""
        if _DELIVERED_RECORD.search(first_page.content):
            return False
        if not _DIAGNOSTIC_OF_SCHEMA.search(first_page.content):
            return True
        facts = first_page.facts
        has_more = facts.record_count < (facts.list_size or 0)
        return has_more and self.page_at(facts.record_count + 1).has_marc

    def _adapt_or_give_up(self, reply: Reply, diagnostics: set[int]) -> None:
        """Change one argument that the diagnostics refuse, or raise `ServerError` if none can be changed."""
        refused = [
            argument for argument in _NEGOTIABLE_ARGUMENTS if diagnostics.intersection(argument.refused_by)
        ]
        for argument in refused:
            if self._try_next_value(argument):
                return
        message = f"{self.shown_url}: the server sent no MARC records{self.quote_diagnostics(reply)}"
        if _SCHEMA in refused:
            message += "; name the schema of MARCXML with --prefix"
        raise ServerError(message)

    def _try_next_value(self, argument: _NegotiableArgument) -> bool:
        """Move on to an argument's next value, and tell whether there was one."""
        values = self._candidates[argument]
        if len(values) == 1:
            return False
        del values[0]
        return True


def _standard_diagnostics(reply: Reply) -> set[int]:
    return {diagnostic.number for diagnostic in reply.facts.diagnostics if diagnostic.number is not None}
