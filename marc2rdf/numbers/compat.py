"""How versions 1.0 and 1.1 read a SuDoc number, where that differs from `sudoc`.

They took any first letters for an agency, and filed a number that starts with a Congress after all the
letters, apart from the same number with its X. A record's digest covers what they wrote, and their stores
still have it.
"""

import re

from marc2rdf.numbers import sudoc

_FIRST_LETTERS = re.compile("[A-Z]+")


def had_another_office(stem: str) -> bool:
    """Return whether version 1.1 put a stem under another office: a committee's own series, or a number by Congress."""
    office = sudoc.office_of(stem)
    is_series_of_committee = office.startswith("Y 4.") and stem.startswith(f"{office}/")
    return is_series_of_committee or office == sudoc.CONGRESS


def first_letters(number: str) -> str:
    """Return what those versions wrote as the agency: INPROCESS for `IN PROCESS`, and nothing for `94-2:`."""
    match = _FIRST_LETTERS.match(sudoc.stem_of(number))
    return match[0] if match else ""


def current_sort_key(stored_key: str, stem: str) -> str:
    """Return a stored key of any version as `sudoc.sort_key` writes it. The queries do the same in SPARQL."""
    if not sudoc.lacks_x(stem) or stored_key.startswith("2X "):
        return stored_key
    elements, _, number = stored_key.rpartition(" ")
    return f"2X {elements} X{number}"
