"""Reading a store's index: search, shelves, counts, and the nodes that a question starts from.

SPARQL cannot find a text by its beginning or its words, or count, without passing over the whole graph. The index
can. It holds nothing that the graph lacks, so it can always be built again. `entries` describes its tables, and
`indexing` when it is written.
"""

import re
import sqlite3
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

from marc2rdf.errors import StoreError
from marc2rdf.numbers import sudoc
from marc2rdf.sparql.index import Counts, Listing, Selection
from marc2rdf.sparql.kinds import ValueKind
from marc2rdf.sparql.parameters import END_OF_KEYS
from marc2rdf.store import selections
from marc2rdf.store.entries import bare_number, fold_for_search
from marc2rdf.store.index_file import LAST_CHARACTER, SHELF_ORDER, IndexFile, prefix_range

# The format of the file. An index of another version counts as missing.
VERSION = 2

_IS_ON_SHELF = "stem != '' AND NOT is_cancelled"
_LETTERS = re.compile(r"[^\W\d_]+")
# Ranking reads every match, so more than these come in the order in which they were loaded.
_MAX_RANKED_MATCHES = 2000
_MAX_SEARCH_WORDS = 10
# A shorter word would be the beginning of too many, so it must match whole.
_MIN_PREFIX_LENGTH = 3
# In a graph with more subjects, a hint is not worth a pass over it.
_MAX_SUBJECTS_SEARCHED_FOR_HINT = 200_000
_MAX_CANCELLED_CANDIDATES = 1000


class SearchHit(NamedTuple):
    """The IRI of a work or a class, and the number by which it was found, if any."""

    owner: str
    label: str = ""
    is_cancelled: bool = False


