"""Writing rows as an .xlsx workbook, with XlsxWriter.

Text stays text, whatever it looks like. Numbers, dates and times stay what they are, and one that came from a
workbook is shown in the format that it had there.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from typing import IO, Any, TypeAlias

from marc2rdf.errors import OutputError
from marc2rdf.files.cell_values import EXCEL_DIGITS, FormattedValue, plain_value, text_of

RowTest: TypeAlias = Callable[[Sequence[Any]], object]

_MAX_ROWS = 1_048_576
_MAX_COLUMNS = 16_384
_MAX_CHARACTERS = 32_767
_MAX_COLUMN_WIDTH = 60
_ROWS_MEASURED_FOR_WIDTHS = 200
_ROOM_FOR_FILTER_BUTTON = 4
_FIXED_CREATION_DATE = datetime(2000, 1, 1)  # The same rows give the same bytes.
_HIGHLIGHT_COLOUR = "#FFF2CC"  # Pale yellow.

# "@" is Excel's format for text. With it, a cell stays what it is when someone edits it, too.
_TEXT_FORMAT = "@"
_FORMAT_BY_TYPE = {
    int: "0",  # Without it, Excel shows a barcode as 3.12E+13.
    float: "General",
    bool: "General",
    date: "yyyy-mm-dd",
    datetime: "yyyy-mm-dd hh:mm:ss",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}


def write_workbook(
    stream: IO[bytes],
    columns: Sequence[str],
    rows: Iterable[Sequence[Any]],
    is_highlighted: RowTest | None = None,
) -> None:
    """Write a heading and rows, and colour the rows that pass `is_highlighted`.

    Rows past Excel's last go on in another sheet.
    """
    if len(columns) > _MAX_COLUMNS:
        raise OutputError(f"the table has more than Excel's {_MAX_COLUMNS:,} columns; use csv")
    unread_rows = iter(rows)
    first_rows = list(itertools.islice(unread_rows, _ROWS_MEASURED_FOR_WIDTHS))
    workbook = _WorkbookWriter(stream, columns, first_rows, is_highlighted)
    try:
        while True:
            remaining_rows = itertools.chain(first_rows, unread_rows)
            workbook.add_sheet(itertools.islice(remaining_rows, _MAX_ROWS - 1))  # One is the heading.
            first_rows = list(itertools.islice(unread_rows, 1))
            if not first_rows:
                break
    finally:
        workbook.close()


class _WorkbookWriter:
    """An .xlsx file whose sheets all have the same columns, with a frozen heading and a filter."""

    def __init__(
        self,
        stream: IO[bytes],
        columns: Sequence[str],
        sample_rows: list[Sequence[Any]],
        is_highlighted: RowTest | None,
    ) -> None:
        from xlsxwriter import Workbook

        self._columns = columns
        self._is_highlighted = is_highlighted
        self._widths = [_width_of(cells) for cells in zip(columns, *sample_rows, strict=True)]
        self._workbook = Workbook(stream, {"constant_memory": True})
        self._workbook.set_properties({"created": _FIXED_CREATION_DATE})
        self._styles: dict[tuple[str | int, bool], object] = {}
        self._heading_style = self._workbook.add_format({"num_format": _TEXT_FORMAT, "bold": True})

    def add_sheet(self, rows: Iterable[Sequence[Any]]) -> None:
        sheet = self._workbook.add_worksheet()
        for column, width in enumerate(self._widths):
            sheet.set_column(column, column, width, self._style(_TEXT_FORMAT, False))
            _write_text(sheet, 0, column, self._columns[column], self._heading_style)
        last_row = 0
        for cells in rows:
            last_row += 1
            self._write_row(sheet, last_row, cells)
        sheet.freeze_panes(1, 0)
        last_column = max(len(self._columns) - 1, 0)
        sheet.autofilter(0, 0, last_row, last_column)

    def close(self) -> None:
        from xlsxwriter.exceptions import FileCreateError

        try:
            self._workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError inside, which `open_output` knows how to report.

    def _write_row(self, sheet: Any, row: int, cells: Sequence[Any]) -> None:
        is_highlighted = bool(self._is_highlighted and self._is_highlighted(cells))
        text_style = self._style(_TEXT_FORMAT, is_highlighted)
        for column, cell in enumerate(cells):
            if cell is None or cell == "":
                if is_highlighted:
                    sheet.write_blank(row, column, None, text_style)
            elif isinstance(cell, str):
                _write_text(sheet, row, column, cell, text_style)
            else:
                self._write_value(sheet, row, column, cell, is_highlighted)

    def _write_value(self, sheet: Any, row: int, column: int, cell: Any, is_highlighted: bool) -> None:
        """Write a cell that is not text."""
        if isinstance(cell, FormattedValue):
            value = plain_value(cell.value)
            number_format = cell.number_format
        else:
            value = plain_value(cell)
            number_format = _FORMAT_BY_TYPE[type(value)]

        style = self._style(number_format, is_highlighted)
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, style)
        elif isinstance(value, int) and len(str(abs(value)).rstrip("0")) > EXCEL_DIGITS:
            # As a number, Excel would round it.
            _write_text(sheet, row, column, text_of(cell), self._style(_TEXT_FORMAT, is_highlighted))
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, style)
        else:
            sheet.write_datetime(row, column, value, style)

    def _style(self, number_format: str | int, is_highlighted: bool) -> object:
        key = (number_format, is_highlighted)
        if key not in self._styles:
            colour = {"bg_color": _HIGHLIGHT_COLOUR} if is_highlighted else {}
            self._styles[key] = self._workbook.add_format({"num_format": number_format, **colour})
        return self._styles[key]


def _write_text(sheet: Any, row: int, column: int, text: str, style: object) -> None:
    if len(text) > _MAX_CHARACTERS:
        raise OutputError(f"row {row + 1} has a cell past Excel's {_MAX_CHARACTERS:,} characters; use csv")
    if text.startswith("<r>"):  # In one piece, XlsxWriter would take it for its own markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    elif text:
        sheet.write_string(row, column, text, style)


def _width_of(cells: Iterable[Any]) -> int:
    longest_cell = max(len(text_of(cell)) for cell in cells)
    return min(longest_cell, _MAX_COLUMN_WIDTH) + _ROOM_FOR_FILTER_BUTTON
