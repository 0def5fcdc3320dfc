"""Reading the sheets of an .xlsx workbook, with python-calamine."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, TYPE_CHECKING

from marc2rdf.errors import InputError, LimitError, cause_of
from marc2rdf.files.limits import SHEET_CELLS
from marc2rdf.files.scratch import scratch_file
from marc2rdf.inputs.documents import DAMAGE_ERRORS
from marc2rdf.inputs.sheets.cells import Sheet, SheetRow, make_row
from marc2rdf.wording import printable

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

# The start tag of a cell with content, in a sheet's XML: <c r="B12" t="s">
_FILLED_CELL = re.compile(
    rb"""
    <(?:\w+:)?c \s [^<>]*?
    \b r=["'] ([A-Za-z]{1,9}) (\d{1,12}) ["']    # the column's letters, and the row's number
    [^<>]* (?<!/)>                               # not <c .../>, which only has a style
    """,
    re.VERBOSE,
)
_BLOCK_BYTES = 1024 * 1024
# The end of each block is searched again with the next, since a tag may lie across the two.
_OVERLAP_BYTES = 1000


def read_workbook(name: str, blocks: Iterable[bytes]) -> Iterator[Sheet]:
    """Yield the sheets of a workbook. If there are several, each is named like `list.xlsx/Sheet1`."""
    from python_calamine import CalamineError, CalamineWorkbook

    with scratch_file() as copy:  # A workbook is a zip archive, which cannot be read as a stream.
        copy.writelines(blocks)
        try:
            _check_sheet_sizes(copy)
            copy.seek(0)
            workbook = CalamineWorkbook.from_filelike(copy)
            titles = workbook.sheet_names
            for title in titles:
                sheet_name = name if len(titles) == 1 else f"{name}/{printable(title)}"
                rows = _read_rows(workbook.get_sheet_by_name(title))
                yield Sheet(name=sheet_name, rows=rows, faults=set())
        except (CalamineError, *DAMAGE_ERRORS) as error:
            raise InputError(f"{name}: the workbook is damaged: {cause_of(error)}") from None


def _read_rows(sheet: "CalamineSheet") -> Iterator[SheetRow]:
    if not sheet.start:  # The sheet is empty.
        return
    # Calamine counts rows from the top of the sheet, but cells from its first filled column.
    _, first_filled_column = sheet.start
    margin = [""] * first_filled_column
    for number, values in enumerate(sheet.iter_rows(), 1):
        row = make_row(number, [*margin, *values])
        if row:
            yield row


def _check_sheet_sizes(workbook: IO[bytes]) -> None:
    """Refuse a sheet with a filled cell far out, since calamine makes room for every cell up to there."""
    with zipfile.ZipFile(workbook) as archive:
        for member in archive.infolist():
            with archive.open(member) as xml:
                if _cells_spanned(xml) > SHEET_CELLS:
                    raise LimitError(f"a sheet reaches past the limit of {SHEET_CELLS:,} cells")


def _cells_spanned(xml: IO[bytes]) -> int:
    """Return the size of the rectangle that starts at A1 and covers every filled cell."""
    last_column = 0
    last_row = 0
    window = b""
    while block := xml.read(_BLOCK_BYTES):
        window = window[-_OVERLAP_BYTES:] + block
        cells = _FILLED_CELL.findall(window)
        column_names = {letters for letters, _ in cells}
        last_column = max([last_column, *map(_column_number, column_names)])
        last_row = max([last_row, *(int(digits) for _, digits in cells)])
    return last_column * last_row


def _column_number(letters: bytes) -> int:
    """Return 1 for A, 26 for Z, 27 for AA, and so on."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + (letter - ord("A") + 1)
    return number
