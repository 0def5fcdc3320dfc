"""A record with its fields in their order and their text untouched, for writing it out again."""

from typing import NamedTuple, Self

from marc2rdf.marc.characters import two_indicators
from marc2rdf.marc.leader import RECORD_TYPE, STATUS, Format
from marc2rdf.marc.record import Field, Record, Subfield

# For a record that came without a leader, such as a row of a sheet.
_DEFAULT_LEADERS = {
    Format.CLASSIFICATION: "00000nw  a2200000n  4500",
    Format.AUTHORITY: "00000nz  a2200000n  4500",
}
_BOOK_LEADER = "00000nam a2200000   4500"


class ControlField(NamedTuple):
    """A field without indicators or subfields, such as the 001."""

    tag: str
    data: str


class VerbatimRecord(Record):
    """A record that keeps its fields as they were written, beside the cleaned ones.

    A plain `Record` groups its fields by tag and cleans their text. `fix` must change nothing but what it
    mends, so it has the readers build this class instead, by `ParseSettings(record_class=VerbatimRecord)`.
    """

    keeps_blanks = True
    __slots__ = ("written",)

    def __init__(self, leader: str = "") -> None:
        super().__init__(leader)
        self.written: list[ControlField | Field] = []
        """Every field, in the order and with the text that it has in the input."""

    @classmethod
    def of(cls, record: Record) -> Self:
        """Return a record as a verbatim one, which it may already be.

        A record that was never in a MARC form, such as a row of a sheet, has only its cleaned fields.
        Those then count as written, in the order of their tags.
        """
        if isinstance(record, cls):
            return record
        verbatim = cls(record.leader)
        verbatim.control = record.control
        verbatim.fields = record.fields
        for tag, data in record.control.items():
            verbatim.written.append(ControlField(tag, data))
        for fields in record.fields.values():
            verbatim.written.extend(fields)
        verbatim.written.sort(key=lambda field: field.tag)
        return verbatim

    @property
    def full_leader(self) -> str:
        """The leader with a type of record. A record that has no leader gets the plainest one of its format."""
        plainest = _DEFAULT_LEADERS.get(self.format, _BOOK_LEADER)
        if not self.leader[STATUS:].strip():
            return plainest
        record_type = self.leader[RECORD_TYPE]
        if record_type.isascii() and record_type.isalnum():
            return self.leader
        return self.leader[:RECORD_TYPE] + plainest[RECORD_TYPE] + self.leader[RECORD_TYPE + 1 :]

    def add_control(self, tag: str, data: str) -> None:
        super().add_control(tag, data)
        self.written.append(ControlField(tag, data))

    def add(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        super().add(tag, indicators, subfields)
        # `Record.add` goes through `add_clean`, which has just listed the cleaned field as written.
        self.written[-1] = Field(tag, two_indicators(indicators), subfields)

    def add_clean(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        super().add_clean(tag, indicators, subfields)
        self.written.append(self.fields[tag][-1])
