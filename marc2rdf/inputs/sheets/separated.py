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
from marc2rdf.inputs.sheets.call_numbers import holds_sudoc_number
from marc2rdf.inputs.sheets.cells import Sheet, SheetRow, make_row, unguarded
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings

# A function that tells whether a cell's text is the name of a column.
HeadingTest: TypeAlias = Callable[[str], object]

# The csv module must have a separator, so a list of one column gets a character that text does not contain.
_NO_SEPARATOR = "\x1f"
# Of two separators that fit equally well, the earlier wins.
_SEPARATORS = ("\t", ";", ",", "|", _NO_SEPARATOR)
_SAMPLE_LINES = 200

# Sierra quotes each value of a repeated field, in the one cell: "b1","A 13.2:T 71";"C 3.2:P 81","Trees".
# A cell's own quotation marks are doubled, and a cell that holds only a semicolon has a separator before it.
_BETWEEN_SIERRA_VALUES = re.compile(r'(?<=[^",|\t])";"(?!")')
# What follows the bar of a subfield of a call number: the "bT" of |aA 13.2:|bT 71.
_SUBFIELD_START = re.compile("[abfhik] ?[A-Z0-9]")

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
        for fault in line_faults:
            faults.add(Fault(Cause.SHEET_NOT_UTF8) if fault.cause is Cause.GUESSED_ENCODING else fault)
        yield line.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)


def _read_rows(name: str, lines: Iterator[str], is_heading: HeadingTest) -> Iterator[SheetRow]:
    sample = list(itertools.islice(lines, _SAMPLE_LINES))
    separator = max(_SEPARATORS, key=lambda candidate: _fit_of(candidate, sample, is_heading))
    lines_of_row: list[str] = []

    def noted_lines() -> Iterator[str]:
        for line in itertools.chain(sample, lines):
            lines_of_row.append(_with_sierra_values_joined(line, separator))
            yield lines_of_row[-1]

    reader = csv.reader(noted_lines(), delimiter=separator, skipinitialspace=True)
    row_number = 0
    try:
        for row_number, cells in enumerate(reader, 1):
            values = _with_leading_blanks(cells, lines_of_row, separator)
            row = make_row(row_number, [unguarded(value) for value in values])
            if row and _has_swallowed_rows(cells, lines_of_row, separator):
                yield row._replace(is_broken=True)
            elif row:
                yield row
            lines_of_row.clear()
    except csv.Error as error:
        raise InputError(
            f"{name}, row {row_number + 1}: a quotation mark may be left open: {cause_of(error)}"
        ) from None


def _with_sierra_values_joined(line: str, separator: str) -> str:
    if separator != ";" and line.startswith('"') and '";"' in line:
        return _BETWEEN_SIERRA_VALUES.sub(";", line)
    return line


def _with_leading_blanks(cells: list[str], lines: list[str], separator: str) -> list[str]:
    """Return a row's cells with the blanks before them, which were skipped in case a quotation mark followed."""
    if not any(line.startswith(" ") or f"{separator} " in line for line in lines):
        return cells
    unskipped = next(csv.reader(lines, delimiter=separator))
    is_same_row = [cell.lstrip(" ") for cell in unskipped] == [cell.lstrip(" ") for cell in cells]
    return unskipped if is_same_row else cells


def _has_swallowed_rows(cells: list[str], lines: list[str], separator: str) -> bool:
    """Tell a quotation mark that was never closed from a cell that really has several lines."""
    if len(lines) == 1 and not cells[-1].endswith("\n"):
        return False
    try:
        # Such a cell runs to the end of the file, or ends at the quotation mark that opens a later cell.
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    # Two stray marks, such as ditto marks, close each other. Then a cell has a later row's call number in it.
    for cell in cells:
        for later_line in cell.split("\n")[1:]:
            # In prose, a comma or a semicolon has a space after it.
            later_cells = re.split(rf"{re.escape(separator)}(?! )", later_line)
            if len(later_cells) > 1 and any(map(holds_sudoc_number, later_cells)):
                return True
    return False


class _SeparatorFit(NamedTuple):
    """How well a separator suits a text. Fits are compared as tuples, so the first attribute counts most."""

    column_names: int
    """The largest number of names of columns that it reveals in one row."""
    splits_most_rows: bool
    is_no_separator: bool
    """Without any evidence for a separator, the text is a list of one column."""


def _fit_of(separator: str, lines: list[str], is_heading: HeadingTest) -> _SeparatorFit:
    lines = [_with_sierra_values_joined(line, separator) for line in lines]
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
        if is_split and not _is_one_cell_cut_up(row, separator):
            split_rows += 1

    return _SeparatorFit(
        column_names=column_names,
        splits_most_rows=split_rows * 2 > len(rows),
        is_no_separator=separator == _NO_SEPARATOR,
    )


def _is_one_cell_cut_up(row: list[str], separator: str) -> bool:
    """Tell whether a separator has only met the punctuation of a bare list's call numbers."""
    if separator == ",":  # As in "A 1.2:F 22, v.2".
        return row[1].startswith(" ")
    if separator == "|" and all(map(_SUBFIELD_START.match, row[1:])):
        return True
    return separator in ";|" and all(holds_sudoc_number(cell.strip()) for cell in row)
