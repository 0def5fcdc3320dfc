"""Writing rows for terminals, spreadsheets and programs.

Answers, findings and logs of changes all go through here. Their cells hold text from records, which must stay
text: a title that starts with `=` is not to be run as a formula, nor is `000702084` to lose its zeros.
"""

import csv
import io
import itertools
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import IO, Any

from marc2rdf.errors import OutputError

TABLE_BY_SUFFIX = {"csv": "csv", "tsv": "tsv", "xlsx": "xlsx", "jsonl": "jsonl", "json": "jsonl"}

# One long title should not push every other row's next column off the screen.
_MAX_COLUMN_WIDTH = 60
_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f-\x9f]")
# The last four are the full-width forms, which some spreadsheets treat alike.
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")

_EXCEL_MAX_ROWS = 1_048_576
_EXCEL_MAX_CHARACTERS = 32_767
_EXCEL_DIGITS = 15  # A number with more digits is rounded.
_ROWS_MEASURED_FOR_WIDTHS = 200
_ROOM_FOR_FILTER_BUTTON = 4
_FIXED_CREATION_DATE = datetime(2000, 1, 1)  # The same rows give the same bytes.


def write_table(
    stream: IO[bytes], format: str, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Write a heading and rows in the format `table`, `csv`, `tsv`, `xlsx` or `jsonl`.

    Each row has a cell for every column, and None is an empty cell. `table` is aligned text, for which all
    rows are held in memory. The other formats write each row as it comes.
    """
    if format == "table":
        stream.writelines(f"{line}\n".encode() for line in aligned(columns, rows))
    elif format == "xlsx":
        _write_workbook(stream, columns, rows)
    elif format == "jsonl":
        _write_json_lines(stream, columns, rows)
    else:
        _write_separated(stream, columns, rows, separator="," if format == "csv" else "\t")


def aligned(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Yield the lines of a table for a person to read.

        record  number
        ------  -----------
        0042    A 13.2:T 71

    Nothing is cut off: a very long cell pushes the rest of its own row to the right.
    """
    from rich.cells import cell_len  # Unlike `len`, it knows that 東 is two columns wide and an accent none.

    heading = [_on_one_line(column) for column in columns]
    body = [[_on_one_line(cell) for cell in row] for row in rows]
    widths = []
    for column_cells in zip(heading, *body, strict=True):
        widest_cell = max(cell_len(cell) for cell in column_cells)
        widths.append(min(widest_cell, _MAX_COLUMN_WIDTH))

    underlines = ["-" * width for width in widths]
    for row in [heading, underlines, *body]:
        padded = [cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        yield "  ".join(padded).rstrip()


def _on_one_line(cell: object) -> str:
    return "" if cell is None else _CONTROL_CHARACTER.sub(" ", str(cell))


def _write_json_lines(stream: IO[bytes], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in rows:
        cell_by_column = dict(zip(columns, row, strict=True))
        stream.write(json.dumps(cell_by_column, ensure_ascii=False).encode() + b"\n")


def _write_separated(
    stream: IO[bytes], columns: Sequence[str], rows: Iterable[Sequence[object]], separator: str
) -> None:
    """Write CSV or TSV in UTF-8."""
    # The csv module writes only text. A TextIOWrapper would do, but it closes the caller's stream.
    line = io.StringIO()
    writer = csv.writer(line, delimiter=separator)
    for row in itertools.chain([columns], rows):
        writer.writerow(map(_guarded_against_formulas, row))
        stream.write(line.getvalue().encode())
        line.seek(0)
        line.truncate()


def _guarded_against_formulas(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str):
        return cell
    if cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r")):
        return f"'{cell}"
    return cell


def _write_workbook(stream: IO[bytes], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write .xlsx. Rows past Excel's last go on in another sheet."""
    unread_rows = iter(rows)
    first_rows = list(itertools.islice(unread_rows, _ROWS_MEASURED_FOR_WIDTHS))
    workbook = _WorkbookWriter(stream, columns, sample_rows=first_rows)
    try:
        while True:
            remaining_rows = itertools.chain(first_rows, unread_rows)
            workbook.add_sheet(itertools.islice(remaining_rows, _EXCEL_MAX_ROWS - 1))  # One is the heading.
            first_rows = list(itertools.islice(unread_rows, 1))
            if not first_rows:
                break
    finally:
        workbook.close()


class _WorkbookWriter:
    """An .xlsx file whose sheets all have the same columns, with a frozen heading and a filter."""

    def __init__(
        self, stream: IO[bytes], columns: Sequence[str], sample_rows: list[Sequence[object]]
    ) -> None:
        from xlsxwriter import Workbook

        self._columns = columns
        self._widths = [_excel_width(cells) for cells in zip(columns, *sample_rows, strict=True)]
        self._workbook = Workbook(stream, {"constant_memory": True})
        self._workbook.set_properties({"created": _FIXED_CREATION_DATE})
        # "@" is Excel's format for text. With it, a cell stays what it is when someone edits it, too.
        self._text_style = self._workbook.add_format({"num_format": "@"})
        self._heading_style = self._workbook.add_format({"num_format": "@", "bold": True})
        self._number_style = self._workbook.add_format({"num_format": "0"})

    def add_sheet(self, rows: Iterable[Sequence[object]]) -> None:
        sheet = self._workbook.add_worksheet()
        for column, width in enumerate(self._widths):
            sheet.set_column(column, column, width, self._text_style)
        self._write_row(sheet, 0, self._columns, self._heading_style)
        last_row = 0
        for cells in rows:
            last_row += 1
            self._write_row(sheet, last_row, cells, self._text_style)
        sheet.freeze_panes(1, 0)
        last_column = max(len(self._columns) - 1, 0)
        sheet.autofilter(0, 0, last_row, last_column)

    def close(self) -> None:
        from xlsxwriter.exceptions import FileCreateError

        try:
            self._workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError inside, which `open_output` knows how to report.

    def _write_row(self, sheet: Any, row: int, cells: Sequence[object], text_style: object) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, int) and abs(cell) < 10**_EXCEL_DIGITS:
                sheet.write_number(row, column, cell, self._number_style)
                continue
            text = "" if cell is None else str(cell)
            if len(text) > _EXCEL_MAX_CHARACTERS:
                raise OutputError(
                    f"row {row + 1} has a cell past Excel's {_EXCEL_MAX_CHARACTERS:,} characters; use csv"
                )
            if text.startswith("<r>"):  # In one piece, XlsxWriter would take it for its own markup.
                sheet.write_rich_string(row, column, text[0], text[1], text[2:], text_style)
            elif text:
                sheet.write_string(row, column, text, text_style)


def _excel_width(cells: Iterable[object]) -> int:
    longest_cell = max(len(str(cell or "")) for cell in cells)
    return min(longest_cell, _MAX_COLUMN_WIDTH) + _ROOM_FOR_FILTER_BUTTON
