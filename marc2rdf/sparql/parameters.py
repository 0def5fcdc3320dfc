"""From what a user typed to the values that the graph has.

A query that compared loosely, ignoring case and spacing, would have to read every value in the graph. So the
forgiving is done here instead, and the query looks up a few exact values: the stem "a13.28" becomes "A 13.28",
"A 13.28:", "A 13.28." and "A 13.28/".
"""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property

from marc2rdf.errors import QueryError
from marc2rdf.numbers import dewey, identifiers, sudoc
from marc2rdf.numbers.offices import OfficeName, names_of_bodies, office_table, symbols_named
from marc2rdf.numbers.series_runs import SeriesRun, SeriesRuns
from marc2rdf.rdf.records import BODY_IN_IRI
from marc2rdf.rdf.terms import MC, SKOS, text
from marc2rdf.sparql.answers import Queryable
from marc2rdf.sparql.index import QuestionIndex
from marc2rdf.sparql.kinds import ValueKind

# This sorts after the space between the elements of a sort key, and before every other character of a key. So
# the keys from `start` to `start + END_OF_KEYS` are those that have `start` as their first elements.
END_OF_KEYS = "!"

_INSTRUCTION_TYPES = ("general", "arrangement", "option")
_OFFICE_SYMBOL = re.compile(r"[A-Za-z]{1,4} ?[0-9]")
# Symbols come from the graph too, and nothing in them may act as an operator in a regular expression.
_NOT_IN_A_SYMBOL = re.compile(r"[^A-Z0-9 /]")
# Text as short as this is an agency's symbol, even if it is not in the table, and never part of a name.
_MAX_UNKNOWN_SYMBOL_LENGTH = 2
# A body whose name is not known has its symbol as its label.
_STORED_NAMES = f"""
    SELECT ?symbol ?name WHERE {{
        ?body a {MC.ShelfDivision} ; {SKOS.notation} ?symbol FILTER (REGEX(STR(?body), "{BODY_IN_IRI}"))
        ?body ?property ?name FILTER (?property IN ({SKOS.prefLabel}, {SKOS.altLabel}) && STR(?name) != STR(?symbol))
    }} ORDER BY DESC(?property) ?name"""

# In a sort key, each element starts with a character that says how it is filed (see `numbers.sudoc`).
_FILED_AS_YEAR = "1"
_FILED_AS_NUMBER = "3"
# A sort key ends with the call number itself. This finds one whose book number starts like a year.
_STARTS_LIKE_A_YEAR = ":(1?9|20)[0-9][0-9]([^0-9]|$)"
# The exact weight does not matter. It lets the few book numbers that look like years outvote the others.
_WEIGHT_OF_A_LOOKALIKE = 1000


