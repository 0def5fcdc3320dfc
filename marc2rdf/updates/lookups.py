"""Asking a graph about many things, in requests that every store will answer whole."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias, TypeVar

from marc2rdf.rdf.terms import Term
from marc2rdf.sparql.answers import CutShortError, Queryable, terms_of

TermRow: TypeAlias = tuple[Any, ...]
_Item = TypeVar("_Item")
# Few enough for every store's limit on the length of a query.
_TERMS_A_REQUEST = 400
_LONGEST_HASH = 3


def in_groups(items: Iterable[_Item]) -> Iterator[list[_Item]]:
    """Cut things into as many as one request may name."""
    rest = iter(items)
    return iter(lambda: list(itertools.islice(rest, _TERMS_A_REQUEST)), [])


def rows_for(
    graph: Queryable, keys: list[Term], columns: str, pattern: str, hashed: str = ""
) -> list[TermRow]:
    """Select `?key` and some columns, where `?key` is any of a group of terms.

    An answer that a server cuts short is asked for in parts: by keys, and then by the hash of the last column.
    """
    value = f'COALESCE(STR({columns.split()[-1]}), "")'
    share = f'FILTER (STRSTARTS(MD5({value}), "{hashed}"))' if hashed else ""
    query = f"SELECT ?key {columns} WHERE {{ VALUES ?key {{ {' '.join(keys)} }} {pattern} {share} }}"
    try:
        return terms_of(graph.query(query))
    except CutShortError:
        if len(hashed) == _LONGEST_HASH:
            raise
    half = len(keys) // 2
    parts = [(keys[:half], ""), (keys[half:], "")] if half else [(keys, f"{hashed}{n:x}") for n in range(16)]
    return [row for some, start in parts for row in rows_for(graph, some, columns, pattern, start)]


def has_more_than(graph: Queryable, pattern: str, count: int) -> bool:
    """Tell whether more than so many `?user` match a pattern, without counting them all."""
    some = f"SELECT ?user WHERE {{ {pattern} }} LIMIT {count + 1}"
    (row,) = graph.query(f"SELECT (COUNT(*) AS ?users) WHERE {{ {{ {some} }} }}")
    return int(row["users"] or 0) > count
