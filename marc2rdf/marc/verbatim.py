"""A record with its fields in their order and their text untouched, for writing it out again."""

from typing import NamedTuple, Self

from marc2rdf.marc.record import Field, Format, Record, Subfield, two_indicators

_LEADERS = {Format.CLASSIFICATION: "00000nw  a2200000n  4500", Format.AUTHORITY: "00000nz  a2200000n  4500"}
_BOOK = "00000nam a2200000   4500"


class ControlField(NamedTuple):
    """A field without indicators or subfields."""

    tag: str
    data: str


class VerbatimRecord(Record):
    """A record that keeps its fields as they were written, beside the clean ones."""

    keeps_blanks = True
    __slots__ = ("written",)

    def __init__(self, leader: str = "") -> None:
        super().__init__(leader)
        self.written: list[ControlField | Field] = []

    @classmethod
    def of(cls, record: Record) -> Self:
        """Take a record that has no other text than its clean one, such as a row of a sheet."""
        if isinstance(record, cls):
            return record
        made = cls(record.leader)
        fields: list[ControlField | Field] = [
            *map(ControlField._make, record.control.items()),
            *(f for each in record.fields.values() for f in each),
        ]
        made.written = sorted(fields, key=lambda field: field.tag)
        made.control, made.fields = record.control, record.fields
        return made

    @property
    def full_leader(self) -> str:
        """The leader, or for a record without one, the plainest of its format."""
        return self.leader if self.leader[5:].strip() else _LEADERS.get(self.format, _BOOK)

    def add_control(self, tag: str, data: str) -> None:
        super().add_control(tag, data)
        self.written.append(ControlField(tag, data))

    def add(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        super().add(tag, indicators, subfields)
        self.written[-1] = Field(tag, two_indicators(indicators), subfields)

    def add_clean(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        super().add_clean(tag, indicators, subfields)
        self.written.append(self.fields[tag][-1])
