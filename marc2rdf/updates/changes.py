"""What a run brings to a store, set aside on disk so that the store is touched only once all is read."""

import hashlib
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import IO

from marc2rdf.marc.batches import RdfDocument
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.triples import rdf_chunks
from marc2rdf.scratch import scratch_database, writing_scratch
from marc2rdf.updates.latest import Change, Latest


@dataclass
class Changes:
    """The triples to add, and in an update the records whose earlier selves must go."""

    triples: IO[bytes]
    """N-Triples."""
    records: list[Change] = field(default_factory=list)
    may_repeat: bool = False
    """Whether there was RDF among the inputs. Converted MARC never has a triple twice."""

    def count(self) -> int:
        """Count the distinct triples."""
        self.triples.seek(0)
        if not self.may_repeat:
            return sum(1 for _ in self.triples)
        schema = "CREATE TABLE seen (digest PRIMARY KEY) WITHOUT ROWID"
        with writing_scratch(), closing(scratch_database(schema)) as seen:
            digests = ((hashlib.sha256(line).digest()[:16],) for line in self.triples)
            return seen.executemany("INSERT OR IGNORE INTO seen VALUES (?)", digests).rowcount


@contextmanager
def gather(run: Run) -> Iterator[Changes]:
    """Read all of a run. In an update, only the last state of each record is kept."""
    with tempfile.TemporaryFile() as triples:
        changes = Changes(triples)
        with writing_scratch():
            (_gather_update if run.is_update else _gather_all)(run, changes)
            run.require_readable()
            triples.seek(0)
        yield changes


def _gather_all(run: Run, changes: Changes) -> None:
    for item in run:
        if isinstance(item, RdfDocument):
            changes.may_repeat = True
            changes.triples.writelines(rdf_chunks(run, item))
        else:
            changes.triples.write(item.triples)
    changes.triples.write(run.scheme_triples())


def _gather_update(run: Run, changes: Changes) -> None:
    with closing(Latest(run.summary)) as latest:
        for item in run:
            if isinstance(item, RdfDocument):
                changes.may_repeat = True
                changes.triples.write(latest.add_rdf(item.file, b"".join(rdf_chunks(run, item))))
            else:
                latest.add_outcomes(item.file, item.outcomes)
        changes.triples.writelines(latest.triples(run.scheme_triples()))
        changes.records = latest.changes()
