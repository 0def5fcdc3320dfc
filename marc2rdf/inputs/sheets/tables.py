"""A sheet whose layout has been found: the rows of data, and what their columns hold.

Every command reads a sheet through this module. `records` goes on to make MARC records of the rows, and
`shelve` keeps the rows themselves.
"""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from marc2rdf.errors import NotMarcError
from marc2rdf.inputs.batches import FileFault
from marc2rdf.inputs.sheets.call_numbers import SudocTest, call_numbers_in
from marc2rdf.inputs.sheets.cells import Sheet, SheetRow
from marc2rdf.inputs.sheets.columns import TOP_ROWS, SheetLayout, find_layout
from marc2rdf.inputs.sheets.errors import SheetError
from marc2rdf.inputs.sheets.headings import Role, is_usual_heading, parse_column_choices
from marc2rdf.inputs.sheets.rows import sheets_in
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.options import Options

# What a spreadsheet leaves of a long id when it saves the cell as it shows it: 9.91214E+15.
_ROUNDED_ID = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]{2}", re.IGNORECASE)


@dataclass
class Table:
    """One usable sheet. Its rows can be read once, and must be read before the next table is asked for."""

    sheet: Sheet
    layout: SheetLayout
    is_sudoc: SudocTest
    other_rows: list[SheetRow] = field(default_factory=list)
    """The titles above the data, and any repeats of the heading. The list fills up as the rows are read."""

    def rows(self) -> Iterator[SheetRow]:
        """Yield the rows of data."""
        heading = self.layout.heading
        heading_cells = heading.cells if heading else None
        for row in self.sheet.rows:
            # Long listings repeat their heading on each page.
            if row.number >= self.layout.first_row and row.cells != heading_cells:
                yield row
            elif row is not heading:
                self.other_rows.append(row)

    def call_numbers_of(self, row: SheetRow) -> dict[str, bool]:
        """Return a row's call numbers, and whether each is a SuDoc number."""
        cell = row.cell(self.layout.columns[Role.NUMBER])
        return {number: self.is_sudoc(number) for number in call_numbers_in(cell)}

    def id_of(self, row: SheetRow) -> str:
        """Return a row's id, or an empty string. A rounded id is none, since many records round to the same."""
        typed_id = row.cell(self.layout.columns.get(Role.ID))
        return "" if _ROUNDED_ID.fullmatch(typed_id) else typed_id

    def faults_of(self, row: SheetRow) -> list[Fault]:
        """Return the signs that a row was damaged on its way into the file."""
        if row.is_broken:
            return [Fault(Cause.OPEN_QUOTATION)]
        faults = []
        # More cells than headings usually means an unquoted comma, which has shifted the columns.
        heading = self.layout.heading
        if heading and len(row.cells) > len(heading.values):
            faults.append(Fault(Cause.UNEVEN_ROW, (len(row.cells), len(heading.values))))
        typed_id = row.cell(self.layout.columns.get(Role.ID))
        if _ROUNDED_ID.fullmatch(typed_id):
            faults.append(Fault(Cause.ID_ROUNDED, (typed_id,)))
        return faults


def tables_in(
    name: str, blocks: Iterable[bytes], settings: ParseSettings, options: Options
) -> Iterator[Table | FileFault]:
    """Yield the usable sheets of a file, each followed by its faults as a whole.

    A workbook often has a sheet of notes beside the data. A sheet that cannot be used is therefore only
    reported, as a fault, unless no sheet can be used. Then `NotMarcError` has the reason for the first.
    """
    choices = parse_column_choices(options.columns)
    chosen_headings = {heading.casefold() for heading in choices.values()}

    def is_heading(cell: str) -> bool:
        return is_usual_heading(cell) or cell.strip().casefold() in chosen_headings

    refusals: dict[str, NotMarcError] = {}
    has_table = False
    for sheet in sheets_in(name, iter(blocks), settings, is_heading):
        top_rows = list(itertools.islice(sheet.rows, TOP_ROWS))
        if not top_rows:
            continue
        try:
            layout = find_layout(top_rows, choices)
            _require_scheme_for_classes(layout, options)
        except NotMarcError as error:
            refusals[sheet.name] = error
            continue
        has_table = True
        column = layout.columns.get(Role.NUMBER)
        first_cells = [row.cell(column) for row in top_rows if row.number >= layout.first_row]
        is_sudoc = SudocTest(first_cells, is_sudoc_column=layout.is_sudoc_column)
        yield Table(sheet._replace(rows=itertools.chain(top_rows, sheet.rows)), layout, is_sudoc)
        for fault in sheet.faults:
            yield FileFault(sheet.name, fault)

    if not has_table:
        raise next(iter(refusals.values()), SheetError("the sheet has no rows"))
    for sheet_name, refusal in refusals.items():
        yield FileFault(sheet_name, Fault(Cause.NOT_MARC, (str(refusal),)))


def _require_scheme_for_classes(layout: SheetLayout, options: Options) -> None:
    if Role.NOTATION in layout.columns and not options.default_scheme:
        raise SheetError("the sheet is a table of classes. Name their edition, as in --default-scheme ddc/23")
