"""What a run brings to a graph. It is set aside on disk, so that the graph is touched only once all is read."""

import io
import itertools
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import IO

from marc2rdf.files.scratch import scratch_file
from marc2rdf.inputs.batches import RdfDocument
from marc2rdf.mapping.shelf import stem_iri
from marc2rdf.pipeline.converter import DELETED, WITHOUT_FIELDS
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.pipeline.triples import read_rdf, record_chunks
from marc2rdf.rdf.ntriples import subject_of
from marc2rdf.rdf.terms import Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import compat, naming
from marc2rdf.updates.incoming import IncomingRecord, IncomingRecords
from marc2rdf.updates.known import KnownRecords
from marc2rdf.updates.lookups import has_triples
from marc2rdf.updates.planner import UpdatePlan, UpdatePlanner
from marc2rdf.updates.rdf_records import split_records
from marc2rdf.updates.removal import Removal


@dataclass
class Changes:
    """The plan for a graph: first delete what `removal` names, and then add `triples`."""

    triples: IO[bytes]
    """A scratch file of N-Triples."""
    removal: Removal

    def pieces(self, size: int) -> Iterator[bytes]:
        """Yield the triples to add, in pieces of about `size` bytes that end with a whole line."""
        self.triples.seek(0)
        while piece := self.triples.read(size):
            yield piece + self.triples.readline()

    def subjects(self) -> Iterator[Term]:
        """Yield the subjects that gain or lose a triple. A subject may come more than once."""
        yield from self.removal.subjects()
        self.triples.seek(0)
        lines = itertools.chain(self.removal.triples, map(bytes.decode, self.triples))
        for subject, _ in itertools.groupby(lines, subject_of):
            yield subject


@contextmanager
def gather(run: Run, graph: Queryable | None) -> Iterator[Changes]:
    """Read all of a run, and work out what it changes in a graph. The graph itself is only read.

    `graph` is None when the run will replace the whole graph, so that what is stored does not matter.
    The changes last until the end of the `with` block.
    """
    with scratch_file() as triples, closing(Removal()) as removal:
        changes = Changes(triples, removal)
        if run.is_update and graph is not None:
            _gather_update(run, graph, changes)
        else:
            _gather_additions(run, graph, changes)
        triples.seek(0)
        yield changes


def _gather_additions(run: Run, graph: Queryable | None, changes: Changes) -> None:
    """Plan a run that adds records, and replaces none."""
    changes.triples.writelines(record_chunks(run))
    if graph is not None and run.shared_nodes.stems:
        run.shared_nodes.stems |= compat.undescribed_stems(graph, run.iris)
    shared_triples = run.shared_triples()
    changes.triples.write(shared_triples)
    if graph is not None:
        changes.removal.add_shared(graph, io.BytesIO(shared_triples))


def _gather_update(run: Run, graph: Queryable, changes: Changes) -> None:
    """Plan an update, in the four steps that this package's docstring lists."""
    with closing(IncomingRecords()) as incoming, closing(KnownRecords(run.iris)) as known:
        _read_update(run, incoming, changes)

        has_data = has_triples(graph)
        checks_names = has_data and _has_marc_records(run.summary)
        if has_data:
            known.look_up(graph, incoming)
        namesake = naming.refuse_other_templates(run, graph, known.namesakes()) if checks_names else None

        plan = UpdatePlanner(run, graph, incoming, known).resolve()
        if checks_names and not (plan.replaced or plan.removed):
            naming.check_base(run, graph, namesake)

        _write_plan(run, graph, plan, changes)


def _read_update(run: Run, incoming: IncomingRecords, changes: Changes) -> None:
    """Put the run's records into `incoming`. RDF that belongs to no record is simply added to the graph."""
    for item in run:
        if isinstance(item, RdfDocument):
            for part in split_records(read_rdf(item, run.base), item.file):
                if isinstance(part, IncomingRecord):
                    incoming.add(part)
                    run.bookkeeper.count_triples(part.triple_count)
                else:
                    changes.triples.write(part)
                    run.bookkeeper.count_triples(part.count(b"\n"))
        else:
            for outcome in item.outcomes:
                record = IncomingRecord.from_outcome(item.file, outcome)
                if record is not None:
                    incoming.add(record)
    run.require_readable()


def _write_plan(run: Run, graph: Queryable, plan: UpdatePlan, changes: Changes) -> None:
    """Turn the records that arrive and leave into triples, and bring the shared nodes into step with them."""
    shared_nodes = run.shared_nodes
    shared_nodes.clear()
    for record in plan.arriving:
        changes.triples.write(record.triples)
        shared_nodes.add(record.shared_triples, record.stems)

    removal = changes.removal
    removal.add_records(graph, plan.outgoing)

    # These stems will have no description unless the update writes one, although stored numbers use them.
    bare_stems = set(removal.cleared_stems)
    if _has_marc_records(run.summary):
        bare_stems |= compat.undescribed_stems(graph, run.iris)
    for stem in bare_stems:
        if f"<{stem_iri(run.iris, stem)}>" not in removal.unused_stems:
            shared_nodes.stems.add(stem)

    changes.triples.write(run.shared_triples())
    removal.add_shared(graph, changes.triples)


def _has_marc_records(summary: Summary) -> bool:
    """Return whether the run's options named any record. RDF brings its own IRIs, whatever the options are."""
    return bool(summary.converted or summary.passed_over[DELETED] or summary.passed_over[WITHOUT_FIELDS])
