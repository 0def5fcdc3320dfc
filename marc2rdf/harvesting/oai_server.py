"""The single requests of OAI-PMH: who the server is, which formats it has, and a page of records."""

import re
from dataclasses import dataclass
from http import HTTPStatus

from lxml import etree

from marc2rdf.errors import ServerError
from marc2rdf.harvesting import times
from marc2rdf.harvesting.replies import Reply, fetch_reply
from marc2rdf.marc.forms.reply_facts import ReplyProtocol
from marc2rdf.remote.failures import RefusedError
from marc2rdf.remote.http import Client
from marc2rdf.remote.servers import without_query
from marc2rdf.wording import redact

# How the schema or the namespace of a format shows that it is MARC, the better kind first.
_MARC_SCHEMAS = (re.compile("marc21/slim|marc21slim"), re.compile("marcxchange"))
_MAX_ERROR_CHARACTERS = 300
# For a server that does not say how old its oldest record is.
_EARLIEST_TIME = "1970-01-01T00:00:00Z"
_STATUSES_OF_BAD_ARGUMENTS = (HTTPStatus.BAD_REQUEST, HTTPStatus.UNPROCESSABLE_ENTITY)


class BadArgumentsError(RefusedError):
    """The server is working, but does not accept the arguments of a request."""


class ListExpiredError(ServerError):
    """The server will not go on with a list, which has to be started again."""


@dataclass(frozen=True, kw_only=True)
class OaiIdentity:
    """What a server says of itself in answer to `Identify`."""

    time: str
    """The server's time when it answered."""
    earliest_time: str
    """No record is older than this."""
    takes_times: bool
    """Whether `from` may be a time. Every server takes a day."""
    deleted_record: str
    """Whether the server keeps deletions: "no", "transient" or "persistent"."""


class OaiServer:
    """An OAI-PMH server, which knows nothing of the folder.

    An OAI-PMH error is raised as `ListExpiredError` if it rejects a resumption token, and otherwise as
    `BadArgumentsError`. `noRecordsMatch` is not raised: the caller finds it among the facts of the reply.
    """

    def __init__(self, client: Client, url: str) -> None:
        self._client = client
        self._url = url
        self.shown_url = without_query(url)
        self._wants_prefix_beside_token = False

    def identify(self) -> OaiIdentity:
        """Ask the server what it can do, and what time it is."""
        reply = self._ask("Identify")
        envelope = reply.envelope
        time = times.from_iso(reply.facts.response_date) or times.from_http_date(reply.http_date)
        if time is None:
            raise ServerError(
                f"{self.shown_url}: the reply does not say the server's time, which the next run needs"
            )
        earliest_time = times.from_iso(_text_in(envelope, "earliestDatestamp"))
        return OaiIdentity(
            time=time,
            earliest_time=earliest_time if earliest_time and earliest_time < time else _EARLIEST_TIME,
            takes_times="T" in _text_in(envelope, "granularity"),  # As in YYYY-MM-DDThh:mm:ssZ.
            deleted_record=_text_in(envelope, "deletedRecord"),
        )

    def first_page(self, arguments: dict[str, str]) -> Reply:
        """Start the list that `arguments` select: `metadataPrefix`, and perhaps `from`, `until` and `set`."""
        return self._ask("ListRecords", **arguments)

    def next_page(self, token: str, prefix: str) -> Reply:
        """Go on with a list. The protocol forbids a `prefix` beside the token, but some servers demand it."""
        if self._wants_prefix_beside_token:
            return self._ask("ListRecords", resumptionToken=token, metadataPrefix=prefix)
        try:
            return self._ask("ListRecords", resumptionToken=token)
        except BadArgumentsError as error:
            first_refusal = error
        try:
            reply = self._ask("ListRecords", resumptionToken=token, metadataPrefix=prefix)
        except BadArgumentsError:
            raise first_refusal from None
        self._wants_prefix_beside_token = True
        return reply

    def quote_errors(self, reply: Reply) -> str:
        """Return a reply's errors for a message, each as its code and its text."""
        secrets = self._client.secrets_sent_to(self._url)
        text_by_code = {error.code: " ".join(error.text.split()) for error in reply.facts.errors}
        clauses = []
        for code, text in text_by_code.items():
            excerpt = redact(text, secrets)[:_MAX_ERROR_CHARACTERS]
            clauses.append(f'{code} ("{excerpt}")' if excerpt else code)
        return "; ".join(clauses)

    def find_marc_prefix(self) -> str:
        """Return the metadata prefix under which the server offers MARC 21, or raise `ServerError`."""
        formats = self._formats()
        for marc_schema in _MARC_SCHEMAS:
            prefixes = [prefix for prefix, schema in formats.items() if marc_schema.search(schema)]
            # UNIMARC is sometimes offered under the same schemas.
            prefixes = [prefix for prefix in prefixes if "unimarc" not in prefix.lower()]
            if prefixes:
                # Longer names are variants with more in them, such as FOLIO's marc21_withholdings.
                return min(prefixes, key=len)
        raise ServerError(
            f"{self.shown_url}: the server has no MARC 21; {_offer(formats)}. "
            "If one of those is MARCXML, name it with --prefix"
        )

    def describe_formats(self) -> str:
        """Return a clause for a message, such as "it offers oai_dc, mods"."""
        return _offer(self._formats())

    def _formats(self) -> dict[str, str]:
        """Return each format's schema and namespace, as one text in lower case, by its prefix."""
        formats = {}
        for element in self._ask("ListMetadataFormats").envelope.iter("{*}metadataFormat"):
            schema = _text_in(element, "schema")
            namespace = _text_in(element, "metadataNamespace")
            formats[_text_in(element, "metadataPrefix")] = f"{schema} {namespace}".lower()
        return formats

    def _ask(self, verb: str, **arguments: str) -> Reply:
        try:
            reply = fetch_reply(self._client, self._url, {"verb": verb, **arguments}, ReplyProtocol.OAI)
        except RefusedError as error:
            if error.status in _STATUSES_OF_BAD_ARGUMENTS:
                raise BadArgumentsError(str(error), error.status) from None
            raise
        errors = reply.facts.errors
        if any(error.is_failure for error in errors):
            raise self._exception_for(reply, arguments)
        if not errors and reply.envelope.find(f".//{{*}}{verb}") is None:
            raise ServerError(f"{self.shown_url}: the reply is no answer to {verb}")
        return reply

    def _exception_for(self, reply: Reply, arguments: dict[str, str]) -> ServerError:
        codes = {error.code for error in reply.facts.errors}
        message = f"{self.shown_url}: the server answered {self.quote_errors(reply)}"
        if "cannotDisseminateFormat" in codes and "metadataPrefix" in arguments:
            message += f"; {self.describe_formats()}"
        if "badResumptionToken" in codes and "resumptionToken" in arguments:
            return ListExpiredError(message)
        return BadArgumentsError(message)


def _offer(formats: dict[str, str]) -> str:
    return f"it offers {', '.join(formats) or 'no format'}"


def _text_in(element: etree._Element, name: str) -> str:
    """Return the text of the first element called `name` inside `element`, in any namespace."""
    return (element.findtext(f".//{{*}}{name}") or "").strip()
