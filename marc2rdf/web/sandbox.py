"""Visitors' queries run in other processes, because only a process can really be stopped."""

import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from starlette.exceptions import HTTPException

from marc2rdf.web.sandbox_worker import MEMORY_BYTES, QueryRequest, QueryResponse

_AT_ONCE = 4


class Sandbox:
    """A few worker processes that read one store. Jobs wait their turn without holding a thread."""

    def __init__(self, store: str, seconds: float, is_trusted: bool) -> None:
        """Trusted jobs are the named questions, which have no limit but time and are never turned away."""
        self._store, self._seconds, self._is_trusted = store, seconds, is_trusted
        self._threads = ThreadPoolExecutor(_AT_ONCE)
        self._idle: list[subprocess.Popen[bytes]] = []

    def submit(self, job: QueryRequest) -> Future[bytes]:
        """Run a query, and give its answer in the job's format, unless that goes to a file."""
        return self._threads.submit(self._run, job, time.monotonic())

    def close(self) -> None:
        """End the idle workers. A busy one ends itself when its time is up."""
        while self._idle:
            _end(self._idle.pop())

    def _run(self, job: QueryRequest, submitted: float) -> bytes:
        if not self._is_trusted and time.monotonic() - submitted > self._seconds:
            raise HTTPException(503, "Too many queries are running. Try again.", {"Retry-After": "2"})
        reply = self._ask(job)
        if reply.status != 200:
            raise HTTPException(reply.status, reply.body.decode())
        return reply.body

    def _ask(self, job: QueryRequest) -> QueryResponse:
        worker = self._worker()
        assert worker.stdin
        assert worker.stdout
        timer = threading.Timer(self._seconds, worker.kill)
        timer.start()
        try:
            pickle.dump(tuple(job), worker.stdin)
            worker.stdin.flush()
            reply = QueryResponse(*pickle.load(worker.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            timed_out = timer.finished.wait(0.1)
            _end(worker)
            limit = (
                f"{self._seconds:g} seconds"
                if timed_out
                else f"{MEMORY_BYTES // 10**9} GB of memory, or of nesting"
            )
            return QueryResponse(422, f"The query was stopped at the limit of {limit}.".encode())
        finally:
            timer.cancel()
        self._idle.append(worker)
        return reply

    def _worker(self) -> subprocess.Popen[bytes]:
        with suppress(IndexError):
            while (worker := self._idle.pop()).poll() is not None:
                _end(worker)
            return worker
        # -P keeps the working folder, with whatever files it has, off the import path.
        command = [sys.executable, "-P", "-m", "marc2rdf.web.sandbox_worker", self._store, str(self._seconds)]
        command += ["trusted"] * self._is_trusted
        return subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )


def _end(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    with suppress(OSError), worker:
        pass  # Leaving the block closes the pipes and waits.
