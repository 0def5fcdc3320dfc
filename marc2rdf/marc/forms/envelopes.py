"""What an OAI-PMH or SRU reply says around its records."""

import html
import re
from collections.abc import Iterator
from typing import Self
from urllib.parse import unquote

from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.result_pages import ResultPage
from marc2rdf.marc.record import Record

_OAI, _SRU = "OAI-PMH", "searchRetrieveResponse"
_NAMES = (
    f"{_OAI}|request|error|ListRecords|header|identifier|resumptionToken|{_SRU}|numberOfRecords|recordData|"
    "recordPosition|nextRecordPosition|startRecord|query|uri|message|details"
)
_ELEMENT = re.compile(
    rf"""<(?:[\w.-]+:)?({_NAMES})(?=[\s/>])((?:[^<>"']|"[^<"]*"|'[^<']*')*+)>([^<]*)""".encode()
)
_ATTRIBUTE = re.compile(r"""(?<!\w)(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_CDATA = re.compile(rb"<!\[CDATA\[([^<]{0,10000}?)\]\]>")


class Harvested(bytes):
    """A record's frame, with the OAI identifier that it came under."""

    identifier: str
    is_first: bool
    """Holdings may follow a record under the same header."""

    @classmethod
    def of(cls, frame: bytes, identifier: str, is_first: bool) -> Self:
        """Mark a frame."""
        marked = cls(frame)
        marked.identifier, marked.is_first = identifier, is_first
        return marked


class Envelope:
    """Follows the wrapper of a document, which may be several replies one after another."""

    def __init__(self) -> None:
        self.is_reply = False
        self.has_answer = False
        """Whether a reply has listed records, if only none, or has said why not."""
        self._identifier: str | None = ""
        """None between the start of a header and its identifier."""
        self._is_deleted = self._is_first = False
        self._begin("")

    def read(self, segment: bytes) -> Iterator[Record | Fault | ResultPage]:
        """Take in a stretch of the document, and give the deletions in it and the replies that it ends."""
        if b"<![CDATA[" in segment:
            segment = _CDATA.sub(lambda found: found[1].replace(b"&", b"&amp;"), segment)
        for element in _ELEMENT.findall(segment):
            name, written, text = (part.decode(errors="replace") for part in element)
            text = "" if written.endswith("/") else html.unescape(text).strip()
            attributes = {key: html.unescape(a or b) for key, a, b in _ATTRIBUTE.findall(written)}
            if name in (_OAI, _SRU):
                yield from self.finish()
                self._begin(name)
            elif name == "header":
                self._identifier, self._is_first = None, True
                self._is_deleted = attributes.get("status", "").lower() == "deleted"
                self._count += self._protocol == _OAI
            elif name == "identifier" and self._identifier is None:
                self._identifier = "".join(filter(str.isprintable, text))
                yield from [_deletion(self._identifier)] if self._is_deleted else []
            else:
                self._note(name, attributes, text)

    def framed(self, segment: bytes) -> list[bytes]:
        """Give a record under its header. Some servers still send the one that the header calls deleted."""
        if not self._identifier:
            return [segment]
        is_first, self._is_first = self._is_first, False
        return [] if self._is_deleted else [Harvested.of(segment, self._identifier, is_first)]

    def leave_record(self) -> None:
        """Note that the wrapper's own record has ended, and with it the header's reach."""
        self._identifier = ""

    def finish(self) -> Iterator[Fault | ResultPage]:
        """Give what the current reply says of the request as a whole."""
        complaints = "; ".join(self._complaints)[:500]
        page = self._oai_page() if self._protocol == _OAI else self._sru_page() if self._protocol else None
        if complaints:
            yield Fault(Cause.REQUEST_DIAGNOSTIC if self._count else Cause.REQUEST_FAILED, (complaints,))
        if page and (self._count or not complaints):
            yield page
        self.has_answer |= bool(page or complaints)

    def forget_diagnostic(self) -> None:
        """Take back the last diagnostic, which stood for one record and not for the request."""
        del self._complaints[-1:]

    def _begin(self, protocol: str) -> None:
        self._protocol, self.is_reply = protocol, bool(protocol)
        self._count = 0
        self._texts: dict[str, str] = {}
        self._attributes: dict[str, dict[str, str]] = {}
        self._complaints: list[str] = []

    def _note(self, name: str, attributes: dict[str, str], text: str) -> None:
        self._texts.setdefault(name, text)
        self._attributes.setdefault(name, attributes)
        if self._protocol == _OAI and name == "error" and attributes.get("code") != "noRecordsMatch":
            self._complaints.append(f"OAI-PMH error {attributes.get('code', '')} {text}".strip())
        elif self._protocol == _SRU and name == "uri" and "diagnostic" in text:
            self._complaints.append(f"SRU diagnostic {text}")
        elif self._protocol == _SRU and name in ("message", "details") and text and self._complaints:
            self._complaints[-1] += f", {text}"
        self._count += name == "recordData"

    def _oai_page(self) -> ResultPage | None:
        if not (self._count or "error" in self._texts or "ListRecords" in self._texts):
            return None
        request, token = self._attributes.get("request", {}), self._texts.get("resumptionToken")
        cursor = stated_count(self._attributes.get("resumptionToken", {}).get("cursor"))
        asked = unquote(request.get("resumptionToken", "").strip())
        is_first = cursor == 0 or "error" in self._texts or ("metadataPrefix" in request and token != "")
        return ResultPage(
            search=_OAI,
            token=asked,
            next_token=unquote(token or ""),
            start=None if asked or not cursor else cursor + 1,
            size=self._count,
            next_start=cursor + self._count + 1 if token and cursor is not None else None,
            is_unplaced=not (asked or cursor or is_first),
        )

    def _sru_page(self) -> ResultPage | None:
        total, following, position, asked = (
            stated_count(self._texts.get(name))
            for name in ("numberOfRecords", "nextRecordPosition", "recordPosition", "startRecord")
        )
        if total is None and not self._count:
            return None
        start = position or asked or (following - self._count if following else None)
        following = following or (start or 1) + self._count
        has_more = following <= total if total is not None else "nextRecordPosition" in self._texts
        return ResultPage(
            search=self._texts.get("query", ""),
            start=start,
            size=self._count,
            next_start=following if has_more else None,
            is_unplaced=start is None and has_more,
        )


def _deletion(identifier: str) -> Record:
    record = Record()
    record.deleted, record.oai_identifier = True, identifier
    return record


def stated_count(text: str | None) -> int | None:
    """Read a count or a position that a server states."""
    return int(text) if text and text.isdecimal() and len(text) < 19 else None
