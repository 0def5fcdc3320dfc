"""Reading the sheet that `--offices` names: a library's own names for agencies and offices, and titles for stems.

A row has a symbol, a name, and optionally the IRI of an authority record. The heading is optional, unless there
is a column of other names. A row that starts with # is a comment.

    symbol,name,authority,other names
    A 13,Forest Service,http://example.org/authorities/forest-service,USFS; Bureau of Forestry
    HE 20.7000-7999,Centers for Disease Control
    A 13.28:,Maps and Charts

The sheet may also be a List of Classes, which `list_of_classes` reads. One workbook can hold a sheet of
each kind.
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from marc2rdf.errors import InputError
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.list_of_classes import (
    ListColumns,
    is_list_heading,
    read_list_of_classes,
    whole_stem,
)
from marc2rdf.inputs.sheets.rows import sheets_of_file
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import OfficeName, office_table, split_names
from marc2rdf.numbers.series_runs import SeriesRun
from marc2rdf.wording import counted, printable

_HEADINGS = ("symbol", "office", "name", "authority")
_OTHER_NAMES_HEADING = "other names"
_AUTHORITY_COLUMN = 2
_AUTHORITY_IRI = re.compile(r"https?://[\w.-]+/[\w/.#-]*", re.ASCII)
_AGENCY_SYMBOL = re.compile("[A-Z]{1,4}")
# The number by which a depository selects a series, such as 0080-G-01.
_ITEM_NUMBER = re.compile(r"[0-9]{4}(-[A-Z](-[0-9]+)?)?( \(.*\))?")
_MAX_ROWS_NAMED = 5


class LocalNames(NamedTuple):
    """What the file of `--offices` holds."""

    by_symbol: Mapping[str, OfficeName]
    warnings: tuple[str, ...] = ()
    """What to tell the user about rows that were passed over."""


def read_office_table(file: str | None) -> dict[str, OfficeName]:
    """Return the built-in agencies and offices by symbol, with those of `file` added or put in their place."""
    return office_table(read_local_names(file).by_symbol)


def read_local_names(file: str | None) -> LocalNames:
    """Return just the names in `file`. Without a file there are none.

    A library can correct a row of its own names, so one that cannot be used raises `InputError`. A List of
    Classes is someone else's and has thousands of rows, so its odd rows only give a warning. The library's
    own title for a stem wins over the list's.
    """
    if not file:
        return LocalNames({})
    titles: dict[str, OfficeName] = {}
    names: dict[str, OfficeName] = {}
    warnings = []
    for sheet in sheets_of_file(file, _is_any_heading):
        rows = [row for row in sheet.rows if not row.cells[0].startswith("#")]
        _require_closed_quotes(sheet.name, rows)
        if any(map(ListColumns.of_heading, rows)):
            list_of_classes = read_list_of_classes(rows)
            titles.update(list_of_classes.titles)
            if list_of_classes.unused_rows:
                warnings.append(_unused_rows_warning(sheet.name, list_of_classes.unused_rows))
        else:
            names.update(_own_names(sheet.name, rows))
    _require_nested_runs(file, office_table(names))
    return LocalNames({**titles, **names}, tuple(warnings))


def _is_heading(cell: str) -> bool:
    return cell.strip().lower() in _HEADINGS


def _is_any_heading(cell: str) -> bool:
    return _is_heading(cell) or is_list_heading(cell)


def _own_names(sheet_name: str, rows: list[SheetRow]) -> Iterator[tuple[str, OfficeName]]:
    """Yield the symbol and the names in each row below the heading, or in every row if there is no heading."""
    other_names_column = None
    for index, row in enumerate(rows):
        if _is_heading(row.cells[0]):
            headings = [cell.lower() for cell in row.cells]
            if _OTHER_NAMES_HEADING in headings:
                other_names_column = headings.index(_OTHER_NAMES_HEADING)
            rows = rows[index + 1 :]
            break
    for row in rows:
        place = f"{sheet_name}, row {row.number}"
        yield _symbol_in(row, place), _names_in(row, place, other_names_column)


def _symbol_in(row: SheetRow, place: str) -> str:
    """Return the symbol of an agency, an office, a run of series or a stem.

    A committee's stem, such as `Y 4.J 89/2:`, reads the same as its symbol, and is taken for the committee.
    """
    cell = row.cell(0)
    symbol = sudoc.stem_of(cell).rstrip(".:")
    run = SeriesRun.parse(symbol)
    if _AGENCY_SYMBOL.fullmatch(symbol) or (symbol and symbol == sudoc.office_of(symbol)):
        return symbol
    if run and ":" not in cell:
        return run.symbol
    if ":" in cell and whole_stem(cell):
        return whole_stem(cell)
    raise InputError(
        f"{place}: {cell!r} is not the symbol of an agency (A), an office (A 13), a run of series "
        "(HE 20.7000-7999) or a stem (A 13.28:). If this is a List of Classes, head its column of stems "
        "'Stem' and its column of titles 'Title'"
    )


def _names_in(row: SheetRow, place: str, other_names_column: int | None) -> OfficeName:
    name = " ".join(row.cell(1).split())
    authority = "" if other_names_column == _AUTHORITY_COLUMN else row.cell(_AUTHORITY_COLUMN)
    if not name or not name.isprintable():
        raise InputError(f"{place}: the second column has no name")
    if _ITEM_NUMBER.fullmatch(name):
        raise InputError(
            f"{place}: the second column has the item number {name!r} instead of a name. If this is a List of "
            "Classes, head its column of stems 'Stem' and its column of titles 'Title'"
        )
    if authority and not _AUTHORITY_IRI.fullmatch(authority):
        raise InputError(f"{place}: {authority!r} is not an IRI; a name with a comma needs quotation marks")
    other_names = map(printable, split_names(row.cell(other_names_column)))
    return OfficeName(
        name=name, authority=authority, other_names=tuple(other for other in other_names if other != name)
    )


def _require_closed_quotes(sheet_name: str, rows: Iterable[SheetRow]) -> None:
    for row in rows:
        if row.is_broken:
            raise InputError(
                f"{sheet_name}, row {row.number}: a quotation mark is never closed, so the rows after it "
                "cannot be read. Close it or take it out"
            )


def _require_nested_runs(file: str, symbols: Iterable[str]) -> None:
    """Refuse two runs of series that partly overlap, because a stem could not stand under both."""
    runs = filter(None, map(SeriesRun.parse, symbols))
    for first, second in itertools.combinations(runs, 2):
        if first.crosses(second):
            raise InputError(
                f"{file}: the runs of series {first.symbol} and {second.symbol} overlap. "
                "Make yours lie wholly inside the other, around it, or apart from it"
            )


def _unused_rows_warning(sheet_name: str, numbers: list[int]) -> str:
    shown = ", ".join(map(str, numbers[:_MAX_ROWS_NAMED]))
    if len(numbers) > _MAX_ROWS_NAMED:
        shown += ", ..."
    return (
        f"{sheet_name}: {counted(len(numbers), 'row')} gave no title to a stem ({shown}). A title is used "
        "only if its row has a whole stem, such as A 13.28:, with nothing after the colon."
    )
