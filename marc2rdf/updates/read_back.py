"""Showing that a graph is what a run meant, by reading back every subject that the run touched."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal
from typing import IO, Any

from pyoxigraph import Literal, RdfFormat, parse

from marc2rdf.files.scratch import scratch_database, writing_scratch
from marc2rdf.rdf.terms import XSD, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import TermRow, in_groups, rows_for
from marc2rdf.updates.removal import Removal

_SCHEMA = """
    CREATE TABLE meant (subject, statement, PRIMARY KEY (subject, statement)) WITHOUT ROWID;
    CREATE TABLE touched (subject PRIMARY KEY) WITHOUT ROWID;
    CREATE TABLE unnamed (triple PRIMARY KEY) WITHOUT ROWID;
"""
_TRUTHS = {"true": "1", "false": "0"}
_NUMERIC = ("boolean", "decimal", "double", "float", "int", "integer", "long", "short", "byte")


class ReadBackCheck:
    """What a graph is meant to say of some subjects, kept on disk."""

    def __init__(self, triples: IO[bytes]) -> None:
        """Expect these N-Triples."""
        self._database = scratch_database(_SCHEMA)
        self._before = self._found = 0
        with writing_scratch():
            triples.seek(0)
            self.count = self._expect(parse(triples, RdfFormat.N_TRIPLES, lenient=True))
            """How many they are, where literals of equal value count once."""
            self._database.execute(
                "INSERT INTO touched SELECT DISTINCT subject FROM meant WHERE subject LIKE '<%'"
            )

    def expect_rest(self, graph: Queryable, removal: Removal) -> None:
        """Before an update, read what the touched subjects have and are to keep."""
        retracted = {_key(*quad.triple) for quad in parse("\n".join(removal.triples), RdfFormat.N_TRIPLES)}
        with writing_scratch():
            for subjects in (removal.subjects(), (subject for subject, _ in retracted)):
                self._database.executemany("INSERT OR IGNORE INTO touched VALUES (?)", zip(subjects))
            for group in self._groups():
                rows, cleared = _read(graph, group), set(filter(removal.clears, group))
                self._before += len(rows)
                self._expect(
                    row for row in rows if str(row[0]) not in cleared and _key(*row) not in retracted
                )

    def difference(self, graph: Queryable) -> str | None:
        """Say how the graph differs in the touched subjects, if it does."""
        missing = left_over = 0
        example = ""
        for group in self._groups():
            rows = _read(graph, group)
            self._found += len(rows)
            meant = self._database.execute(
                "SELECT * FROM meant WHERE subject BETWEEN ? AND ?", (group[0], group[-1])
            )
            wanted, found = set(meant), {_key(*row) for row in rows}
            if wanted != found:
                ours, theirs = _without_labels(wanted), _without_labels(found)
                missing, left_over = missing + (ours - theirs).total(), left_over + (theirs - ours).total()
                example = example or next(iter(sorted(ours - theirs) + sorted(theirs - ours)), "")
        if not example:
            return None
        return f"{missing:,} triples are missing and {left_over:,} are left over, such as {example[:300]}"

    def difference_in_size(self, before: int, after: int) -> str | None:
        """Once the touched subjects are right, tell from the graph's size whether any other has changed."""
        # Blank nodes cannot be asked for by name, so they are only counted.
        ((fewest,),) = self._database.execute("SELECT COUNT(*) FROM meant WHERE subject >= '_'")
        ((most,),) = self._database.execute("SELECT COUNT(*) FROM unnamed")
        named = before - self._before + self._found
        if named + fewest <= after <= named + most:
            return None
        return f"the graph has {after:,} triples where it should have {named + fewest:,}"

    def close(self) -> None:
        """Forget everything."""
        self._database.close()

    def _groups(self) -> Iterable[list[Term]]:
        return in_groups(term for (term,) in self._database.execute("SELECT * FROM touched ORDER BY subject"))

    def _expect(self, triples: Iterable[Any]) -> int:
        added = 0
        for group in in_groups(triples):
            keys = [_key(triple[0], triple[1], triple[2]) for triple in group]
            added += self._database.executemany("INSERT OR IGNORE INTO meant VALUES (?, ?)", keys).rowcount
            unnamed = [str(triple) for triple, key in zip(group, keys, strict=True) if key[0][0] == "_"]
            self._database.executemany("INSERT OR IGNORE INTO unnamed VALUES (?)", zip(unnamed))
        return added


def _read(graph: Queryable, subjects: list[Term]) -> list[TermRow]:
    return rows_for(graph, subjects, "?p ?o", "?key ?p ?o")


def _key(subject: Any, predicate: Any, value: Any) -> tuple[Term, str]:
    written = str(value)
    is_typed = written[0] == '"' and written[-1] == ">"
    return str(subject), f"{predicate} {_by_value(value) if is_typed else written}"


def _by_value(literal: Literal) -> str:
    """Write a typed literal in one way for each value, since a store may keep only the value."""
    kind, written = literal.datatype.value.removeprefix(XSD.iri), literal.value.strip()
    with suppress(ArithmeticError, ValueError):
        if kind in ("double", "float"):  # Virtuoso gives six digits.
            written = f"{float(written):g}"
        if kind.lower().endswith(_NUMERIC) and ":" not in kind:
            return str(Decimal(_TRUTHS.get(written, written)).normalize() + 0)
        if kind in ("dateTime", "dateTimeStamp"):
            moment = datetime.fromisoformat(written)
            return (moment.astimezone(UTC) if moment.tzinfo else moment).isoformat()
    return str(literal)


def _without_labels(keys: set[tuple[Term, str]]) -> Counter[str]:
    """Count triples, with every blank node alike, since a store names those as it likes."""
    parts = ((subject, *said.split(" ", 1)) for subject, said in keys)
    return Counter(f"{s} {p} {'[]' if o.startswith('_:') else o}" for s, p, o in parts)