class ParameterResolver:
    """Turns typed parameters into the values of one graph.

    Without `data`, as for `query --show`, it knows only the names in `table`, and reads all that looks like a
    year as a year. `table` has the agencies and offices by symbol. `index` is the index of `data`, if it has one.
    """

    def __init__(
        self,
        data: Queryable | None = None,
        table: Mapping[str, OfficeName] | None = None,
        index: QuestionIndex | None = None,
    ) -> None:
        self._data = data
        self.table = table or office_table()
        self.index = index

    @cached_property
    def names(self) -> list[tuple[str, str]]:
        """The symbols and names of the agencies and offices: first those in the data, then those in the table."""
        rows = self._data.query(_STORED_NAMES) if self._data else ()
        stored = [(str(row["symbol"]), str(row["name"])) for row in rows]
        return stored + names_of_bodies(self.table)

    def resolve(self, kind: ValueKind, typed: str) -> list[str]:
        """Return the values that typed text may stand for in the graph. Raise `QueryError` if it can be none."""
        match kind:
            case ValueKind.SUDOC_AGENCY:
                return self._agency_symbols(typed)
            case ValueKind.SUDOC_OFFICE:
                return self._office_symbols(typed)
            case ValueKind.SUDOC_STEM:
                return _stems(typed)
            case ValueKind.SHELF_START:
                return [self._start_of_keys(typed)]
            case ValueKind.SHELF_END:
                return [self._start_of_keys(typed) + END_OF_KEYS]
            case ValueKind.INSTRUCTION_TYPE:
                return [_checked_instruction_type(typed)]
            case ValueKind.CALL_NUMBER:
                return ["".join(number.upper().split()) for number in _with_and_without_x(typed)]
            case ValueKind.CANCELLED_NUMBER:
                return _with_and_without_x(typed)
            case ValueKind.RECORD_ID:
                return [typed]
            case ValueKind.OCLC_NUMBER:
                return [_checked_oclc_number(typed)]
            case ValueKind.COMPONENT:
                return _components(typed)
            case _:
                return _notations(typed)

    def _agency_symbols(self, typed: str) -> list[str]:
        symbol = typed.upper()
        if symbol in self.table or len(symbol) <= _MAX_UNKNOWN_SYMBOL_LENGTH:
            return [symbol]
        # An agency also goes by the name of its office 1: A is Agriculture, and A 1 the Department of Agriculture.
        names = [(symbol.removesuffix(" 1"), name) for symbol, name in self.names]
        agency_names = [(symbol, name) for symbol, name in names if symbol.isalpha()]
        return list(dict.fromkeys([symbol, *symbols_named(typed, agency_names)]))

    def _office_symbols(self, typed: str) -> list[str]:
        symbol = sudoc.stem_of(typed)
        if _OFFICE_SYMBOL.match(typed) or sudoc.agency_of(symbol) == sudoc.CONGRESS:
            return [self._run_meant_by(symbol) or sudoc.office_of(symbol)]
        office_names = [(symbol, name) for symbol, name in self.names if _is_office(symbol)]
        return symbols_named(typed, office_names) or [typed]

    def _run_meant_by(self, symbol: str) -> str | None:
        """Return the symbol of a body within an office, if that symbol or just its first series was typed."""
        typed_run = SeriesRun.parse(symbol)
        if typed_run is None:
            return None
        if typed_run.first < typed_run.last:
            return typed_run.symbol
        runs = SeriesRuns(symbol for symbol, _ in self.names).above(symbol)
        return next((run.symbol for run in runs if run.first == typed_run.first), None)

    def _start_of_keys(self, typed: str) -> str:
        """Return how the sort keys begin of the numbers that are shelved under a whole or partial number."""
        start = sudoc.start_of_keys(typed)
        if not start.strip("0 "):  # The key has nothing but the separator that stands for a colon.
            raise QueryError(f"{typed!r} is not a SuDoc number or the beginning of one")
        years = sudoc.years_in(typed)
        _, book_number = sudoc.split(typed)
        starts_like_a_year = bool(years) and book_number.startswith(years[0])
        if starts_like_a_year and self._data and _is_numbered_series(self._data, sudoc.stem_of(typed)):
            return sudoc.start_of_keys(typed, not_years=years[:1])
        return start


def agencies_to_look_up(
    typed: Mapping[ValueKind, str], values: Mapping[ValueKind, Sequence[str]]
) -> list[str]:
    """Return the agencies that the parameters confine a question to, or nothing if they do not.

    Naming them changes no row. It saves time, because a store can look up an agency, but must test every number
    to find an office or a stretch of shelf. X cannot be looked up, since versions 1.0 and 1.1 gave most of its
    numbers no agency.
    """
    if ValueKind.SUDOC_AGENCY in values:
        agencies = set(values[ValueKind.SUDOC_AGENCY])
    elif ValueKind.SUDOC_OFFICE in values:
        agencies = {sudoc.agency_of(office) for office in values[ValueKind.SUDOC_OFFICE]}
    else:
        ends = (typed.get(ValueKind.SHELF_START, ""), typed.get(ValueKind.SHELF_END, ""))
        agencies = {sudoc.agency_of(end) for end in ends}
        if len(agencies) > 1 or "" in agencies:
            return []
    return [] if sudoc.CONGRESS in agencies else sorted(agencies)


