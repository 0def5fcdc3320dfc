"""Single requests to a remote triple store, in the dialect that its kind needs."""

from collections.abc import Callable

from marc2rdf.rdf.terms import text
from marc2rdf.remote.endpoint import Endpoint
from marc2rdf.remote.http import Client
from marc2rdf.remote.servers import Server
from marc2rdf.updates.lookups import has_any

# Virtuoso keeps its estimate of a graph's size until it restarts, and after a load plans joins that take
# hours. This makes it join in the order written, and the queries here are written in a good order already.
_PREAMBLES = {"virtuoso": 'DEFINE sql:select-option "order" '}
# Without this, Virtuoso commits row by row, and a crash in mid-COPY leaves part of the graph.
_TRANSACTION_PREAMBLES = {"virtuoso": "DEFINE sql:log-enable 1 "}


class TripleStore:
    """A remote store's query, update and Graph Store services.

    What differs between kinds of store is kept here, so that `staging` and `graph` treat them all alike.
    """

    def __init__(self, client: Client, server: Server) -> None:
        self.server = server
        self._client = client
        self._preamble = _PREAMBLES.get(server.kind, "")

    def endpoint(self, graph: str | None = None) -> Endpoint:
        """Return an endpoint for queries to one graph, or to the whole store."""
        return Endpoint(self._client, self.server.query_url, graph, self._preamble)

    def count(self, graph: str) -> int:
        """Return the number of triples in a graph, which is 0 if the graph does not exist."""
        return self.endpoint().count(all_triples_in(graph))

    def is_empty(self, graph: str) -> bool:
        """Return whether a graph has no triples, without counting them."""
        return not has_any(self.endpoint(), f"GRAPH <{graph}> {{ ?user ?p ?o }}")

    def graphs_starting_with(self, prefix: str) -> list[str]:
        """Return the IRIs of the store's graphs that have a prefix, in order."""
        # The empty pattern spares a store from reading its triples, but Virtuoso finds no graph by it.
        pattern = "?s ?p ?o" if self.server.kind == "virtuoso" else ""
        graphs = f"SELECT DISTINCT ?graph WHERE {{ GRAPH ?graph {{ {pattern} }} }}"
        query = f"SELECT ?graph WHERE {{ {{ {graphs} }} FILTER (STRSTARTS(STR(?graph), {text(prefix)})) }}"
        return sorted(str(row["graph"]) for row in self.endpoint().query(query))

    def put(self, graph: str, ntriples: bytes) -> None:
        """Make these triples the whole of a graph."""
        self._send_triples("PUT", graph, ntriples)

    def add(self, graph: str, ntriples: bytes) -> None:
        """Add triples to a graph."""
        self._send_triples("POST", graph, ntriples)

    def drop(self, graph: str) -> None:
        """Remove a graph, if it exists."""
        self.update(f"DROP SILENT GRAPH <{graph}>", is_done=lambda: self.is_empty(graph))

    def update(self, operation: str, is_done: Callable[[], bool] | None = None) -> None:
        """Run a SPARQL update. One that may take longer than a proxy waits needs `is_done`, as `Client` explains."""
        form = {"update": self._preamble + operation}
        self._client.request("POST", self.server.update_url, data=form, is_done=is_done)

    def update_atomically(self, operations: list[str], receipt: str) -> None:
        """Run several SPARQL updates as one transaction.

        `receipt` is a staging graph with any triple in it. The transaction ends by writing there that it is done,
        in case its answer is lost. It begins by clearing that graph, which fails once the graph has been dropped.
        So a request that a proxy delivers late does not copy staging graphs that are gone.
        """
        done = f"GRAPH <{receipt}> {{ <{receipt}> <{receipt}> 'done' }}"
        transaction = " ;\n".join([f"CLEAR GRAPH <{receipt}>", *operations, f"INSERT DATA {{ {done} }}"])
        preamble = _TRANSACTION_PREAMBLES.get(self.server.kind, "")
        self.update(
            preamble + transaction,
            is_done=lambda: has_any(self.endpoint(), f"GRAPH <{receipt}> {{ ?user ?p 'done' }}"),
        )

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
        if self.server.kind == "oxigraph":
            # Oxigraph writes slowly in a transaction, so it is given only the differences. For 100,000 unchanged
            # triples that took 1.5 s in place of 18.
            old = all_triples_in(target)
            new = all_triples_in(source)
            return [
                f"DELETE {{ {old} }} WHERE {{ {old} FILTER NOT EXISTS {{ {new} }} }}",
                f"INSERT {{ {old} }} WHERE {{ {new} FILTER NOT EXISTS {{ {old} }} }}",
            ]
        return [f"DROP SILENT GRAPH <{target}>", *self.operations_to_add(source, target)]

    def _send_triples(self, method: str, graph: str, ntriples: bytes) -> None:
        # N-Triples is Turtle, and more stores know it by that name.
        headers = {"Content-Type": "text/turtle"}
        url = self.server.graph_store_url
        self._client.request(method, url, {"graph": graph}, content=ntriples, headers=headers)


def all_triples_in(graph: str) -> str:
    """Return the pattern, or the template, that stands for every triple of a graph."""
    return f"GRAPH <{graph}> {{ ?s ?p ?o }}"


def operation_to_mark(graph: str) -> str:
    """Return the update that puts one triple, which means nothing, into a graph."""
    return f"INSERT DATA {{ GRAPH <{graph}> {{ <{graph}> <{graph}> <{graph}> }} }}"
