"""The names of the agencies and offices behind SuDoc numbers."""

import csv
import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from marc2rdf.numbers.agencies import AGENCY_NAMES

# Words that people put into a body's name or leave out of it, as they please.
_FILLER = {"and", "department", "dept", "for", "of", "on", "s", "states", "the", "u", "united", "us"}


class OfficeName(NamedTuple):
    """An agency or an office."""

    name: str
    authority: str = ""
    """The IRI of its heading at the Library of Congress."""


@cache
def built_in_offices() -> dict[str, OfficeName]:
    """Give the offices that come with the package, by symbol."""
    lines = Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["symbol"]: OfficeName(row["name"], row["authority"]) for row in rows}


def office_table(own: Mapping[str, OfficeName] = {}) -> dict[str, OfficeName]:
    """Give the agencies and the offices by symbol, with a library's own in place of ours."""
    offices = built_in_offices()
    # Office 1 is the agency itself.
    heads = {
        symbol.removesuffix(" 1"): body
        for symbol, body in offices.items()
        if re.fullmatch("[A-Z]+ 1", symbol)
    }
    agencies = {symbol: OfficeName(name) for symbol, name in AGENCY_NAMES.items()}
    return {**heads, **agencies, **offices, **own}


def symbols_named(typed: str, names: Iterable[tuple[str, str]]) -> list[str]:
    """Find the symbols whose name has just these words, in any order, or else all that have them among others."""
    wanted = _words(typed)
    having = [(symbol, words) for symbol, name in names if wanted and wanted <= (words := _words(name))]
    return sorted({symbol for symbol, words in having if words == wanted} or {symbol for symbol, _ in having})


@lru_cache(maxsize=4096)
def _words(name: str) -> frozenset[str]:
    words = frozenset(re.findall(r"\w+", name.casefold()))
    return words - _FILLER or words
