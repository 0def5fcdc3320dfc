"""A cited number or span in any scheme, and its one written form."""

import re
from typing import NamedTuple

_OPENING_BRACKETS = {")": "(", "]": "["}
_SENTENCE_PUNCTUATION = ".,;:!? "
_DEWEY_IN_SENTENCE = re.compile(
    r"""
    (\W*?)                    # punctuation before the number
    ( \.? \w (?:.*\w)? | )    # the number, if any; the end of a span may be written .9 for short
    (\W*)                     # punctuation after it
    """,
    re.VERBOSE,
)
# Segmentation marks show where a Dewey number may be cut short, as in 599/.09.
_WITHOUT_SEGMENTATION = str.maketrans("", "", "/'′’ʹ")
# Blanks beside the point, as in 599 .09 and 599/ .09, or beside a mark among the decimals, as in 599.09/ 94.
# Digits that have a point of their own are another number.
_BLANKS_AT_POINT = re.compile(r"(?<![0-9.])([0-9]{3})[ /'′’ʹ]*\.[ /'′’ʹ]*(?=[0-9]++(?!\.[0-9]))")
_BLANKS_AT_MARK = re.compile(r"(?<=[0-9]) *[/'′’ʹ] *(?=[0-9]++(?!\.[0-9]))")
_T_BEFORE_TABLE = re.compile(r"^T ?(?=\d)")
_UDC_RELATION_SIGNS = (":", "::")


class Notation(NamedTuple):
    """A number, or a span when it has an end.

    A number stands in the schedules, in one of the scheme's tables, or in an add table, which is a small
    table that is printed at some other number, its host. Start from the bare number, and place it:

        Notation("420", is_dewey=True).until("490")      420-490
        Notation("43", is_dewey=True).in_table("2")      T2--43
    """

    start: str
    end: str = ""
    table: str = ""
    is_dewey: bool = False
    host: str = ""
    """For a number in an add table, the label of the number that the table is found at."""
    sequence: str = ""
    """Which of the add tables at the host, from 1. Empty for a number that is not in an add table."""

    @property
    def label(self) -> str:
        """The written form, which also names the class in its IRI.

        970.5             a number in the schedules
        T4--01-8          the span 01 to 8 in Dewey's table 4; other schemes have no T
        616.1-616.9:06    06 in the first add table at 616.1-616.9
        820.1-828:4;1     1 in the fourth add table at 820.1-828
        """
        span = f"{self.start}-{self.end}" if self.end else self.start
        if self.sequence == "1":
            return f"{self.host}:{span}"
        if self.sequence:
            return f"{self.host}:{self.sequence};{span}"
        if self.table:
            prefix = "T" if self.is_dewey else ""
            return f"{prefix}{self.table}--{span}"
        return span

    def in_table(self, table: str) -> "Notation":
        """Return the number as one in a table, or in the schedules if `table` is empty.

        In Dewey, `T3a` names the table 3A, and a number in a table has no decimal point.
        """
        if not table and not self.table:
            return self
        if table and self.is_dewey:
            name = _T_BEFORE_TABLE.sub("", table.upper())
            return self._replace(table=name, start=self.start.replace(".", ""))
        return self._replace(table=table)

    def until(self, end: str) -> "Notation":
        """Return the span from this number to `end`. In Dewey, 616.1 until .9 is 616.1-616.9."""
        if self.is_dewey and (self.table or self.sequence):
            end = end.replace(".", "")
        elif self.is_dewey and end.startswith("."):
            end = self.start[:3] + end
        return self._replace(end=end)

    def in_add_table(self, host: "Notation | None", sequence: str) -> "Notation":
        """Return the number as one in an add table at `host`, which may be unknown.

        `sequence` says which of the add tables there is meant. An empty one means the first.
        """
        start = self.start.replace(".", "") if self.is_dewey else self.start
        placed = self._replace(start=start, sequence=sequence or "1")
        if host:
            placed = placed._replace(host=host.label, table=host.table)
        return placed.until(self.end)


def split_punctuation(text: str, is_dewey: bool) -> tuple[str, str, str]:
    """Return the punctuation before a number, the number, and the punctuation after it.

    A number in a note carries the punctuation of its sentence, so `[621.3];` gives `[`, `621.3` and `];`.
    The number is empty if the text is all punctuation. A Dewey number loses its segmentation marks.
    """
    text = text.strip()
    if text.replace(".", "").isalnum() and text[-1] != "." and text[0] != ".":  # The usual case.
        return "", text, ""
    if is_dewey:
        return _split_dewey(text)
    return _split_other_scheme(text)


def closed_up(text: str) -> str:
    """Return a Dewey number without the blanks beside its point and its segmentation marks.

    `599 .09/ 94` gives `599.0994`. Other blanks stay, since other words or numbers may follow them.
    """
    if " " not in text:
        return text
    whole, point, decimals = _BLANKS_AT_POINT.sub(r"\1.", text).partition(".")
    return whole + point + _BLANKS_AT_MARK.sub("", decimals)


def _split_dewey(text: str) -> tuple[str, str, str]:
    match = _DEWEY_IN_SENTENCE.fullmatch(closed_up(text).translate(_WITHOUT_SEGMENTATION))
    before, number, after = match.groups() if match else (text, "", "")
    # A dash marks a number in a table, as in —62, and the label has its own.
    return before.rstrip("-–—"), number, after


def _split_other_scheme(text: str) -> tuple[str, str, str]:
    """Brackets can be notation, as in UDC's 94(450), so only unpaired ones count as punctuation."""
    if text in _UDC_RELATION_SIGNS:
        return "", text, ""
    number = text
    while number and _ends_in_punctuation(number):
        number = number[:-1]
    after = text[len(number) :]
    if number.startswith("(") and number.count("(") > number.count(")"):
        return "(", number[1:], after
    return "", number, after


def _ends_in_punctuation(text: str) -> bool:
    last = text[-1]
    if last in _OPENING_BRACKETS:
        return text.count(last) > text.count(_OPENING_BRACKETS[last])
    if text.endswith("..."):  # In UDC, three points stand for more digits.
        return False
    return last in _SENTENCE_PUNCTUATION
