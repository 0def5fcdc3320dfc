"""What the forms share."""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Fault
from marc2rdf.marc.forms.result_pages import ResultPage
from marc2rdf.marc.record import FORMAT_BY_TYPE, Record, Subfield

# A record's bytes, or a record that needs no parsing.
Frame: TypeAlias = bytes | Record
# Framing also gives what concerns the document as a whole.
Framed: TypeAlias = Frame | Fault | ResultPage


class ParseSettings(NamedTuple):
    """How to parse the frames of one document."""

    tags: frozenset[str] | None = None
    """The fields that are needed, or None for all."""
    encoding: str | None = None
    """The encoding that the user insists on."""
    declared: str | None = None
    """The encoding that the document declares."""
    record: type[Record] = Record
    """The kind of record to make."""

    def tags_for(self, leader: str) -> frozenset[str] | None:
        """Give the fields to decode: all of them in a Classification record or one of unknown format."""
        kind = leader[6:7]
        return self.tags if kind != "w" and kind in FORMAT_BY_TYPE else None

    def text_of(self, frame: bytes) -> tuple[str, list[Fault]]:
        """Decode the frame of a text form."""
        if self.encoding:
            return encodings.decode(frame, self.encoding), []
        encoding, fault = encodings.of_text(frame, self.declared)
        return encodings.decode(frame, encoding), [fault] if fault else []


@lru_cache(maxsize=1024)
def is_control(tag: str) -> bool:
    """Tell a control field from a data field. Aleph has one more than the standard."""
    return tag.startswith("00") or tag == "FMT"


def split_subfields(body: str, delimiter: str) -> list[Subfield]:
    """Split a field's body. Text before the first delimiter is kept, without a code."""
    stray, *parts = body.split(delimiter)
    subfields = [(part[0], part[1:]) for part in parts if part]
    return [("", stray), *subfields] if stray.strip() else subfields
