"""A library's own names of offices, from a sheet."""

import re

from marc2rdf.errors import InputError
from marc2rdf.inputs.sheets.rows import SheetRow, rows_of_file
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import OfficeName, office_table

_AUTHORITY = re.compile(r"https?://[\w.-]+/[\w/.#-]*", re.ASCII)


def read_office_table(file: str | None) -> dict[str, OfficeName]:
    """Give the agencies and offices, with those of a file that has a symbol, a name and perhaps an IRI a row."""
    rows = (
        [row for row in rows_of_file(file, _is_heading) if not row.cells[0].startswith("#")] if file else []
    )
    start = next((at + 1 for at, row in enumerate(rows) if _is_heading(row.cells[0])), 0)
    return office_table(dict(_entry(file, row) for row in rows[start:]))


def _is_heading(cell: str) -> bool:
    return cell.strip().lower() in ("symbol", "office", "name", "authority")


def _entry(file: str | None, row: SheetRow) -> tuple[str, OfficeName]:
    symbol, name, authority = (
        sudoc.stem_of(row.cell(0)).rstrip(".:"),
        " ".join(row.cell(1).split()),
        row.cell(2),
    )
    if not symbol or symbol not in (sudoc.office_of(symbol), sudoc.agency_of(symbol)[:4]):
        problem = f"{row.cell(0)!r} is not the symbol of an agency or an office, such as A or A 13"
    elif not name or not name.isprintable():
        problem = "the second column has no name"
    elif authority and not _AUTHORITY.fullmatch(authority):
        problem = f"{authority!r} is not an IRI; a name with a comma needs quotation marks"
    else:
        return symbol, OfficeName(name, authority)
    raise InputError(f"{file}, row {row.number}: {problem}")
