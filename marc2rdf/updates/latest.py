"""The last state of each record in an update, whose files may hold it several times."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.mapping.mapper import Identity
from marc2rdf.pipeline.converter import CONVERTED, Outcome
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.terms import SKOS
from marc2rdf.scratch import scratch_database
from marc2rdf.updates.rdf_records import split_records

_SCHEMA = """
    CREATE TABLE states (iri, id, notation, scheme, is_deletion, file, tags, triples);
    CREATE INDEX by_iri ON states (iri) WHERE triples IS NOT NULL;
    CREATE INDEX by_id ON states (id) WHERE triples IS NOT NULL AND scheme IS NOT NULL;
"""
# Within one file, two classes with one id are a slip and not a renumbering.
_EARLIER = """
    SELECT rowid, iri, id, notation, scheme FROM states WHERE triples IS NOT NULL AND iri = :iri UNION
    SELECT rowid, iri, id, notation, scheme FROM states
    WHERE triples IS NOT NULL AND scheme IS NOT NULL AND id = :id AND id != '' AND (file != :file OR :is_deletion)
"""


class Change(NamedTuple):
    """A record in an update."""

    identity: Identity
    is_deletion: bool
    """Also for a record that has lost its last field."""
    brings_triples: bool = False
    """False also for a record that a later one in the update replaces."""

    def earlier_selves(self, candidates: Iterable[Identity]) -> list[Identity]:
        """Pick what the record replaces or removes, among those that have its IRI or its id."""
        own, candidates = self.identity, list(candidates)
        # A class that has taken over a number outlives the deletion of the one that had it.
        if self.is_deletion and own.id:
            candidates = [each for each in candidates if each.id in (own.id, "")]
        same_iri = [each for each in candidates if without_variant(each.iri) == own.iri]
        # A class that is renumbered or deleted is known by its id, unless others in its edition share that.
        # A deletion is often bare, and does not name the edition.
        is_bare = self.is_deletion and own.scheme == ""
        classes = [each for each in candidates if each.scheme is not None and own.id and each.id == own.id]
        same_id = [each for each in classes if is_bare or each.scheme == own.scheme]
        is_unique = len({without_variant(each.iri) for each in same_id}) == 1
        return list(dict.fromkeys(same_iri + same_id)) if is_unique else same_iri


class Latest:
    """Every record of an update. One that a later record replaces keeps its identity, but not its triples."""

    def __init__(self, summary: Summary) -> None:
        self._summary = summary
        self._states = scratch_database(_SCHEMA)

    def add_outcomes(self, file: str, outcomes: list[Outcome]) -> None:
        """Take converted records."""
        for outcome in outcomes:
            if outcome.identity:
                change = Change(outcome.identity, is_deletion=outcome.status != CONVERTED)
                self._add(change, file, " ".join(outcome.tags), outcome.triples or None)

    def add_rdf(self, file: str, ntriples: bytes) -> bytes:
        """Take the works and classes in some RDF, and give back the triples that belong to none."""
        records, rest = split_records(ntriples)
        for identity, triples in records:
            self._add(Change(identity, is_deletion=False), file, None, triples)
        return rest

    def triples(self, scheme_triples: bytes) -> Iterator[bytes]:
        """Give the triples of the last states, and then what is still true of their schemes."""
        tops = set()
        for iri, triples in self._states.execute("SELECT iri, triples FROM states WHERE triples IS NOT NULL"):
            yield triples
            if SKOS.topConceptOf.encode() in triples:
                tops.add(f"<{iri}> .\n".encode())
        for line in scheme_triples.splitlines(keepends=True):
            _, predicate, value = line.split(b" ", 2)
            if predicate == SKOS.hasTopConcept.encode() and value not in tops:
                self._summary.triples -= 1
            else:
                yield line

    def changes(self) -> list[Change]:
        """List every state, since each may have an earlier self in the store."""
        rows = self._states.execute(
            "SELECT DISTINCT iri, id, notation, scheme, is_deletion, triples IS NOT NULL FROM states"
        )
        return [Change(Identity(*identity), bool(deletes), bool(stays)) for *identity, deletes, stays in rows]

    def close(self) -> None:
        """Forget everything."""
        self._states.close()

    def _add(self, change: Change, file: str, tags: str | None, triples: bytes | None) -> None:
        own = change.identity
        found = self._states.execute(
            _EARLIER, own._asdict() | {"file": file, "is_deletion": change.is_deletion}
        )
        rows = {Identity(*identity): row for row, *identity in found}
        for earlier in change.earlier_selves(rows):
            self._supersede(rows[earlier])
        state = (*own, change.is_deletion, file, tags, triples)
        self._states.execute("INSERT INTO states VALUES (?, ?, ?, ?, ?, ?, ?, ?)", state)

    def _supersede(self, row: int) -> None:
        ((tags, triples),) = self._states.execute("SELECT tags, triples FROM states WHERE rowid = ?", (row,))
        self._states.execute("UPDATE states SET triples = NULL WHERE rowid = ?", (row,))
        self._summary.triples -= triples.count(b"\n")
        if tags is not None:  # RDF is counted in triples alone.
            self._summary.converted -= 1
            self._summary.passed_over["superseded"] += 1
            self._summary.fields.subtract(tags.split())
