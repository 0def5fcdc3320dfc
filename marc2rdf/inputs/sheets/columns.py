"""Finding a sheet's heading, and which column holds what.

Sheets are made for people. This one has a title above its heading, and a column that means nothing to us:

    1   SuDoc weeding list
    2
    3   Title      Call no.       Checked by
    4   Trees      A 13.2:T 71    MK

Its layout is: the heading is row 3, the title is in column 0, and the call number is in column 1.
Other sheets have headings that we do not know, or none. Where the evidence allows two readings, the sheet
is refused with advice on `--columns`, and nothing is guessed.

Throughout, `top_rows` are the sheet's first rows that are not empty, and `choices` are the user's `--columns`.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from marc2rdf.inputs.sheets import refusals
from marc2rdf.inputs.sheets.call_numbers import Likeness, call_numbers_in, holds_sudoc_number, likeness_of
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.headings import (
    HEADING_PATTERNS,
    TOO_LONG_FOR_A_HEADING,
    Role,
    heading_key,
    is_added_number_heading,
    is_sudoc_heading,
    is_usual_heading,
)

# How many rows `find_layout` wants to see.
TOP_ROWS = 50

# A title may quote a number ("Shelf of A 1.1:"), so the heading can lie this far below the first number.
_MAX_ROWS_FROM_NUMBER_TO_HEADING = 2
# Without a known heading, the rows above the first number may outnumber the rest by this many at most.
# More than that is prose which happens to end in a SuDoc number.
_MAX_SURPLUS_OF_LEADING_ROWS = 2


@dataclass(frozen=True, kw_only=True)
class SheetLayout:
    """Where a sheet's data starts, and which column holds what."""

    first_row: int
    """The number of the first row of data."""
    columns: dict[Role, int]
    """Columns count from 0. There is either a call number, or a notation and a caption."""
    heading: SheetRow | None = None
    """The row that names the columns, if the sheet has one."""
    is_sudoc_column: bool = False
    """Whether the call numbers are meant to be SuDoc numbers: the heading says so, or only their looks found them."""


def find_layout(top_rows: list[SheetRow], choices: dict[Role, str]) -> SheetLayout:
    """Return the layout of a sheet, or raise `NotMarcError` with what the user can do about it.

    Three ways are tried in turn: a row of headings that are usual or that the user chose; the positions that
    the user chose; and a single column that is full of SuDoc numbers.
    """
    layout = (
        _layout_by_heading(top_rows, choices)
        or _layout_by_positions(top_rows, choices)
        or _layout_by_content(top_rows, choices)
    )
    if _is_list_of_deletions(top_rows, layout):
        raise refusals.list_of_deletions()
    if not layout:
        raise refusals.no_column_fits(top_rows, choices)
    return layout


def _is_list_of_deletions(top_rows: list[SheetRow], layout: SheetLayout | None) -> bool:
    """Recognise a list of the numbers of deleted records, even if the user takes those for call numbers."""
    if any(map(_has_sudoc_number, top_rows)) or not refusals.is_list_of_record_numbers(top_rows):
        return False
    if layout is None:
        return True
    data_rows = [row for row in top_rows if row.number >= layout.first_row]
    record_numbers = [
        row for row in data_rows if refusals.is_record_number(row.cell(layout.columns.get(Role.NUMBER)))
    ]
    return len(record_numbers) * 2 > len(data_rows)


def _layout_by_heading(top_rows: list[SheetRow], choices: dict[Role, str]) -> SheetLayout | None:
    first_data = _index_of_first_sudoc_row(top_rows)
    data_rows = top_rows[first_data:]
    upper_rows = top_rows[: first_data + _MAX_ROWS_FROM_NUMBER_TO_HEADING + 1]
    candidates = [row for row in upper_rows if not _has_sudoc_number(row)]

    for row in sorted(candidates, key=_likeness_to_heading, reverse=True):
        columns = _columns_if_heading(row, choices)
        if not columns:
            continue
        # A lone cell such as "SuDoc weeding list" may be a title, if the numbers are in another column.
        if len(row.cells) == 1 and data_rows and not _count_sudocs(data_rows, columns.get(Role.NUMBER)):
            continue
        name = row.cell(columns.get(Role.NUMBER))
        is_sudoc_column = "sudoc" in heading_key(name) or is_sudoc_heading(name)
        return SheetLayout(
            first_row=row.number + 1, columns=columns, heading=row, is_sudoc_column=is_sudoc_column
        )
    return None


