"""Sheets, rows and cells, in the same shape whether they come from text or from a workbook."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.marc.characters import WITHOUT_MARKS
from marc2rdf.marc.faults import Fault

# How programs keep Excel from changing a cell.
_GUARDED_CELL = re.compile(
    r"""
      ="(?P<quoted>[^"]*)"      # ="0042" keeps its zeros
    | '(?P<formula>[=+@-].*)    # '=A1 is not run as a formula
    """,
    re.VERBOSE | re.DOTALL,
)
# Excel keeps this many digits of a number.
_EXCEL_DIGITS = 15


class SheetRow(NamedTuple):
    """A row that is not empty."""

    number: int
    """The row's number as a spreadsheet shows it, from 1."""
    cells: list[str]
    """The text of the cells, trimmed, up to the last cell that is filled."""
    width: int
    """How many cells the row has, with the empty ones at its end."""
    is_broken: bool = False
    """Whether a quotation mark was left open, so that a cell has swallowed the rows after it."""

    def cell(self, column: int | None) -> str:
        """Return the text in a column, counted from 0, or an empty string if there is no such column."""
        if column is None or column >= len(self.cells):
            return ""
        return self.cells[column]


class Sheet(NamedTuple):
    """A file of text, or one sheet of a workbook."""

    name: str
    rows: Iterator[SheetRow]
    faults: set[Fault]
    """Faults of the whole sheet, such as a guessed encoding. The set fills up as the rows are read."""


def make_row(number: int, values: Iterable[object]) -> SheetRow | None:
    """Return a row with the text of some cells' values, or None if they are all empty."""
    cells = [_cell_text(value) for value in values]
    width = len(cells)
    while cells and not cells[-1].translate(WITHOUT_MARKS).strip():
        cells.pop()
    if not cells:
        return None
    return SheetRow(number=number, cells=cells, width=width)


def _cell_text(value: object) -> str:
    # A workbook stores every number as a float, and the id 42 must not become "42.0".
    if isinstance(value, float) and abs(value) < 10**_EXCEL_DIGITS:
        return f"{value:.{_EXCEL_DIGITS}g}"
    text = str(value).strip()
    guarded = _GUARDED_CELL.fullmatch(text)
    if guarded:
        return guarded["formula"] or guarded["quoted"]
    return text
