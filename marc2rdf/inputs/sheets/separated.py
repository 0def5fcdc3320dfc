"""Reading a sheet that is text: CSV, TSV or a bare list, with any usual separator and encoding."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from marc2rdf.errors import InputError, cause_of
from marc2rdf.files.limits import RECORD_BYTES, check_record_size
from marc2rdf.inputs.documents import BlockStream
from marc2rdf.inputs.sheets.cells import Sheet, SheetRow, make_row
from marc2rdf.marc.faults import Fault
from marc2rdf.marc.forms.common import ParseSettings

# A function that tells whether a cell's text is the name of a column.
HeadingTest: TypeAlias = Callable[[str], object]

# The csv module must have a separator, so a list of one column gets a character that text does not contain.
_NO_SEPARATOR = "\x1f"
# Of two separators that fit equally well, the earlier wins.
_SEPARATORS = ("\t", ";", ",", "|", _NO_SEPARATOR)
_SAMPLE_LINES = 200

_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"


def read_text_sheet(
    name: str, blocks: Iterable[bytes], settings: ParseSettings, is_heading: HeadingTest
) -> Sheet:
    """Return the one sheet of a text file. Its rows are read as they are asked for.

    `settings` has the encoding that the user insists on, if any. `is_heading` helps to find the separator:
    the best one is that which splits a line into names of columns.
    """
    faults: set[Fault] = set()
    lines = _decode_lines(blocks, settings, faults)
    return Sheet(name=name, rows=_read_rows(name, lines, is_heading), faults=faults)


def _decode_lines(blocks: Iterable[bytes], settings: ParseSettings, faults: set[Fault]) -> Iterator[str]:
    """Yield the lines as text, and add any doubts about their encoding to `faults`."""
    # The wrapper is only here to find line ends of every kind. Latin-1 has one character a byte,
    # so each line can be turned back into bytes, and decoded as those bytes suggest.
    stream = io.TextIOWrapper(io.BufferedReader(BlockStream(blocks)), "latin-1", newline=None)
    while raw_line := stream.readline(RECORD_BYTES + 1):
        check_record_size(len(raw_line))
        line, line_faults = settings.text_of(raw_line.encode("latin-1"))
        faults.update(line_faults)
        yield line.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)


def _read_rows(name: str, lines: Iterator[str], is_heading: HeadingTest) -> Iterator[SheetRow]:
    sample = list(itertools.islice(lines, _SAMPLE_LINES))
    separator = max(_SEPARATORS, key=lambda candidate: _fit_of(candidate, sample, is_heading))
    reader = csv.reader(itertools.chain(sample, lines), delimiter=separator, skipinitialspace=True)
    row_number = 0
    try:
        for row_number, cells in enumerate(reader, 1):
            row = make_row(row_number, cells)
            if row:
                is_broken = any(_has_swallowed_rows(cell, separator) for cell in cells)
                yield row._replace(is_broken=is_broken)
    except csv.Error as error:
        raise InputError(
            f"{name}, row {row_number + 1}: a quotation mark may be left open: {cause_of(error)}"
        ) from None


def _has_swallowed_rows(cell: str, separator: str) -> bool:
    """Tell a cell whose quotation mark was never closed from a cell that really has several lines."""
    if "\n" not in cell:
        return False
    runs_to_end_of_file = cell.endswith("\n")
    # In prose, a comma or a semicolon has a space after it.
    later_line_has_cells = re.search(rf"\n.*{re.escape(separator)}\S", cell) is not None
    return runs_to_end_of_file or later_line_has_cells


class _SeparatorFit(NamedTuple):
    """How well a separator suits a text. Fits are compared as tuples, so the first attribute counts most."""

    column_names: int
    """The largest number of names of columns that it reveals in one row."""
    splits_most_rows: bool
    is_no_separator: bool
    """Without any evidence for a separator, the text is a list of one column."""


def _fit_of(separator: str, lines: list[str], is_heading: HeadingTest) -> _SeparatorFit:
    try:
        rows = [row for row in csv.reader(lines, delimiter=separator) if "".join(row).strip()]
    except csv.Error:
        rows = []

    column_names = 0
    split_rows = 0
    for row in rows:
        is_split = len(row) > 1
        if is_split or separator == _NO_SEPARATOR:
            names_in_row = sum(1 for cell in row if is_heading(cell))
            column_names = max(column_names, names_in_row)
        # A comma before a space is the punctuation of a number such as "A 1.2:F 22, v.2".
        if is_split and not (separator == "," and row[1].startswith(" ")):
            split_rows += 1

    return _SeparatorFit(
        column_names=column_names,
        splits_most_rows=split_rows * 2 > len(rows),
        is_no_separator=separator == _NO_SEPARATOR,
    )
