"""Putting changes into the next generation of a store, in memory that does not grow with them."""

import os
import sqlite3
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import dataclass

from pyoxigraph import RdfFormat, Store, parse

from marc2rdf.interrupts import interruptible
from marc2rdf.pipeline.listener import Listener
from marc2rdf.store.embedded import Embedded
from marc2rdf.store.indexing import index_conversion, index_graph, index_update
from marc2rdf.updates.changes import Changes

# The loader's memory grows with what it is given at once, and its speed does not.
_PIECE_BYTES, _THREADS = 20_000_000, 2
_TEXT_BYTES, _BYTES_A_TRIPLE = 200_000, 125
# From this share of the store, a pass over all of it is in proportion to the change.
_LARGE_SHARE = 0.25


@dataclass
class Writer:
    """Changes a draft, and its index with it."""

    draft: Embedded
    before: Embedded | None
    """The current generation, unless it is empty."""
    changes: Changes
    listener: Listener

    def write(self, indexed: bool) -> None:
        """Apply the changes."""
        graph, path, changes = self.draft.store, self.draft.index_path, self.changes
        size = changes.triples.seek(0, os.SEEK_END)
        for pattern in changes.removal.patterns():
            graph.update(f"DELETE {{ ?s ?p ?o }} WHERE {{ {pattern} }}")
        graph.update(f"DELETE DATA {{ {' '.join(changes.removal.triples)} }}")
        is_conversion = not (self.before or changes.has_rdf)
        with closing(
            _Loader(graph, changes, lambda done: self.listener.on_progress("storing", done, size))
        ) as loader:
            if indexed and is_conversion:
                index_conversion(path, loader.texts(), loader.loaded)
            loader.loaded()
        index = self.before.index if self.before else None
        stored = sum(index.counts.properties.values()) if index else 0
        is_large = size / _BYTES_A_TRIPLE > stored * _LARGE_SHARE and size > _PIECE_BYTES
        if is_large:  # After smaller changes, RocksDB's own tidying is enough.
            interruptible(graph.optimize)
        if is_conversion or not indexed:
            return
        if self.before and index and not is_large:
            with suppress(sqlite3.DatabaseError):  # A damaged index is built anew.
                index_update(path, index.path, self.before.store, graph, changes.subjects())
                return
        index_graph(path, graph, self.listener.on_progress)


class _Loader:
    """Loads triples in the background, a piece at a time."""

    def __init__(self, graph: Store, changes: Changes, progress: Callable[[int], None]) -> None:
        self._graph, self._changes, self._progress = graph, changes, progress
        self._pieces, self._done, self._lock = changes.pieces(_PIECE_BYTES), 0, threading.Lock()
        self._pool = ThreadPoolExecutor(_THREADS)
        self._threads = [self._pool.submit(self._load) for _ in range(_THREADS)]

    def texts(self) -> Iterator[str]:
        """Give the same triples to read meanwhile."""
        for piece in self._changes.pieces(_TEXT_BYTES):
            self._progress(self._done)
            yield piece.decode()

    def loaded(self) -> Store:
        """Wait for the end."""
        while wait(self._threads, timeout=0.2).not_done:
            self._progress(self._done)
        for thread in self._threads:
            thread.result()
        return self._graph

    def close(self) -> None:
        """Stop after the pieces that are under way."""
        with self._lock:
            self._pieces.close()
        self._pool.shutdown()

    def _load(self) -> None:
        while piece := self._next_piece():
            # The loader keeps the labels of blank nodes only in parsed triples.
            if self._changes.has_rdf and b"_:" in piece:
                self._graph.bulk_extend(parse(piece, RdfFormat.N_TRIPLES, lenient=True))
            else:
                self._graph.bulk_load(piece, RdfFormat.N_TRIPLES, lenient=True)
            self._done += len(piece)

    def _next_piece(self) -> bytes:
        with self._lock:
            return next(self._pieces, b"")
