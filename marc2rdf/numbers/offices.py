"""The names of the agencies and offices behind SuDoc numbers.

A body is known by its symbol: `A` is the agency Agriculture, and `A 13` is its office, the Forest Service.
The agencies are in `agencies`. The offices, and the bodies within them (see `series_runs`), are in
offices.csv, beside this module. A library may add names of its own, and titles for stems.
"""

import csv
import re
from collections.abc import Iterable, Mapping
from enum import StrEnum
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from marc2rdf.numbers import sudoc
from marc2rdf.numbers.agencies import AGENCY_NAMES
from marc2rdf.numbers.series_runs import SeriesRuns

# Words that people put into a body's name or leave out of it, as they please. "U.S." is the words u and s.
_OPTIONAL_WORDS = {"and", "department", "dept", "for", "of", "on", "s", "states", "the", "u", "united", "us"}
# Office 1 is the agency itself.
_HEAD_OFFICE = re.compile("(?P<agency>[A-Z]+) 1")


class DivisionKind(StrEnum):
    """A level of the shelf. The values are also parameters of `/-/shelf` and of the question `documents`."""

    AGENCY = "agency"
    OFFICE = "office"
    """An office, or a body within an office."""
    STEM = "stem"


class OfficeName(NamedTuple):
    """The name of an agency or an office, or the title of a stem."""

    name: str
    authority: str = ""
    """The IRI of its heading at the Library of Congress, if that is known."""
    other_names: tuple[str, ...] = ()
    """Its former names and acronyms."""


@cache
def built_in_offices() -> dict[str, OfficeName]:
    """Return the offices that come with the package, by symbol."""
    lines = Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {
        row["symbol"]: OfficeName(
            name=row["name"], authority=row["authority"], other_names=split_names(row["other names"])
        )
        for row in rows
    }


def split_names(cell: str) -> tuple[str, ...]:
    """Return the names in a cell that has semicolons between them."""
    names = (" ".join(name.split()) for name in cell.split(";"))
    return tuple(filter(None, names))


def office_table(local_names: Mapping[str, OfficeName] = {}) -> dict[str, OfficeName]:
    """Return the agencies and the offices by symbol. A library's `local_names` win over the built-in ones.

    An agency shares the other names of its office 1, and also its name if `agencies` does not list it.
    The titles of stems are among the `local_names`, under symbols that end in a colon.
    """
    offices = built_in_offices()
    table = {}
    for symbol, office in offices.items():
        head_office = _HEAD_OFFICE.fullmatch(symbol)
        if head_office:
            table[head_office["agency"]] = office
    for symbol, name in AGENCY_NAMES.items():
        other_names = table[symbol].other_names if symbol in table else ()
        table[symbol] = OfficeName(name, other_names=other_names)
    table.update(offices)
    table.update(local_names)
    return table


def names_of_bodies(table: Mapping[str, OfficeName]) -> list[tuple[str, str]]:
    """Return pairs of symbol and name for the agencies and offices. A body's present name comes first."""
    return [
        (symbol, name)
        for symbol, office in table.items()
        if not symbol.endswith(":")
        for name in (office.name, *office.other_names)
    ]


def symbol_of_stem(stem: str) -> str:
    """Return the symbol under which a table has a stem's title. `A 13.28` and `A 13.28:` share `A 13.28:`."""
    return sudoc.in_full(stem).rstrip("./:") + ":"


def divisions_above(stem: str, runs: SeriesRuns) -> list[tuple[DivisionKind, str]]:
    """Return the kind and the symbol of each body that a stem stands under, from the widest down.

    For `HE 20.7002:` the symbols are `HE`, `HE 20` and `HE 20.7000-7999`. A mistyped stem may have an agency
    and no office. Text that is no SuDoc number has neither.
    """
    divisions = [(DivisionKind.AGENCY, sudoc.agency_of(stem)), (DivisionKind.OFFICE, sudoc.office_of(stem))]
    divisions += [(DivisionKind.OFFICE, run.symbol) for run in runs.above(stem)]
    return [(kind, symbol) for kind, symbol in divisions if symbol]


def symbols_named(typed: str, names: Iterable[tuple[str, str]]) -> list[str]:
    """Return the sorted symbols of the bodies that a user may mean. `names` has pairs of symbol and name.

    Case, the order of words, and words such as "of" do not count, so "U.S. forest service" finds the Forest
    Service. If no name has just the typed words, every name that has them among others is taken.
    """
    typed_words = _telling_words(typed)
    if not typed_words:
        return []
    exact = set()
    partial = set()
    for symbol, name in names:
        words = _telling_words(name)
        if typed_words == words:
            exact.add(symbol)
        elif typed_words.issubset(words):
            partial.add(symbol)
    return sorted(exact or partial)


@lru_cache(maxsize=4096)
def _telling_words(name: str) -> frozenset[str]:
    """Return the words of a name without the optional ones, unless it has no others."""
    words = frozenset(re.findall(r"\w+", name.casefold()))
    return (words - _OPTIONAL_WORDS) or words
