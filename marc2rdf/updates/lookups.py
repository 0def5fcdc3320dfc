"""Asking a graph about many things, in requests that every store will answer whole."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias, TypeVar

from marc2rdf.rdf.terms import Term
from marc2rdf.sparql.answers import CutShortError, Queryable, terms_of

# A row of an answer as Oxigraph's terms, with None where a variable is unbound.
TermRow: TypeAlias = tuple[Any, ...]
_Item = TypeVar("_Item")

# Few enough for every store's limit on the length of a query.
_TERMS_IN_A_REQUEST = 400
# Three hexadecimal digits split an answer into 4,096 parts. A server that cuts even those short is broken.
_MAX_HASH_DIGITS = 3
_HEX_DIGITS = "0123456789abcdef"


def in_groups(items: Iterable[_Item]) -> Iterator[list[_Item]]:
    """Yield items in groups that are small enough for one request to name."""
    remaining = iter(items)
    while group := list(itertools.islice(remaining, _TERMS_IN_A_REQUEST)):
        yield group


def rows_for(
    graph: Queryable, keys: list[Term], columns: str, pattern: str, hash_prefix: str = ""
) -> list[TermRow]:
    """Match a pattern once for each of some terms, which it calls `?key`. Return rows of `?key` and `columns`.

        rows_for(graph, works, "?title", f"?key {RDFS.label} ?title")

    Some servers cut a long answer short. It is then asked for in parts: first half of the keys at a time,
    and for a single key, by how the hash of the last column begins. So put the most varied column last.
    """
    hash_filter = ""
    if hash_prefix:
        last_column = columns.split()[-1]
        hash_filter = f'FILTER (STRSTARTS(MD5(COALESCE(STR({last_column}), "")), "{hash_prefix}"))'
    query = f"SELECT ?key {columns} WHERE {{ VALUES ?key {{ {' '.join(keys)} }} {pattern} {hash_filter} }}"
    try:
        return terms_of(graph.query(query))
    except CutShortError:
        if len(hash_prefix) == _MAX_HASH_DIGITS:
            raise

    if len(keys) > 1:
        half = len(keys) // 2
        return rows_for(graph, keys[:half], columns, pattern) + rows_for(graph, keys[half:], columns, pattern)
    rows = []
    for digit in _HEX_DIGITS:
        rows += rows_for(graph, keys, columns, pattern, hash_prefix + digit)
    return rows


def has_more_than(graph: Queryable, pattern: str, count: int) -> bool:
    """Return whether a pattern, which calls its subject `?user`, has more than `count` solutions.

    The store stops counting there, so the cost does not grow with the graph.
    """
    first_solutions = f"SELECT ?user WHERE {{ {pattern} }} LIMIT {count + 1}"
    (row,) = graph.query(f"SELECT (COUNT(*) AS ?users) WHERE {{ {{ {first_solutions} }} }}")
    return int(row["users"] or 0) > count


def has_any(graph: Queryable, pattern: str) -> bool:
    """Return whether a pattern, which calls its subject `?user`, has a solution."""
    return has_more_than(graph, pattern, 0)


def has_triples(graph: Queryable) -> bool:
    """Return whether a graph has anything in it."""
    return has_any(graph, "?user ?p ?o")
