"""Rows for terminals, spreadsheets and programs."""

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
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
# One long title should not push every other row's next column off the screen.
_WIDEST_COLUMN = 60
_EXCEL_ROWS, _EXCEL_CHARACTERS = 1_048_576, 32_767


def write_table(
    stream: IO[bytes], format: str, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Write rows as table, or as a stream in csv, tsv, xlsx or jsonl."""
    if format == "table":
        stream.writelines(f"{line}\n".encode() for line in aligned(columns, rows))
    elif format == "xlsx":
        _write_workbook(stream, columns, rows)
    elif format == "jsonl":
        objects = (dict(zip(columns, row, strict=True)) for row in rows)
        stream.writelines(json.dumps(each, ensure_ascii=False).encode() + b"\n" for each in objects)
    else:
        _write_separated(stream, itertools.chain([columns], rows), "," if format == "csv" else "\t")


def aligned(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Give the lines of a table for a person. Nothing is cut off."""
    from rich.cells import cell_len

    lines = itertools.chain([columns], rows)
    cells = [["" if cell is None else _CONTROL.sub(" ", str(cell)) for cell in row] for row in lines]
    widths = [min(max(map(cell_len, column)), _WIDEST_COLUMN) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        yield "  ".join(padded).rstrip()


def _write_separated(stream: IO[bytes], rows: Iterable[Iterable[object]], delimiter: str) -> None:
    """Write CSV or TSV in UTF-8. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    line = io.StringIO()
    writer = csv.writer(line, delimiter=delimiter)
    for row in rows:
        writer.writerow(map(_inert, row))
        stream.write(line.getvalue().encode())
        line.seek(0)
        line.truncate()


def _write_workbook(stream: IO[bytes], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write .xlsx with a frozen heading and a filter. Rows past Excel's last go on in another sheet."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    book = Workbook(stream, {"constant_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # The same rows give the same bytes.
    # As text, a cell stays what it is when someone edits it, too.
    text, heading = book.add_format({"num_format": "@"}), book.add_format({"num_format": "@", "bold": True})
    number = book.add_format({"num_format": "0"})
    rows = iter(rows)
    top = list(itertools.islice(rows, 200))
    widths = [max(len(str(cell or "")) for cell in column) for column in zip(columns, *top, strict=True)]
    try:
        while top or not book.worksheets():
            sheet, last = book.add_worksheet(), 0
            for at, width in enumerate(widths):
                sheet.set_column(at, at, min(width, _WIDEST_COLUMN) + 4, text)
            _fill_row(sheet, 0, columns, heading, number)
            for last, row in enumerate(itertools.islice(itertools.chain(top, rows), _EXCEL_ROWS - 1), 1):
                _fill_row(sheet, last, row, text, number)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, last, max(len(columns) - 1, 0))
            top = list(itertools.islice(rows, 1))
    finally:
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _fill_row(sheet: Any, row: int, cells: Sequence[object], style: object, number: object) -> None:
    for column, cell in enumerate(cells):
        # Excel keeps 15 digits of a number.
        if isinstance(cell, int) and abs(cell) < 10**15:
            sheet.write_number(row, column, cell, number)
        elif len(text := "" if cell is None else str(cell)) > _EXCEL_CHARACTERS:
            raise OutputError(
                f"row {row + 1} has a cell past Excel's {_EXCEL_CHARACTERS:,} characters; use csv"
            )
        elif text.startswith("<r>"):  # In one piece, XlsxWriter would take it for its own markup.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        elif text:
            sheet.write_string(row, column, text, style)


def _inert(cell: object) -> object:
    is_formula = isinstance(cell, str) and (
        cell.lstrip().startswith(_FORMULA_STARTS) or cell[:1] in ("\t", "\r")
    )
    return f"'{cell}" if is_formula else cell
