"""Where a row stands on the shelf, and what may be wrong with its call number."""

import re
from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

from marc2rdf.inputs.sheets.call_numbers import Likeness, likeness_of
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import OfficeName
from marc2rdf.shelving.lists import ListRow
from marc2rdf.shelving.slips import Slips

_EMPTY = "The row has no call number."
_OTHER_SCHEME = "This is not a SuDoc number. It looks like a Library of Congress or Dewey number."
_UNKNOWN = "This is not a SuDoc number."
_BROKEN = "A quotation mark is left open, so a cell of this row has swallowed the rows after it."

_SLASH = re.compile(" ?/ ?")
_PERIOD_OF_STEM = re.compile(r"(?<=[0-9]) ?\. ?(?=[0-9])")


class Section(IntEnum):
    """The parts of a shelved list, in their order."""

    SUDOC = 1
    OTHER_NUMBERS = 2
    WITHOUT_NUMBER = 3


class Place(NamedTuple):
    """A row's place on the shelf. A row with several call numbers stands under its first SuDoc number."""

    order: tuple[Section, str]
    shelf_number: str = ""
    office: str = ""
    office_name: str = ""
    problem: str = ""


def places_of(rows: list[ListRow], offices: Mapping[str, OfficeName]) -> list[Place]:
    """Return the place of each row. `offices` has the offices' names by symbol."""
    slips = Slips(number for row in rows for number in _sudoc_numbers(row))
    places = []
    for row in rows:
        numbers = _sudoc_numbers(row)
        place = _place_of_sudoc(numbers, offices, slips) if numbers else _place_at_the_end(row)
        places.append(place._replace(problem=_BROKEN) if row.is_broken else place)
    return places


def _sudoc_numbers(row: ListRow) -> list[str]:
    return [number for number, is_sudoc in row.call_numbers.items() if is_sudoc]


def _place_of_sudoc(numbers: list[str], offices: Mapping[str, OfficeName], slips: Slips) -> Place:
    number = numbers[0]
    written_stem, _ = sudoc.split(number)
    is_legible = not sudoc.has_letter_in_office(number)  # Tidying `A l3.2:` would hide its slip.
    office = sudoc.office_of(written_stem) if is_legible else ""
    return Place(
        order=(Section.SUDOC, sudoc.sort_key(number)),
        shelf_number=_regular_form(number) if is_legible else number,
        office=office,
        office_name=offices[office].name if office in offices else "",
        problem=_problem_with(numbers, slips),
    )


def _regular_form(number: str) -> str:
    """Return a number in capitals and with the usual spacing: `hs5.102: F65/6` is `HS 5.102:F 65/6`."""
    number = " ".join(number.upper().split())
    number = _SLASH.sub("/", number)
    written_stem, book_number = sudoc.split(number)
    if not written_stem.endswith(":"):  # Then only a blank may show where the stem ends.
        return sudoc.letters_apart_from_digits(_PERIOD_OF_STEM.sub(".", number))
    if not _is_report_number(number):
        book_number = sudoc.letters_apart_from_digits(book_number)
    return sudoc.stem_of(written_stem) + book_number


def _is_report_number(number: str) -> bool:
    """Tell whether a number ends in an agency's own report number, which keeps its spacing: `NREL/CP-6A20-79705`."""
    return "-" in sudoc.split(number)[1]


def _problem_with(numbers: list[str], slips: Slips) -> str:
    if len(numbers) == 1:
        return slips.in_number(numbers[0])
    return " ".join(
        f"In {number}: {slips.in_number(number)}" for number in numbers if slips.in_number(number)
    )


def _place_at_the_end(row: ListRow) -> Place:
    if not row.call_numbers:
        return Place(order=(Section.WITHOUT_NUMBER, ""), problem=_EMPTY)
    number = next(iter(row.call_numbers))
    problem = _OTHER_SCHEME if likeness_of(number) is Likeness.OTHER_SCHEME else _UNKNOWN
    return Place(order=(Section.OTHER_NUMBERS, sudoc.natural_key(number)), problem=problem)
