"""The SuDoc shelf: agencies, their offices and their stems, in shelf order."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlencode

from pyoxigraph import Literal

from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import symbols_named
from marc2rdf.rdf.terms import MC
from marc2rdf.sparql.parameters import ParameterResolver
from marc2rdf.web.catalogue import Catalogue

_NO_AGENCY = "Numbers without an agency"


@dataclass
class Division:
    """An agency, an office or a stem. The agency of numbers that start with a Congress has an empty symbol."""

    kind: str
    symbol: str
    name: str
    above: list["Division"]
    numbers: int = 0
    """How many current numbers it has."""
    parts: list["Division"] = field(default_factory=list)

    @property
    def href(self) -> str:
        """The path of its page."""
        return f"/-/shelf?{urlencode({self.kind: self.symbol})}"


class Shelves:
    """The divisions of one catalogue's shelf."""

    def __init__(self, catalogue: Catalogue, stems: Mapping[str, int], spelling: ParameterResolver) -> None:
        self._catalogue = catalogue
        self._names = {"": _NO_AGENCY, **dict(reversed(spelling.names))}
        self._divisions: dict[tuple[str, str], Division] = {}
        self.agencies: list[Division] = []
        for stem in sorted(stems, key=sudoc.sort_key):
            self._add(stem, stems[stem])
        self._bodies = {
            symbol: each for (kind, symbol), each in self._divisions.items() if symbol and kind != "stem"
        }

    def find(self, kind: str, typed: str) -> Division | None:
        """Give the `agency`, `office` or `stem` with a symbol, however it is typed."""
        symbol = sudoc.stem_of(typed)
        found = self._divisions.get((kind, symbol)) or self._divisions.get((kind, f"{symbol}:"))
        if found or kind != "stem":
            return found
        is_only_cancelled = next(self._catalogue.having(MC.stem, Literal(symbol)), None)
        return Division(kind, symbol, "", []) if is_only_cancelled else None

    def bodies_called(self, typed: str) -> list[Division]:
        """List the agencies and offices that have a symbol, or some words in their name, the largest first."""
        named = symbols_named(
            typed, [(each.symbol, each.name) for each in self._bodies.values() if each.name]
        )
        found = (self._bodies.get(symbol) for symbol in {sudoc.stem_of(typed), *named})
        return sorted(filter(None, found), key=lambda each: (-each.numbers, each.symbol))

    def _add(self, stem: str, numbers: int) -> None:
        above: list[Division] = []
        for kind, symbol in sudoc.divisions_of(stem).items():
            if symbol or kind == "agency":
                if (kind, symbol) not in self._divisions:
                    name = self._names.get(symbol, "") if kind != "stem" else ""
                    self._divisions[kind, symbol] = Division(kind, symbol, name, above)
                    (above[-1].parts if above else self.agencies).append(self._divisions[kind, symbol])
                above = [*above, self._divisions[kind, symbol]]
                above[-1].numbers += numbers
