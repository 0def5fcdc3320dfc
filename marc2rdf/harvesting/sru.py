"""The whole result of a query by SRU, in versions 1.1, 1.2 and 2.0."""

import hashlib
import re
from collections.abc import Callable
from urllib.parse import parse_qsl, urlsplit

from marc2rdf.errors import ServerError
from marc2rdf.harvesting.folder import Folder
from marc2rdf.harvesting.replies import Reply, text_in
from marc2rdf.marc.forms.envelopes import stated_count
from marc2rdf.remote.http import Client, RefusedError

# Servers differ in these, and each has diagnostics by which a server asks for the next choice.
_CHOICES = {
    "version": (["1.2", "1.1", "2.0"], {5}),
    "recordSchema": (["marcxml", "MARC21-xml", "info:srw/schema/1/marcxml-v1.1", "marc", ""], {66, 67}),
    "maximumRecords": (["100", "50", "10"], {60}),
}
_DIAGNOSTIC = re.compile(rb"info:srw/diagnostic/1/([0-9]{1,4})")
_RECORD_DATA = re.compile(rb"<(?:[\w.-]+:)?recordData\b.*?</(?:[\w.-]+:)?recordData>", re.DOTALL)
_POSITION = re.compile(rb"recordPosition>\s*([0-9]{1,18})")
_MAX_RESTARTS = 3
# A server that does not know the version may answer as if it had been asked to explain itself.
_ROOTS = "(?:searchRetrieveResponse|explainResponse|diagnostics)"
_AGAIN = (
    "SRU tells of no changes or deletions. The whole result was fetched again and replaces the earlier "
    "records, but one that has left the result stays."
)


class Database:
    """An SRU server, and the folder that keeps its results."""

    def __init__(
        self, client: Client, url: str, folder: Folder, progress: Callable[[int, int | None], None]
    ) -> None:
        self._client, self._url, self._folder, self._progress = client, url, folder, progress

    def harvest(self, query: str, schema: str | None) -> list[str]:
        """Fetch a result from its start, since positions from an earlier run may have moved. Give any warnings."""
        given = dict(parse_qsl(urlsplit(self._url).query)) | ({"recordSchema": schema} if schema else {})
        choices = {
            name: [given[name]] if name in given else [*values] for name, (values, _) in _CHOICES.items()
        }
        for _ in range(_MAX_RESTARTS + 1):
            if self._follow(query, choices):
                break
        else:
            raise ServerError(f"{self._url.partition('?')[0]}: the result keeps shrinking while it is read")
        warnings = [_AGAIN] if self._folder.state.lists else []
        self._folder.finish()
        return warnings

    def _follow(self, query: str, choices: dict[str, list[str]]) -> bool:
        """Give False if records left the result meanwhile, which would make others be skipped."""
        reply, start, total, before = self._first_page(query, choices), 1, 0, b""
        self._folder.begin()
        while True:
            count, stated = reply.count("recordData"), stated_count(reply.text("numberOfRecords"))
            if stated is not None and stated < total and not reply.all("diagnostic"):
                return False
            total = stated or total
            has_more = bool(reply.text("nextRecordPosition")) if stated is None else start + count <= total
            position = _POSITION.search(reply.content)
            digest = hashlib.sha256(b"".join(_RECORD_DATA.findall(reply.content))).digest()
            if not count and (has_more or start > 1):
                raise ServerError(
                    f"{reply.url}: no records came from position {start:,} of {total:,}{_said(reply)}"
                )
            is_elsewhere = position and int(position[1]) not in (start, 1)
            if start > 1 and (is_elsewhere or (digest == before and reply.has_marc)):
                raise ServerError(
                    f"{reply.url}: the server sent other records than those from position {start:,}"
                )
            self._folder.add(reply.content)
            start, before = start + count, digest
            self._progress(start - 1, total or None)
            if not has_more:
                return True
            reply = self._ask(query, choices, start)

    def _first_page(self, query: str, choices: dict[str, list[str]]) -> Reply:
        """Try the usual versions, schemas and page sizes until the server gives MARC, or says that there is none."""
        while True:
            try:
                reply = self._ask(query, choices, 1)
            except RefusedError as error:
                if " answered 400" not in str(error) or len(choices["version"]) == 1:
                    raise
                del choices["version"][0]
                continue
            codes, count = set(map(int, _DIAGNOSTIC.findall(reply.content))), reply.count("recordData")
            if reply.has_marc or (reply.text("numberOfRecords") == "0" and not codes):
                return reply
            codes |= {66} if count else set()
            open_choices = [
                name for name, (_, own) in _CHOICES.items() if own & codes and len(choices[name]) > 1
            ]
            if not open_choices:
                is_schema = codes & _CHOICES["recordSchema"][1]
                hint = "; name the schema of MARCXML with --prefix" if is_schema else ""
                raise ServerError(f"{reply.url}: the server sent no MARC records{_said(reply)}{hint}")
            del choices[open_choices[0]][0]

    def _ask(self, query: str, choices: dict[str, list[str]], start: int) -> Reply:
        arguments = {name: values[0] for name, values in choices.items() if values[0]}
        arguments |= {"query": query, "startRecord": str(start)}
        arguments |= {"operation": "searchRetrieve"} if arguments["version"] < "2" else {}
        return Reply(self._client, self._url, arguments, _ROOTS, "SRU")


def _said(reply: Reply) -> str:
    parts = (
        filter(None, (text_in(each, name) for name in ("uri", "message", "details")))
        for each in reply.all("diagnostic")
    )
    return "".join(f"; SRU diagnostic {', '.join(each)}" for each in parts)[:500]
