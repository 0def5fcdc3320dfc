"""The sort key of a SuDoc number in which a number in a series looks like a year.

    008 380101s1938
    086 0#$aI 19.3:950

is bulletin 950, and not the issue for 1950, because it came out in 1938. `field_086` sees only the number,
and files the 950 as a year. This module consults the rest of the record, and corrects the sort key.
"""

import re

from marc2rdf.mapping.description import Description
from marc2rdf.marc.record import Record
from marc2rdf.numbers import sudoc, years
from marc2rdf.rdf.terms import MC, Node, text

_SERIES_TAGS = ("440", "490", "810", "830")
_TAGS_WITH_EVIDENCE = frozenset(("008", *_SERIES_TAGS))
_TYPE_OF_DATE_AND_DATES = slice(6, 15)  # In 008.
# Three digits after a slash are nearly always the year of an edition, and not worth reading the record again.
_DOUBTFUL_YEAR = re.compile(
    r"""
    [^:]*+ : \s*+                          # the stem
    (?: 9                                  # 900-999 at the start of the book number,
      | (?: .* /[ ]* )? (?:19|20)          # or 1900-2099 at its start or after a slash
    )
    [0-9]{2} (?![0-9])
    """,
    re.VERBOSE,
)
has_doubtful_year = _DOUBTFUL_YEAR.match


def correct_sort_keys(description: Description, sudoc_numbers: dict[Node, str]) -> None:
    """Replace the sort key of each number in which the record shows that a seeming year is none."""
    for node, number in sudoc_numbers.items():
        not_years = numbers_in_series(description.record, number)
        if not_years:
            description.replace(node, MC.sortKey, text(sudoc.sort_key(number, not_years)))


def numbers_in_series(record: Record, number: str) -> set[str]:
    """Return the elements of a SuDoc number that look like years, but that its record shows to be none."""
    if not has_doubtful_year(number):
        return set()
    # Few records need these fields, so they are not read with the others.
    evidence = record.reparse(_TAGS_WITH_EVIDENCE)
    numbering = []
    for tag in _SERIES_TAGS:
        for field in evidence.get(tag):
            numbering += field.values("v")
    dates = evidence.control.get("008", "")[_TYPE_OF_DATE_AND_DATES]
    return years.series_numbers(number, dates, " ".join(numbering))
