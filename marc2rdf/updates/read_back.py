"""Checking that a graph is what a run meant it to be, by reading back every subject that the run touched.

A server may answer "200 OK" and still have stored only part of what it was sent. So success is never taken
from a reply, only from this check.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from typing import IO, Any, TypeAlias

from pyoxigraph import Literal, RdfFormat, parse

from marc2rdf.files.scratch import DiskSet, scratch_database
from marc2rdf.rdf.terms import XSD, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import TermRow, in_groups, rows_for
from marc2rdf.updates.removal import Removal

# A triple in the form in which it is compared: its subject, and its predicate and object as one string.
_Comparable: TypeAlias = tuple[Term, str]

_SCHEMA = "CREATE TABLE expected (subject, statement, PRIMARY KEY (subject, statement)) WITHOUT ROWID"
_MAX_EXAMPLE_CHARACTERS = 300
_BOOLEANS_AS_NUMBERS = {"true": "1", "false": "0"}
# The endings of XML Schema's numeric types, as in `nonNegativeInteger` and `unsignedShort`.
_NUMERIC_TYPES = ("boolean", "decimal", "double", "float", "int", "integer", "long", "short", "byte")


class ReadBackCheck:
    """What a graph should say about some subjects after a run. It is kept on disk.

        check = ReadBackCheck(changes.triples)
        check.expect_rest(graph, changes.removal)  # Only in an update, and before the graph is changed.
        ...                                        # Change the graph.
        problem = check.difference(graph) or check.difference_in_size(size_before, size_after)

    The cost is in proportion to the change, and not to the graph.
    """

    def __init__(self, triples: IO[bytes]) -> None:
        """Expect the triples in a file of N-Triples."""
        self._database = scratch_database(_SCHEMA)
        self._touched = DiskSet()
        # Triples about blank nodes, which cannot be asked for by name, and so are only counted.
        self._about_blank_nodes = DiskSet()
        self._touched_triples_before = 0
        self._touched_triples_after = 0
        self.leaving_count = 0
        """The number of stored triples that an update deletes, once `expect_rest` has been called."""

        triples.seek(0)
        self.count = self._expect(parse(triples, RdfFormat.N_TRIPLES, lenient=True))
        """The number of different triples in the file. Literals of equal value count as one."""
        named_subjects = self._database.execute(
            "SELECT DISTINCT subject FROM expected WHERE subject LIKE '<%'"
        )
        self._touched.update(subject for (subject,) in named_subjects)

    def expect_rest(self, graph: Queryable, removal: Removal) -> None:
        """Also expect what the touched subjects already have and are to keep. Call this before an update."""
        quads = parse("\n".join(removal.triples), RdfFormat.N_TRIPLES)
        deleted = {_comparable(quad) for quad in quads}
        self._touched.update(removal.subjects())
        self._touched.update(subject for subject, _ in deleted)
        self._touched_triples_before += removal.blank_triple_count
        self.leaving_count += removal.blank_triple_count
        for subjects in in_groups(self._touched):
            stored = _triples_of(graph, subjects)
            self._touched_triples_before += len(stored)
            cleared = set(filter(removal.clears, subjects))
            kept = [row for row in stored if str(row[0]) not in cleared and _comparable(row) not in deleted]
            self._expect(kept)
            self.leaving_count += len(stored) - len(kept)

    def difference(self, graph: Queryable) -> str | None:
        """Read the touched subjects back. Return how they differ from what is expected, or None if they do not."""
        missing_count = 0
        extra_count = 0
        example = ""
        for subjects in in_groups(self._touched):
            stored = _triples_of(graph, subjects)
            self._touched_triples_after += len(stored)
            found = set(map(_comparable, stored))
            expected = self._expected_of(subjects)
            if found == expected:
                continue
            missing = _without_blank_labels(expected) - _without_blank_labels(found)
            extra = _without_blank_labels(found) - _without_blank_labels(expected)
            missing_count += missing.total()
            extra_count += extra.total()
            if not example and (missing or extra):
                example = min(missing or extra)[:_MAX_EXAMPLE_CHARACTERS]
        if not example:
            return None
        return f"{missing_count:,} triples are missing and {extra_count:,} are left over, such as {example}"

    def difference_in_size(self, before: int, after: int) -> str | None:
        """Tell from the graph's size whether an untouched subject has changed. Call `difference` first."""
        about_named_nodes = before - self._touched_triples_before + self._touched_triples_after
        # A store may or may not merge literals of equal value, so the blank nodes give a range.
        (merged,) = self._database.execute("SELECT COUNT(*) FROM expected WHERE subject >= '_'").fetchone()
        smallest = about_named_nodes + merged
        largest = about_named_nodes + len(self._about_blank_nodes)
        if smallest <= after <= largest:
            return None
        return f"the graph has {after:,} triples where it should have {smallest:,}"

    def close(self) -> None:
        """Delete what was kept on disk."""
        self._database.close()
        self._touched.close()
        self._about_blank_nodes.close()

    def _expect(self, triples: Iterable[Any]) -> int:
        """Expect some triples, and return how many of them were not expected already."""
        added = 0
        for group in in_groups(triples):
            rows = [_comparable(triple) for triple in group]
            added += self._database.executemany("INSERT OR IGNORE INTO expected VALUES (?, ?)", rows).rowcount
            self._about_blank_nodes.update(_about_blank_nodes(group, rows))
        return added

    def _expected_of(self, subjects: list[Term]) -> set[_Comparable]:
        """Return what is expected of some touched subjects that follow one another in sorted order."""
        query = "SELECT subject, statement FROM expected WHERE subject BETWEEN ? AND ?"
        return set(self._database.execute(query, (subjects[0], subjects[-1])))


