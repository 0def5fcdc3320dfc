"""The table of changes that `fix --log` writes."""

import pickle
from collections.abc import Iterator
from typing import IO, Any

from marc2rdf.files.tables import write_table
from marc2rdf.mending.drafts import FieldChange
from marc2rdf.pipeline.converter import Outcome

_COLUMNS = ("file", "position", "record", "rule", "before", "after")


class ChangeLog:
    """Collects a row for each change in a scratch file while the records are written, and then writes the table."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._row_count = 0

    def add(self, file: str, outcome: Outcome, change: FieldChange) -> None:
        """Note one change to a record of an input file."""
        row = (file, outcome.position, outcome.name, change.rule, change.before, change.after)
        pickle.dump(row, self._scratch)
        self._row_count += 1

    def write(self, stream: IO[bytes], format: str) -> None:
        """Write the table as csv, tsv, xlsx or jsonl. No change may be added afterwards."""
        write_table(stream, format, _COLUMNS, self._rows())

    def _rows(self) -> Iterator[Any]:
        self._scratch.seek(0)
        for _ in range(self._row_count):
            yield pickle.load(self._scratch)