class _HeadingLikeness(NamedTuple):
    """How much a row looks like the heading. These are compared as tuples, so the first attribute counts most."""

    usual_names: int
    cells: int
    sudoc_names: int


def _likeness_to_heading(row: SheetRow) -> _HeadingLikeness:
    # A title such as "SuDoc weeding list" passes for a name too, but the real heading has more of them.
    usual_names = [cell for cell in row.cells if is_usual_heading(cell)]
    sudoc_names = [name for name in usual_names if is_sudoc_heading(name)]
    return _HeadingLikeness(usual_names=len(usual_names), cells=len(row.cells), sudoc_names=len(sudoc_names))


def _columns_if_heading(row: SheetRow, choices: dict[Role, str]) -> dict[Role, int] | None:
    """Return the columns that a row names, or None if it does not name all that are needed."""
    if any(_chosen_column(row, choice) is None for choice in choices.values()):
        return None

    if Role.NOTATION not in choices:
        columns = _assign_columns(row, (Role.NUMBER, Role.ID, Role.TITLE), choices)
        if Role.NUMBER in columns:
            return None if _has_data_at_position(row, choices.get(Role.NUMBER)) else columns

    columns = _assign_columns(row, (Role.NOTATION, Role.CAPTION), choices)
    if Role.NOTATION in columns and Role.CAPTION in columns:
        return None if _has_data_at_position(row, choices.get(Role.NOTATION)) else columns
    return None


def _has_data_at_position(row: SheetRow, choice: str | None) -> bool:
    """Tell whether a column that was chosen by position has a digit in this row.

    A choice such as `number=2` fits any row, so only this shows that the row is data and not the heading.
    """
    if choice is None or not choice.isdecimal():
        return False
    return any(character.isdigit() for character in row.cell(int(choice) - 1))


def _assign_columns(row: SheetRow, roles: tuple[Role, ...], choices: dict[Role, str]) -> dict[Role, int]:
    """Return a column for as many of the roles as possible: the user's choice, or else by the usual headings.

    The first role is the main one, and it is an error if several columns fit it equally well. The other
    roles take the leftmost column that fits.
    """
    columns: dict[Role, int] = {}
    for role in roles:
        chosen_column = _chosen_column(row, choices[role]) if role in choices else None
        if chosen_column is not None:
            columns[role] = chosen_column

    for role in roles:
        if role in columns:
            continue
        fitting_columns = _best_fitting_columns(row, role, taken=set(columns.values()))
        if len(fitting_columns) > 1 and role == roles[0]:
            raise refusals.several_columns_fit([row.cells[column] for column in fitting_columns], role)
        if fitting_columns:
            columns[role] = fitting_columns[0]
    return columns


def _best_fitting_columns(row: SheetRow, role: Role, taken: set[int]) -> list[int]:
    """Return the free columns whose headings match the surest of a role's patterns that matches any."""
    keys = {
        column: heading_key(cell)
        for column, cell in enumerate(row.cells)
        if column not in taken and len(cell) < TOO_LONG_FOR_A_HEADING
    }
    for pattern in HEADING_PATTERNS[role]:
        fitting_columns = [column for column, key in keys.items() if re.fullmatch(pattern, key)]
        if fitting_columns:
            return fitting_columns
    return []


def _chosen_column(row: SheetRow, choice: str) -> int | None:
    """Return the column that has a choice as its heading, or else as its position from 1."""
    for column, cell in enumerate(row.cells):
        if cell.casefold() == choice.casefold():
            return column
    if _is_position(choice) and int(choice) <= len(row.cells):
        return int(choice) - 1
    return None


