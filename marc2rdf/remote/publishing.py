"""MARC or RDF into a triple store, with proof that it arrived."""

import io
import os
from contextlib import closing
from dataclasses import dataclass, field

from marc2rdf.errors import InputError, ServerError
from marc2rdf.files import packaged
from marc2rdf.options import DEFAULT_BASE
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.iris import checked_iri
from marc2rdf.rdf.syntaxes import as_ntriples
from marc2rdf.rdf.terms import MC
from marc2rdf.remote.graph import RemoteGraph
from marc2rdf.remote.http import Client
from marc2rdf.remote.servers import Credentials, Server
from marc2rdf.sparql.dataset import Dataset, description
from marc2rdf.updates.changes import gather
from marc2rdf.updates.read_back import ReadBackCheck
from marc2rdf.wording import counted

_ONTOLOGY_GRAPH = MC.iri.removesuffix("#")


@dataclass
class Publication:
    """What was published, or in a dry run what would be."""

    summary: Summary
    graph: str
    triples_before: int = 0
    triples_sent: int = 0
    triples_after: int | None = None
    """As the server counts them; None in a dry run."""
    other_graphs: list[str] = field(default_factory=list)
    """The graphs of the description and the ontology."""
    warnings: list[str] = field(default_factory=list)


def publish_run(
    run: Run,
    server: Server,
    graph: str,
    dataset: Dataset | None,
    with_ontology: bool,
    credentials: Credentials | None,
    *,
    dry_run: bool = False,
) -> Publication:
    """Put a run into a graph, and then what describes it."""
    publication = Publication(run.summary, checked_iri(graph, "the graph"))
    with closing(Client(credentials or Credentials.find(server.update_url))) as client:
        targets = [RemoteGraph(client, server, graph)]
        try:
            _publish_data(run, targets[0], publication, dry_run)
            described = f"{graph}-description"
            extras = {_ONTOLOGY_GRAPH: as_ntriples(packaged.ontology())} if with_ontology else {}
            if dataset is not None:
                extras[described] = description(targets[0].endpoint, dataset, run.base)
            elif targets[0].count(described):
                publication.warnings.append(f"<{described}> keeps its old counts; describe it again.")
            publication.other_graphs = list(extras)
            for iri, triples in () if dry_run else extras.items():
                targets.append(RemoteGraph(client, server, iri))
                with closing(ReadBackCheck(io.BytesIO(triples))) as proof:
                    targets[-1].replace(io.BytesIO(triples), proof)
        except ServerError as error:
            states = [target.state for target in targets] + _leftovers(targets)
            raise ServerError(" ".join([f"{str(error).rstrip('.')}.", *states])) from error
        except (KeyboardInterrupt, SystemExit) as interruption:
            interruption.add_note(" ".join([target.state for target in targets] + _leftovers(targets)))
            raise
    publication.warnings += _leftovers(targets)
    return publication


def _publish_data(run: Run, target: RemoteGraph, publication: Publication, dry_run: bool) -> None:
    publication.triples_before = target.count()
    if not dry_run:
        target.check_access()
    with (
        gather(run, target.endpoint if run.is_update else None) as changes,
        closing(ReadBackCheck(changes.triples)) as proof,
    ):
        if run.is_update and not publication.triples_before:
            run.summary.warnings.append(
                f"The graph <{target.iri}> was empty or not there before this update."
            )
        publication.warnings += run.summary.warnings
        if run.base == DEFAULT_BASE and run.summary.converted:
            publication.warnings.append(f"The base is still {DEFAULT_BASE}; give your own with --base.")
        publication.triples_sent = proof.count
        if not (proof.count or run.is_update):
            records = counted(run.summary.records, "record")
            raise InputError(f"{records} gave no triples, so the graph <{target.iri}> was left as it is")
        if dry_run:
            return
        size = changes.triples.seek(0, os.SEEK_END)

        def progress(sent: int) -> None:
            run.progress("sending", sent, size)

        if run.is_update:
            publication.triples_after = target.update(changes, proof, progress)
        else:
            publication.triples_after = target.replace(changes.triples, proof, progress)


def _leftovers(targets: list[RemoteGraph]) -> list[str]:
    return [
        f"The staging graph <{iri}> may be left; it can be dropped."
        for each in targets
        for iri in each.leftovers
    ]