class Index:
    """An open index, which threads may share. It is the `QuestionIndex` of the embedded store.

    The file does not change while its generation is current, so what is read from it is cached.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = IndexFile(path)

    @classmethod
    def open_if_usable(cls, path: Path) -> Self | None:
        """Open an index, or return None if it is missing, damaged or of another version."""
        try:
            index = cls(path)
            if index._file.rows("PRAGMA user_version") != [(VERSION,)]:
                return None
            index._counts_of_kind("all")  # Reading a table shows damage that the file's header does not.
        except (sqlite3.Error, StoreError):
            return None
        return index

    @cached_property
    def totals(self) -> dict[str, int]:
        """How many `subjects`, `works`, `classes` with a record and `unschemed` numbers there are. A zero is left out."""
        return self._counts_of_kind("all")

    @property
    def unschemed_count(self) -> int:
        """How many current document numbers have no scheme."""
        return self.totals.get("unschemed", 0)

    @cached_property
    def stems(self) -> dict[str, int]:
        """How many current numbers each SuDoc stem has."""
        return self._counts_of_kind("stem")

    @cached_property
    def counts(self) -> Counts:
        """What a dataset's description counts."""
        return Counts(
            classes=self._counts_by_iri("class"),
            properties=self._counts_by_iri("property"),
            subjects=self.totals.get("subjects", 0),
        )

    def call_numbers(self, typed: str, whole: bool = False) -> Listing[SearchHit]:
        """Return the document numbers that a search finds, in shelf order, cancelled ones included.

        With `whole`, they are the numbers that equal what was typed. Otherwise they are those that file under it:
        "A 13" finds A 13.2 and not A 135. If none does, they are those with the same first letters and digits,
        whatever their punctuation.
        """
        if whole:
            return self._numbers_where("key IN (?, ?)", [sudoc.sort_key(typed), sudoc.natural_key(typed)])
        filed_under = self._numbers_filed_under(typed)
        bare = bare_number(typed)
        agency = _LETTERS.match(bare)
        if len(filed_under) > 0 or not agency:
            return filed_under
        # The column `bare` has no index for current numbers, so only the agency's keys are read.
        start = sudoc.start_of_keys(agency[0])
        return self._numbers_where(
            "key BETWEEN ? AND ? AND bare BETWEEN ? AND ?", [start, start + END_OF_KEYS, *prefix_range(bare)]
        )

    def at_stem(self, stem: str) -> Listing[SearchHit]:
        """Return the current numbers of a stem, in shelf order."""
        start = sudoc.start_of_keys(stem.removesuffix(":") + ":")
        return self._numbers_where(
            f"key BETWEEN ? AND ? AND stem = ? AND {_IS_ON_SHELF}", [start, start + END_OF_KEYS, stem]
        )

    def neighbours(self, key: str, owner: str, count: int) -> tuple[list[SearchHit], list[SearchHit]]:
        """Return up to `count` numbers of other works just before a work's number on the shelf, and just after."""
        other_works = f"SELECT owner, label FROM numbers WHERE owner != ?2 AND {_IS_ON_SHELF}"
        backwards = f"{other_works} AND (key, owner) < (?1, ?2) ORDER BY key DESC, owner DESC LIMIT ?3"
        forwards = f"{other_works} AND (key, owner) > (?1, ?2) ORDER BY key, owner LIMIT ?3"
        before = [SearchHit(*row) for row in reversed(self._file.rows(backwards, [key, owner, count]))]
        after = [SearchHit(*row) for row in self._file.rows(forwards, [key, owner, count])]
        return before, after

    def notations(self, beginning: str, whole: bool = False) -> Listing[SearchHit]:
        """Return the classes and works with a number that begins so, or with `whole`, that is exactly so.

        These are the numbers outside 086, such as Dewey numbers and their components. Under each number, a class
        comes before the works that use it.
        """
        bounds = (beginning, beginning) if whole else prefix_range(beginning)
        query = "SELECT owner, MIN(label) AS first FROM notations WHERE label BETWEEN ? AND ? GROUP BY owner"
        # Only a class is the node of its own number.
        return self._file.listing(SearchHit, query, bounds, order="first, NOT MAX(owner = node), owner")

    def components(self, beginning: str) -> list[tuple[str, str]]:
        """Return the labels of the components in use that begin so, each with the IRI of one node that has it."""
        query = """
            SELECT label, MIN(node) FROM notations JOIN components USING (node)
            WHERE label BETWEEN ? AND ? GROUP BY label"""
        return self._file.rows(query, prefix_range(beginning))

    def titles(self, typed: str) -> Listing[SearchHit]:
        """Return the works and classes whose title or caption has all the typed words, or words that begin so."""
        expression = _match_expression(typed)
        matches = "SELECT rowid FROM words WHERE words MATCH ?"
        total = self._file.count(matches, [expression]) if expression else 0
        order = "rank" if total <= _MAX_RANKED_MATCHES else "rowid"
        # The page is cut out first, so that only its own IRIs are looked up.
        query = f"""
            SELECT (SELECT iri FROM records WHERE id = found.rowid)
            FROM ({matches} ORDER BY {order} LIMIT ? OFFSET ?) AS found"""

        def window(limit: int, offset: int) -> list[SearchHit]:
            return [SearchHit(iri) for (iri,) in self._file.rows(query, [expression, limit, offset])]

        return Listing(total, window)

    def values_beginning(self, kind: ValueKind, beginning: str) -> list[str] | None:
        """Return the graph's values of a kind that begin with some text, or None to have the graph searched.

        For a kind that the index does not hold, a graph that is too large to search gets an empty list.
        """
        if kind in self._stems_by_division:
            return [symbol for symbol in self._stems_by_division[kind] if symbol.startswith(beginning)]
        if kind is ValueKind.COMPONENT:
            return [label for label, _ in self.components(beginning)]
        if kind is ValueKind.CANCELLED_NUMBER:
            query = "SELECT DISTINCT label FROM numbers WHERE is_cancelled AND bare BETWEEN ? AND ? LIMIT ?"
            rows = self._file.rows(query, [*prefix_range(bare_number(beginning)), _MAX_CANCELLED_CANDIDATES])
            return [label for (label,) in rows]
        if self.totals.get("subjects", 0) > _MAX_SUBJECTS_SEARCHED_FOR_HINT:
            return []
        return None

    def select_nodes(
        self, selection: Selection, values: Mapping[ValueKind, Sequence[str]]
    ) -> Listing[str] | None:
        """Return the IRIs of the nodes that the parameters' values select, or None if they narrow nothing."""
        if ValueKind.OCLC_NUMBER in values:  # The graph finds one number as quickly as the index would.
            return None
        if ValueKind.CALL_NUMBER in values:
            is_alone = len(values) == 1
            return selections.call_numbers(self._file, values[ValueKind.CALL_NUMBER]) if is_alone else None
        if selection is Selection.SHELVED_NUMBERS and values:
            return selections.shelved_numbers(self._file, self.stems, self._stems_by_division, values)
        if selection is Selection.CANCELLED_NUMBERS and ValueKind.CANCELLED_NUMBER in values:
            return selections.cancelled_numbers(self._file, values[ValueKind.CANCELLED_NUMBER])
        if selection is Selection.COMPONENTS and ValueKind.COMPONENT in values:
            return selections.components_under(self._file, values[ValueKind.COMPONENT])
        return None

    @cached_property
    def _stems_by_division(self) -> selections.StemsByDivision:
        return selections.group_stems(list(self.stems))

    def _numbers_filed_under(self, typed: str) -> Listing[SearchHit]:
        # A 950 may have been filed as a year or as a number, so both places are read.
        as_year = sudoc.start_of_keys(typed)
        as_number = sudoc.start_of_keys(typed, sudoc.years_in(typed)[:1])
        starts = sorted({as_year, as_number})
        # Letters at the end of a book number may be the beginning of a word: ":F" finds ":FO 1".
        ends_within_word = ":" in typed and typed[-1].isalpha()
        end = LAST_CHARACTER if ends_within_word else END_OF_KEYS
        bounds: list[str] = []
        for start in starts:
            bounds += [start, start + end]
        return self._numbers_where(" OR ".join("key BETWEEN ? AND ?" for _ in starts), bounds)

    def _numbers_where(self, condition: str, values: Sequence[str]) -> Listing[SearchHit]:
        query = f"SELECT owner, label, is_cancelled FROM numbers WHERE {condition}"
        return self._file.listing(SearchHit, query, values, order=SHELF_ORDER)

    def _counts_of_kind(self, kind: str) -> dict[str, int]:
        return dict(self._file.rows("SELECT key, count FROM counts WHERE kind = ?", [kind]))

    def _counts_by_iri(self, kind: str) -> dict[str, int]:
        """Return the counts of the terms that are IRIs. In other people's RDF, a type may be a blank node."""
        counts = self._counts_of_kind(kind)
        return dict(sorted((term[1:-1], count) for term, count in counts.items() if term.startswith("<")))


def _match_expression(typed: str) -> str:
    """Return a search in FTS5's syntax: `U.S. forest` gives `"U S" "forest"*`.

    Only letters and digits get through, and in quotation marks, so nothing that is typed can be an operator.
    """
    phrases = []
    for typed_word in typed.split()[:_MAX_SEARCH_WORDS]:
        words = re.findall(r"\w+", fold_for_search(typed_word))
        if not words:
            continue
        phrase = f'"{" ".join(words)}"'
        if len(words[-1]) >= _MIN_PREFIX_LENGTH:
            phrase += "*"
        phrases.append(phrase)
    return " ".join(phrases)
