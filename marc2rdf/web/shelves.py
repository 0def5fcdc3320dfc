"""The SuDoc shelf: agencies, their offices and stems, and the documents at a stem, all in shelf order."""

from dataclasses import dataclass, field
from functools import lru_cache
from urllib.parse import urlencode

from pyoxigraph import Literal

from marc2rdf.numbers import sudoc
from marc2rdf.questions.spelling import Spelling
from marc2rdf.rdf.terms import MC, text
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
    """The stems of a catalogue, counted once, since that takes a pass over every number."""

    def __init__(self, catalogue: Catalogue, spelling: Spelling) -> None:
        self._catalogue = catalogue
        self.numbers_at = lru_cache(maxsize=64)(self._numbers_at)
        self._names = {"": _NO_AGENCY, **dict(reversed(spelling.names))}
        self._divisions: dict[tuple[str, str], Division] = {}
        self.agencies: list[Division] = []
        rows = catalogue.data.query(f"""
            SELECT ?stem (COUNT(*) AS ?numbers) WHERE {{ ?field {MC.number} ?node . ?node {MC.stem} ?stem }} GROUP BY ?stem""")
        for row in sorted(rows, key=lambda row: sudoc.sort_key(str(row["stem"]))):
            self._add(str(row["stem"]), int(row["numbers"] or 0))

    def find(self, kind: str, typed: str) -> Division | None:
        """Give the `agency`, `office` or `stem` with a symbol, however it is typed."""
        symbol = sudoc.stem_of(typed)
        found = self._divisions.get((kind, symbol)) or self._divisions.get((kind, f"{symbol}:"))
        if found or kind != "stem":
            return found
        is_only_cancelled = next(self._catalogue.having(MC.stem, Literal(symbol)), None)
        return Division(kind, symbol, "", []) if is_only_cancelled else None

    def _add(self, stem: str, numbers: int) -> None:
        above: list[Division] = []
        for kind, symbol in (
            ("agency", sudoc.agency_of(stem)),
            ("office", sudoc.office_of(stem)),
            ("stem", stem),
        ):
            if symbol or kind == "agency":
                if (kind, symbol) not in self._divisions:
                    name = self._names.get(symbol, "") if kind != "stem" else ""
                    self._divisions[kind, symbol] = Division(kind, symbol, name, above)
                    (above[-1].parts if above else self.agencies).append(self._divisions[kind, symbol])
                above = [*above, self._divisions[kind, symbol]]
                above[-1].numbers += numbers

    def _numbers_at(self, stem: str) -> list[str]:
        rows = self._catalogue.data.query(f"""
            SELECT ?node ?key WHERE {{
                ?node {MC.stem} {text(stem)} ; {MC.sortKey} ?key FILTER EXISTS {{ ?field {MC.number} ?node }}
            }}""")
        return [node for _, node in sorted((str(row["key"]), str(row["node"])) for row in rows)]
