"""The IRIs given out in a run. They move to disk in lots, so memory does not grow with the catalogue."""

import sqlite3
from typing import TypeAlias

from marc2rdf.files.scratch import scratch_database

# The first record that had an IRI: its digest, its file and its position there.
FirstUse: TypeAlias = tuple[str, str, int]
_ENTRIES_IN_MEMORY = 100_000


class Ledger:
    """Remembers which record has which IRI."""

    def __init__(self) -> None:
        self._recent: dict[str, FirstUse] = {}
        self._older: sqlite3.Connection | None = None

    def enter(self, iri: str, entry: FirstUse) -> FirstUse | None:
        """Give an IRI to a record, or if it is taken, say by which."""
        first = self._recent.get(iri)
        if first is None and self._older:
            first = self._older.execute("SELECT digest, file, at FROM seen WHERE iri = ?", (iri,)).fetchone()
        if first is None:
            self._recent[iri] = entry
            if len(self._recent) == _ENTRIES_IN_MEMORY:
                self._move_to_disk()
        return first

    def close(self) -> None:
        """Forget everything."""
        if self._older:
            self._older.close()

    def _move_to_disk(self) -> None:
        self._older = self._older or scratch_database(
            "CREATE TABLE seen (iri PRIMARY KEY, digest, file, at) WITHOUT ROWID"
        )
        self._older.executemany(
            "INSERT INTO seen VALUES (?, ?, ?, ?)",
            ((iri, *self._recent[iri]) for iri in sorted(self._recent)),
        )
        self._recent = {}