def series_pattern(symbols: Sequence[str]) -> str | None:
    """Return a regular expression for some offices, or None if no body within an office is among them.

    A query matches it against a number's office and stem, with a semicolon between: `J 1;J 1.14/2:`.
    """
    runs = {symbol: SeriesRun.parse(symbol) for symbol in symbols}
    if not any(runs.values()):
        return None
    alternatives = []
    for symbol, run in runs.items():
        if run:
            alternatives.append(f"{run.office};{run.office}[.]({run.series_pattern()})([^0-9]|$)")
        else:
            alternatives.append(_NOT_IN_A_SYMBOL.sub("[.]", symbol) + ";")
    return f"^({'|'.join(alternatives)})"


def _is_numbered_series(data: Queryable, stem: str) -> bool:
    """Tell whether a book number such as 950 is a number under this stem, and not the year 1950.

    Years file before numbers, so the two readings are far apart on the shelf. The mapper decides between them
    from each record's dates and series, but a typed number comes with neither. So the stem's stored numbers
    vote by how the first element of their book number was filed. Those that look like years themselves are the
    best evidence, and weigh most. Where there are none, book numbers such as 4 and 27 show a numbered series.
    A tie leaves it a year.
    """
    # The key has the stem, a space, and then the book number. SPARQL counts characters from 1.
    book_number_position = len(sudoc.start_of_keys(stem)) + 2
    rows = data.query(f"""
        SELECT ?filing ?weight (COUNT(*) AS ?count) WHERE {{
            ?node {MC.stem} {text(stem)} ; {MC.sortKey} ?key .
            BIND (SUBSTR(?key, {book_number_position}, 1) AS ?filing)
            BIND (IF(REGEX(?key, "{_STARTS_LIKE_A_YEAR}"), {_WEIGHT_OF_A_LOOKALIKE}, 1) AS ?weight)
        }} GROUP BY ?filing ?weight""")
    votes = {_FILED_AS_YEAR: 0, _FILED_AS_NUMBER: 0}
    for row in rows:
        filing = str(row["filing"])
        if filing in votes:
            votes[filing] += int(row["weight"] or 0) * int(row["count"] or 0)
    return votes[_FILED_AS_NUMBER] > votes[_FILED_AS_YEAR]


def _is_office(symbol: str) -> bool:
    """Tell an office's symbol, such as A 13, from an agency's. X is both."""
    return " " in symbol or symbol == sudoc.CONGRESS


def _stems(typed: str) -> list[str]:
    """Return a stem in each form that records may give it. Typed without a colon, it may have any ending."""
    stem = sudoc.stem_of(typed).rstrip("./")
    endings = [""] if stem.endswith(":") else ["", ":", ".", "/"]
    return [spelling + ending for spelling in _with_and_without_x(stem) for ending in endings]


def _with_and_without_x(number: str) -> list[str]:
    """Return both spellings of a number by Congress and session, or any other number alone."""
    without_x = number.lstrip("Xx ")
    if sudoc.lacks_x(without_x):
        return [without_x, sudoc.in_full(without_x)]
    return [number]


def _checked_instruction_type(typed: str) -> str:
    if typed not in _INSTRUCTION_TYPES:
        raise QueryError(f"the type {typed!r} is not one of {', '.join(_INSTRUCTION_TYPES)}")
    return typed


def _checked_oclc_number(typed: str) -> str:
    number = identifiers.oclc_number(typed)
    if not number:
        raise QueryError(f"{typed!r} is not an OCLC number, such as 5581524 or (OCoLC)ocm05581524")
    return number


def _notations(typed: str) -> list[str]:
    # Other schemes may need the very characters that a Dewey number is tidied of, so both forms are tried.
    return list(dict.fromkeys([typed, dewey.tidied(typed)]))


def _components(typed: str) -> list[str]:
    """Return the notation, and for a span such as 420-490 also how the numbers within it begin."""
    labels = _notations(typed)
    notation = dewey.parse(dewey.tidied(typed))
    if notation and notation.end:
        labels += dewey.beginnings(notation)
    return list(dict.fromkeys(labels))
