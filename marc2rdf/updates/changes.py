"""What a run brings to a graph, set aside on disk so that the graph is touched only once all is read."""

import io
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain, groupby
from typing import IO

from marc2rdf.files.scratch import scratch_file, writing_scratch
from marc2rdf.inputs.batches import RdfDocument
from marc2rdf.mapping.shelf import stem_iri
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.triples import own_chunks, rdf_chunks
from marc2rdf.rdf.terms import Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import naming
from marc2rdf.updates.lookups import has_more_than
from marc2rdf.updates.planner import UpdatePlanner
from marc2rdf.updates.rdf_records import split_records
from marc2rdf.updates.removal import Removal
from marc2rdf.updates.shelf import undescribed_stems


@dataclass
class Changes:
    """The triples to add, and in an update what must go first."""

    triples: IO[bytes]
    """N-Triples."""
    removal: Removal

    def pieces(self, size: int) -> Iterator[bytes]:
        """Give the triples, in whole lines of about so many bytes."""
        self.triples.seek(0)
        return iter(lambda: self.triples.read(size) + self.triples.readline(), b"")

    def subjects(self) -> Iterator[Term]:
        """Give the subjects that gain or lose a triple, some more than once."""
        self.triples.seek(0)
        lines = chain(self.removal.subjects(), self.removal.triples, map(bytes.decode, self.triples))
        return (subject for subject, _ in groupby(line.partition(" ")[0] for line in lines))


@contextmanager
def gather(run: Run, graph: Queryable | None) -> Iterator[Changes]:
    """Read all of a run, for the graph that it is added to, if any. An update keeps each record's last state."""
    with scratch_file() as triples, closing(Removal()) as removal:
        changes = Changes(triples, removal)
        with writing_scratch():
            if run.is_update and graph:
                with closing(UpdatePlanner(run, graph)) as latest:
                    _gather_update(run, changes, latest)
                    _settle_update(run, changes, latest, graph)
            else:
                _gather_all(run, changes, graph)
            triples.seek(0)
        yield changes


def _gather_all(run: Run, changes: Changes, graph: Queryable | None) -> None:
    changes.triples.writelines(own_chunks(run))
    older = undescribed_stems(graph, run.iris) if graph and run.stems else set()
    changes.triples.write(shared := run.shared_triples(stems=run.stems | older))
    if graph:
        changes.removal.add_shared(graph, io.BytesIO(shared))


def _gather_update(run: Run, changes: Changes, latest: UpdatePlanner) -> None:
    for item in run:
        if isinstance(item, RdfDocument):
            # Repeats are not counted, and what the records share is counted later, as far as it stays.
            count = run.summary.triples
            for each in split_records(rdf_chunks(run, item)):
                if isinstance(each, bytes):
                    changes.triples.write(each)
                else:
                    latest.add(item.file, each)
                count += (each if isinstance(each, bytes) else each.triples).count(b"\n")
            run.summary.triples = count
        else:
            for outcome in item.outcomes:
                latest.add(item.file, outcome)
    run.require_readable()


def _settle_update(run: Run, changes: Changes, latest: UpdatePlanner, graph: Queryable) -> None:
    summary = run.summary
    # RDF brings its own IRIs, whatever the options are.
    names_records = bool(summary.converted or summary.passed_over.keys() & {"deleted", "without-fields"})
    namesake = None
    if has_data := has_more_than(graph, "?user ?p ?o", 0):
        latest.look_up()
        namesake = naming.refuse_other_templates(run, graph, latest.namesakes()) if names_records else None
    latest.play()
    if has_data and names_records and not (summary.replaced or summary.removed):
        naming.check_base(run, graph, namesake)
    changes.triples.writelines(latest.triples())
    removal = changes.removal
    removal.add_records(graph, latest.gone())
    older = removal.cleared_stems | (undescribed_stems(graph, run.iris) if names_records else set())
    stems = {stem for stem in older if f"<{stem_iri(run.iris, stem)}>" not in removal.unused_stems}
    changes.triples.write(run.shared_triples(latest.shared_triples(), latest.stems() | stems))
    removal.add_shared(graph, changes.triples)
