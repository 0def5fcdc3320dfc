"""The SuDoc shelf as a tree: agencies, their offices, and the offices' stems, all in shelf order.

    A                 agency   Agriculture
        A 13          office   Forest Service
            A 13.28:  stem     the numbers A 13.28:F 61/2/981, ...

A body within an office, such as the FBI, stands between the office and some of its stems.

The tree is built in memory from the index's count of numbers for each stem, once for each generation of
the store. The numbers themselves stay in the index.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlencode

from pyoxigraph import Literal

from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import DivisionKind, divisions_above, symbol_of_stem, symbols_named
from marc2rdf.numbers.series_runs import SeriesRuns
from marc2rdf.rdf.records import BODY_IN_IRI
from marc2rdf.rdf.terms import MC, SKOS
from marc2rdf.sparql.parameters import ParameterResolver
from marc2rdf.web.catalogue import Catalogue

_NO_AGENCY = "Numbers without an agency"
# A stem whose title is not known has its symbol as its label.
_STORED_TITLES = f"""
    SELECT ?stem ?title WHERE {{
        ?class a {MC.ShelfDivision} ; {SKOS.notation} ?stem ; {SKOS.prefLabel} ?title
        FILTER (STR(?title) != STR(?stem) && !REGEX(STR(?class), "{BODY_IN_IRI}"))
    }} ORDER BY DESC(?title)"""


@dataclass
class Division:
    """An agency, an office or a stem.

    Text such as IN PROCESS has no agency. So that it can still be found and corrected, it is gathered under
    an agency with an empty symbol. A stem without an office stands directly under its agency.
    """

    kind: DivisionKind
    symbol: str
    name: str = ""
    """The name of a body, or the title of a stem, if it is known."""
    other_names: list[str] = field(default_factory=list)
    """A body's former names and acronyms."""
    ancestors: list["Division"] = field(default_factory=list)
    """The divisions above, from the agency down."""
    children: list["Division"] = field(default_factory=list)
    number_count: int = 0
    """How many current numbers stand anywhere under the division."""

    @property
    def href(self) -> str:
        """The path of the division's page."""
        return f"/-/shelf?{urlencode({self.kind.value: self.symbol})}"

    @property
    def bodies(self) -> list["Division"]:
        """The offices directly under an agency, or the bodies directly within an office."""
        return [child for child in self.children if child.kind is not DivisionKind.STEM]

    @property
    def stems(self) -> list["Division"]:
        """The stems directly under the division."""
        return [child for child in self.children if child.kind is DivisionKind.STEM]


class Shelves:
    """The divisions of one catalogue's shelf. `agencies` holds the top of the tree."""

    def __init__(
        self, catalogue: Catalogue, counts_by_stem: Mapping[str, int], resolver: ParameterResolver
    ) -> None:
        self.agencies: list[Division] = []
        self._catalogue = catalogue
        self._divisions: dict[tuple[DivisionKind, str], Division] = {}
        self._bodies: dict[str, Division] = {}  # The agencies and offices, by symbol.
        # The first name of a symbol is the one that is shown: the data's own before the table's.
        self._names = {"": [_NO_AGENCY]}
        for symbol, name in dict.fromkeys(resolver.names):
            self._names.setdefault(symbol, []).append(name)
        self._titles = {symbol: office.name for symbol, office in resolver.table.items()}
        for row in catalogue.data.query(_STORED_TITLES):
            self._titles[symbol_of_stem(str(row["stem"]))] = str(row["title"])
        self._runs = SeriesRuns(self._names)
        for stem in sorted(counts_by_stem, key=sudoc.sort_key):
            self._add_stem(stem, counts_by_stem[stem])

    def find(self, kind: DivisionKind, typed: str) -> Division | None:
        """Return the division with a symbol, in any case and spacing: `a13.28` finds the stem `A 13.28:`.

        A stem that only cancelled numbers have is not in the tree. It is returned without numbers or
        ancestors, so that the links to it still lead to a page.
        """
        symbol = sudoc.stem_of(typed)
        filed_as = sudoc.in_full(symbol)
        division = self._divisions.get((kind, filed_as)) or self._divisions.get((kind, f"{filed_as}:"))
        if division:
            return division
        if kind is DivisionKind.STEM and any(self._catalogue.having(MC.stem, Literal(symbol))):
            return Division(kind, symbol)
        return None

    def issuer_of(self, stem: str) -> Division | None:
        """Return the office directly above a stem, or the agency if the stem has no office."""
        division = self.find(DivisionKind.STEM, stem)
        if division is None or not division.ancestors:
            return None
        issuer = division.ancestors[-1]
        return issuer if issuer.symbol else None

    def bodies_matching(self, typed: str) -> list[Division]:
        """Return the agencies and offices that match a symbol or words of any name, the largest first."""
        names = [(symbol, name) for symbol in self._bodies for name in self._names.get(symbol, ())]
        symbols = {sudoc.stem_of(typed), *symbols_named(typed, names)}
        bodies = [self._bodies[symbol] for symbol in symbols if symbol in self._bodies]
        return sorted(bodies, key=lambda body: (-body.number_count, body.symbol))

    def _add_stem(self, stem: str, number_count: int) -> None:
        """Count a stem's numbers at every level, and add the divisions that are not in the tree yet."""
        ancestors: list[Division] = []
        bodies = divisions_above(stem, self._runs) or [(DivisionKind.AGENCY, "")]
        for kind, symbol in [*bodies, (DivisionKind.STEM, stem)]:
            division = self._divisions.get((kind, symbol)) or self._add_division(kind, symbol, ancestors)
            division.number_count += number_count
            ancestors.append(division)

    def _add_division(self, kind: DivisionKind, symbol: str, ancestors: list[Division]) -> Division:
        division = Division(kind, symbol, ancestors=list(ancestors))
        self._divisions[kind, symbol] = division
        siblings = ancestors[-1].children if ancestors else self.agencies
        siblings.append(division)
        if kind is DivisionKind.STEM:
            division.name = self._titles.get(symbol_of_stem(symbol), "")
            return division
        division.name, *division.other_names = self._names.get(symbol, [""])
        if symbol:
            self._bodies[symbol] = division
        return division
