"""Parameters as the graph spells them, so that a look-up can use an index and still forgive typing."""

import re
from collections.abc import Mapping
from functools import cached_property

from marc2rdf.errors import QueryError
from marc2rdf.numbers import dewey, sudoc
from marc2rdf.numbers.offices import OfficeName, office_table, symbols_named
from marc2rdf.rdf.terms import MC, SKOS, text
from marc2rdf.sparql.answers import Queryable
from marc2rdf.sparql.index import QuestionIndex

_INSTRUCTION_TYPES = ("general", "arrangement", "option")
_NAMED = f"""
    SELECT ?symbol ?name WHERE {{ ?body a {MC.ShelfDivision} ; {SKOS.prefLabel} ?name ; {SKOS.notation} ?symbol
    FILTER (!CONTAINS(?symbol, ":")) }}"""
# Sorts after the space between the elements of a key, and before all else.
_AFTER_ALL = "!"


class ParameterResolver:
    """Spells parameters, with the help of the data where there is any."""

    def __init__(
        self,
        data: Queryable | None = None,
        table: Mapping[str, OfficeName] | None = None,
        index: QuestionIndex | None = None,
    ) -> None:
        self._data, self.table, self.index = data, table or office_table(), index

    @cached_property
    def names(self) -> list[tuple[str, str]]:
        """The symbols of agencies and offices with their names, from the table and from the data."""
        stored = (
            [(str(row["symbol"]), str(row["name"])) for row in self._data.query(_NAMED)] if self._data else []
        )
        return [*stored, *((symbol, body.name) for symbol, body in self.table.items())]

    def of_all(self, given: Mapping[str, str]) -> dict[str, list[str]]:
        """Spell each parameter, and add those that follow from the others and make the query faster."""
        values = {name: self.of(name, value) for name, value in given.items()}
        agencies = {sudoc.agency_of(given.get(end, "")) for end in ("from", "to")}
        if "office" in values:
            values.setdefault("agency", sorted(set(map(sudoc.agency_of, values["office"]))))
        elif len(agencies) == 1 and "" not in agencies:
            values.setdefault("agency", list(agencies))
        return values

    def of(self, parameter: str, value: str) -> list[str]:
        """List what a value may be in the graph."""
        if parameter == "agency":
            return self._agencies(value)
        if parameter == "office":
            is_symbol = re.match(r"[A-Za-z]{1,4} ?[0-9]", value)
            return [sudoc.office_of(value)] if is_symbol else self._named(value, offices=True) or [value]
        if parameter in ("from", "to"):
            return [self._end(value) + _AFTER_ALL * (parameter == "to")]
        if parameter == "stem":
            stem = sudoc.stem_of(value).rstrip("./")
            return [stem] if stem.endswith(":") else [stem, f"{stem}:", f"{stem}.", f"{stem}/"]
        if parameter == "type" and value not in _INSTRUCTION_TYPES:
            raise QueryError(f"the type {value!r} is not one of {', '.join(_INSTRUCTION_TYPES)}")
        if parameter in ("record", "cancelled"):
            return [value]
        # Other schemes may need the very characters that a Dewey number is tidied of.
        spellings = [value, dewey.tidied(value)]
        if parameter == "component" and (number := dewey.parse(spellings[1])) and number.end:
            spellings += dewey.beginnings(number)
        return list(dict.fromkeys(spellings))

    def _agencies(self, value: str) -> list[str]:
        symbol = value.upper()
        is_symbol = symbol in self.table or len(symbol) <= 2
        return [symbol] if is_symbol else list(dict.fromkeys([symbol, *self._named(value, offices=False)]))

    def _named(self, value: str, offices: bool) -> list[str]:
        if offices:
            return symbols_named(value, [(symbol, name) for symbol, name in self.names if " " in symbol])
        # An agency also goes by the full name of its office 1.
        heads = [(symbol.removesuffix(" 1"), name) for symbol, name in self.names]
        return symbols_named(value, [(symbol, name) for symbol, name in heads if " " not in symbol])

    def _end(self, typed: str) -> str:
        years, start = sudoc.years_in(typed), sudoc.start_of_keys(typed)
        if not start.strip("0 "):
            raise QueryError(f"{typed!r} is not a SuDoc number or the beginning of one")
        if not (years and self._data and sudoc.split(typed)[1].startswith(years[0])):
            return start
        # Whether 950 is a year shows in how its stem is filed: by the like of it, or else by all the numbers.
        stem = sudoc.stem_of(typed)
        rows = self._data.query(f"""
            SELECT ?kind ?alike (COUNT(*) AS ?count) WHERE {{
                ?node {MC.stem} {text(stem)} ; {MC.sortKey} ?key .
                BIND (SUBSTR(?key, {len(sudoc.start_of_keys(stem)) + 2}, 1) AS ?kind)
                BIND (IF(REGEX(?key, ":(1?9|20)[0-9][0-9]([^0-9]|$)"), 1000, 1) AS ?alike)
            }} GROUP BY ?kind ?alike""")
        votes = sum(
            {"1": -1, "3": 1}.get(str(row["kind"]), 0) * int(row["alike"] or 0) * int(row["count"] or 0)
            for row in rows
        )
        return sudoc.start_of_keys(typed, years[:1]) if votes > 0 else start
