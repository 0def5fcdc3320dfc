"""Rows for terminals, spreadsheets and programs."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import IO

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
# One long title should not push every other row's next column off the screen.
_WIDEST_COLUMN = 60


def write_aligned(stream: IO[bytes], columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Write a table for a person. Nothing is cut off."""
    from rich.cells import cell_len

    cells = [
        ["" if cell is None else _CONTROL.sub(" ", str(cell)) for cell in row] for row in [columns, *rows]
    ]
    widths = [min(max(map(cell_len, column)), _WIDEST_COLUMN) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        stream.write(f"{'  '.join(padded).rstrip()}\n".encode())


def write_rows(stream: IO[bytes], rows: Iterable[Iterable[object]], delimiter: str = ",") -> None:
    """Write CSV or TSV in UTF-8. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    line = io.StringIO()
    writer = csv.writer(line, delimiter=delimiter)
    for row in rows:
        writer.writerow(map(_inert, row))
        stream.write(line.getvalue().encode())
        line.seek(0)
        line.truncate()


def _inert(cell: object) -> object:
    is_formula = isinstance(cell, str) and (
        cell.lstrip().startswith(_FORMULA_STARTS) or cell[:1] in ("\t", "\r")
    )
    return f"'{cell}" if is_formula else cell
