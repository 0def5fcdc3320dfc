"""Keeping the rows of a long answer on disk, so that memory does not grow with the catalogue.

Oxigraph works out rows one by one, but for ORDER BY it holds them all in memory. So where a query is sorted by
plain texts, as `documents` is, `sorted_rows` asks without the ORDER BY and does the sorting itself.
"""

import itertools
import re
import weakref
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from pyoxigraph import (
    Literal,
    NamedNode,
    QueryResultsFormat,
    QuerySolutions,
    Store,
    Triple,
    parse_query_results,
)

from marc2rdf.files.scratch import scratch_database
from marc2rdf.rdf.terms import RDF, XSD
from marc2rdf.sparql import syntax

# A row of an answer: one of Oxigraph's terms, or None, for each column.
Terms: TypeAlias = tuple[Any, ...]

_ROWS_IN_MEMORY = 20_000
_ROWS_IN_A_BLOCK = 1000
_SCHEMA = "CREATE TABLE unsorted (key, line); CREATE TABLE lines (line);"
_TEXT_TYPES = (NamedNode(f"{XSD.iri}string"), NamedNode(f"{RDF.iri}langString"))
_VARIABLES = r"(?:\s*[?$]\w+)+\s*"
_BEFORE_THE_PATTERN = re.compile(rf"SELECT(?P<variables>{_VARIABLES})(?:WHERE\s*)?", re.IGNORECASE)
_AFTER_THE_PATTERN = re.compile(rf"\s*ORDER\s+BY(?P<variables>{_VARIABLES})", re.IGNORECASE)


class _NotTextError(Exception):
    """A query sorts by a number, a date or an IRI, whose order is left to Oxigraph."""


def kept_rows(rows: Iterable[Terms]) -> Sequence[Terms]:
    """Return some rows in their order: as a list if they are few, and otherwise on disk."""
    return _in_order_of_keys((b"", terms) for terms in rows)


def sorted_rows(store: Store, query: str) -> tuple[list[str], Sequence[Terms]] | None:
    """Return the columns and rows of a query's answer, or None if Oxigraph must sort it.

    The query must have the form `SELECT ?a ?b WHERE { ... } ORDER BY ?c ?a`, with nothing but variables outside
    the braces.
    """
    _, start = syntax.form_of(query)
    pattern = next((part for part in syntax.outer_parts(query) if part.text.startswith("{")), None)
    before = pattern and _BEFORE_THE_PATTERN.fullmatch(query, start, pattern.start)
    after = pattern and _AFTER_THE_PATTERN.fullmatch(query, pattern.end)
    if not (pattern and before and after):
        return None

    columns = syntax.variables_in_order(before["variables"])
    keys = syntax.variables_in_order(after["variables"])
    selected = " ".join(f"?{name}" for name in [*columns, *sorted(set(keys) - set(columns))])
    try:
        solutions = store.query(f"{query[:start]}SELECT {selected} {pattern.text}")
        assert isinstance(solutions, QuerySolutions)
        keyed_rows = ((_sort_key(row, keys), tuple(row)[: len(columns)]) for row in solutions)
        return columns, _in_order_of_keys(keyed_rows)
    except (
        _NotTextError,
        SyntaxError,
    ):  # A syntax error is better reported from the query as it was written.
        return None


def tsv_lines(columns: Iterable[str], rows: Iterable[Terms]) -> Iterator[bytes]:
    """Yield an answer in SPARQL's TSV format, which keeps every term as it is."""
    yield _tsv_line(f"?{column}" for column in columns)
    yield from map(_tsv_line, rows)


class _RowsOnDisk(Sequence[Terms]):
    """Rows in a scratch database, in the order of their keys. The database is deleted with the object."""

    def __init__(self, keyed_rows: Iterable[tuple[bytes, Terms]], width: int) -> None:
        database = scratch_database(_SCHEMA)
        weakref.finalize(self, database.close)
        lines = ((key, _tsv_line(terms)) for key, terms in keyed_rows)
        database.executemany("INSERT INTO unsorted VALUES (?, ?)", lines)
        self._length = database.execute(
            "INSERT INTO lines SELECT line FROM unsorted ORDER BY key, rowid"
        ).rowcount
        self._database = database
        self._heading = _tsv_line(f"?column{number}" for number in range(width))

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Terms]:
        for start in range(0, self._length, _ROWS_IN_A_BLOCK):
            yield from self._read(start, start + _ROWS_IN_A_BLOCK)

    def __getitem__(self, index: Any) -> Any:
        places = range(self._length)[index]  # This deals with negative places, and raises IndexError.
        if isinstance(places, int):
            return self._read(places, places + 1)[0]
        if places.step == 1:
            return self._read(places.start, places.stop)
        return [self[place] for place in places]

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)  # A pickle or a copy cannot take the database along.

    def _read(self, start: int, stop: int) -> list[Terms]:
        found = self._database.execute("SELECT line FROM lines WHERE rowid > ? AND rowid <= ?", (start, stop))
        solutions = parse_query_results(
            self._heading + b"".join([line for (line,) in found]), QueryResultsFormat.TSV
        )
        assert isinstance(solutions, QuerySolutions)
        return list(map(tuple, solutions))


def _in_order_of_keys(keyed_rows: Iterator[tuple[bytes, Terms]]) -> Sequence[Terms]:
    first_rows = list(itertools.islice(keyed_rows, _ROWS_IN_MEMORY))
    if len(first_rows) < _ROWS_IN_MEMORY:
        return [terms for _, terms in sorted(first_rows, key=lambda keyed: keyed[0])]
    _, first_terms = first_rows[0]
    return _RowsOnDisk(itertools.chain(first_rows, keyed_rows), width=len(first_terms))


def _sort_key(row: Any, variables: list[str]) -> bytes:
    """Return bytes that sort as SPARQL sorts texts: no value first, and then by code point."""
    parts = []
    for variable in variables:
        term = row[variable]
        if term is None:
            parts.append("")
        elif isinstance(term, Literal) and term.datatype in _TEXT_TYPES:
            parts.append(f"\x01{term.value}")
        else:
            raise _NotTextError
    return "\x00".join(parts).encode()


def _tsv_line(terms: Iterable[Any]) -> bytes:
    cells = []
    for term in terms:
        if isinstance(term, Triple):
            cells.append(f"<<( {term} )>>")
        else:
            cells.append("" if term is None else str(term))
    return "\t".join(cells).encode() + b"\n"
