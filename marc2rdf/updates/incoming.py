"""The records of an update, from MARC or from RDF, kept on disk in the order in which they came."""

import pickle
import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Literal, NamedTuple

from marc2rdf.files.scratch import scratch_database
from marc2rdf.mapping.mapper import Identity
from marc2rdf.pipeline.converter import CONVERTED, DELETED, LISTED, Outcome

_SCHEMA = """
    CREATE TABLE records (
        number INTEGER PRIMARY KEY, input_number, iri, id, notation, oai_identifier, is_derived, action, changed_at, pickled
    );
    CREATE INDEX records_by_iri ON records (iri);
    CREATE INDEX records_by_id ON records (id);
    CREATE INDEX records_by_oai_identifier ON records (oai_identifier);
"""
_INSERT = """
    INSERT INTO records (input_number, iri, id, notation, oai_identifier, is_derived, action, changed_at, pickled)
    VALUES (:input_number, :iri, :id, :notation, :oai_identifier, :is_derived, :action, :changed_at, :pickled)
"""
# Ids are padded to a fixed width: 9 digits at GPO and in Aleph, and seldom more than 12 elsewhere.
_MAX_PADDED_DIGITS = 16
# Some systems write a 005 of zeros, which says nothing.
_TIMESTAMP = re.compile(r"[12]\d{13}")


class Action(Enum):
    """What a record in an update asks for."""

    STORE = "store"
    """The record has triples, which take the place of its earlier self."""
    DELETE = "delete"
    """The record's leader says that it is deleted."""
    DELETE_BY_HEADER = "delete by header"
    """An OAI-PMH header says that a record is deleted. Nothing names the record but its OAI identifier."""
    DELETE_BY_ID = "delete by id"
    """A list of deletions has the record's id, perhaps without its leading zeros, and nothing else."""
    WITHDRAW = "withdraw"
    """The record gives no triples. If an earlier version did, that version must go; if not, all is well."""


@dataclass(frozen=True, kw_only=True)
class IncomingRecord:
    """One record of an update: what it asks for, how it is known, and the triples that it brings."""

    action: Action
    identity: Identity
    file: str
    position: int
    name: str
    """What messages call the record."""
    is_marc: bool
    """False for a work or class that was found in RDF. The summary counts only its triples."""
    owns_oai_identifier: bool
    """Whether the OAI identifier names this record alone, so that it can find the record's earlier self."""
    may_lack_fields: bool = False
    """Whether the record is so damaged that it must not replace or remove another."""
    changed_at: str = ""
    """The first fourteen digits of its 005, `yyyymmddhhmmss`, or empty if it has none."""
    triples: bytes = b""
    tags: tuple[str, ...] = ()
    """One tag for each MARC field that was converted."""
    shared_triples: str = ""
    """N-Triples that describe what the record shares with others, such as its scheme."""
    stems: tuple[str, ...] = ()
    """The SuDoc stems that have yet to be described."""

    @classmethod
    def from_outcome(cls, file: str, outcome: Outcome) -> "IncomingRecord | None":
        """Return what a MARC record means for an update, or None if it can change nothing."""
        identity = outcome.identity
        if identity is None:
            return None
        if not (identity.iri or identity.oai_identifier or outcome.status == DELETED):
            return None
        return cls(
            action=_action_of(outcome, identity),
            identity=identity,
            file=file,
            position=outcome.position,
            name=outcome.name,
            is_marc=True,
            owns_oai_identifier=not outcome.shares_header,
            may_lack_fields=outcome.may_lack_fields,
            changed_at=_timestamp_in(outcome.changed_at),
            triples=outcome.triples,
            tags=tuple(outcome.tags),
            shared_triples=outcome.scheme_triples,
            stems=outcome.stems,
        )

    @property
    def triple_count(self) -> int:
        """The number of the record's own triples."""
        return self.triples.count(b"\n")


def _timestamp_in(field_005: str) -> str:
    match = _TIMESTAMP.match(field_005.strip())
    return match[0] if match else ""


def _action_of(outcome: Outcome, identity: Identity) -> Action:
    if outcome.status == CONVERTED:
        return Action.STORE
    if outcome.status == LISTED:
        return Action.DELETE_BY_ID
    if outcome.status == DELETED and identity.iri:
        return Action.DELETE
    if outcome.status == DELETED and outcome.name == identity.oai_identifier:
        return Action.DELETE_BY_HEADER
    # This includes a deleted record of another format, such as holdings, which nobody expects to find.
    return Action.WITHDRAW


class NumberedRecord(NamedTuple):
    """An incoming record, and where it stands in the update."""

    number: int
    """Counted from 1 across all the inputs."""
    input_number: int
    """Which input it came from, counted from 1. File names will not do, since they can repeat."""
    record: IncomingRecord