def _triples_of(graph: Queryable, subjects: list[Term]) -> list[TermRow]:
    return rows_for(graph, subjects, "?p ?o", "?key ?p ?o")


def _about_blank_nodes(triples: list[Any], rows: list[_Comparable]) -> Iterator[str]:
    for triple, (subject, _) in zip(triples, rows, strict=True):
        if subject.startswith("_:"):
            yield str(triple)


def _comparable(triple: Any) -> _Comparable:
    """Return a parsed quad, or a row of three terms, in the form in which it is compared."""
    value = str(triple[2])
    is_typed_literal = value[0] == '"' and value[-1] == ">"
    if is_typed_literal:
        value = _canonical(triple[2])
    return str(triple[0]), f"{triple[1]} {value}"


def _canonical(literal: Literal) -> str:
    """Write a typed literal in one way for each value, since a store may keep the value and not the spelling.

    So `"01"^^xsd:integer` equals `"1"^^xsd:int`, and a time equals the same moment in another zone.
    """
    type_name = literal.datatype.value.removeprefix(XSD.iri)
    is_numeric = literal.datatype.value.startswith(XSD.iri) and type_name.lower().endswith(_NUMERIC_TYPES)
    spelling = literal.value.strip()
    with suppress(ArithmeticError, ValueError):  # A literal that is not of its type is compared as written.
        if type_name in ("double", "float"):
            spelling = f"{float(spelling):g}"  # Virtuoso gives six digits.
        if is_numeric:
            number = Decimal(_BOOLEANS_AS_NUMBERS.get(spelling, spelling))
            return str(number.normalize() + 0)  # Adding 0 turns -0 into 0.
        if type_name in ("dateTime", "dateTimeStamp"):
            moment = datetime.fromisoformat(spelling)
            if moment.tzinfo:
                moment = moment.astimezone(UTC)
            return moment.isoformat()
    return str(literal)


def _without_blank_labels(triples: set[_Comparable]) -> Counter[str]:
    """Count triples with every blank object written as `[]`, since a store labels blank nodes as it likes."""
    counts: Counter[str] = Counter()
    for subject, statement in triples:
        predicate, _, value = statement.partition(" ")
        if value.startswith("_:"):
            value = "[]"
        counts[f"{subject} {predicate} {value}"] += 1
    return counts
