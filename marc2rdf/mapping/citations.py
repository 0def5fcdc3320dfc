"""Reading the numbers in a field from their subfields: $z before a number, $c after it, $y within it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from marc2rdf.marc.record import Field, Subfield
from marc2rdf.numbers.notation import Notation, split_punctuation

_CLOSING_PUNCTUATION = tuple(".,;:!?)]}»”…")


@dataclass(slots=True, eq=False)
class Citation:
    """A number or a span where it stands in a field."""

    code: str
    count: int
    """Which of the field's numbers with this code it is, from 1."""
    number: Notation
    before: str
    after: str

    def name(self, field_name: str) -> str:
        """Name the number's node: `686-1-b1`."""
        return f"{field_name}-{self.code}{self.count}"


FieldElement: TypeAlias = Citation | Subfield


def read_parts(field: Field, number_codes: str, is_dewey: bool, end_codes: str = "c") -> list[FieldElement]:
    """Go through a field in order, gathering subfields into numbers and leaving the others as they are."""
    reader = _Reader(number_codes, end_codes, is_dewey)
    for code, written in field.subfields:
        if value := written.strip():
            reader.take(code, value)
    reader.release(*"zy")
    return reader.parts


def citations(parts: Iterable[FieldElement], codes: str) -> list[Citation]:
    """List the numbers that came from some subfields."""
    return [part for part in parts if isinstance(part, Citation) and part.code in codes]


def subfields(parts: Iterable[FieldElement]) -> list[Subfield]:
    """List what is not part of any number."""
    return [part for part in parts if not isinstance(part, Citation)]


def sentence(parts: Iterable[FieldElement], silent_codes: str = "") -> str:
    """Write a note as it is read: its letter subfields in order, with each number as its label."""
    written = ""
    for part in parts:
        if isinstance(part, Citation):
            words = f"{part.before}{part.number.label}{part.after}"
        elif part[0].isdigit() or part[0] in ("y", *silent_codes):
            continue
        else:
            words = part[1]
        tight = not written or _is_closing(words) or written.endswith(("(", "["))
        written += words if tight else f" {words}"
    return written


def _is_closing(words: str) -> bool:
    # A Cutter number such as .A12 starts with a point that closes nothing.
    return words.startswith(_CLOSING_PUNCTUATION) and not (words[0] == "." and words[1:2].isalnum())


class _Reader:
    def __init__(self, number_codes: str, end_codes: str, is_dewey: bool) -> None:
        self._number_codes, self._end_codes, self._is_dewey = tuple(number_codes), tuple(end_codes), is_dewey
        self.parts: list[FieldElement] = []
        self._waiting: dict[str, str] = {}  # A $z or a $y, until the number that it qualifies.
        self._counts: dict[str, int] = {}

    def take(self, code: str, value: str) -> None:
        if not self._waiting and code in ("i", "h", "j", "9"):  # Most subfields are plain words.
            self.parts.append((code, value))
            return
        last = self.parts[-1] if self.parts and isinstance(self.parts[-1], Citation) else None
        is_number = code in self._number_codes or code in self._end_codes
        before, number, after = split_punctuation(value, self._is_dewey) if is_number else ("", "", "")
        if code in ("z", "y"):
            self.release(code)
            self._waiting[code] = value
        elif number and code in self._number_codes:
            self._start(code, Notation(number, is_dewey=self._is_dewey), before, after, last)
        elif number and last and not last.number.end:
            if self._waiting.get("z") == last.number.table:
                del self._waiting["z"]
            self.release("z")
            last.number, last.after = last.number.until(number), after
        else:
            if code in ("i", "t"):
                self.release(*"zy")
            self.parts.append((code, value))

    def release(self, *codes: str) -> None:
        """Keep a $z or a $y that turned out to qualify nothing."""
        if self._waiting:
            self.parts += [(code, self._waiting.pop(code)) for code in codes if code in self._waiting]

    def _start(self, code: str, number: Notation, before: str, after: str, last: Citation | None) -> None:
        sequence = self._waiting.pop("y", "")
        # A root is only some digits, and so has no add table.
        if sequence and last and last.code != "r" and code in (last.code, "a") and "z" not in self._waiting:
            last.number, last.after = number.in_add_table(last.number, sequence), after
            return
        number = number.in_table(self._waiting.pop("z", ""))
        if sequence:
            self.parts.append(("y", sequence))
        self._counts[code] = self._counts.get(code, 0) + 1
        self.parts.append(Citation(code, self._counts[code], number, before, after))
