"""Turning the rows of a sheet into the MARC records that they stand for.

A row in a list of works becomes a Bibliographic record:

    Record ID,SuDoc,Title          001 0042
    0042,A 13.2:T 71,Trees         086 0#$aA 13.2:T 71
                                   245 00$aTrees

A row in a table of classes becomes a Classification record:

    Notation,Caption
    T2--43,Germany                 153 ##$z2$a43$jGermany
"""

import hashlib
import itertools
import re
from collections.abc import Iterator

from marc2rdf.inputs.batches import Batch, FileFault, InputItem, batched
from marc2rdf.inputs.sheets import compat
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.errors import SheetError
from marc2rdf.inputs.sheets.headings import Role
from marc2rdf.inputs.sheets.row_record import RowRecord
from marc2rdf.inputs.sheets.tables import Table, tables_in
from marc2rdf.marc.characters import WITHOUT_MARKS
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.record import FIRST_DATA_TAG, Record, Subfield
from marc2rdf.numbers import dewey
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.options import SHEET, Options

_BIBLIOGRAPHIC_LEADER = "00000nam a2200000 a 4500"
_CLASSIFICATION_LEADER = "00000nw  a2200000n  4500"
_BLANK_INDICATORS = "  "
_SUDOC_INDICATORS = "0 "
_MAX_CHARACTERS_QUOTED = 40
# A row's digest may end up in an IRI, where a digest has 16 hexadecimal digits.
_DIGEST_BYTES = 8

# The dash of a span, as people type it: "420 – 490".
_SPAN_DASH = re.compile(r"(?<=[0-9]{3})\s*[–—-]\s*")
# What a spreadsheet leaves of 005 or 004.6 when it takes them for numbers: "5", "4.6".
_DEWEY_WITHOUT_ZEROS = re.compile(r"(?P<whole>[0-9]{1,2})(?P<decimals>\.[0-9]+)?")


def sheet_items(
    name: str, blocks: Iterator[bytes], settings: ParseSettings, options: Options
) -> Iterator[InputItem]:
    """Yield the rows of a file's sheets as batches of records. A record's position is the number of its row."""
    has_rows = False
    for table in tables_in(name, blocks, settings, options):
        if isinstance(table, FileFault):
            yield table
            continue
        for batch in _batches_of(table, name, options):
            has_rows = True
            yield batch
    if not has_rows:
        raise SheetError("the sheet has no rows below its heading")


def work_record(numbers: dict[str, bool], title: str = "") -> RowRecord:
    """Return the record for a title and some call numbers. `numbers` says of each whether it is a SuDoc number."""
    record = RowRecord(_BIBLIOGRAPHIC_LEADER)
    for number, is_sudoc in numbers.items():
        record.add("086", _SUDOC_INDICATORS if is_sudoc else _BLANK_INDICATORS, [("a", number)])
    if title:
        record.add("245", "00", [("a", title)])
    return record


def _batches_of(table: Table, file: str, options: Options) -> Iterator[InputItem]:
    # `batched` takes records and positions from two iterators, in step.
    rows_for_records, rows_for_positions = itertools.tee(table.rows())
    records = (_record_of(row, table, file, options) for row in rows_for_records)
    positions = (row.number for row in rows_for_positions)
    template = Batch(file=table.sheet.name, form=SHEET, declared_encoding=None, frames=[])
    return batched(template, records, positions)


def _record_of(row: SheetRow, table: Table, file: str, options: Options) -> Record:
    faults = table.faults_of(row)
    if row.is_broken:
        return Record.unreadable(faults[0])
    if Role.NUMBER in table.layout.columns:
        record: Record = _work_of(row, table, file, options.id_field)
    else:
        record = _class_record(
            {role: row.cell(column) for role, column in table.layout.columns.items()}, options
        )
    record.faults += faults
    return record


def _work_of(row: SheetRow, table: Table, file: str, id_field: str) -> RowRecord:
    layout = table.layout
    numbers = table.call_numbers_of(row)
    title = row.cell(layout.columns.get(Role.TITLE))
    record = work_record(numbers, title)
    record.file = file
    record.row_digest = hashlib.blake2b(ascii(row.cells).encode(), digest_size=_DIGEST_BYTES).hexdigest()
    if not numbers:
        record.faults.append(Fault(Cause.NO_CALL_NUMBER))

    # A list without ids lacks nothing. Its rows get ids here, and so no warning for each.
    number_cell = row.cell(layout.columns[Role.NUMBER])
    record_id = table.id_of(row) or compat.made_up_id(
        number_cell, title, is_sudoc_column=layout.is_sudoc_column
    )
    _add_id(record, record_id, id_field)
    return record


def _add_id(record: Record, record_id: str, id_field: str) -> None:
    """Put the id where the mapper will look for it: in a field such as `001` or `035a`."""
    tag = id_field[:3]
    if tag < FIRST_DATA_TAG:
        record.add_control(tag, record_id)
    else:
        subfield_code = id_field[3:] or "a"
        record.add(tag, _BLANK_INDICATORS, [(subfield_code, record_id)])


def _class_record(cells: dict[Role, str], options: Options) -> Record:
    notation = cells[Role.NOTATION].translate(WITHOUT_MARKS).strip()
    scheme_code = str(options.default_scheme).partition("/")[0].strip()
    is_dewey = Scheme.of(scheme_code).is_dewey
    if not notation or (is_dewey and not re.search("[0-9]", notation)):
        return Record.unreadable(Fault(Cause.BAD_ROW, (repr(notation[:_MAX_CHARACTERS_QUOTED]),)))

    record = Record(_CLASSIFICATION_LEADER)
    subfields = _dewey_subfields(notation, record.faults) if is_dewey else [("a", notation)]
    record.add("153", _BLANK_INDICATORS, [*subfields, ("j", cells[Role.CAPTION])])
    return record


def _dewey_subfields(as_typed: str, faults: list[Fault]) -> list[Subfield]:
    """Return the $z, $a and $c of a 153 for a Dewey number, and add to `faults` if it had to be guessed."""
    with_decimal_point = as_typed.replace(",", ".")
    notation = dewey.tidied(_SPAN_DASH.sub("-", with_decimal_point))

    shortened = _DEWEY_WITHOUT_ZEROS.fullmatch(notation)
    if shortened:
        notation = shortened["whole"].zfill(3) + (shortened["decimals"] or "")
        # "4.6" can only be 004.6, but "5" might have been meant for the 500s.
        if not shortened["decimals"]:
            faults.append(Fault(Cause.ZEROS_RESTORED, (as_typed, notation), "153"))

    number = dewey.parse(notation)
    if not number:
        return [("a", as_typed)]
    subfields = [("z", number.table), ("a", number.start), ("c", number.end)]
    return [(code, value) for code, value in subfields if value]
