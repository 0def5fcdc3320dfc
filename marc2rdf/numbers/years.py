"""Whether a 950 or a 1950 in a SuDoc number is a year or a number in a series. Only its record can tell.

A year before 2000 is usually written with three digits, so `I 19.3:950` may be the issue for 1950 or
bulletin 950. The two file in different places. The evidence is the dates of publication and the series
statement:

    published    series $v    950 is
    1951                      a year
    1938                      a number, since nothing is published 12 years early
    1951         no. 950      a number, since the series says so
    unknown                   a year, as the rule for SuDoc numbers has it
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.numbers import sudoc

# A report may be published some years after the year that it covers, and a plan a little before.
_MAX_YEARS_LATE = 6
_MAX_YEARS_EARLY = 3
# A later edition or a reprint is often added to the record of the first.
_MAX_YEARS_TO_AN_EDITION = 10

# The codes in 008/06 under which the two dates are the ends of a range.
_RANGE_CODES = tuple("cdikmqu")
_STILL_PUBLISHED = 9999
# A year from 1500 to 2099, or 9999. A u stands for an unknown digit.
_DATE = re.compile("(?:1[5-9u]|2[0u]|99)[0-9u]{2}")

_DIGITS = re.compile("[0-9]+")
# The 950 of 950-77 or of 950/2.
_DIGITS_BEFORE_A_PART = re.compile("(?<![0-9])[0-9]++(?=[-/][0-9])")
# The 1990 of "no. 1990", but not of "no. 1990-12".
_CALLED_A_NUMBER = re.compile(r"(?i)\bno\.? *([0-9]++)(?![-/])")


class _Period(NamedTuple):
    """The earliest and the latest year in which something may have been published."""

    first: int
    last: int


def series_numbers(number: str, dates: str, numbering: str) -> set[str]:
    """Return the elements of a SuDoc number that look like years, but that the record shows to be numbers.

    `dates` is 008/06-14, such as `s1938    `, and `numbering` is the text of the series' $v.
    """
    _, book_number = sudoc.split(number)
    periods = _publication_periods(dates)
    in_numbering = _DIGITS.findall(numbering)
    numbers = set()
    for digits in sudoc.years_in(number):
        if digits in in_numbering:
            is_year = _is_year_in_numbering(digits, book_number, periods, numbering)
        else:
            is_year = _is_year_by_dates(digits, book_number, periods)
        if not is_year:
            numbers.add(digits)
    return numbers


def _is_year_in_numbering(digits: str, book_number: str, periods: Sequence[_Period], numbering: str) -> bool:
    """Judge digits that the series statement has too. Some series are numbered by year: 2008-0099."""
    # A series' own numbering never writes a year with three digits, or calls a year alone "no.".
    if len(digits) == 3 or digits in _CALLED_A_NUMBER.findall(numbering):
        return False
    if not periods:
        return True
    year = int(digits)
    years_late = _MAX_YEARS_LATE if _has_further_parts(digits, book_number) else _MAX_YEARS_EARLY
    return any(period.first - years_late <= year <= period.first + _MAX_YEARS_EARLY for period in periods)


def _is_year_by_dates(digits: str, book_number: str, periods: Sequence[_Period]) -> bool:
    """Judge digits by whether they are near enough to the dates of publication."""
    if not periods:
        return True
    year = int(sudoc.full_year(digits))
    opens_book_number = book_number.startswith(digits)
    years_early = _MAX_YEARS_EARLY if opens_book_number else _MAX_YEARS_TO_AN_EDITION
    # In 950-77, 942/17 or an edition's /972, a year may lie far before the date of publication.
    stands_alone = opens_book_number and not _has_further_parts(digits, book_number)
    years_late = _MAX_YEARS_LATE if stands_alone else year
    return any(period.first - years_late <= year <= period.last + years_early for period in periods)


def _has_further_parts(digits: str, book_number: str) -> bool:
    return any(found.endswith(digits) for found in _DIGITS_BEFORE_A_PART.findall(book_number))


@lru_cache(maxsize=1024)
def _publication_periods(dates: str) -> tuple[_Period, ...]:
    """Return the years that each date may mean (19uu is 1900 to 1999) and, for a range, those between them."""
    periods = []
    for date in (dates[1:5], dates[5:9]):
        if _DATE.fullmatch(date):
            periods.append(_Period(first=int(date.replace("u", "0")), last=int(date.replace("u", "9"))))
    if periods and dates.startswith(_RANGE_CODES):
        last = periods[1].last if len(periods) > 1 else _STILL_PUBLISHED
        periods.append(_Period(first=periods[0].first, last=last))
    return tuple(periods)
