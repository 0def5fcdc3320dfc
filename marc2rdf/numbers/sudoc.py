"""Superintendent of Documents numbers: their parts and their shelf order."""

import re
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple

_ELEMENT = re.compile(r"[^\W\d_]+|[0-9]+")
_AGENCY = re.compile(r"[A-Z]+")
_LETTER_MEETS_DIGIT = re.compile(r"(?<=[A-Z])(?=[0-9])|(?<=[0-9])(?=[A-Z])")
# A year opens the book number or follows a slash. Before 2000 it is written with three digits.
_BOOK_ELEMENT = re.compile(r"(?:^|/) *(1?9[0-9]{2}|20[0-9]{2})(?![0-9])|([^\W\d_]+)|([0-9]+)")


class SuDoc(NamedTuple):
    """A number in its parts. Case and spacing count only in `written_stem` and `book_number`."""

    agency: str
    stem: str
    written_stem: str
    book_number: str
    sort_key: str


def parse(number: str) -> SuDoc:
    """Take a number apart: `I 29.6/3:IN 2/6` has agency `I`, stem `I 29.6/3:` and book number `IN 2/6`."""
    before, colon, book = number.partition(":")
    agency, stem, stem_key = _stem_parts(before + colon)
    book_key = " ".join(starmap(_book_element, _BOOK_ELEMENT.findall(book.upper())))
    # The text itself comes last, so that two keys are equal only where the numbers are.
    sort_key = f"{stem_key} 0 {book_key} 0 {''.join(number.upper().split())}"
    return SuDoc(agency, stem, before + colon, book.strip(), sort_key)


def normal_stem(stem: str) -> str:
    """Write a stem in capitals, with a space where a letter meets a digit and nowhere else."""
    return _LETTER_MEETS_DIGIT.sub(" ", "".join(stem.upper().split()))


def natural_key(number: str) -> str:
    """Make a sort key for a number of any other scheme, in which case may matter."""
    return f"{_elements_key(number.upper())} 0 {''.join(number.split())}"


@lru_cache(maxsize=4096)
def _stem_parts(written: str) -> tuple[str, str, str]:
    stem = normal_stem(written)
    agency = _AGENCY.match(stem)
    return agency[0] if agency else "", stem, _elements_key(stem)


def _elements_key(text: str) -> str:
    return " ".join([_number(each) if each[0] <= "9" else f"2{each}" for each in _ELEMENT.findall(text)])


@lru_cache(maxsize=4096)
def _book_element(year: str, letters: str, number: str) -> str:
    """Mark an element so that years file before letters, and letters before numbers."""
    if year:
        return f"1{year.rjust(4, '1')}"
    return f"2{letters}" if letters else _number(number)


def _number(digits: str) -> str:
    # With its length in front, as a letter, a whole number sorts as text does.
    digits = digits.lstrip("0")
    return f"3{chr(ord('a') + min(len(digits), 25))}{digits}"
