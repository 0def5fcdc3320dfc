"""The works and classes that an update knows of, as they stand after each of its records."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from sqlite3 import Row

from marc2rdf.files.scratch import DiskSet, scratch_database
from marc2rdf.mapping.mapper import Identity
from marc2rdf.rdf.iris import Iris, without_variant
from marc2rdf.rdf.terms import DCTERMS, SKOS
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import stored
from marc2rdf.updates.incoming import IncomingRecords, spellings_of, split_oai_identifier

# `plain_iri` is the IRI without the mark of a duplicate, so that a record finds its duplicates too.
_SCHEMA = f"""
    CREATE TABLE records ({", ".join(Identity._fields)}, plain_iri, is_own, number, input_number, stands_for, UNIQUE (iri));
    CREATE INDEX records_by_plain_iri ON records (plain_iri);
    CREATE INDEX records_by_id ON records (id);
    CREATE INDEX records_by_oai_identifier ON records (oai_identifier);
"""
_INSERT = f"""
    INSERT OR IGNORE INTO records
    VALUES ({", ".join(f":{name}" for name in Identity._fields)}, :plain_iri, :is_own, :number, :input_number, :stands_for)
"""
_CANDIDATES = """
    SELECT * FROM records
    WHERE plain_iri = :iri OR id = NULLIF(:id, '') OR oai_identifier = NULLIF(:oai_identifier, '')
"""


@dataclass(frozen=True, kw_only=True)
class KnownRecord:
    """A work or a class that is in the graph, or that came earlier in the update."""

    identity: Identity
    is_own: bool
    """Whether it has the IRI that this run's options would give it. If not, it is of another catalogue."""
    number: int | None = None
    """Its number among the incoming records, or None if it is the stored record."""
    input_number: int | None = None
    """Which input it came from, or None if it is the stored record."""
    stands_for: int = 1
    """How many stored records it is or has replaced. They are what the summary counts."""


class KnownRecords:
    """The part of the graph that an update concerns, as a table on disk.

    It starts with the stored records that `look_up` finds. The planner then takes records out and puts
    records in, so that at the end the table says what the graph should hold.
    """

    def __init__(self, iris: Iris) -> None:
        self._iris = iris
        self._database = scratch_database(_SCHEMA)
        self._database.row_factory = Row
        self.outgoing = DiskSet()
        """The IRIs of the stored records that have been taken out."""

    def look_up(self, graph: Queryable, incoming: IncomingRecords) -> None:
        """Add the stored records that share an id, a notation or an OAI identifier with an incoming one."""
        ids_in_headers = (split_oai_identifier(header)[1] for header in incoming.bare_oai_identifiers())
        padded_ids = itertools.chain.from_iterable(map(spellings_of, incoming.listed_ids()))
        searches = [
            (DCTERMS.identifier, incoming.distinct("id")),
            (DCTERMS.identifier, ids_in_headers),
            (DCTERMS.identifier, padded_ids),
            (SKOS.notation, incoming.distinct("notation")),
            (DCTERMS.source, incoming.distinct("oai_identifier")),
        ]
        found = [stored.records_with(graph, predicate, values) for predicate, values in searches]
        # A BIBFRAME work keeps its IRI, even if the catalogue has given it another id.
        found.append(stored.works_named(graph, incoming.derived_iris()))
        for identity in itertools.chain.from_iterable(found):
            self.add(KnownRecord(identity=identity, is_own=self.is_own(identity)))

    def is_own(self, identity: Identity) -> bool:
        """Return whether a record has the IRI that this run's options would give it."""
        if identity.scheme is not None:
            return self._iris.could_name_class(identity.iri)
        if not identity.iri or identity.is_derived:
            return True
        work_iri, _ = self._iris.work(identity.id)
        return work_iri == without_variant(identity.iri)

    def add(self, record: KnownRecord) -> None:
        """Add a record, unless one with its IRI is known already."""
        row = record.identity._asdict() | {
            "plain_iri": without_variant(record.identity.iri),
            "is_own": record.is_own,
            "number": record.number,
            "input_number": record.input_number,
            "stands_for": record.stands_for,
        }
        self._database.execute(_INSERT, row)

    def remove(self, record: KnownRecord) -> None:
        """Take a record out."""
        self._database.execute("DELETE FROM records WHERE iri = ?", (record.identity.iri,))
        if record.number is None:
            self.outgoing.add(record.identity.iri)

    def candidates(self, identity: Identity) -> list[KnownRecord]:
        """Return the records that share their IRI, id or OAI identifier with a record."""
        return [_record_from(row) for row in self._database.execute(_CANDIDATES, identity._asdict())]

    def namesakes(self) -> Iterator[Identity]:
        """Yield the records that have an id, but not the IRI that this run would give them."""
        for row in self._database.execute("SELECT * FROM records WHERE NOT is_own AND id != ''"):
            yield _record_from(row).identity

    def arrivals(self) -> Iterator[int]:
        """Yield, in order, the numbers of the incoming records that nothing has replaced."""
        for row in self._database.execute("SELECT number FROM records WHERE number NOT NULL ORDER BY number"):
            yield row["number"]

    def count_replaced(self) -> int:
        """Return how many stored records those incoming records have replaced."""
        (count,) = self._database.execute(
            "SELECT TOTAL(stands_for) FROM records WHERE number NOT NULL"
        ).fetchone()
        return int(count)

    def close(self) -> None:
        """Delete the table from disk."""
        self._database.close()
        self.outgoing.close()


def _record_from(row: Row) -> KnownRecord:
    return KnownRecord(
        identity=Identity._make(row[name] for name in Identity._fields),
        is_own=bool(row["is_own"]),
        number=row["number"],
        input_number=row["input_number"],
        stands_for=row["stands_for"],
    )
