"""The SuDoc shelf: agencies, their stems, and the documents at a stem, all in shelf order."""

from functools import lru_cache
from typing import NamedTuple

from pyoxigraph import Literal

from marc2rdf.numbers import sudoc
from marc2rdf.rdf.terms import MC, text
from marc2rdf.web.catalogue import Catalogue

_NO_AGENCY = "Numbers without an agency"


class Stem(NamedTuple):
    """A stem, and how many current numbers it has."""

    stem: str
    numbers: int


class Agency(NamedTuple):
    """An agency and its stems. The symbol is empty for numbers that start with a Congress and a session."""

    symbol: str
    name: str
    stems: list[Stem]


class Shelves:
    """The stems of a catalogue, counted once, since that takes a pass over every number."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self.numbers_at = lru_cache(maxsize=64)(self._numbers_at)
        rows = catalogue.data.query(f"""
            SELECT ?stem (MAX(COALESCE(?stated, "")) AS ?name) (COUNT(*) AS ?numbers) WHERE {{
                ?field {MC.number} ?node . ?node {MC.stem} ?stem OPTIONAL {{ ?node {MC.agencyName} ?stated }}
            }} GROUP BY ?stem""")
        self.agencies: dict[str, Agency] = {}
        for row in sorted(rows, key=lambda row: sudoc.shelf_key(str(row["stem"]))):
            symbol = sudoc.agency_of(str(row["stem"]))
            agency = self.agencies.setdefault(
                symbol, Agency(symbol, str(row["name"] or "") if symbol else _NO_AGENCY, [])
            )
            agency.stems.append(Stem(str(row["stem"]), int(row["numbers"] or 0)))

    def _numbers_at(self, stem: str) -> list[str]:
        rows = self._catalogue.data.query(f"""
            SELECT ?node ?key WHERE {{
                ?node {MC.stem} {text(stem)} ; {MC.sortKey} ?key FILTER EXISTS {{ ?field {MC.number} ?node }}
            }}""")
        return [node for _, node in sorted((str(row["key"]), str(row["node"])) for row in rows)]

    def has(self, stem: str) -> bool:
        """Tell whether any number, current or cancelled, has a stem."""
        return next(self._catalogue.having(MC.stem, Literal(stem)), None) is not None
