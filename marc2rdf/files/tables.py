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
from typing import IO

from marc2rdf.files.scratch import scratch_file
from marc2rdf.files.workbook_writer import write_workbook

TABLE_BY_SUFFIX = {"csv": "csv", "tsv": "tsv", "xlsx": "xlsx", "jsonl": "jsonl", "json": "jsonl"}

# One long title should not push every other row's next column off the screen.
_MAX_COLUMN_WIDTH = 60
_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f-\x9f]")
# The last four are the full-width forms, which some spreadsheets treat alike.
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
# A negative number, or the dashes that people type for "none".
_HARMLESS = re.compile(r"-[0-9]+(?:[.,][0-9]+)?|[- ]+")


def write_table(
    stream: IO[bytes], format: str, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Write a heading and rows in the format `table`, `csv`, `tsv`, `xlsx` or `jsonl`.

    Each row has a cell for every column, and None is an empty cell. `table` is aligned text, which can begin
    only when all the rows are known. The other formats write each row as it comes.
    """
    if format == "table":
        stream.writelines(f"{line}\n".encode() for line in aligned(columns, rows))
    elif format == "xlsx":
        write_workbook(stream, columns, rows)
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

    def padded(cells: Iterable[str]) -> str:
        return "  ".join(
            cell + " " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True)
        )

    heading = [_on_one_line(column) for column in columns]
    widths = [min(cell_len(cell), _MAX_COLUMN_WIDTH) for cell in heading]
    # Until the widths are known, the rows wait in a file, since there may be a million of them.
    with scratch_file() as waiting:
        for row in rows:
            cells = [_on_one_line(cell) for cell in row]
            for place, cell in enumerate(cells):
                widths[place] = min(max(widths[place], cell_len(cell)), _MAX_COLUMN_WIDTH)
            waiting.write("\t".join(cells).encode(errors="surrogatepass") + b"\n")
        yield padded(heading).rstrip()
        yield padded("-" * width for width in widths).rstrip()
        waiting.seek(0)
        for line in waiting:
            cells = line[:-1].decode(errors="surrogatepass").split("\t") if columns else []
            yield padded(cells).rstrip()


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
    may_be_run = cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r"))
    if may_be_run and not _HARMLESS.fullmatch(cell):
        return f"'{cell}"
    return cell
