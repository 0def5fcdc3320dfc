"""Reading a list with every cell as it is. The sheets of a workbook are joined into one list."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from marc2rdf.files.cell_values import CellValue, text_of
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.tables import Table
from marc2rdf.inputs.sources import Source
from marc2rdf.numbers.schemes import SUDOCS
from marc2rdf.options import Options
from marc2rdf.pipeline.bookkeeper import Bookkeeper
from marc2rdf.shelving.sheets import checked_rows, tables_of
from marc2rdf.wording import printable

_MAX_CHARACTERS_QUOTED = 60
_MAX_ROWS_NAMED = 5


class ListRow(NamedTuple):
    """A row of the list."""

    sheet: str
    """The title of the row's sheet in a workbook of several sheets."""
    number: int
    values: list[CellValue]
    """The cells in the order of the list's headings. Empty cells at the end may be missing."""
    call_numbers: dict[str, bool]
    """The row's call numbers, and whether each is a SuDoc number."""
    is_broken: bool


@dataclass
class WholeList:
    """The rows of a list in their own order, and the names of its columns."""

    headings: list[str] = field(default_factory=list)
    rows: list[ListRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Sentences that name what was in the file and is no row of the list, such as a title."""


def read_list(source: Source, options: Options, bookkeeper: Bookkeeper) -> WholeList:
    """Read a sheet or a bare list, and report any damage to the bookkeeper."""
    whole_list = WholeList()
    for table in tables_of(source, options, bookkeeper):
        rows = list(checked_rows(table, bookkeeper))
        places = _place_columns(_headings_of(table, rows), whole_list.headings)
        for row in rows:
            list_row = ListRow(
                sheet=table.sheet.title,
                number=row.number,
                values=_rearranged(row, places),
                call_numbers=_call_numbers_of(row, table, options),
                is_broken=row.is_broken,
            )
            whole_list.rows.append(list_row)
        whole_list.notes += _notes_on_other_rows(table)
    return whole_list


def _call_numbers_of(row: SheetRow, table: Table, options: Options) -> dict[str, bool]:
    numbers = table.call_numbers_of(row)
    # As in the graph, the user can say that every number is a SuDoc number.
    if (options.default_source or "").strip().lower() == SUDOCS:
        return dict.fromkeys(numbers, True)
    return numbers


def _headings_of(table: Table, rows: list[SheetRow]) -> list[str]:
    """Return a heading for each column up to the last that is filled. Without a heading, they are numbered."""
    heading = table.layout.heading
    width = max((len(row.cells) for row in rows), default=0)
    if heading is None:
        return [f"column_{number}" for number in range(1, width + 1)]
    typed_headings = [text_of(value) for value in heading.values[: len(heading.cells)]]
    return typed_headings + [""] * (width - len(typed_headings))


def _place_columns(sheet_headings: list[str], list_headings: list[str]) -> list[int]:
    """Return the place in the list of each column of a sheet, and add the list's new headings to it.

    Columns of two sheets are one column if they have the same heading. If a sheet repeats a heading, its second
    such column goes with the list's second.
    """
    places_by_heading: dict[str, list[int]] = {}
    for place, heading in enumerate(list_headings):
        places_by_heading.setdefault(heading, []).append(place)

    places = []
    seen: Counter[str] = Counter()
    for heading in sheet_headings:
        known_places = places_by_heading.get(heading, [])
        if seen[heading] < len(known_places):
            places.append(known_places[seen[heading]])
        else:
            places.append(len(list_headings))
            list_headings.append(heading)
        seen[heading] += 1
    return places


def _rearranged(row: SheetRow, places: list[int]) -> list[CellValue]:
    values: list[CellValue] = [None] * (max(places) + 1)
    for place, value in zip(places, row.values, strict=False):
        values[place] = value
    return values


def _notes_on_other_rows(table: Table) -> list[str]:
    notes = []
    name = table.sheet.name
    repeats = []
    for row in table.other_rows:
        if row.number < table.layout.first_row:
            text = printable(" ".join(filter(None, row.cells))[:_MAX_CHARACTERS_QUOTED])
            notes.append(f"Row {row.number} of {name} stands above the list, and was left out: {text}")
        else:
            repeats.append(str(row.number))
    if repeats:
        more = " and others" if len(repeats) > _MAX_ROWS_NAMED else ""
        numbers = ", ".join(repeats[:_MAX_ROWS_NAMED])
        notes.append(f"Repeats of the heading of {name} were left out: row {numbers}{more}.")
    return notes
