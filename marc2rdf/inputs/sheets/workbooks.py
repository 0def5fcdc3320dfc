"""Reading the sheets of an .xlsx workbook, with python-calamine."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, TYPE_CHECKING

from marc2rdf.errors import InputError, LimitError, cause_of
from marc2rdf.files.cell_values import CellValue
from marc2rdf.files.limits import SHEET_CELLS
from marc2rdf.files.scratch import scratch_file
from marc2rdf.inputs.documents import DAMAGE_ERRORS
from marc2rdf.inputs.sheets.cell_details import SheetDetails, WorkbookDetails, column_number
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
            archive = zipfile.ZipFile(copy)
            _check_sheet_sizes(archive)
            copy.seek(0)
            workbook = CalamineWorkbook.from_filelike(copy)
            details = WorkbookDetails(archive)
            titles = workbook.sheet_names
            for title in titles:
                sheet_name = name if len(titles) == 1 else f"{name}/{printable(title)}"
                rows = _read_rows(workbook.get_sheet_by_name(title), details.of_sheet(title))
                yield Sheet(name=sheet_name, rows=rows, faults=set(), title=title)
        except (CalamineError, *DAMAGE_ERRORS) as error:
            raise InputError(f"{name}: the workbook is damaged: {cause_of(error)}") from None


def _read_rows(sheet: "CalamineSheet", details: SheetDetails) -> Iterator[SheetRow]:
    if not sheet.start:  # The sheet is empty.
        return
    # Calamine counts rows from the top of the sheet, but cells from its first filled column.
    _, first_filled_column = sheet.start
    margin = [""] * first_filled_column
    for number, filled_values in enumerate(sheet.iter_rows(), 1):
        values: list[CellValue] = [*margin, *filled_values]
        details.complete(number, values)
        row = make_row(number, values)
        if row:
            yield row


def _check_sheet_sizes(archive: zipfile.ZipFile) -> None:
    """Refuse a sheet with a filled cell far out, since calamine makes room for every cell up to there."""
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
        last_column = max([last_column, *map(column_number, column_names)])
        row_numbers = {digits for _, digits in cells}
        last_row = max([last_row, *map(int, row_numbers)])
    return last_column * last_row
