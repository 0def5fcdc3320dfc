"""`publish`: MARC or RDF into a triple store."""

from marc2rdf.inputs.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener
from marc2rdf.remote.publishing import Destination, Publication, publish_to
from marc2rdf.remote.servers import Credentials, Server
from marc2rdf.sparql.dataset import Dataset
from marc2rdf.updates.request import LoadRequest


def publish(
    sources: "Sources | None",
    server: Server,
    graph: str,
    *,
    update: bool = False,
    delete: "Sources | None" = None,
    dry_run: bool = False,
    dataset: Dataset | None = None,
    with_ontology: bool = False,
    credentials: Credentials | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Publication:
    """Convert MARC, or read RDF, and make the result a named graph in a triple store.

        publish("catalogue.mrc", Server.at("http://localhost:3030/ds", "fuseki"), "https://library.example/graph")

    The whole graph is replaced, unless `update` is set: then the given records are added, replaced or removed, and
    the others stay. A failure leaves the old graph whole. A `dry_run` reports what would happen and writes nothing.
    `delete` works as in `load`. An update uses the options that the graph remembers, where they are left out.

    `dataset` adds a description of the graph, and `with_ontology` the ontology, each in a graph of its own.
    Without `credentials`, those of `Credentials.find` are used.
    """
    request = LoadRequest.of(sources, update=update, delete=delete, options=options, listener=listener)
    destination = Destination(
        server=server, graph=graph, credentials=credentials, dataset=dataset, with_ontology=with_ontology
    )
    return publish_to(destination, request, dry_run=dry_run)