def _is_position(choice: str) -> bool:
    return choice.isdecimal() and int(choice) >= 1


def _layout_by_positions(top_rows: list[SheetRow], choices: dict[Role, str]) -> SheetLayout | None:
    """Lay out a sheet without a heading, if the user gave the position of every column that is needed."""
    if not all(_is_position(choice) for choice in choices.values()):
        return None
    columns = {role: int(choice) - 1 for role, choice in choices.items()}
    if Role.NUMBER in columns or (Role.NOTATION in columns and Role.CAPTION in columns):
        return SheetLayout(first_row=top_rows[0].number, columns=columns, is_sudoc_column=True)
    return None


def _layout_by_content(top_rows: list[SheetRow], choices: dict[Role, str]) -> SheetLayout | None:
    """Lay out a sheet in which exactly one column has a SuDoc number in at least half of the rows."""
    if Role.NUMBER in choices:  # The user's column was not found, and no other may take its place.
        return None
    first_data = _index_of_first_sudoc_row(top_rows)
    data_rows = top_rows[first_data:]
    if first_data > len(data_rows) + _MAX_SURPLUS_OF_LEADING_ROWS:
        return None

    width = max((len(row.cells) for row in data_rows), default=0)
    sudoc_columns = [
        column for column in range(width) if _count_sudocs(data_rows, column) * 2 >= len(data_rows)
    ]
    if first_data > 0:
        row_above = top_rows[first_data - 1]
        sudoc_columns = [
            column for column in sudoc_columns if not is_added_number_heading(row_above.cell(column))
        ]
    if len(sudoc_columns) != 1:
        return None
    number_column = sudoc_columns[0]

    while first_data > 0 and _is_data_without_sudoc(top_rows[first_data - 1], number_column, width):
        first_data -= 1

    # The row above the data may be a heading that at least names the other columns in a usual way.
    columns = {}
    heading = None
    if first_data > 0:
        row_above = top_rows[first_data - 1]
        columns = _assign_columns(row_above, (Role.ID, Role.TITLE), choices) if width > 1 else {}
        heading = row_above if _may_be_heading(row_above, number_column, width) else None
    if heading is None:
        columns |= {role: int(choice) - 1 for role, choice in choices.items() if _is_position(choice)}
    columns[Role.NUMBER] = number_column
    return SheetLayout(
        first_row=top_rows[first_data].number, columns=columns, heading=heading, is_sudoc_column=True
    )


def _is_data_without_sudoc(row: SheetRow, number_column: int, width: int) -> bool:
    """Tell whether a row above the first SuDoc number has a slip, a number of another scheme, or no number."""
    cell = row.cell(number_column)
    if not cell:
        filled_cells = sum(1 for text in row.cells if text)
        return filled_cells >= max(2, width - 1) and not any(map(is_usual_heading, row.cells))
    return any(likeness_of(number) is not Likeness.UNKNOWN for number in call_numbers_in(cell))


def _may_be_heading(row: SheetRow, number_column: int, width: int) -> bool:
    """Tell a heading of unusual names from a title, which fills only a cell or so."""
    if width > 1 and any(map(is_usual_heading, row.cells)) and len(row.cells) > 1:
        return True
    filled_cells = sum(1 for cell in row.cells if cell)
    return bool(row.cell(number_column)) and filled_cells * 2 > width


def _index_of_first_sudoc_row(rows: list[SheetRow]) -> int:
    """Return the index of the first row that has a SuDoc number, or the number of rows if none has."""
    for index, row in enumerate(rows):
        if _has_sudoc_number(row):
            return index
    return len(rows)


def _has_sudoc_number(row: SheetRow) -> bool:
    return any(map(holds_sudoc_number, row.cells))


def _count_sudocs(rows: list[SheetRow], column: int | None) -> int:
    return sum(1 for row in rows if holds_sudoc_number(row.cell(column)))
