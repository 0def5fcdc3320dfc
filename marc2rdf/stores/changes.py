"""What a run brings to a store, set aside on disk so that the store is touched only once all is read."""

import hashlib
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import IO

from marc2rdf.mapping.mapper import Identity
from marc2rdf.marc.batches import RdfDocument
from marc2rdf.pipeline.converter import CONVERTED
from marc2rdf.pipeline.run import Run, Settled
from marc2rdf.pipeline.triples import rdf_chunks
from marc2rdf.rdf.terms import BF, DCTERMS, RDF, SKOS, plain
from marc2rdf.scratch import scratch_database, writing_scratch

_LATEST = """
    CREATE TABLE latest (iri PRIMARY KEY, id, notation, scheme, file, tags, triples);
    CREATE INDEX by_id ON latest (id) WHERE scheme IS NOT NULL;
"""


@dataclass
class Changes:
    """The triples to add, and in an update the records whose earlier selves must go."""

    triples: IO[bytes]
    """N-Triples."""
    identities: list[Identity] = field(default_factory=list)
    departures: set[str] = field(default_factory=set)
    """The IRIs of those identities that bring no triples."""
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
        with writing_scratch(), closing(scratch_database(_LATEST)) as latest:
            for item in run:
                if isinstance(item, RdfDocument):
                    _add_rdf(run, item, changes)
                elif run.is_update:
                    _keep_latest(run, item, latest)
                else:
                    triples.write(item.triples)
            run.require_readable()
            _add_latest(run, latest, changes)
            triples.flush()
        triples.seek(0)
        yield changes


def _keep_latest(run: Run, batch: Settled, latest: sqlite3.Connection) -> None:
    for outcome in batch.outcomes:
        if (identity := outcome.identity) is None:
            continue
        # A class keeps its 001 when it is renumbered or deleted. Within one file, equal 001s are a slip.
        earlier = latest.execute(
            """DELETE FROM latest WHERE iri = :iri OR (scheme IS NOT NULL AND id = :id AND id != ''
                   AND IIF(:deleted, :scheme IN (scheme, ''), scheme = :scheme AND file != :file))
               RETURNING iri, id, notation, scheme, tags, triples""",
            identity._asdict() | {"file": batch.file, "deleted": outcome.status != CONVERTED},
        ).fetchall()
        for iri, record_id, notation, scheme, tags, triples in earlier:
            if triples:
                run.summary.converted -= 1
                run.summary.passed_over["superseded"] += 1
                run.summary.fields.subtract(tags.split())
                run.summary.triples -= triples.count(b"\n")
            if iri != identity.iri:  # Its own earlier self must still leave the store.
                latest.execute(
                    "INSERT INTO latest VALUES (?, ?, ?, ?, '', '', '')", (iri, record_id, notation, scheme)
                )
        row = (*identity, batch.file, " ".join(outcome.tags), outcome.triples)
        latest.execute("INSERT INTO latest VALUES (?, ?, ?, ?, ?, ?, ?)", row)


def _add_latest(run: Run, latest: sqlite3.Connection, changes: Changes) -> None:
    tops = set()
    for *identity, triples in latest.execute(
        "SELECT iri, id, notation, scheme, triples FROM latest ORDER BY rowid"
    ):
        changes.identities.append(Identity(*identity))
        if triples:
            changes.triples.write(triples)
            if SKOS.topConceptOf.encode() in triples:
                tops.add(f"<{identity[0]}> .\n")
        else:
            changes.departures.add(identity[0])
    for line in run.scheme_triples().decode().splitlines(keepends=True):
        # A later record may have taken a class off the top of its scheme.
        if run.is_update and f"> {SKOS.hasTopConcept} <" in line and line.split(" ", 2)[2] not in tops:
            run.summary.triples -= 1
        else:
            changes.triples.write(line.encode())


def _add_rdf(run: Run, document: RdfDocument, changes: Changes) -> None:
    """Add RDF as it is. In an update, its works and classes replace those with the same IRI."""
    changes.may_repeat = True
    keys = {DCTERMS.identifier: "id", SKOS.notation: "notation"}
    owners: dict[str, None] = {}
    found: dict[str, dict[str, str]] = {}
    for chunk in rdf_chunks(run, document):
        changes.triples.write(chunk)
        for line in chunk.decode().split("\n")[:-1] if run.is_update else []:
            subject, predicate, value = line[:-2].split(" ", 2)
            if predicate in keys:
                found.setdefault(subject, {"id": ""})[keys[predicate]] = plain(value)
            elif predicate == RDF.type and value in (BF.Work, SKOS.Concept):
                owners[subject] = None
    changes.identities += [Identity(plain(owner), **found[owner]) for owner in owners if owner in found]
