"""Turning the rows of a sheet into the MARC records that they stand for.

A row in a list of works becomes a Bibliographic record:

    Record ID,SuDoc,Title          001 0042
    0042,A 13.2:T 71,Trees         086 0#$aA 13.2:T 71
                                   245 00$aTrees

A row in a table of classes becomes a Classification record:

    Notation,Caption
    T2--43,Germany                 153 ##$z2$a43$jGermany
"""

import itertools
import re
from collections.abc import Iterable, Iterator

from marc2rdf.errors import NotMarcError
from marc2rdf.inputs.batches import Batch, FileFault, InputItem, batched
from marc2rdf.inputs.sheets.cells import Sheet, SheetRow
from marc2rdf.inputs.sheets.columns import TOP_ROWS, SheetLayout, find_layout
from marc2rdf.inputs.sheets.headings import Role, is_usual_heading, parse_column_choices
from marc2rdf.inputs.sheets.rows import sheets_in
from marc2rdf.marc.characters import WITHOUT_MARKS
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.record import Record, Subfield
from marc2rdf.numbers import dewey, sudoc
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.options import SHEET, Options

_BIBLIOGRAPHIC_LEADER = "00000nam a2200000 a 4500"
_CLASSIFICATION_LEADER = "00000nw  a2200000n  4500"
_FIRST_DATA_TAG = "010"
_BLANK_INDICATORS = "  "
_SUDOC_INDICATORS = "0 "
_MAX_CHARACTERS_QUOTED = 40

# The dash of a span, as people type it: "420 – 490".
_SPAN_DASH = re.compile(r"(?<=[0-9]{3})\s*[–—-]\s*")
# What a spreadsheet leaves of 005 or 004.6 when it takes them for numbers: "5", "4.6".
_DEWEY_WITHOUT_ZEROS = re.compile(r"(?P<whole>[0-9]{1,2})(?P<decimals>\.[0-9]+)?")


def sheet_items(
    name: str, blocks: Iterator[bytes], settings: ParseSettings, options: Options
) -> Iterator[InputItem]:
    """Yield the rows of a file's sheets as batches of records. A record's position is the number of its row.

    A workbook often has a sheet of notes beside the data. A sheet that cannot be used is therefore only
    reported, as a fault, unless no sheet can be used. Then `NotMarcError` has the reason for the first.
    """
    choices = parse_column_choices(options.columns)
    chosen_headings = {heading.casefold() for heading in choices.values()}

    def is_heading(cell: str) -> bool:
        return is_usual_heading(cell) or cell.strip().casefold() in chosen_headings

    refusals: dict[str, NotMarcError] = {}
    has_yielded = False
    for sheet in sheets_in(name, blocks, settings, is_heading):
        top_rows = list(itertools.islice(sheet.rows, TOP_ROWS))
        if not top_rows:
            continue
        try:
            layout = find_layout(top_rows, choices)
            _require_scheme_for_classes(layout, options)
        except NotMarcError as error:
            refusals[sheet.name] = error
            continue
        whole_sheet = sheet._replace(rows=itertools.chain(top_rows, sheet.rows))
        for item in _read_sheet(whole_sheet, layout, options):
            has_yielded = True
            yield item

    if not has_yielded:
        raise next(iter(refusals.values()), NotMarcError("it has no rows"))
    for sheet_name, refusal in refusals.items():
        yield FileFault(sheet_name, Fault(Cause.NOT_MARC, (str(refusal),)))


def _require_scheme_for_classes(layout: SheetLayout, options: Options) -> None:
    if Role.NOTATION in layout.columns and not options.default_scheme:
        raise NotMarcError("it is a table of classes; name their edition, as in --default-scheme ddc/23")


def _read_sheet(sheet: Sheet, layout: SheetLayout, options: Options) -> Iterator[InputItem]:
    # `batched` takes records and positions from two iterators, in step.
    rows_for_records, rows_for_positions = itertools.tee(_data_rows(sheet.rows, layout))
    records = (_record_of(row, layout, options) for row in rows_for_records)
    positions = (row.number for row in rows_for_positions)
    template = Batch(file=sheet.name, form=SHEET, declared_encoding=None, frames=[])
    yield from batched(template, records, positions)
    for fault in sheet.faults:
        yield FileFault(sheet.name, fault)


def _data_rows(rows: Iterable[SheetRow], layout: SheetLayout) -> Iterator[SheetRow]:
    heading_cells = layout.heading.cells if layout.heading else None
    for row in rows:
        # Long listings repeat their heading on each page.
        if row.number >= layout.first_row and row.cells != heading_cells:
            yield row


def _record_of(row: SheetRow, layout: SheetLayout, options: Options) -> Record:
    if row.is_broken:
        return Record.unreadable(Fault(Cause.ILL_FORMED, ("CSV", "a quotation mark is left open")))
    cells = {role: row.cell(column) for role, column in layout.columns.items()}
    is_work = Role.NUMBER in cells
    record = _work_record(cells, layout, options) if is_work else _class_record(cells, options)
    # More cells than headings usually means an unquoted comma, which has shifted the columns.
    if layout.heading and len(row.cells) > layout.heading.width:
        record.faults.append(Fault(Cause.UNEVEN_ROW, (len(row.cells), layout.heading.width)))
    return record


def _work_record(cells: dict[Role, str], layout: SheetLayout, options: Options) -> Record:
    record = Record(_BIBLIOGRAPHIC_LEADER)
    for line in cells[Role.NUMBER].splitlines():  # A cell may have several numbers, one on each line.
        call_number = line.strip()
        if call_number:
            is_sudoc = layout.has_only_sudocs or sudoc.resembles(call_number)
            record.add("086", _SUDOC_INDICATORS if is_sudoc else _BLANK_INDICATORS, [("a", call_number)])
    title = cells.get(Role.TITLE)
    if title:
        record.add("245", "00", [("a", title)])

    # A list without a column of ids lacks nothing. Its rows get ids here, and so no warning for each.
    record_id = cells[Role.ID] if Role.ID in cells else f"no-id-{record.digest()}"
    _add_id(record, record_id, options.id_field)
    return record


def _add_id(record: Record, record_id: str, id_field: str) -> None:
    """Put the id where the mapper will look for it: in a field such as `001` or `035a`."""
    tag = id_field[:3]
    if tag < _FIRST_DATA_TAG:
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
