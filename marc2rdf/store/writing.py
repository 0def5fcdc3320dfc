"""Putting triples into the next generation of a store, in memory that does not grow with them."""

import os
import sqlite3
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from pyoxigraph import RdfFormat, Store, parse

from marc2rdf.pipeline.interrupts import awaited, started
from marc2rdf.pipeline.run import Run
from marc2rdf.store.embedded import EmbeddedStore
from marc2rdf.store.indexing import index_conversion, index_graph, index_update
from marc2rdf.updates.changes import Changes

# The loader's memory grows with what it is given at once, and its speed does not.
_PIECE_BYTES, _THREADS = 20_000_000, 2
_TEXT_BYTES, _BYTES_A_TRIPLE = 200_000, 125
# From this share of the store, a pass over all of it is in proportion to the change.
_LARGE_SHARE = 0.25


def write(
    draft: EmbeddedStore, before: EmbeddedStore | None, changes: Changes, run: Run, indexed: bool
) -> None:
    """Change a draft, and its index with it. `before` is the generation that it is a copy of, unless that is empty."""
    graph, size = draft.store, changes.triples.seek(0, os.SEEK_END)
    for pattern in changes.removal.patterns():
        graph.update(f"DELETE {{ ?s ?p ?o }} WHERE {{ {pattern} }}")
    graph.update(f"DELETE DATA {{ {' '.join(changes.removal.triples)} }}")
    _load(graph, changes, lambda done: run.progress("storing", done, size))
    index = before.index if before else None
    stored = sum(index.counts.properties.values()) if index else 0
    is_large = size > max(stored * _BYTES_A_TRIPLE * _LARGE_SHARE, _PIECE_BYTES)
    if before and index and not is_large:  # RocksDB's own tidying is then enough.
        with suppress(sqlite3.DatabaseError):  # A damaged index is built anew.
            index_update(draft.index_path, index.path, before.store, graph, changes.subjects())
            return
    # Optimising keeps one core busy, and indexing another.
    optimising = started(graph.optimize if is_large else lambda: None)
    if indexed and (before or run.has_rdf):
        index_graph(draft.index_path, graph, run.progress)
    elif indexed:
        texts = _with_progress(changes, lambda lines: run.progress("indexing", lines, run.summary.triples))
        index_conversion(draft.index_path, texts, graph)
    awaited(optimising)


def _load(graph: Store, changes: Changes, progress: Callable[[int], None]) -> None:
    with ThreadPoolExecutor(_THREADS) as threads:
        under_way = deque[Future[None]]()
        for piece in changes.pieces(_PIECE_BYTES):
            under_way.append(threads.submit(_load_piece, graph, piece))
            if len(under_way) > _THREADS:
                under_way.popleft().result()
                progress(changes.triples.tell())
        for each in under_way:
            each.result()


def _load_piece(graph: Store, piece: bytes) -> None:
    if b"_:" in piece:  # The loader keeps the labels of blank nodes only in parsed triples.
        graph.bulk_extend(parse(piece, RdfFormat.N_TRIPLES, lenient=True))
    else:
        graph.bulk_load(piece, RdfFormat.N_TRIPLES, lenient=True)


def _with_progress(changes: Changes, progress: Callable[[int], None]) -> Iterator[str]:
    lines = 0
    for piece in changes.pieces(_TEXT_BYTES):
        progress(lines := lines + piece.count(b"\n"))
        yield piece.decode()
