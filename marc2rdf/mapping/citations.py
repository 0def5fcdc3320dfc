"""Reading the numbers that a field cites.

MARC spreads one number over several subfields: $z before it names a table, $c after it ends a span, and $y
leads into an add table.

    $z2$a43                   T2--43
    $a420$c490                420-490
    $a616.1$c616.9$y1$a06     616.1-616.9:06, which is 06 in the first add table at 616.1-616.9

`read_elements` gathers such subfields into one `Citation`, and leaves the other subfields as they are.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from marc2rdf.marc.record import Field, Subfield
from marc2rdf.numbers.notation import Notation, split_punctuation

_TABLE = "z"
_ADD_TABLE = "y"
_CLOSING_PUNCTUATION = tuple(".,;:!?)]}»”…")


@dataclass(slots=True, eq=False)
class Citation:
    """A number or a span where it stands in a field. Two citations of one number are not equal."""

    code: str
    """The code of the subfield that the number starts in."""
    count: int
    """Which of the field's numbers with this code it is, from 1."""
    number: Notation
    punctuation_before: str
    punctuation_after: str

    def node_name(self, field_name: str) -> str:
        """Return the name of the number's node, such as `686-1-b1` for the first $b of `686-1`."""
        return f"{field_name}-{self.code}{self.count}"


FieldElement: TypeAlias = Citation | Subfield


def read_elements(
    field: Field, number_codes: str, is_dewey: bool, end_codes: str = "c"
) -> list[FieldElement]:
    """Return a field's numbers and its other subfields, in order, trimmed and without the empty ones.

    A subfield in `number_codes` starts a number, and one in `end_codes` makes a span of the number before
    it. Nothing is dropped: a $z, $y or $c that belongs to no number stays a subfield. With the codes "a",
    `$iSee$z2$a43` gives `("i", "See")` and a citation of T2--43.
    """
    reader = _ElementReader(number_codes, end_codes, is_dewey)
    for code, written in field.subfields:
        value = written.strip()
        if value:
            reader.read(code, value)
    reader.release(_TABLE, _ADD_TABLE)
    return reader.elements


def citations(elements: Iterable[FieldElement], codes: str) -> list[Citation]:
    """Return the numbers that came from subfields with some codes."""
    return [element for element in elements if isinstance(element, Citation) and element.code in codes]


def subfields(elements: Iterable[FieldElement]) -> list[Subfield]:
    """Return the subfields that are not part of any number."""
    return [element for element in elements if not isinstance(element, Citation)]


def sentence(elements: Iterable[FieldElement], silent_codes: str = "") -> str:
    """Return a note as a person reads it: `$iAdd$z2$a62;$ithen$a621` is "Add T2--62; then 621".

    The subfields with a digit as their code, $y, and those in `silent_codes` are left out.
    """
    left_out = (_ADD_TABLE, *silent_codes)
    note = ""
    for element in elements:
        if isinstance(element, Citation):
            words = f"{element.punctuation_before}{element.number.label}{element.punctuation_after}"
        else:
            code, words = element
            if code.isdigit() or code in left_out:
                continue
        if note and not note.endswith(("(", "[")) and not _starts_with_closing_mark(words):
            note += " "
        note += words
    return note


def _starts_with_closing_mark(words: str) -> bool:
    if not words.startswith(_CLOSING_PUNCTUATION):
        return False
    # A Cutter number such as .A12 starts with a point that closes nothing.
    return not (words[0] == "." and words[1:2].isalnum())


class _ElementReader:
    """Takes the subfields of a field one at a time, and gathers them in `elements`."""

    def __init__(self, number_codes: str, end_codes: str, is_dewey: bool) -> None:
        self.elements: list[FieldElement] = []
        # Tuples, because text without a code has the code "", which every string contains.
        self._number_codes = tuple(number_codes)
        self._end_codes = tuple(end_codes)
        self._is_dewey = is_dewey
        self._pending: dict[str, str] = {}  # A $z or a $y, held until the number that it qualifies.
        self._counts: dict[str, int] = {}

    def read(self, code: str, value: str) -> None:
        """Take the next subfield, which must not be empty."""
        if code in (_TABLE, _ADD_TABLE):
            self.release(code)
            self._pending[code] = value
            return
        if code in self._number_codes or code in self._end_codes:
            before, number, after = split_punctuation(value, self._is_dewey)
            last = self._last_citation()
            if number and code in self._number_codes:
                self._start_number(code, Notation(number, is_dewey=self._is_dewey), before, after, last)
                return
            if number and last and not last.number.end:
                self._end_span(last, number, after)
                return
        if self._pending and code in ("i", "t"):  # A table does not reach across the words of a note.
            self.release(_TABLE, _ADD_TABLE)
        self.elements.append((code, value))

    def release(self, *codes: str) -> None:
        """Keep a pending $z or $y as a plain subfield, because it turned out to qualify no number."""
        for code in codes:
            if code in self._pending:
                self.elements.append((code, self._pending.pop(code)))

    def _last_citation(self) -> Citation | None:
        """Return the last element if it is a number."""
        if self.elements and isinstance(self.elements[-1], Citation):
            return self.elements[-1]
        return None

    def _start_number(
        self, code: str, number: Notation, before: str, after: str, last: Citation | None
    ) -> None:
        sequence = self._pending.pop(_ADD_TABLE, "")
        if sequence and last and self._is_in_add_table_of(last, code):
            last.number = number.in_add_table(last.number, sequence)
            last.punctuation_after = after
            return
        if sequence:
            self.elements.append((_ADD_TABLE, sequence))
        self._counts[code] = self._counts.get(code, 0) + 1
        citation = Citation(
            code=code,
            count=self._counts[code],
            number=number.in_table(self._pending.pop(_TABLE, "")),
            punctuation_before=before,
            punctuation_after=after,
        )
        self.elements.append(citation)

    def _is_in_add_table_of(self, last: Citation, code: str) -> bool:
        """Tell whether the subfield after a $y continues the number before that $y."""
        if last.code == "r":  # A root is only some digits, and so has no add table.
            return False
        return code in (last.code, "a") and _TABLE not in self._pending

    def _end_span(self, last: Citation, end: str, after: str) -> None:
        # In $z1$a093$z1$c099 the second $z only repeats the table.
        if self._pending.get(_TABLE) == last.number.table:
            del self._pending[_TABLE]
        self.release(_TABLE)
        last.number = last.number.until(end)
        last.punctuation_after = after
