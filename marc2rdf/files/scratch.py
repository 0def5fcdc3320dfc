"""Room in the temporary folder, for what would not fit in memory.

The files and databases made here report their own faults, such as a full disk, as an `OutputError` that
names the temporary folder. So a caller needs no `try` around them, and an error that comes from elsewhere
(an input, or the caller's listener) is never blamed on that folder.
"""

import io
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from marc2rdf.errors import OutputError, cause_of

# A database stays in memory until it outgrows this cache. No journal is needed, since nothing is kept.
_DATABASE_SETTINGS = "PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000;"


def scratch_error(error: BaseException) -> OutputError:
    """Return the error to raise for a fault of the temporary folder.

    It names that folder, because it may be on another disk than the output or the store.
    """
    return OutputError(f"the temporary folder cannot be written: {cause_of(error)}; TMPDIR chooses another")


@contextmanager
def scratch_file() -> Iterator[IO[bytes]]:
    """Open a temporary file for writing and reading. It is deleted at the end of the `with` block."""
    try:
        temporary = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
    except OSError as error:
        raise scratch_error(error) from error
    with temporary:
        file = io.BufferedRandom(_RawScratchFile(temporary.fileno(), "r+", closefd=False))
        try:
            yield file
        finally:
            with suppress(OutputError):  # On a full disk, closing fails again and would hide the first error.
                file.close()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a temporary folder, which is deleted at the end of the `with` block."""
    try:
        temporary = tempfile.TemporaryDirectory(prefix="marc2rdf-", ignore_cleanup_errors=True)
    except OSError as error:
        raise scratch_error(error) from error
    with temporary as folder:
        yield Path(folder)


def scratch_database(schema: str) -> sqlite3.Connection:
    """Open a temporary database with the tables of `schema`. Closing it deletes it."""
    database = sqlite3.connect("", check_same_thread=False, factory=_ScratchDatabase)
    database.executescript(f"{_DATABASE_SETTINGS} {schema}")
    return database


class DiskSet:
    """A set of strings that moves to disk when it grows large. It iterates in sorted order.

    Close it when done, as in `with closing(DiskSet()) as subjects`.
    """

    def __init__(self) -> None:
        self._database = scratch_database("CREATE TABLE members (member TEXT PRIMARY KEY) WITHOUT ROWID")

    def add(self, member: str) -> bool:
        """Add one string, and return whether it was new."""
        cursor = self._database.execute("INSERT OR IGNORE INTO members VALUES (?)", (member,))
        return cursor.rowcount == 1

    def update(self, members: Iterable[str]) -> None:
        """Add many strings."""
        rows = ((member,) for member in members)
        self._database.executemany("INSERT OR IGNORE INTO members VALUES (?)", rows)

    def close(self) -> None:
        """Delete the set."""
        self._database.close()

    def __contains__(self, member: str) -> bool:
        cursor = self._database.execute("SELECT 1 FROM members WHERE member = ?", (member,))
        return cursor.fetchone() is not None

    def __iter__(self) -> Iterator[str]:
        rows = self._database.execute("SELECT member FROM members ORDER BY member")
        return (member for (member,) in rows)

    def __len__(self) -> int:
        (count,) = self._database.execute("SELECT COUNT(*) FROM members").fetchone()
        return int(count)

    def __bool__(self) -> bool:
        return self._database.execute("SELECT 1 FROM members LIMIT 1").fetchone() is not None


class _RawScratchFile(io.FileIO):
    """The unbuffered layer of a scratch file, through which every write passes in the end."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            raise scratch_error(error) from error


class _ScratchDatabase(sqlite3.Connection):
    def execute(self, statement: str, parameters: Any = (), /) -> sqlite3.Cursor:
        try:
            return super().execute(statement, parameters)
        except sqlite3.Error as error:
            raise scratch_error(error) from error

    def executemany(self, statement: str, rows: Iterable[Any], /) -> sqlite3.Cursor:
        try:
            return super().executemany(statement, rows)
        except sqlite3.Error as error:
            raise scratch_error(error) from error
