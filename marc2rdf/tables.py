"""Rows for spreadsheets and programs."""

import csv
import io
from collections.abc import Iterable
from typing import IO

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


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
    is_formula = isinstance(cell, str) and (cell.lstrip().startswith(_FORMULA_STARTS) or cell[:1] in ("\t", "\r"))
    return f"'{cell}" if is_formula else cell
