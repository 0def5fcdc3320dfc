"""The rows of text with any separator and encoding, and of an .xlsx workbook."""

import csv
import io
import itertools
import os
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, NamedTuple

from marc2rdf.errors import InputError, LimitError, cause_of
from marc2rdf.files.limits import RECORD_BYTES, SHEET_CELLS, check_record_size
from marc2rdf.files.scratch import scratch_file, writing_scratch
from marc2rdf.inputs.containers import DAMAGE, ZIP, BlockStream, Container
from marc2rdf.marc.faults import Fault
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.record import WITHOUT_MARKS
from marc2rdf.wording import printable

TOP_ROWS = 50
"""How many rows are looked at to find the heading."""
_SEPARATORS = "\t;,|"
_NO_SEPARATOR = "\x1f"
# How programs keep Excel from changing a cell: ="0042" and '=A1.
_GUARDED = re.compile(r"""="([^"]*)"|'([=+@-].*)""", re.DOTALL)
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")


class SheetRow(NamedTuple):
    """A row that is not empty."""

    number: int
    """As a spreadsheet shows it, from 1."""
    cells: list[str]
    """Trimmed, and up to the last that is filled."""
    width: int
    """How many cells it has, the empty ones too."""
    is_broken: bool = False
    """Whether a quotation mark was left open, so that a cell has swallowed the rows after it."""

    def cell(self, column: int | None) -> str:
        """Give a cell's text, which is empty if there is no such column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Sheet(NamedTuple):
    """A file of text, or one sheet of a workbook."""

    name: str
    rows: Iterator[SheetRow]
    faults: set[Fault]
    """Complete once the rows have been read."""


def sheets_in(
    name: str, blocks: Iterator[bytes], reading: ParseSettings, is_heading: Callable[[str], object]
) -> Iterator[Sheet]:
    """Read a file's sheets. `is_heading` knows the names of columns, which helps to find the separator."""
    head = next(blocks, b"")
    blocks = itertools.chain([head], blocks)
    if head.startswith(ZIP):
        yield from _workbook(name, blocks)
    else:
        faults: set[Fault] = set()
        yield Sheet(name, _text_rows(name, _lines(blocks, reading, faults), is_heading), faults)


def rows_of_file(path: str | os.PathLike[str], is_heading: Callable[[str], object]) -> Iterator[SheetRow]:
    """Read the rows of a sheet that holds something else than records."""
    name = printable(os.fspath(path))
    try:
        with Path(path).open("rb") as stream:
            for document in Container(name, stream, chosen=True).documents():
                for sheet in sheets_in(name, document.text_blocks()[0], ParseSettings(), is_heading):
                    yield from sheet.rows
                if document.damage:
                    raise InputError(f"{name}: cannot be read to its end: {document.damage}")
    except OSError as error:
        raise InputError(f"{name}: {cause_of(error)}") from error


def _lines(blocks: Iterable[bytes], reading: ParseSettings, faults: set[Fault]) -> Iterator[str]:
    # Latin-1 has one character a byte, so each line can still be decoded as its own bytes suggest.
    stream = io.TextIOWrapper(io.BufferedReader(BlockStream(blocks)), "latin-1", newline=None)
    while line := stream.readline(RECORD_BYTES + 1):
        check_record_size(len(line))
        text, found = reading.text_of(line.encode("latin-1"))
        faults.update(found)
        yield text.lstrip("\ufeff").rstrip("\x1a")


def _text_rows(name: str, lines: Iterator[str], is_heading: Callable[[str], object]) -> Iterator[SheetRow]:
    top = list(itertools.islice(lines, 4 * TOP_ROWS))
    separator = _separator(top, is_heading)
    number = 0
    reader = csv.reader(itertools.chain(top, lines), delimiter=separator, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, 1):
            if row := _row(number, cells):
                yield row._replace(is_broken=any(_has_swallowed_rows(cell, separator) for cell in cells))
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number + 1}: a quotation mark may be left open: {cause_of(error)}"
        ) from None


def _has_swallowed_rows(cell: str, separator: str) -> bool:
    return "\n" in cell and (
        cell.endswith("\n") or re.search(rf"\n.*{re.escape(separator)}\S", cell) is not None
    )


def _separator(lines: list[str], is_heading: Callable[[str], object]) -> str:
    """Take the separator that reveals a heading, else one that every line has, else none."""

    def merit(separator: str) -> tuple[int, bool, bool]:
        try:
            rows = [row for row in csv.reader(lines, delimiter=separator) if "".join(row).strip()]
        except csv.Error:
            rows = []
        headings = [
            sum(bool(is_heading(cell)) for cell in row)
            for row in rows
            if len(row) > 1 or separator == _NO_SEPARATOR
        ]
        # A comma before a space is the punctuation of a number such as "A 1.2:F 22, v.2".
        parted = [row for row in rows if len(row) > 1 and (separator != "," or row[1][:1] != " ")]
        return max(headings, default=0), len(parted) * 2 > len(rows), separator == _NO_SEPARATOR

    return max(_SEPARATORS + _NO_SEPARATOR, key=merit)


def _row(number: int, values: Iterable[object]) -> SheetRow | None:
    cells = [_text(value) for value in values]
    width = len(cells)
    while cells and not cells[-1].translate(WITHOUT_MARKS).strip():
        cells.pop()
    return SheetRow(number, cells, width) if cells else None


def _text(value: object) -> str:
    text = f"{value:.15g}" if isinstance(value, float) and abs(value) < 1e15 else str(value).strip()
    return guarded[1] or guarded[2] or "" if (guarded := _GUARDED.fullmatch(text)) else text


def _workbook(name: str, blocks: Iterable[bytes]) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    with scratch_file() as copy:
        with writing_scratch():
            copy.writelines(blocks)
        try:
            _check_extent(copy)
            copy.seek(0)
            book = CalamineWorkbook.from_filelike(copy)
            for title in book.sheet_names:
                sheet = book.get_sheet_by_name(title)
                # Rows are counted from the top of the sheet, and cells from its first filled column.
                margin = [""] * sheet.start[1] if sheet.start else None
                numbered = enumerate(sheet.iter_rows() if margin is not None else [], 1)
                rows = filter(None, (_row(number, [*(margin or []), *cells]) for number, cells in numbered))
                yield Sheet(name if len(book.sheet_names) == 1 else f"{name}/{printable(title)}", rows, set())
        except (CalamineError, *DAMAGE) as error:
            raise InputError(f"{name}: the workbook is damaged: {cause_of(error)}") from None


def _check_extent(workbook: IO[bytes]) -> None:
    """Refuse a sheet whose far corner is filled, since the reader makes room for every cell up to there."""
    with zipfile.ZipFile(workbook) as archive:
        for member in archive.infolist():
            width = height = 0
            with archive.open(member) as stream:
                block = b""
                while more := stream.read(1 << 20):
                    block = block[-1000:] + more
                    cells = _FILLED_CELL.findall(block)
                    width = max([width, *map(_column_number, {letters for letters, _ in cells})])
                    height = max([height, *(int(row) for _, row in cells)])
            if width * height > SHEET_CELLS:
                raise LimitError(f"a sheet reaches past the limit of {SHEET_CELLS:,} cells")


def _column_number(letters: bytes) -> int:
    return sum(
        (letter - ord("A") + 1) * int(26**place) for place, letter in enumerate(reversed(letters.upper()))
    )
