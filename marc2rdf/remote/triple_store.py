"""Single requests to a remote triple store, in the dialect that its kind needs."""

from collections.abc import Iterator
from typing import Protocol

from marc2rdf.remote.endpoint import Endpoint
from marc2rdf.remote.http import Client
from marc2rdf.remote.servers import Server

# Virtuoso keeps its estimate of a graph's size until it restarts, and after a load plans joins that take
# hours. This makes it join in the order written, and the queries here are written in a good order already.
_PREAMBLES = {"virtuoso": 'DEFINE sql:select-option "order" '}
# Without this, Virtuoso commits row by row, and a crash in mid-COPY leaves part of the graph.
_TRANSACTION_PREAMBLES = {"virtuoso": "DEFINE sql:log-enable 1 "}


class StreamedBody(Protocol):
    """The body of a request that is too large for memory. It knows its size, and can be read again."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[bytes]: ...


class TripleStore:
    """A remote store's query, update and Graph Store services.

    What differs between kinds of store is kept here, so that `staging` and `graph` treat them all alike.
    """

    def __init__(self, client: Client, server: Server) -> None:
        self.server = server
        self._client = client
        self._preamble = _PREAMBLES.get(server.kind, "")

    @property
    def has_atomic_put(self) -> bool:
        """Whether `put` is one transaction, which only Oxigraph is known to make it."""
        return self.server.kind == "oxigraph"

    def endpoint(self, graph: str | None = None) -> Endpoint:
        """Return an endpoint for queries to one graph, or to the whole store."""
        return Endpoint(self._client, self.server.query_url, graph, self._preamble)

    def count(self, graph: str) -> int:
        """Return the number of triples in a graph, which is 0 if the graph does not exist."""
        return self.endpoint().count(all_triples_in(graph))

    def put(self, graph: str, ntriples: bytes | StreamedBody) -> None:
        """Make these triples the whole of a graph."""
        self._send_triples("PUT", graph, ntriples)

    def add(self, graph: str, ntriples: bytes) -> None:
        """Add triples to a graph."""
        self._send_triples("POST", graph, ntriples)

    def update(self, operation: str) -> None:
        """Run a SPARQL update."""
        self._client.request("POST", self.server.update_url, data={"update": self._preamble + operation})

    def update_atomically(self, operations: list[str]) -> None:
        """Run several SPARQL updates as one transaction."""
        self.update(_TRANSACTION_PREAMBLES.get(self.server.kind, "") + " ;\n".join(operations))

    def operations_to_add(self, source: str, target: str) -> list[str]:
        """Return the updates that add the triples of one graph to another."""
        if self.server.kind == "virtuoso":
            return [f"ADD <{source}> TO <{target}>"]
        # On Jena's TDB2, COPY and ADD lose triples.
        return [f"INSERT {{ {all_triples_in(target)} }} WHERE {{ {all_triples_in(source)} }}"]

    def operations_to_copy(self, source: str, target: str) -> list[str]:
        """Return the updates that make the graph `target` equal to the graph `source`."""
        if self.server.kind == "virtuoso":
            return [f"COPY <{source}> TO <{target}>"]
        return [f"DROP SILENT GRAPH <{target}>", *self.operations_to_add(source, target)]

    def _send_triples(self, method: str, graph: str, ntriples: bytes | StreamedBody) -> None:
        # N-Triples is Turtle, and more stores know it by that name. With the length stated, a server
        # can tell a body that was cut off from a whole one.
        headers = {"Content-Type": "text/turtle", "Content-Length": str(len(ntriples))}
        url = self.server.graph_store_url
        self._client.request(method, url, {"graph": graph}, content=ntriples, headers=headers)


def all_triples_in(graph: str) -> str:
    """Return the pattern, or the template, that stands for every triple of a graph."""
    return f"GRAPH <{graph}> {{ ?s ?p ?o }}"
