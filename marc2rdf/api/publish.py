"""`publish`: MARC or RDF into a triple store."""

from marc2rdf.inputs.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.run import Run
from marc2rdf.remote.publishing import Publication, publish_run
from marc2rdf.remote.servers import Credentials, Server
from marc2rdf.sparql.dataset import Dataset


def publish(
    sources: Sources,
    server: Server,
    graph: str,
    *,
    update: bool = False,
    dry_run: bool = False,
    dataset: Dataset | None = None,
    with_ontology: bool = False,
    credentials: Credentials | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Publication:
    """Replace a named graph, or with `update`, record by record. A failure leaves the old graph whole.

    `dataset` adds a description of the graph, and `with_ontology` the ontology, each in a graph of its own.
    """
    run = Run(sources, Converter(options or Options(), update=update), listener, accept_rdf=True)
    return publish_run(run, server, graph, dataset, with_ontology, credentials, dry_run=dry_run)
