"""Sheets, rows and cells, in the same shape whether they come from text or from a workbook."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from marc2rdf.files.cell_values import CellValue, text_of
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
_GUARD_STARTS = ('="', "'")


class SheetRow(NamedTuple):
    """A row that is not empty."""

    number: int
    """The row's number as a spreadsheet shows it, from 1."""
    cells: list[str]
    """The text of the cells, trimmed, up to the last cell that is filled."""
    values: Sequence[CellValue]
    """The cells as they are in the file, with their blanks and their types, and with the empty ones at the end."""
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
    title: str = ""
    """The name on the sheet's tab in a workbook."""


def make_row(number: int, values: Sequence[CellValue]) -> SheetRow | None:
    """Return a row with some cells' values and their text, or None if they are all empty."""
    cells = [unguarded(text_of(value).strip()) for value in values]
    while cells and _is_blank(cells[-1]):
        cells.pop()
    if not cells:
        return None
    return SheetRow(number=number, cells=cells, values=values)


def unguarded(text: str) -> str:
    """Return what a spreadsheet shows for a cell that a program has guarded, and any other text as it is."""
    guarded = text.startswith(_GUARD_STARTS) and _GUARDED_CELL.fullmatch(text)
    if guarded:
        return guarded["formula"] or guarded["quoted"]
    return text


def _is_blank(text: str) -> bool:
    visible = text if text.isascii() else text.translate(WITHOUT_MARKS)
    return not visible.strip()
