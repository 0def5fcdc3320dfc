"""The latest answers to named questions, kept in files.

An answer may have a million rows and take a minute to work out. A visitor then reads it a page at a time,
so the sandbox writes the whole answer to a file once, and every page is cut from that file.
"""

import itertools
import os
import tempfile
import threading
import weakref
from collections import OrderedDict
from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from pyoxigraph import QueryResultsFormat, parse_query_results

from marc2rdf.sparql.answers import Answer, answer_of
from marc2rdf.web.sandbox import Sandbox
from marc2rdf.web.sandbox_worker import QueryRequest

_MAX_ANSWERS = 32
_BLOCK_BYTES = 1024 * 1024


class KeptAnswer:
    """The answer to one query, in a file.

    Making the object starts the query. Wait for the future `written` before reading: it raises an
    `HTTPException` if the query failed. The file is deleted once nothing refers to the object, so a
    download that is under way outlives the answer's place in the cache.
    """

    def __init__(self, sandbox: Sandbox, query: str, format: str, path: Path) -> None:
        self._path = path
        self.written = sandbox.submit(QueryRequest(query, format, file=str(path)))
        weakref.finalize(self, _remove_file, path)

    @property
    def has_failed(self) -> bool:
        """Whether the query has ended with an error."""
        return self.written.done() and self.written.exception() is not None

    def blocks(self) -> Iterator[bytes]:
        """Yield the whole file, a block at a time."""
        with self._path.open("rb") as stream:
            while block := stream.read(_BLOCK_BYTES):
                yield block

    @cached_property
    def length(self) -> int:
        """The number of rows. The format must be TSV, which has a line of headings and a line for each row."""
        line_count = sum(block.count(b"\n") for block in self.blocks())
        return line_count - 1

    def rows(self, start: int, stop: int) -> Answer:
        """Return the rows from `start` up to `stop`, counted from 0. The format must be TSV."""
        with self._path.open("rb") as stream:
            headings = next(stream)
            rows = b"".join(itertools.islice(stream, start, stop))
        return answer_of(parse_query_results(headings + rows, QueryResultsFormat.TSV))


class AnswerCache:
    """The answers that were asked for most recently. Threads may share the cache."""

    def __init__(self, sandbox: Sandbox) -> None:
        self._sandbox = sandbox
        self._lock = threading.Lock()
        self._folder = tempfile.TemporaryDirectory(prefix="marc2rdf-", ignore_cleanup_errors=True)
        # The answer that has gone unused for longest comes first.
        self._answers: OrderedDict[Hashable, KeptAnswer] = OrderedDict()

    def answer_to(self, query: str, format: str, version: Hashable) -> KeptAnswer:
        """Return the answer to a query from one version of the store, without waiting for it.

        Visitors who ask the same thing share one run of the query. A query that failed is run again.
        """
        key = (query, format, version)
        with self._lock:
            answer = self._answers.pop(key, None)
            if answer is None or answer.has_failed:
                path = Path(self._folder.name, os.urandom(8).hex())
                answer = KeptAnswer(self._sandbox, query, format, path)
            self._answers[key] = answer
            if len(self._answers) > _MAX_ANSWERS:
                self._answers.popitem(last=False)
            return answer

    def close(self) -> None:
        """End the sandbox's workers, and delete every file."""
        self._sandbox.close()
        self._folder.cleanup()


def _remove_file(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
