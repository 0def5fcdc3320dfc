"""Superintendent of Documents numbers: their parts and their shelf order."""

import re
from functools import lru_cache

_ELEMENT = re.compile(r"[^\W\d_]+|[0-9]+")
_AGENCY = re.compile(r"[A-Z]+")
_LETTER_MEETS_DIGIT = re.compile(r"(?<=[A-Z])(?=[0-9])|(?<=[0-9])(?=[A-Z])")
# A year opens the book number or follows a slash. Before 2000 it is written with three digits.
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


def stem_of(number: str) -> str:
    """Give the stem in capitals, with a space where a letter meets a digit and nowhere else."""
    return _LETTER_MEETS_DIGIT.sub(" ", "".join(split(number)[0].upper().split()))


def agency_of(number: str) -> str:
    """Give the first letters, or an empty string for a number that starts with a Congress."""
    agency = _AGENCY.match(stem_of(number))
    return agency[0] if agency else ""


def shelf_key(number: str) -> str:
    """Make text that sorts in shelf order, whatever the case and spacing."""
    number = number.upper()
    stem, _, book = number.partition(":")
    book_key = " ".join(map(_book_element, _BOOK_ELEMENT.findall(f"/{book}")))
    # The text itself comes last, so that two keys are equal only where the numbers are.
    return f"{_stem_key(stem)} 0 {book_key} 0 {''.join(number.split())}"


def natural_key(number: str) -> str:
    """Make a sort key for a number of any other scheme, in which case may matter."""
    return f"{_elements_key(number.upper())} 0 {''.join(number.split())}"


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
