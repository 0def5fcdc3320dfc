"""The IRIs that a run has given out."""

import sqlite3
from typing import NamedTuple

from marc2rdf.files.scratch import scratch_database

_ENTRIES_IN_MEMORY = 100_000
_MARKS = 2**24  # So many bytes of memory spare 94 in 100 look-ups on disk at a million records.
_SCHEMA = "CREATE TABLE uses (iri PRIMARY KEY, digest, file, position, is_derived) WITHOUT ROWID"


class FirstUse(NamedTuple):
    """The first record that had an IRI."""

    digest: str
    file: str
    position: int
    is_derived: bool = False


class Ledger:
    """Remembers which record had each IRI first.

    Every converted record is looked up here, so the recent entries are in a dictionary. They move to disk
    in lots, so that memory does not grow with the catalogue. Each entry on disk leaves a mark at the place that its
    hash gives, and an IRI whose place has no mark need not be looked for there.
    """

    def __init__(self) -> None:
        self._recent: dict[str, FirstUse] = {}
        self._older: sqlite3.Connection | None = None
        self._marks = bytearray()

    def claim(self, iri: str, use: FirstUse) -> FirstUse | None:
        """Claim an IRI for a record. Return the earlier record that has it, or None if it was free."""
        earlier = self.first_use(iri)
        if earlier is not None:
            return earlier
        self._recent[iri] = use
        if len(self._recent) == _ENTRIES_IN_MEMORY:
            self._move_to_disk()
        return None

    def first_use(self, iri: str) -> FirstUse | None:
        """Return the record that has an IRI, or None if it is free."""
        earlier = self._recent.get(iri)
        if earlier is not None or self._older is None or not self._marks[hash(iri) % _MARKS]:
            return earlier
        row = self._older.execute(
            "SELECT digest, file, position, is_derived FROM uses WHERE iri = ?", (iri,)
        ).fetchone()
        return None if row is None else FirstUse(*row)

    def close(self) -> None:
        """Delete the entries on disk."""
        if self._older is not None:
            self._older.close()

    def _move_to_disk(self) -> None:
        if self._older is None:
            self._older = scratch_database(_SCHEMA)
            self._marks = bytearray(_MARKS)
        for iri in self._recent:
            self._marks[hash(iri) % _MARKS] = 1
        # SQLite inserts fastest in the order of the key.
        rows = ((iri, *self._recent[iri]) for iri in sorted(self._recent))
        self._older.executemany("INSERT INTO uses VALUES (?, ?, ?, ?, ?)", rows)
        self._recent = {}
