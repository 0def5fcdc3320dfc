"""The IRIs that a run has given out."""

import sqlite3
from typing import NamedTuple, TypeAlias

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


# A `FirstUse`, or the same as a plain tuple, which is quicker to make.
PlainUse: TypeAlias = tuple[str, str, int, bool]


class Ledger:
    """Remembers which record had each IRI first.

    Every converted record is looked up here, so the recent entries are in a dictionary. They move to disk
    in lots, so that memory does not grow with the catalogue. Each entry on disk leaves a mark at the place that its
    hash gives, and an IRI whose place has no mark need not be looked for there.
    """

    def __init__(self) -> None:
        self._recent: dict[str, PlainUse] = {}
        self._older: sqlite3.Connection | None = None
        self._marks = bytearray()

    def claim(self, iri: str, use: FirstUse) -> FirstUse | None:
        """Claim an IRI for a record. Return the earlier record that has it, or None if it was free."""
        earlier = self.first_use(iri)
        if earlier is not None:
            return earlier
        self._add({iri: use})
        return None

    def claim_all(self, uses: dict[str, PlainUse]) -> bool:
        """Claim several IRIs if all of them are free, and return whether they were."""
        if not self._recent.keys().isdisjoint(uses) or (self._older and any(map(self._use_on_disk, uses))):
            return False
        self._add(uses)
        return True

    def first_use(self, iri: str) -> FirstUse | None:
        """Return the record that has an IRI, or None if it is free."""
        use = self._recent.get(iri) or self._use_on_disk(iri)
        return FirstUse(*use) if use else None

    def close(self) -> None:
        """Delete the entries on disk."""
        if self._older is not None:
            self._older.close()

    def _use_on_disk(self, iri: str) -> PlainUse | None:
        if self._older is None or not self._marks[hash(iri) % _MARKS]:
            return None
        row: PlainUse | None = self._older.execute(
            "SELECT digest, file, position, is_derived FROM uses WHERE iri = ?", (iri,)
        ).fetchone()
        return row

    def _add(self, uses: dict[str, PlainUse]) -> None:
        self._recent |= uses
        if len(self._recent) >= _ENTRIES_IN_MEMORY:
            self._move_to_disk()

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