class IncomingRecords:
    """All the records of an update. They are on disk, because an update may be a whole catalogue."""

    def __init__(self) -> None:
        self._database = scratch_database(_SCHEMA)
        self._input_number = 0
        self._last: IncomingRecord | None = None
        self.repositories_with_other_ids: set[str] = set()
        """The repositories that sent a record whose OAI identifier does not end in the record's id."""

    def add(self, record: IncomingRecord) -> None:
        """Add the next record."""
        last = self._last
        if last is None or record.file != last.file or record.position <= last.position:
            self._input_number += 1
        self._last = record

        identity = record.identity
        if identity.oai_identifier and identity.id and record.owns_oai_identifier:
            repository, last_part = split_oai_identifier(identity.oai_identifier)
            if last_part != identity.id:
                self.repositories_with_other_ids.add(repository)

        row = identity._asdict() | {
            "input_number": self._input_number,
            "action": record.action.value,
            "changed_at": record.changed_at,
            "pickled": pickle.dumps(record),
        }
        self._database.execute(_INSERT, row)

    def __iter__(self) -> Iterator[NumberedRecord]:
        rows = self._database.execute("SELECT number, input_number, pickled FROM records ORDER BY number")
        for number, input_number, pickled in rows:
            yield NumberedRecord(number, input_number, pickle.loads(pickled))

    def get(self, number: int) -> IncomingRecord:
        """Return a record by its number."""
        (pickled,) = self._database.execute(
            "SELECT pickled FROM records WHERE number = ?", (number,)
        ).fetchone()
        record: IncomingRecord = pickle.loads(pickled)
        return record

    def distinct(self, name: Literal["id", "notation", "oai_identifier"]) -> Iterator[str]:
        """Yield each id, notation or OAI identifier that the records have, once."""
        rows = self._database.execute(f"SELECT DISTINCT {name} FROM records WHERE {name} != ''")
        return (value for (value,) in rows)

    def derived_iris(self) -> Iterator[str]:
        """Yield the IRIs of the works that came as BIBFRAME."""
        return (iri for (iri,) in self._database.execute("SELECT DISTINCT iri FROM records WHERE is_derived"))

    def bare_oai_identifiers(self) -> Iterator[str]:
        """Yield the OAI identifiers of the records that have no IRI, such as deleted headers."""
        rows = self._database.execute(
            "SELECT oai_identifier FROM records WHERE iri = '' AND oai_identifier != ''"
        )
        return (oai_identifier for (oai_identifier,) in rows)

    def listed_ids(self) -> Iterator[str]:
        """Yield each id that a list of deletions has, once."""
        rows = self._database.execute(
            "SELECT DISTINCT id FROM records WHERE action = ?", (Action.DELETE_BY_ID.value,)
        )
        return (record_id for (record_id,) in rows)

    def newer_version_before(self, numbered: NumberedRecord) -> IncomingRecord | None:
        """Return a record with the same IRI and a later 005 that came earlier in the update, if there is one."""
        record = numbered.record
        if not (record.changed_at and record.identity.iri):
            return None
        query = "SELECT number FROM records WHERE iri = ? AND number < ? AND changed_at > ? ORDER BY changed_at DESC"
        row = self._database.execute(
            query, (record.identity.iri, numbered.number, record.changed_at)
        ).fetchone()
        return None if row is None else self.get(row[0])

    def comes_after(self, number: int, identity: Identity) -> bool:
        """Return whether a record comes later than record `number`, by its OAI identifier or else its id."""
        column = "oai_identifier" if identity.oai_identifier else "id"
        query = f"SELECT 1 FROM records WHERE {column} = ? AND number > ?"
        row = self._database.execute(query, (identity.oai_identifier or identity.id, number)).fetchone()
        return row is not None

    def close(self) -> None:
        """Delete the records from disk."""
        self._database.close()


def split_oai_identifier(oai_identifier: str) -> tuple[str, str]:
    """Split an OAI identifier into its repository and its last part, which by custom is the record's 001.

    `oai:library.example:17` gives `oai:library.example:` and `17`.
    """
    start = max(oai_identifier.rfind(":"), oai_identifier.rfind("/")) + 1
    return oai_identifier[:start], oai_identifier[start:]


def spellings_of(listed_id: str) -> list[str]:
    """Return the ids that an id in a list may stand for. Lists lose leading zeros, so `123` may be `000000123`."""
    if not (listed_id.isascii() and listed_id.isdigit()):
        return [listed_id]
    shortest = listed_id.lstrip("0") or "0"
    widest = max(_MAX_PADDED_DIGITS, len(listed_id))
    return [shortest.zfill(width) for width in range(len(shortest), widest + 1)]
