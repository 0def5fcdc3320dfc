"""Reading a sheet that lists the ids of records to delete.

The Government Publishing Office publishes one every month:

    Sys. No.,OCLC No.
    24518,(OCoLC)3221360
    113178,

A bare list, with an id on each line and no heading, will do too. Since a wrong column would delete the wrong
records, a sheet is refused unless it is clear which column holds the ids.
"""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from marc2rdf.errors import InputError
from marc2rdf.inputs.batches import Batch, FileFault, InputItem, batched
from marc2rdf.inputs.sheets.cells import Sheet, SheetRow
from marc2rdf.inputs.sheets.headings import Role, parse_column_choices
from marc2rdf.inputs.sheets.rows import sheets_in
from marc2rdf.marc.characters import WITHOUT_MARKS
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.record import FIRST_DATA_TAG, Record
from marc2rdf.options import SHEET, Options

_DELETED_LEADER = "00000dam a2200000 a 4500"
# How far down a heading is looked for, since a title may stand above it.
_TOP_ROWS = 10

# The spellings of one heading: "System Number", "Sys. No.", "Doc. No.", "CGP System #", "Record ID", "001".
_ID_HEADING = re.compile(
    r"""
    (?: (?: cgp | aleph | ils | local | gpo | deleted ) \W* )*
    (?:
        (?: sys[a-z]* | doc(?:ument)? | rec(?:ord)? | bib | mms | control | cgp ) [\W_]*
        (?: (?: nos? | nums? | nbr | nr | numbers? | ids? ) \W* )?
      | ids? | identifiers? | 001
    )
    (?: \( .* \) )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
# OCLC numbers look just like system numbers, and must never be taken for them.
_OCLC = re.compile("oclc|ocolc|worldcat", re.IGNORECASE)
# What a spreadsheet makes of a number: 24518.0, or with its last digits lost, 9.91214E+15.
_WHOLE_NUMBER_AS_DECIMAL = re.compile(r"(?P<digits>\d+)\.0+")
_ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)


class _IdColumn(NamedTuple):
    position: int
    """Counted from 0."""
    heading: SheetRow | None


def deletion_items(
    name: str, blocks: Iterator[bytes], settings: ParseSettings, options: Options
) -> Iterator[InputItem]:
    """Yield the rows of a list of deletions as batches of deleted records, which have nothing but an id."""
    chosen = parse_column_choices(options.columns).get(Role.ID)

    def is_heading(cell: str) -> bool:
        return _is_id_heading(cell) or bool(_OCLC.match(cell.strip())) or cell.strip() == chosen

    is_empty = True
    for sheet in sheets_in(name, blocks, settings, is_heading):
        top_rows = list(itertools.islice(sheet.rows, _TOP_ROWS))
        if not top_rows:
            continue
        column = _chosen_column(top_rows, chosen) if chosen else None
        column = column or _id_column(sheet.name, top_rows, options)
        whole_sheet = sheet._replace(rows=itertools.chain(top_rows, sheet.rows))
        for item in _read_sheet(whole_sheet, column, options):
            is_empty = False
            yield item
    if is_empty:  # In a month without deletions, the list has only its heading.
        yield FileFault(name, Fault(Cause.NO_CHANGES))


def _is_id_heading(cell: str) -> bool:
    return _ID_HEADING.fullmatch(cell.translate(WITHOUT_MARKS).strip()) is not None


def _chosen_column(top_rows: list[SheetRow], chosen: str) -> _IdColumn | None:
    """Return the column that `--columns id=…` names, if this sheet has it. It may be meant for another input."""
    for row in top_rows:
        for position, cell in enumerate(row.cells):
            if cell.casefold() == chosen.casefold():
                return _IdColumn(position, heading=row)
    if not chosen.isdecimal() or int(chosen) == 0:
        return None
    position = int(chosen) - 1
    has_heading = not _has_digit(top_rows[0].cell(position))
    return _IdColumn(position, heading=top_rows[0] if has_heading else None)


def _id_column(sheet_name: str, top_rows: list[SheetRow], options: Options) -> _IdColumn:
    """Find the column of ids by its heading, or take the only column of a bare list."""
    for row in top_rows:
        positions = [position for position, cell in enumerate(row.cells) if _is_id_heading(cell)]
        is_id_itself = row.cells == ["001"] and row is not top_rows[0]
        if len(positions) == 1 and not is_id_itself:
            return _IdColumn(positions[0], heading=row)

    first_row = top_rows[0]
    is_bare_list = all(len(row.cells) == 1 for row in top_rows) and _has_digit(first_row.cell(0))
    # GPO's own layout without its heading: the second column says of itself that it is not the ids.
    is_beside_oclc = all(
        _has_digit(row.cell(0)) and not _OCLC.search(row.cell(0)) for row in top_rows
    ) and all(_OCLC.search(cell) for row in top_rows for cell in row.cells[1:])
    if is_bare_list or is_beside_oclc:
        return _IdColumn(0, heading=None)
    raise InputError(
        f"{sheet_name}: it is not clear which column holds the ids of the records to delete. The first row has "
        f"{', '.join(map(repr, first_row.cells[:6]))}. Name the column that matches each record's "
        f"{options.id_field} with --columns id=HEADING, or by its position, as in --columns id=1"
    )


def _has_digit(cell: str) -> bool:
    return any(character.isdigit() for character in cell)


def _read_sheet(sheet: Sheet, column: _IdColumn, options: Options) -> Iterator[InputItem]:
    rows = (row for row in sheet.rows if _is_data(row, column.heading))
    # `batched` takes records and positions from two iterators, in step.
    rows_for_records, rows_for_positions = itertools.tee(rows)
    records = (_deletion_of(row, column.position, options.id_field) for row in rows_for_records)
    positions = (row.number for row in rows_for_positions)
    yield from batched(
        Batch(file=sheet.name, form=SHEET, declared_encoding=None, frames=[]), records, positions
    )
    for fault in sheet.faults:
        yield FileFault(sheet.name, fault)


def _is_data(row: SheetRow, heading: SheetRow | None) -> bool:
    # Lists that were joined together repeat their heading.
    return heading is None or (row.number > heading.number and row.cells != heading.cells)


def _deletion_of(row: SheetRow, column: int, id_field: str) -> Record:
    if row.is_broken:
        return Record.unreadable(Fault(Cause.OPEN_QUOTATION))
    record_id = row.cell(column).translate(WITHOUT_MARKS).strip()
    if not record_id or _ROUNDED_NUMBER.fullmatch(record_id):
        return Record.unreadable(Fault(Cause.NO_ID_TO_DELETE, (repr(record_id),)))
    as_decimal = _WHOLE_NUMBER_AS_DECIMAL.fullmatch(record_id)
    if as_decimal:
        record_id = as_decimal["digits"]

    record = Record(_DELETED_LEADER)
    tag = id_field[:3]
    if tag < FIRST_DATA_TAG:
        record.add_control(tag, record_id)
    else:
        record.add(tag, "  ", [(id_field[3:] or "a", record_id)])
    return record
