"""Room in the temporary folder, for what would not fit in memory."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from marc2rdf.errors import OutputError, cause_of


def scratch_database(schema: str) -> sqlite3.Connection:
    """Open a database that lives in a temporary file, once it outgrows its cache, until it is closed."""
    database = sqlite3.connect("", check_same_thread=False)
    database.executescript(f"PRAGMA journal_mode = OFF; PRAGMA cache_size = -32000; {schema}")
    return database


@contextmanager
def writing_scratch() -> Iterator[None]:
    """Name the temporary folder when it fails, since it may be on another disk than the output."""
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise OutputError(f"the temporary folder cannot be written: {cause_of(error)}") from error
