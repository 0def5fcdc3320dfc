"""Superintendent of Documents numbers: their parts and their shelf order."""

import re
from collections.abc import Collection
from functools import lru_cache

_ELEMENT = re.compile(r"[^\W\d_]+|[0-9]+")
_AGENCY = re.compile(r"[A-Z]+")
# The queries have the same pattern, so that they need nothing that a graph of format 1 lacks.
_OFFICE = re.compile(r"Y [34][.][A-Z]+ [0-9]+(/[0-9]+)?|[A-Z]+ [0-9]+")
_LETTER_MEETS_DIGIT = re.compile(r"(?<=[A-Z])(?=[0-9])|(?<=[0-9])(?=[A-Z])")
# A year opens the book number or follows a slash. Before 2000 it is written with three digits.
_YEAR = re.compile(r"/ *(1?9[0-9]{2}|20[0-9]{2})(?![0-9])")
_BOOK_ELEMENT = re.compile(r"[0-9]+|/ *(?:1?9[0-9]{2}|20[0-9]{2})(?![0-9])|[^\W\d_]+")
# An agency, an office, a period and a series; or a Congress and its session.
_START = re.compile(
    r"[A-Z]{1,4} ?[0-9]{1,3}(?: [A-Z]{1,4})? ?\. ?(?:[0-9]|[A-Z]{1,4} ?[0-9])|(?:X )?[0-9]{1,3}-\w+:[A-Z]"
)
_WITHOUT_COLON = re.compile(r"[A-Z]{1,4} [0-9]{1,3}\.[0-9]+(?:/[0-9/-]+)?|X(?:/A)?\.")


def resembles(text: str) -> bool:
    """Tell a SuDoc number from a call number of another scheme, or from words."""
    number = " ".join(text.upper().split())
    has_stem = _START.match(number) and ":" in number[:24] and number.partition(":")[0].count(" ") <= 3
    return bool(has_stem or _WITHOUT_COLON.fullmatch(number))


def split(number: str) -> tuple[str, str]:
    """Give the stem as written, through the first colon, and the book number."""
    before, colon, book = number.partition(":")
    return before + colon, book.strip()


@lru_cache(maxsize=16384)
def stem_of(number: str) -> str:
    """Give the stem in capitals, with a space where a letter meets a digit and nowhere else."""
    return _LETTER_MEETS_DIGIT.sub(" ", "".join(split(number)[0].upper().split()))


def agency_of(number: str) -> str:
    """Give the first letters, or an empty string for a number that starts with a Congress."""
    agency = _AGENCY.match(stem_of(number))
    return agency[0] if agency else ""


def office_of(number: str) -> str:
    """Give the body under the agency, such as `A 13` or `Y 4.J 89/2`, or an empty string."""
    office = _OFFICE.match(stem_of(number))
    return office[0] if office else ""


def divisions_of(stem: str) -> dict[str, str]:
    """Give the symbols of a stem's agency, of its office and of itself, from the widest down."""
    return {"agency": agency_of(stem), "office": office_of(stem), "stem": stem}


def shelf_key(number: str, *, numbered: bool = False) -> str:
    """Make text that sorts SuDoc numbers in shelf order. Case, spacing and a final period or slash do not count.

    A 950 or 1950 after the colon files as a year, unless `numbered` says that it is a number in a series.
    """
    return sort_key(number.rstrip("./ "), years_in(number) if numbered else ())


def sort_key(number: str, not_years: Collection[str] = ()) -> str:
    """Make the key that the graph has. Keys of every release must sort together, so its form cannot change."""
    number = number.upper()
    stem, _, book = number.partition(":")
    # The text itself comes last, so that two keys are equal only where the numbers are.
    return f"{_stem_key(stem)} 0 {_book_key(book, not_years)} 0 {''.join(number.split())}"


def start_of_keys(beginning: str, not_years: Collection[str] = ()) -> str:
    """Give what the keys of all numbers that file under a partial one start with, up to a space."""
    stem, colon, book = beginning.upper().partition(":")
    return f"{_stem_key(stem)} {'0' * len(colon)} {_book_key(book, not_years)}".rstrip()


def years_in(number: str) -> list[str]:
    """List what looks like a year in the book number."""
    return _YEAR.findall(f"/{number.partition(':')[2]}")


def natural_key(number: str) -> str:
    """Make a sort key for a number of any other scheme, in which case may matter."""
    return f"{_elements_key(number.upper())} 0 {''.join(number.split())}"


def _book_key(book: str, not_years: Collection[str]) -> str:
    elements = _BOOK_ELEMENT.findall(f"/{book}")
    if not_years:
        elements = [bare if (bare := each.lstrip("/ ")) in not_years else each for each in elements]
    return " ".join(map(_book_element, elements))


@lru_cache(maxsize=16384)
def _stem_key(stem: str) -> str:
    return _elements_key(stem_of(stem))


def _elements_key(text: str) -> str:
    return " ".join([_number(each) if each[0] <= "9" else f"2{each}" for each in _ELEMENT.findall(text)])


@lru_cache(maxsize=16384)
def _book_element(element: str) -> str:
    """Mark an element so that years file before letters, and letters before numbers."""
    if element[0] == "/":
        return f"1{element[1:].strip().rjust(4, '1')}"
    return _number(element) if element[0] <= "9" else f"2{element}"


def _number(digits: str) -> str:
    # With its length in front, as a letter, a whole number sorts as text does.
    digits = digits.lstrip("0")
    return f"3{chr(ord('a') + min(len(digits), 25))}{digits}"
