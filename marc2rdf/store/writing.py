"""Putting triples into the next generation of a store, in memory that does not grow with them."""

import os
import sqlite3
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from pyoxigraph import RdfFormat, Store, parse

from marc2rdf.pipeline.interrupts import start_in_thread, wait_for
from marc2rdf.pipeline.run import Run
from marc2rdf.store.embedded import EmbeddedStore
from marc2rdf.store.indexing import index_conversion, index_graph, index_update
from marc2rdf.updates.changes import Changes

# The loader's memory grows with what it is given at once, and its speed does not.
_PIECE_BYTES = 20_000_000
_LOAD_THREADS = 2
_INDEX_PIECE_BYTES = 200_000
# The usual length of a line of our N-Triples, to compare a change in bytes with a store in triples.
_BYTES_IN_A_TRIPLE = 125
# From this share of the store upwards, a pass over the whole store costs about as much as the change.
_LARGE_SHARE = 0.25


def write(
    draft: EmbeddedStore, current: EmbeddedStore | None, changes: Changes, run: Run, indexed: bool
) -> None:
    """Apply changes to the draft of a store, and bring the draft's index up to date.

    `current` is the generation that the draft is a copy of, or None if the store was empty. After a small
    change the index is only amended. After a large one it is built again, and the graph is compacted.
    """
    size = changes.triples.seek(0, os.SEEK_END)
    apply_changes(draft.store, changes, lambda done: run.progress("storing", done, size))

    is_large = size > max(_stored_bytes(current) * _LARGE_SHARE, _PIECE_BYTES)
    if not is_large and current is not None and _amend_index(draft, current, changes):
        return

    # Compacting keeps one core busy, and indexing another. After a small change, RocksDB tidies up by itself.
    compacting = start_in_thread(draft.store.optimize) if is_large else None
    if indexed and current is None and not run.has_rdf:
        index_conversion(draft.index_path, _texts_with_progress(changes, run), draft.store)
    elif indexed:
        index_graph(draft.index_path, draft.store, run.progress)
    if compacting is not None:
        wait_for(compacting)


def apply_changes(graph: Store, changes: Changes, progress: Callable[[int], None]) -> None:
    """Delete what leaves a graph, and then add what arrives. `progress` receives the bytes loaded so far."""
    for pattern in changes.removal.patterns():
        graph.update(f"DELETE {{ ?s ?p ?o }} WHERE {{ {pattern} }}")
    graph.update(f"DELETE DATA {{ {' '.join(changes.removal.triples)} }}")

    with ThreadPoolExecutor(_LOAD_THREADS) as threads:
        loading: deque[Future[None]] = deque()
        for piece in changes.pieces(_PIECE_BYTES):
            loading.append(threads.submit(_load_piece, graph, piece))
            if len(loading) > _LOAD_THREADS:  # Read no further ahead than the threads can take.
                loading.popleft().result()
                progress(changes.triples.tell())
        for future in loading:
            future.result()


def _load_piece(graph: Store, piece: bytes) -> None:
    if b"_:" in piece:  # The loader keeps the labels of blank nodes only in triples that are already parsed.
        graph.bulk_extend(parse(piece, RdfFormat.N_TRIPLES, lenient=True))
    else:
        graph.bulk_load(piece, RdfFormat.N_TRIPLES, lenient=True)


def _stored_bytes(current: EmbeddedStore | None) -> int:
    """Estimate a store's size as N-Triples from its index. One without an index counts as empty."""
    if current is None or current.index is None:
        return 0
    return sum(current.index.counts.properties.values()) * _BYTES_IN_A_TRIPLE


def _amend_index(draft: EmbeddedStore, current: EmbeddedStore, changes: Changes) -> bool:
    """Make the draft's index from the current one. Return False if that is missing or damaged."""
    if current.index is None:
        return False
    try:
        index_update(draft.index_path, current.index.path, current.store, draft.store, changes.subjects())
    except sqlite3.DatabaseError:
        return False
    return True


def _texts_with_progress(changes: Changes, run: Run) -> Iterator[str]:
    triples_done = 0
    for piece in changes.pieces(_INDEX_PIECE_BYTES):
        triples_done += piece.count(b"\n")
        run.progress("indexing", triples_done, run.summary.triples)
        yield piece.decode()
