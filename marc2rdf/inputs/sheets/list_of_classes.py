"""Reading the titles of SuDoc stems from the Government Publishing Office's List of Classes.

The list is known by its headings: one for the stems and one for the titles, in any order and among any others.

    SuDoc Number,Issuing Agency,Title,Item Number
    A 13.28:,Forest Service,Maps and Charts,0080-G
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, Self

from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import OfficeName, symbol_of_stem
from marc2rdf.wording import printable

# These match a heading's letters alone, in lower case. Where several columns fit, the earlier pattern wins.
_STEM_HEADINGS = (
    re.compile("(sudocs?)?(class|classification)?stems?"),
    re.compile("sudocs?(class|classification|call)?(numbers?|num|no)?"),
    re.compile("(class|classification)(numbers?|num|no)?|callnumber"),
)
_TITLE_HEADINGS = (re.compile("titles?"), re.compile("(class|series|stem|item|publication)titles?"))
# What the list puts after a colon to show the form of the book numbers: (date), (nos.) or (CT).
_FORM_OF_BOOK_NUMBER = re.compile(r"\([^()]*\)")


class ListColumns(NamedTuple):
    """Where the stems and the titles are, counted from 0."""

    stem: int
    title: int

    @classmethod
    def of_heading(cls, row: SheetRow) -> Self | None:
        """Return the columns if a row is the heading of a List of Classes."""
        stem = _column_headed(row.cells, _STEM_HEADINGS)
        title = _column_headed(row.cells, _TITLE_HEADINGS)
        if stem is None or title is None:
            return None
        return cls(stem=stem, title=title)


class ListOfClasses(NamedTuple):
    """What a list says about stems."""

    titles: dict[str, OfficeName]
    """By `symbol_of_stem`. Where several rows have one stem, the later titles are its other names."""
    unused_rows: list[int]
    """The numbers of the rows that have a title, but not for a whole stem."""


def is_list_heading(cell: str) -> bool:
    """Tell whether a cell heads the column of stems or that of titles."""
    return _column_headed([cell], (*_STEM_HEADINGS, *_TITLE_HEADINGS)) is not None


def read_list_of_classes(rows: Iterable[SheetRow]) -> ListOfClasses:
    """Return the titles below the heading, which a printed list may repeat on every page."""
    titles: defaultdict[str, dict[str, None]] = defaultdict(
        dict
    )  # The values are sets that keep their order.
    unused_rows = []
    columns = None
    for row in rows:
        stem = whole_stem(row.cell(columns.stem)) if columns else ""
        heading = None if stem else ListColumns.of_heading(row)
        if heading or not columns:
            columns = heading
            continue
        title = printable(" ".join(row.cell(columns.title).split()))
        if stem and title:
            titles[stem][title] = None
        elif title:
            unused_rows.append(row.number)

    names = {}
    for stem, (first_title, *later_titles) in titles.items():
        names[stem] = OfficeName(first_title, other_names=tuple(later_titles))
    return ListOfClasses(titles=names, unused_rows=unused_rows)


def whole_stem(cell: str) -> str:
    """Return the symbol of the stem in a cell, or an empty string if the cell has anything else.

    `Y 3.T 25:2` is one series of a commission. Its title would be wrong for the rest of `Y 3.T 25:`.
    """
    written_stem, book_number = sudoc.split(_FORM_OF_BOOK_NUMBER.sub("", cell))
    stem = sudoc.stem_of(written_stem)
    if book_number.strip("/ ") or not sudoc.office_of(stem):
        return ""
    return symbol_of_stem(stem)


def _column_headed(cells: list[str], patterns: Iterable[re.Pattern[str]]) -> int | None:
    headings = [re.sub("[^a-z]", "", cell.lower()) for cell in cells]
    for pattern in patterns:
        for column, heading in enumerate(headings):
            if pattern.fullmatch(heading):
                return column
    return None
