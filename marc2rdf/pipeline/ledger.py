"""The IRIs that a run has given out. They are kept on disk, so memory does not grow with the catalogue."""

import sqlite3
from typing import NamedTuple


class Entry(NamedTuple):
    """The first record that had an IRI."""

    digest: str
    file: str
    position: int


def scratch_database(schema: str) -> sqlite3.Connection:
    """Open a database that lives in a temporary file, once it outgrows its cache, until it is closed."""
    database = sqlite3.connect("", check_same_thread=False)
    database.executescript(f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000; {schema}")
    return database


class Ledger:
    """Remembers which record has which IRI."""

    def __init__(self) -> None:
        self._database = scratch_database(
            "CREATE TABLE seen (iri PRIMARY KEY, digest, file, at) WITHOUT ROWID"
        )
        self._files: dict[str, int] = {}

    def enter(self, iri: str, digest: str, file: str, position: int) -> Entry | None:
        """Give an IRI to a record, or if it is taken, say by which."""
        row = (iri, digest, self._files.setdefault(file, len(self._files)), position)
        if self._database.execute("INSERT OR IGNORE INTO seen VALUES (?, ?, ?, ?)", row).rowcount:
            return None
        first = self._database.execute("SELECT digest, file, at FROM seen WHERE iri = ?", (iri,)).fetchone()
        return Entry(first[0], list(self._files)[first[1]], first[2])

    def close(self) -> None:
        """Forget everything."""
        self._database.close()
