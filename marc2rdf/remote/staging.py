"""Staging graphs: temporary graphs in a remote store, where a change is prepared out of the readers' sight."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

from marc2rdf.errors import ServerError
from marc2rdf.pipeline.interrupts import interruptible
from marc2rdf.remote.triple_store import TripleStore
from marc2rdf.remote.uploads import UploadProgress, pieces_of

STAGING_PREFIX = "urn:marc2rdf:staging:"
# How long an interruption waits for a request that would otherwise go on filling a staging graph.
PATIENCE_SECONDS = 5


class StagingArea:
    """Makes, fills and drops staging graphs, and remembers those that may be left in the store.

    A graph lasts as long as its `with` block:

        with staging.new_graph() as graph:
            staging.upload(graph, ntriples, expected_count, progress)
            ...  # Copy the graph into place.
    """

    def __init__(self, store: TripleStore) -> None:
        self._store = store
        self.leftovers: list[str] = []
        """The staging graphs that are not known to be gone."""
        self.is_being_read = False
        """Set this while an unanswered update may be reading the staging graphs. They are then not dropped."""
        self._writes_under_way = 0

    @contextmanager
    def new_graph(self) -> Iterator[str]:
        """Yield the IRI of an empty staging graph, and drop the graph afterwards, also after an error."""
        graph = STAGING_PREFIX + secrets.token_hex(8)
        try:
            yield graph
        finally:
            self._drop(graph)

    def upload(self, graph: str, ntriples: IO[bytes], expected_count: int, progress: UploadProgress) -> None:
        """Fill a staging graph from a file, and check that the store has kept `expected_count` triples."""
        bytes_sent = 0
        for piece in pieces_of(ntriples):
            # The first piece may hold blank nodes. As a PUT, it can be repeated without doubling them.
            send = self._store.put if bytes_sent == 0 else self._store.add
            self._write(partial(send, graph, piece))
            bytes_sent += len(piece)
            progress(bytes_sent)
        kept = self._store.count(graph)
        if kept < expected_count:
            raise ServerError(
                f"the server kept only {kept:,} of the {expected_count:,} triples that it accepted"
            )

    def update(self, operation: str) -> None:
        """Run a SPARQL update that changes nothing but staging graphs."""
        self._write(partial(self._store.update, operation))

    def _write(self, request: Callable[[], None]) -> None:
        """Send a request, which still counts as under way after an interruption has stopped waiting for it."""

        def counted_request() -> None:
            self._writes_under_way += 1
            try:
                request()
            finally:
                self._writes_under_way -= 1

        interruptible(counted_request, PATIENCE_SECONDS)

    def _drop(self, graph: str) -> None:
        # The graph is listed first, so that it is named even if dropping it is interrupted.
        self.leftovers.append(graph)
        if self.is_being_read:
            return
        may_fill_again = self._writes_under_way > 0
        try:
            self.update(f"DROP SILENT GRAPH <{graph}>")
            is_gone = not may_fill_again and self._store.count(graph) == 0
        except ServerError:
            return  # This must not hide the error, if any, that ended the run.
        if is_gone:
            self.leftovers.remove(graph)
