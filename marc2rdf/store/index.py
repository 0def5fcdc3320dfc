"""Reading a store's index, which only makes things faster and can always be built again from the graph."""

import json
import re
import sqlite3
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

from marc2rdf.errors import StoreError, cause_of
from marc2rdf.numbers import sudoc
from marc2rdf.sparql.index import Counts, Listing
from marc2rdf.store.entries import bare, folded

VERSION = 1
_LAST = "\U0010ffff"
_SHELVED = "stem != '' AND NOT is_cancelled"
_IN_SHELF_ORDER = "ORDER BY key, owner, node"
# Ranking reads every match.
_MAX_RANKED = 2000
# In a larger graph, a hint is not worth a pass over it.
_MAX_SEARCHED = 200_000
_LENGTHS_KEPT = 100
_MAX_WORDS, _SHORTEST_BEGINNING = 10, 3


class SearchHit(NamedTuple):
    """A work or a class, and the number by which it was found, if any."""

    owner: str
    label: str = ""
    is_cancelled: bool = False


class Index:
    """An open index, which threads may share."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, threading.Lock()
        # As immutable, it needs neither locks nor the right to write.
        uri = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
        self._database = sqlite3.connect(uri, uri=True, check_same_thread=False)
        self._lengths: dict[tuple[object, ...], int] = {}

    @classmethod
    def at(cls, path: Path) -> Self | None:
        """Open an index, unless it is missing, damaged or of another version."""
        try:
            index = cls(path)
            is_usable = index._rows("PRAGMA user_version") == [(VERSION,)] and index.totals is not None
        except (sqlite3.Error, StoreError):
            return None
        return index if is_usable else None

    def __del__(self) -> None:
        if hasattr(self, "_database"):
            self._database.close()

    @cached_property
    def totals(self) -> dict[str, int]:
        """How many `subjects`, `classes` with a record and `unschemed` numbers there are."""
        return self._counted("all")

    @cached_property
    def stems(self) -> dict[str, int]:
        """How many current numbers each SuDoc stem has."""
        return self._counted("stem")

    @cached_property
    def counts(self) -> Counts:
        """What a dataset's description counts."""
        classes, properties = (
            dict(sorted((term[1:-1], n) for term, n in self._counted(kind).items() if term[0] == "<"))
            for kind in ("class", "property")
        )
        return Counts(classes, properties, self.totals.get("subjects", 0))

    def call_numbers(self, typed: str, whole: bool = False) -> Listing[SearchHit]:
        """List the document numbers that file under a beginning, or else that merely begin so, in shelf order."""
        if whole:
            return self._numbers("key IN (?, ?)", sudoc.sort_key(typed), sudoc.natural_key(typed))
        starts = {sudoc.start_of_keys(typed, not_years) for not_years in ((), sudoc.years_in(typed)[:1])}
        end = _LAST if typed[-1:].isalpha() and ":" in typed else "!"
        ranges = [bound for start in sorted(starts) for bound in (start, start + end)]
        found = self._numbers(" OR ".join(["key BETWEEN ? AND ?"] * len(starts)), *ranges)
        if len(found) or not (letters := re.match(r"[^\W\d_]+", bare(typed))):
            return found
        start = sudoc.start_of_keys(letters[0])
        return self._numbers(
            "key BETWEEN ? AND ? AND bare BETWEEN ? AND ?", start, f"{start}!", *_under(bare(typed))
        )

    def at_stem(self, stem: str) -> Listing[SearchHit]:
        """List the current numbers of a stem."""
        start = sudoc.start_of_keys(stem.removesuffix(":") + ":")
        return self._numbers(f"key BETWEEN ? AND ? AND stem = ? AND {_SHELVED}", start, f"{start}!", stem)

    def neighbours(self, key: str, owner: str, count: int) -> tuple[list[SearchHit], list[SearchHit]]:
        """List the other works' numbers just before and just after one on the shelf."""
        query = f"""
            SELECT owner, label FROM numbers WHERE (key, owner) {{0}} (?1, ?2) AND owner != ?2 AND {_SHELVED}
            ORDER BY key {{1}}, owner {{1}} LIMIT ?3"""
        before, after = (
            self._rows(query.format(*way), key, owner, count) for way in (("<", "DESC"), (">", "ASC"))
        )
        return [SearchHit(*row) for row in reversed(before)], [SearchHit(*row) for row in after]

    def notations(self, beginning: str, whole: bool = False) -> Listing[SearchHit]:
        """List the classes and works with a number that begins so, such as a Dewey number or a component of one."""
        query = "SELECT owner, MIN(label) AS first FROM notations WHERE label BETWEEN ? AND ? GROUP BY owner"
        return self._listing(
            SearchHit,
            query,
            "ORDER BY first, NOT MAX(owner = node), owner",
            beginning,
            beginning + _LAST * (not whole),
        )

    def components(self, beginning: str) -> list[tuple[str, str]]:
        """List the labels of the components in use that begin so, each with a number that has it."""
        return self._rows(
            "SELECT label, MIN(node) FROM notations JOIN components USING (node) WHERE label BETWEEN ? AND ? GROUP BY label",
            *_under(beginning),
        )

    def titles(self, typed: str) -> Listing[SearchHit]:
        """List the works and classes whose title or caption has all of some words, or words that begin so."""
        phrases = [
            words for each in typed.split()[:_MAX_WORDS] if (words := re.findall(r"\w+", folded(each)))
        ]
        wanted = " ".join(
            f'"{" ".join(each)}"' + "*" * (len(each[-1]) >= _SHORTEST_BEGINNING) for each in phrases
        )
        matches = "SELECT rowid FROM words WHERE words MATCH ?"
        total = self._count(matches, wanted) if wanted else 0
        order = "rank" if total <= _MAX_RANKED else "rowid"
        query = f"SELECT (SELECT iri FROM records WHERE id = found.rowid) FROM ({matches} ORDER BY {order} LIMIT ? OFFSET ?) AS found"
        return Listing(total, lambda *window: [SearchHit(*row) for row in self._rows(query, wanted, *window)])

    def held(self, parameter: str, beginning: str) -> list[str] | None:
        """List the values of a question's parameter that begin so, where the index knows them."""
        if parameter in self._stems_by:
            return [each for each in self._stems_by[parameter] if each and each.startswith(beginning)]
        if parameter == "component":
            return [label for label, _ in self.components(beginning)]
        if parameter == "cancelled":
            query = (
                "SELECT DISTINCT label FROM numbers WHERE is_cancelled AND bare BETWEEN ? AND ? LIMIT 1000"
            )
            return [label for (label,) in self._rows(query, *_under(bare(beginning)))]
        return [] if self.totals.get("subjects", 0) > _MAX_SEARCHED else None

    def nodes(self, question: str, values: Mapping[str, Sequence[str]]) -> Listing[str] | None:
        """List the `?node`s that a question's parameters select, where the index knows them."""
        if question == "documents" and values:
            return self._documents(values)
        if question == "cancelled-numbers" and values:
            query = "SELECT node FROM numbers WHERE is_cancelled AND bare = ?"
            return self._listing(str, query, "", bare(values["cancelled"][0]))
        if question == "works-by-component" and values:
            # The query itself is exact. This takes in all that it might.
            starts = [each.rstrip("0" if len(each) == 3 else ".") for each in values["component"]]
            query = f"""
                SELECT DISTINCT node FROM json_each(?) CROSS JOIN notations JOIN components USING (node)
                WHERE label BETWEEN value AND value || '{_LAST}'"""
            return self._listing(str, query, "", json.dumps(starts))
        return None

    def _documents(self, values: Mapping[str, Sequence[str]]) -> Listing[str]:
        stems = set(self.stems)
        for name in values.keys() & self._stems_by.keys():
            stems &= {stem for value in values[name] for stem in self._stems_by[name].get(value, ())}
        starts = sorted(map(sudoc.start_of_keys, stems)) or [""]
        first, last = (
            max([starts[0], *values.get("from", ())]),
            min([max(f"{each}!" for each in starts), *values.get("to", ())]),
        )
        query = "SELECT node FROM numbers WHERE key BETWEEN ? AND ? AND NOT is_cancelled AND stem IN (SELECT value FROM json_each(?))"
        length = None if values.keys() & {"from", "to"} else sum(self.stems[each] for each in stems)
        return self._listing(
            str, query, _IN_SHELF_ORDER, first, last, json.dumps(sorted(stems)), length=length
        )

    @cached_property
    def _stems_by(self) -> dict[str, dict[str, list[str]]]:
        found: dict[str, dict[str, list[str]]] = {"agency": {}, "office": {}, "stem": {}}
        for stem in self.stems:
            for kind, symbol in sudoc.divisions_of(stem).items():
                found[kind].setdefault(symbol, []).extend([stem] if symbol else [])
        return found

    def _numbers(self, condition: str, *values: object) -> Listing[SearchHit]:
        query = f"SELECT owner, label, is_cancelled FROM numbers WHERE {condition}"
        return self._listing(SearchHit, query, _IN_SHELF_ORDER, *values)

    def _listing(
        self, make: Callable[..., Any], query: str, order: str, *values: object, length: int | None = None
    ) -> Listing[Any]:
        def window(limit: int, offset: int) -> list[Any]:
            return [
                make(*row) for row in self._rows(f"{query} {order} LIMIT ? OFFSET ?", *values, limit, offset)
            ]

        return Listing(self._count(query, *values) if length is None else length, window)

    def _count(self, query: str, *values: object) -> int:
        """Count rows, and remember that for the next page."""
        if (length := self._lengths.get((query, *values))) is None:
            ((length,),) = self._rows(f"SELECT COUNT(*) FROM ({query})", *values)
            self._lengths = dict([*self._lengths.items()][-_LENGTHS_KEPT:]) | {(query, *values): length}
        return length

    def _counted(self, kind: str) -> dict[str, int]:
        return dict(self._rows("SELECT key, count FROM counts WHERE kind = ?", kind))

    def _rows(self, query: str, *values: object) -> list[Any]:
        try:
            with self._lock:
                return self._database.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise StoreError(
                f"{self.path}: the index is damaged, and can be deleted: {cause_of(error)}"
            ) from error


def _under(beginning: str) -> tuple[str, str]:
    return beginning, beginning + _LAST
