"""Staging graphs: temporary graphs in a remote store, where a change is prepared out of the readers' sight."""

import itertools
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Self

from marc2rdf.errors import ServerError
from marc2rdf.pipeline.interrupts import interruptible
from marc2rdf.remote.failures import RefusedError
from marc2rdf.remote.run_marks import RUN_ID, RunMark
from marc2rdf.remote.triple_store import TripleStore
from marc2rdf.remote.uploads import Piece, UploadProgress, pieces_of

STAGING_PREFIX = "urn:marc2rdf:staging:"
# How long an interruption waits for a request that would otherwise go on filling a staging graph.
PATIENCE_SECONDS = 5

_STAGING_GRAPH = re.compile(rf"{STAGING_PREFIX}(?P<run_id>{RUN_ID.pattern}):[0-9]+")


class StagingArea:
    """Makes, fills and drops the staging graphs of one change, and adds to `leftovers` any that may be left.

    A graph lasts as long as its `with` block:

        with StagingArea(store, leftovers) as staging, staging.new_graph() as graph:
            staging.upload(graph, ntriples, expected_count)
            with staging.being_read():
                ...  # Copy the graph into place.
    """

    def __init__(self, store: TripleStore, leftovers: list[str]) -> None:
        self._store = store
        self._mark = RunMark()
        self._graph_numbers = itertools.count(1)
        self._writes_under_way = 0
        self._leftovers = leftovers

    def __enter__(self) -> Self:
        self._mark.hold()
        return self

    def __exit__(self, *_: object) -> None:
        self._mark.release()
        if self._mark.run_id not in map(run_id_of, self._leftovers):
            self._mark.remove()

    @contextmanager
    def new_graph(self) -> Iterator[str]:
        """Yield the IRI of an empty staging graph, and drop the graph afterwards, also after an error."""
        graph = f"{STAGING_PREFIX}{self._mark.run_id}:{next(self._graph_numbers)}"
        try:
            yield graph
        finally:
            # The graph is listed first, so that it is named even if dropping it is interrupted.
            self._leftovers.append(graph)
            if not self._mark.is_committing and self._drop(graph):
                self._leftovers.remove(graph)

    def upload(
        self,
        graph: str,
        ntriples: IO[bytes],
        expected_count: int,
        progress: UploadProgress = lambda bytes_sent: None,
    ) -> None:
        """Fill a staging graph from a file, and check that the store has kept `expected_count` triples."""
        bytes_sent = 0
        for piece in pieces_of(ntriples):
            self._send(graph, piece, is_first=bytes_sent == 0)
            bytes_sent += len(piece.body)
            progress(bytes_sent)
        self.check_size(graph, expected_count)

    def update(self, operation: str) -> None:
        """Run a SPARQL update that changes nothing but staging graphs."""
        self._write(partial(self._store.update, operation))

    def check_size(self, graph: str, expected_count: int) -> None:
        """Raise `ServerError` if a staging graph lacks triples, as when a proxy has swallowed a request."""
        kept = self._store.count(graph)
        if kept < expected_count:
            raise ServerError(
                f"the server kept only {kept:,} of the {expected_count:,} triples that it accepted"
            )

    @contextmanager
    def being_read(self) -> Iterator[None]:
        """Protect the staging graphs while an update reads them.

        After any error but a refusal the server may still be at work, so neither this run nor the next drops them.
        """
        self._mark.begin_commit()
        try:
            yield
        except RefusedError:
            self._mark.end_commit()
            raise
        self._mark.end_commit()

    def _send(self, graph: str, piece: Piece, is_first: bool) -> None:
        """Add a piece to a staging graph, in such a way that a repeated request does not double its blank nodes."""
        if is_first:
            self._write(partial(self._store.put, graph, piece.body))
        elif piece.has_blank_nodes:
            with self.new_graph() as holder:
                self._write(partial(self._store.put, holder, piece.body))
                for operation in self._store.operations_to_add(holder, graph):
                    self.update(operation)
        else:
            self._write(partial(self._store.add, graph, piece.body))

    def _write(self, request: Callable[[], None]) -> None:
        """Send a request, which still counts as under way after an interruption has stopped waiting for it."""

        def counted_request() -> None:
            self._writes_under_way += 1
            try:
                request()
            finally:
                self._writes_under_way -= 1

        interruptible(counted_request, PATIENCE_SECONDS)

    def _drop(self, graph: str) -> bool:
        """Try to drop a staging graph, and return whether it is gone for good."""
        may_fill_again = self._writes_under_way > 0
        try:
            self._write(partial(self._store.drop, graph))
            return not may_fill_again and self._store.is_empty(graph)
        except ServerError:
            return False  # This must not hide the error, if any, that ended the run.


def run_id_of(staging_graph: str) -> str | None:
    """Return the id in a staging graph's name, or None for a graph that version 1.0 or 1.1 made."""
    name = _STAGING_GRAPH.fullmatch(staging_graph)
    return name["run_id"] if name else None
