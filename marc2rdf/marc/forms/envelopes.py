"""The envelope of a saved OAI-PMH or SRU reply: all the XML that stands around its MARC records.

    <record>
      <header status="deleted"><identifier>oai:library.example:17</identifier></header>
    </record>
    <record>
      <header><identifier>oai:library.example:18</identifier></header>
      <metadata><record>...MARC...</record></metadata>
    </record>

The envelope gives each record its OAI identifier, announces deletions, and says whether the request failed or
more pages follow. `xml_framing` cuts a document into segments and shows each segment to an `Envelope`.
"""

from typing import Self

from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.reply_facts import (
    DELETED_STATUS,
    ReplyElement,
    ReplyFacts,
    ReplyProtocol,
    elements_in,
)
from marc2rdf.marc.forms.result_pages import ResultPage, page_of
from marc2rdf.marc.record import Record

# The status of a header that `harvest --prune` writes for a record that has left the server's list.
PRUNED_STATUS = "pruned"

_PROTOCOL_OF_ROOT = {protocol.value: protocol for protocol in ReplyProtocol}
_MAX_COMPLAINT_CHARACTERS = 500


class Harvested(bytes):
    """The bytes of one MARC record in a reply, with what the reply says about that record."""

    identifier: str
    """The OAI identifier that the record came under. It is empty in SRU."""
    is_first: bool
    """Whether this is the first record under its header. Holdings may follow under the same header."""
    is_pruned: bool
    """Whether the record only stands for one that has left the server's list; see `harvesting.pruning`."""

    @classmethod
    def of(cls, frame: bytes, identifier: str, *, is_first: bool, is_pruned: bool) -> Self:
        """Return a copy of `frame` that carries these facts."""
        harvested = cls(frame)
        harvested.identifier = identifier
        harvested.is_first = is_first
        harvested.is_pruned = is_pruned
        return harvested


class Envelope:
    """Follows the envelope of one document, which may be several replies one after another, or no reply.

    Call `read` with each segment in turn, and then `framed` if the segment is a MARC record, or `leave_record`
    if it ends one of the protocol's own `record` elements. Call `finish` at the end of the document.
    """

    def __init__(self) -> None:
        self.is_reply = False
        """Whether the root element of either protocol has been seen."""
        self.root_name = ""
        """The name of that element, without a prefix."""
        self.has_answer = False
        """Whether a finished reply has listed records, if only none, or has said why it could not."""
        self._reply: ReplyFacts | None = None
        # The OAI header that the next MARC record falls under. The identifier is empty if there is none.
        self.oai_identifier = ""
        self._awaits_identifier = False
        self._header_status = ""
        self._header_is_unused = False

    @property
    def is_active(self) -> bool:
        """Whether the next record may fall under a reply or a header."""
        return self.is_reply or bool(self.oai_identifier)

    def read(self, segment: bytes) -> list[Record | Fault | ResultPage]:
        """Take in the next segment. Return its deletions, and the conclusion of any reply that it ends."""
        announced: list[Record | Fault | ResultPage] = []
        for element in elements_in(segment):
            if element.name in _PROTOCOL_OF_ROOT:
                announced.extend(self.finish())
                self._reply = ReplyFacts(_PROTOCOL_OF_ROOT[element.name])
                self.is_reply = True
                self.root_name = element.name
            elif element.name == "identifier" and self._awaits_identifier:
                self.oai_identifier = "".join(filter(str.isprintable, element.text))
                self._awaits_identifier = False
                if self._header_status == DELETED_STATUS:
                    announced.append(_deletion(self.oai_identifier))
            else:
                if element.name == "header":
                    self._begin_header(element)
                if self._reply:
                    self._reply.add(element)
        return announced

    def framed(self, segment: bytes) -> list[bytes]:
        """Return the frames for a segment that is a MARC record: one, or none if the record is deleted."""
        is_pruned = self._header_status == PRUNED_STATUS
        if not self.oai_identifier:
            if not self.is_reply:
                return [segment]
            return [Harvested.of(segment, "", is_first=True, is_pruned=is_pruned)]
        is_first = self._header_is_unused
        self._header_is_unused = False
        # Some servers still send the record that they call deleted.
        if self._header_status == DELETED_STATUS:
            return []
        return [Harvested.of(segment, self.oai_identifier, is_first=is_first, is_pruned=is_pruned)]

    def leave_record(self) -> None:
        """Note that the protocol's own `record` has ended, so that its header applies to nothing further."""
        self.oai_identifier = ""
        self._awaits_identifier = False
        self._header_status = ""

    def forget_diagnostic(self) -> None:
        """Take back the last SRU diagnostic, which stood in for one record and did not concern the request."""
        if self._reply and self._reply.diagnostics:
            self._reply.diagnostics.pop()

    def finish(self) -> list[Fault | ResultPage]:
        """Return the conclusion of the current reply: the server's complaints, and the reply's place in its list."""
        if self._reply is None:
            return []
        conclusion: list[Fault | ResultPage] = []
        complaints = _complaints(self._reply)
        has_failed = bool(complaints) and self._reply.record_count == 0
        if complaints:
            cause = Cause.REQUEST_FAILED if has_failed else Cause.REQUEST_DIAGNOSTIC
            conclusion.append(Fault(cause, (complaints,)))
        page = page_of(self._reply)
        if page and not has_failed:
            conclusion.append(page)
        if conclusion:
            self.has_answer = True
        return conclusion

    def _begin_header(self, header: ReplyElement) -> None:
        self.oai_identifier = ""
        self._awaits_identifier = True
        self._header_status = header.status
        self._header_is_unused = True


def _complaints(reply: ReplyFacts) -> str:
    """Return a reply's errors and diagnostics as one text, which is empty if all is well."""
    complaints = []
    for error in reply.errors:
        if error.is_failure:
            complaints.append(f"OAI-PMH error {error.code} {error.text}".strip())
    for diagnostic in reply.diagnostics:
        if diagnostic.parts:
            complaints.append(f"SRU diagnostic {', '.join(diagnostic.parts.values())}")
    return "; ".join(complaints)[:_MAX_COMPLAINT_CHARACTERS]


def _deletion(oai_identifier: str) -> Record:
    record = Record()
    record.deleted = True
    record.oai_identifier = oai_identifier
    return record
