"""The latest answers to named questions, kept in files so that a long one is worked out once for all its pages."""

import itertools
import os
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from pyoxigraph import QueryResultsFormat, parse_query_results

from marc2rdf.sparql.answers import Answer, answer_of
from marc2rdf.web.sandbox import Sandbox
from marc2rdf.web.sandbox_worker import QueryRequest

_KEPT = 32


class KeptAnswer:
    """An answer in a file, which goes when nothing refers to it any more."""

    def __init__(self, sandbox: Sandbox, query: str, format: str, path: Path) -> None:
        self._path = path
        self.written = sandbox.submit(QueryRequest(query, format, file=str(path)))
        weakref.finalize(self, _remove, path)

    def blocks(self) -> Iterator[bytes]:
        """Give the file."""
        with self._path.open("rb") as stream:
            yield from iter(lambda: stream.read(1 << 20), b"")

    @cached_property
    def length(self) -> int:
        """The number of rows in TSV."""
        return sum(block.count(b"\n") for block in self.blocks()) - 1

    def rows(self, start: int, stop: int) -> Answer:
        """Read some rows of TSV."""
        with self._path.open("rb") as stream:
            lines = [next(stream), *itertools.islice(stream, start, stop)]
        return answer_of(parse_query_results(b"".join(lines), QueryResultsFormat.TSV))


class Answers:
    """The answers that were last asked for."""

    def __init__(self, sandbox: Sandbox) -> None:
        self._sandbox, self._lock = sandbox, threading.Lock()
        self._folder = tempfile.TemporaryDirectory(prefix="marc2rdf-", ignore_cleanup_errors=True)
        self._kept: dict[object, KeptAnswer] = {}

    def to(self, query: str, format: str, version: object) -> KeptAnswer:
        """Give a query's answer from one version of the store, which may still be on its way."""
        with self._lock:
            kept = self._kept.pop(key := (query, format, version), None)
            if kept is None or (kept.written.done() and kept.written.exception()):
                kept = KeptAnswer(self._sandbox, query, format, Path(self._folder.name, os.urandom(8).hex()))
            self._kept = dict([*self._kept.items()][1 - _KEPT :]) | {key: kept}
            return kept

    def close(self) -> None:
        """Forget them."""
        self._sandbox.close()
        self._folder.cleanup()


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
