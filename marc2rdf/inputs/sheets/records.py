"""A sheet's rows as the MARC records that they stand for: works with an 086, or classes with a 153."""

import itertools
import re
from collections.abc import Iterator

from marc2rdf.errors import NotMarcError
from marc2rdf.inputs.batches import Batch, FileFault, InputItem, batched
from marc2rdf.inputs.sheets.columns import Columns, chosen_columns, find_columns, is_heading
from marc2rdf.inputs.sheets.rows import TOP_ROWS, Sheet, SheetRow, sheets_in
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.record import WITHOUT_MARKS, Record, Subfield
from marc2rdf.numbers import dewey, sudoc
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.options import SHEET, Options

_WORK, _CLASS = "00000nam a2200000 a 4500", "00000nw  a2200000n  4500"


def sheet_items(
    name: str, blocks: Iterator[bytes], reading: ParseSettings, options: Options
) -> Iterator[InputItem]:
    """Read a file's sheets. A record's position is the number of its row."""
    chosen = chosen_columns(options.columns)
    names = {each.casefold() for each in chosen.values()}
    refusals: dict[str, NotMarcError] = {}
    has_records = False
    for sheet in sheets_in(
        name, blocks, reading, lambda cell: is_heading(cell) or cell.strip().casefold() in names
    ):
        top = list(itertools.islice(sheet.rows, TOP_ROWS))
        try:
            columns = find_columns(top, chosen)
            if "notation" in columns.by_role and not options.default_scheme:
                raise NotMarcError(
                    "it is a table of classes; name their edition, as in --default-scheme ddc/23"
                )
        except NotMarcError as error:
            refusals |= {sheet.name: error} if top else {}
            continue
        for item in _items(sheet._replace(rows=itertools.chain(top, sheet.rows)), columns, options):
            has_records = True
            yield item
    if not has_records:
        raise next(iter(refusals.values()), NotMarcError("it has no rows"))
    yield from (FileFault(sheet, Fault(Cause.NOT_MARC, (str(error),))) for sheet, error in refusals.items())


def _items(sheet: Sheet, columns: Columns, options: Options) -> Iterator[InputItem]:
    # Long listings repeat their heading on each page.
    heading = columns.heading.cells if columns.heading else None
    rows, numbered = itertools.tee(
        row for row in sheet.rows if row.number >= columns.first_row and row.cells != heading
    )
    records = (_record(row, columns, options) for row in rows)
    yield from batched(Batch(sheet.name, SHEET, None, []), records, (row.number for row in numbered))
    yield from (FileFault(sheet.name, fault) for fault in sheet.faults)


def _record(row: SheetRow, columns: Columns, options: Options) -> Record:
    if row.is_broken:
        return Record.unreadable(Fault(Cause.ILL_FORMED, ("CSV", "a quotation mark is left open")))
    cells = {role: row.cell(column) for role, column in columns.by_role.items()}
    record = _work(cells, columns.says_sudoc, options) if "number" in cells else _class(cells, options)
    if columns.heading and len(row.cells) > columns.heading.width:
        record.faults.append(Fault(Cause.UNEVEN_ROW, (len(row.cells), columns.heading.width)))
    return record


def _work(cells: dict[str, str], are_sudocs: bool, options: Options) -> Record:
    record = Record(_WORK)
    for number in filter(None, map(str.strip, cells["number"].splitlines())):
        record.add("086", "0 " if are_sudocs or sudoc.resembles(number) else "  ", [("a", number)])
    if cells.get("title"):
        record.add("245", "00", [("a", cells["title"])])
    # A list without ids lacks nothing, and so gets no warning for each row.
    record_id = cells["id"] if "id" in cells else f"no-id-{record.digest()}"
    tag, code = options.id_field[:3], options.id_field[3:] or "a"
    if tag < "010":
        record.add_control(tag, record_id)
    else:
        record.add(tag, "  ", [(code, record_id)])
    return record


def _class(cells: dict[str, str], options: Options) -> Record:
    record, notation = Record(_CLASS), cells["notation"].translate(WITHOUT_MARKS).strip()
    is_dewey = Scheme.of(str(options.default_scheme).partition("/")[0].strip()).is_dewey
    if not notation or (is_dewey and not re.search("[0-9]", notation)):
        return Record.unreadable(Fault(Cause.BAD_ROW, (repr(notation[:40]),)))
    subfields = _dewey_subfields(notation, record) if is_dewey else [("a", notation)]
    record.add("153", "  ", [*subfields, ("j", cells["caption"])])
    return record


def _dewey_subfields(written: str, record: Record) -> list[Subfield]:
    label = dewey.tidied(re.sub(r"(?<=[0-9]{3})\s*[–—-]\s*", "-", written.replace(",", ".")))
    if short := re.fullmatch(r"([0-9]{1,2})(\.[0-9]+)?", label):
        label = short[1].zfill(3) + (short[2] or "")
        record.faults += [] if short[2] else [Fault(Cause.ZEROS_RESTORED, (written, label), "153")]
    number = dewey.parse(label)
    parts = [("z", number.table), ("a", number.start), ("c", number.end)] if number else [("a", written)]
    return [(code, value) for code, value in parts if value]
