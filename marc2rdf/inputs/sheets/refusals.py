"""Why a sheet cannot be used, and what its owner can do about it."""

import re

from marc2rdf.errors import NotMarcError
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.errors import SheetError
from marc2rdf.inputs.sheets.headings import Role, is_system_number_heading

# A system number, or an OCLC number with any prefix: 000702084, ocm05581524, (OCoLC)5581524.
_RECORD_NUMBER = re.compile(r"(?:\(OCoLC\) ?)?(?:ocm|ocn|on)?[0-9]{4,}(?:\.0)?", re.IGNORECASE)
_ROWS_SEARCHED_FOR_NAMES = 5
_MAX_CELLS_QUOTED = 20
_MAX_CHARACTERS_QUOTED = 40
_HOW_TO_CHOOSE = (
    'Name the column of call numbers with --columns "number=HEADING". For a table of classes, use '
    '--columns "notation=HEADING" --columns "caption=HEADING"'
)


def is_list_of_record_numbers(top_rows: list[SheetRow]) -> bool:
    """Tell whether a sheet without SuDoc numbers has a column of system numbers, or nothing but record numbers."""
    for row in top_rows[:_ROWS_SEARCHED_FOR_NAMES]:
        if any(map(is_system_number_heading, row.cells)):
            return True
    number_rows = [row for row in top_rows if all(map(is_record_number, filter(None, row.cells)))]
    return len(number_rows) * 2 > len(top_rows)


def is_record_number(cell: str) -> bool:
    """Tell whether a cell has a system number or an OCLC number."""
    return _RECORD_NUMBER.fullmatch(cell) is not None


def list_of_deletions() -> SheetError:
    """Return the error for a list of record numbers. It must give no advice that would turn the rows into works."""
    return SheetError(
        "the sheet has record numbers and no call numbers, like a list of deleted records. "
        "To remove those records from a store, use 'marc2rdf load --delete FILE --store DIR'"
    )


def no_column_fits(top_rows: list[SheetRow], choices: dict[Role, str]) -> NotMarcError:
    """Return the error for a sheet in which no column of call numbers was found."""
    widest_row = max(top_rows[:_ROWS_SEARCHED_FOR_NAMES], key=lambda row: len(row.cells))
    if len(widest_row.cells) == 1 and not choices:
        return NotMarcError("it seems to be plain text without MARC fields or SuDoc numbers")
    problem = "no call numbers were found"
    if choices:
        problem = f"--columns asks for {_quoted(list(choices.values()))}, which does not fit"
    return SheetError(f"{problem}. The sheet has the columns {_quoted(widest_row.cells)}. {_HOW_TO_CHOOSE}")


def several_columns_fit(headings: list[str], role: Role) -> SheetError:
    """Return the error for a sheet in which several columns may have the same role."""
    content = "call numbers" if role is Role.NUMBER else f"{role}s"
    return SheetError(
        f"each of the columns {_quoted(headings)} may hold the {content}. "
        f'Choose one with --columns "{role}=HEADING"'
    )


def _quoted(cells: list[str]) -> str:
    return ", ".join(repr(cell[:_MAX_CHARACTERS_QUOTED]) for cell in cells[:_MAX_CELLS_QUOTED])
