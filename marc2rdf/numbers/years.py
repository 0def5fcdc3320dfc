"""Whether a 950 or a 1950 in a SuDoc number is a year or a number in a series. Only its record can tell."""

import re
from collections.abc import Iterator

from marc2rdf.numbers import sudoc

# A report may be published some years after the year that it covers, and a plan a little before.
_MAX_YEARS_LATE, _MAX_YEARS_EARLY = 6, 3
# A later edition or a reprint is often added to the record of the first.
_MAX_YEARS_TO_AN_EDITION = 10
# The codes in 008/06 under which the two dates are the ends of a range.
_RANGES = tuple("cdikmqu")
_DIGITS, _WITH_PARTS = re.compile("[0-9]+"), re.compile("(?<![0-9])[0-9]++(?=[-/][0-9])")
_CALLED_NUMBER = re.compile(r"(?i)\bno\.? *([0-9]++)(?![-/])")
_DATE = re.compile("(?:1[5-9u]|2[0u]|99)[0-9u]{2}")


def series_numbers(number: str, dates: str, numbering: str) -> set[str]:
    """Pick what only looks like a year. `dates` is 008/06-14, and `numbering` the series' $v."""
    book = sudoc.split(number)[1]
    spans = list(_spans(dates))
    return {each for each in sudoc.years_in(number) if _is_number(each, book, spans, numbering)}


def _is_number(digits: str, book: str, spans: list[tuple[int, int]], numbering: str) -> bool:
    year, is_first = int(digits.rjust(4, "1")), book.startswith(digits)
    has_parts = any(each.endswith(digits) for each in _WITH_PARTS.findall(book))
    if digits in _DIGITS.findall(numbering):
        # A series' own numbering never writes a year with three digits, or calls a year alone "no.".
        if len(digits) == 3 or digits in _CALLED_NUMBER.findall(numbering):
            return True
        late = _MAX_YEARS_LATE if has_parts else _MAX_YEARS_EARLY
        return bool(spans) and not any(first - late <= year <= first + _MAX_YEARS_EARLY for first, _ in spans)
    early = _MAX_YEARS_EARLY if is_first else _MAX_YEARS_TO_AN_EDITION
    # In 950-77, 942/17 or an edition's /972, a year may lie far before the date of publication.
    late = _MAX_YEARS_LATE if is_first and not has_parts else year
    return bool(spans) and not any(first - late <= year <= last + early for first, last in spans)


def _spans(dates: str) -> Iterator[tuple[int, int]]:
    """Give the earliest and the latest year that each date may mean."""
    known = [each for each in (dates[1:5], dates[5:9]) if _DATE.fullmatch(each)]
    spans = [(int(each.replace("u", "0")), int(each.replace("u", "9"))) for each in known]
    yield from spans
    if dates.startswith(_RANGES) and spans:
        yield spans[0][0], spans[1][1] if spans[1:] else 9999
