"""Room in the temporary folder, for what would not fit in memory."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from marc2rdf.errors import OutputError, cause_of


def scratch_database(schema: str) -> sqlite3.Connection:
    """Open a database that lives in a temporary file, once it outgrows its cache, until it is closed."""
    database = sqlite3.connect("", check_same_thread=False)
    database.executescript(f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000; {schema}")
    return database


@contextmanager
def scratch_file() -> Iterator[IO[bytes]]:
    """Open a temporary file."""
    with writing_scratch():
        file = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        yield file
    finally:
        with suppress(OSError):  # On a full disk, closing fails again and would hide the first error.
            file.close()


def scratch_error(error: BaseException) -> OutputError:
    """Name the temporary folder, since it may be on another disk than the output or the store."""
    return OutputError(f"the temporary folder cannot be written: {cause_of(error)}; TMPDIR chooses another")


@contextmanager
def writing_scratch() -> Iterator[None]:
    """Blame the temporary folder for what fails."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise scratch_error(error) from error
