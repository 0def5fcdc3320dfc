"""Reading a library's own names for SuDoc agencies and offices, from the sheet that `--offices` names.

A row has a symbol, a name, and optionally the IRI of an authority record. The heading is optional too, and
a row that starts with # is a comment:

    symbol,name,authority
    A 13,Forest Service,http://example.org/authorities/forest-service
"""

import re

from marc2rdf.errors import InputError
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.rows import rows_of_file
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import OfficeName, office_table

_HEADINGS = ("symbol", "office", "name", "authority")
_AUTHORITY_IRI = re.compile(r"https?://[\w.-]+/[\w/.#-]*", re.ASCII)
# Any longer run of letters is a word, and not the symbol of an agency.
_MAX_AGENCY_LETTERS = 4


def read_office_table(file: str | None) -> dict[str, OfficeName]:
    """Return the built-in agencies and offices by symbol, with those of `file` added or put in their place.

    A row that cannot be used raises `InputError`, which names the row.
    """
    return office_table(read_local_names(file))


def read_local_names(file: str | None) -> dict[str, OfficeName]:
    """Return just the names in `file`, by symbol. Without a file there are none."""
    if not file:
        return {}
    rows = [row for row in rows_of_file(file, _is_heading) if not row.cells[0].startswith("#")]
    return dict(_parse_row(file, row) for row in _below_heading(rows))


def _is_heading(cell: str) -> bool:
    return cell.strip().lower() in _HEADINGS


def _below_heading(rows: list[SheetRow]) -> list[SheetRow]:
    """Return the rows after the heading, or all the rows if there is no heading."""
    for index, row in enumerate(rows):
        if _is_heading(row.cells[0]):
            return rows[index + 1 :]
    return rows


def _parse_row(file: str, row: SheetRow) -> tuple[str, OfficeName]:
    symbol = sudoc.stem_of(row.cell(0)).rstrip(".:")
    name = " ".join(row.cell(1).split())
    authority = row.cell(2)

    place = f"{file}, row {row.number}"
    if not _is_agency_or_office(symbol):
        raise InputError(
            f"{place}: {row.cell(0)!r} is not the symbol of an agency or an office, such as A or A 13"
        )
    if not name or not name.isprintable():
        raise InputError(f"{place}: the second column has no name")
    if authority and not _AUTHORITY_IRI.fullmatch(authority):
        raise InputError(f"{place}: {authority!r} is not an IRI; a name with a comma needs quotation marks")
    return symbol, OfficeName(name=name, authority=authority)


def _is_agency_or_office(symbol: str) -> bool:
    if not symbol:
        return False
    return symbol in (sudoc.office_of(symbol), sudoc.agency_of(symbol)[:_MAX_AGENCY_LETTERS])
