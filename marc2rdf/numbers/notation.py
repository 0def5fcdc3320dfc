"""A cited number or span in any scheme, and its one written form."""

import re
from typing import NamedTuple

_CLOSING_BRACKETS = {")": "(", "]": "["}
# A point before a digit is kept: the end of a span may be written .9 for short.
_DEWEY_IN_SENTENCE = re.compile(r"(\W*?)(\.?\w(?:.*\w)?|)(\W*)")
_SEGMENTATION = str.maketrans("", "", "/'′’ʹ")


class Notation(NamedTuple):
    """A number, or a span when it has an end."""

    start: str
    end: str = ""
    table: str = ""
    is_dewey: bool = False
    host: str = ""
    """For a number in an add table, the label of the number that the table is found at."""
    sequence: str = ""
    """Which of the add tables there; empty for a number that is not in one."""

    @property
    def label(self) -> str:
        """The written form: `970.5`, `T4--01-8`, `616.1-616.9:06`, `820.1-828:4;1`."""
        span = f"{self.start}-{self.end}" if self.end else self.start
        if self.sequence:
            return f"{self.host}:{span}" if self.sequence == "1" else f"{self.host}:{self.sequence};{span}"
        if self.table:
            return f"{'T' if self.is_dewey else ''}{self.table}--{span}"
        return span

    def in_table(self, table: str) -> "Notation":
        """Place the number in a table, where Dewey has no decimal point."""
        if table == self.table == "":
            return self
        if not (table and self.is_dewey):
            return self._replace(table=table)
        name = re.sub(r"^T ?(?=\d)", "", table.upper())
        return self._replace(table=name, start=self.start.replace(".", ""))

    def until(self, end: str) -> "Notation":
        """Make a span."""
        if self.is_dewey and (self.table or self.sequence):
            end = end.replace(".", "")
        elif self.is_dewey and end.startswith("."):
            end = self.start[:3] + end
        return self._replace(end=end)

    def in_add_table(self, host: "Notation | None", sequence: str) -> "Notation":
        """Place the number in one of the add tables at another number."""
        start = self.start.replace(".", "") if self.is_dewey else self.start
        placed = self._replace(start=start, sequence=sequence or "1")
        placed = placed._replace(host=host.label, table=host.table) if host else placed
        return placed.until(self.end)


def split_punctuation(text: str, is_dewey: bool) -> tuple[str, str, str]:
    """Part a number from the sentence punctuation before and after it, and drop segmentation marks."""
    text = text.strip()
    if text.replace(".", "").isalnum() and text[-1] != "." and text[0] != ".":
        return "", text, ""
    if is_dewey:
        found = _DEWEY_IN_SENTENCE.fullmatch(text.translate(_SEGMENTATION))
        before, number, after = found.groups() if found else (text, "", "")
        return before.rstrip("-–—"), number, after
    # Elsewhere brackets can be notation, as in UDC's 94(450), so only unpaired ones are punctuation.
    if text in (":", "::"):  # UDC's signs of relation.
        return "", text, ""
    end = len(text)
    while end and _ends_in_punctuation(text[:end]):
        end -= 1
    start = 1 if text[:1] == "(" and text[:end].count("(") > text[:end].count(")") else 0
    return text[:start], text[start:end], text[end:]


def _ends_in_punctuation(text: str) -> bool:
    if opening := _CLOSING_BRACKETS.get(text[-1]):
        return text.count(text[-1]) > text.count(opening)
    return text[-1] in ".,;:!? " and not text.endswith("...")  # In UDC, three points stand for more digits.
