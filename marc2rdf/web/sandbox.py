"""Running visitors' queries in other processes, because only a process can really be stopped.

Oxigraph cannot be told to abandon a query. So every query goes to a worker process, which is killed if the
query takes too long, and which dies by itself if the query takes too much memory. The server lives on, and
starts a new worker for the next query. The worker's own code is in `sandbox_worker.py`.
"""

import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from http import HTTPStatus

from starlette.exceptions import HTTPException

from marc2rdf.pipeline.processes import ModuleWorker, WorkerLostError
from marc2rdf.web import sandbox_worker
from marc2rdf.web.sandbox_worker import MEMORY_BYTES, QueryRequest, QueryResponse

_QUERIES_AT_ONCE = 4
# A timer counts as finished only a moment after it has killed the worker.
_TIMER_LAG_SECONDS = 0.1


class Sandbox:
    """A few worker processes that answer queries on one store.

        sandbox = Sandbox("catalogue", seconds=10, is_trusted=False)
        body = sandbox.submit(QueryRequest("ASK { ?s ?p ?o }", "json")).result()

    `seconds` is the time that one query may run. Workers are started on demand and then kept for later
    queries. When all are busy, a query waits its turn without holding a thread.

    A trusted sandbox is for the named questions, whose SPARQL is marc2rdf's own. It has no limit of memory,
    and never turns a query away for having waited too long.
    """

    def __init__(self, store: str, seconds: float, is_trusted: bool) -> None:
        self._store = store
        self._seconds = seconds
        self._is_trusted = is_trusted
        self._threads = ThreadPoolExecutor(_QUERIES_AT_ONCE)
        self._idle_workers: list[ModuleWorker] = []

    def submit(self, request: QueryRequest) -> Future[bytes]:
        """Queue a query, and return the future of its answer, which is empty if it was written to a file.

        A query that fails or is stopped leaves an `HTTPException` in the future, with a message for the visitor.
        """
        return self._threads.submit(self._answer, request, submitted_at=time.monotonic())

    def close(self) -> None:
        """Stop the idle workers. A busy worker ends itself when its time is up."""
        while self._idle_workers:
            self._idle_workers.pop().stop()

    def _answer(self, request: QueryRequest, submitted_at: float) -> bytes:
        seconds_waited = time.monotonic() - submitted_at
        if seconds_waited > self._seconds and not self._is_trusted:
            raise HTTPException(
                HTTPStatus.SERVICE_UNAVAILABLE,
                "Too many queries are running. Try again.",
                headers={"Retry-After": "2"},
            )
        response = self._ask_within_limits(request)
        if response.status != HTTPStatus.OK:
            raise HTTPException(response.status, response.body.decode())
        return response.body

    def _ask_within_limits(self, request: QueryRequest) -> QueryResponse:
        worker = self._take_worker()
        timer = threading.Timer(self._seconds, worker.kill)
        timer.start()
        try:
            # Plain tuples, because the worker runs as `__main__` and so has other names for the two classes.
            response = QueryResponse(*worker.ask(tuple(request)))
        except WorkerLostError:
            ran_out_of_time = timer.finished.wait(_TIMER_LAG_SECONDS)
            worker.stop()
            if ran_out_of_time:
                return sandbox_worker.stopped_at(f"{self._seconds:g} seconds")
            # A query that is nested too deeply overflows the stack, which looks the same from here.
            return sandbox_worker.stopped_at(f"{MEMORY_BYTES // 10**9} GB of memory, or of nesting")
        finally:
            timer.cancel()
        self._idle_workers.append(worker)
        return response

    def _take_worker(self) -> ModuleWorker:
        """Return an idle worker that is still alive, or else a new worker."""
        while True:
            try:
                worker = self._idle_workers.pop()  # Another thread may take the last, so do not look first.
            except IndexError:
                return self._start_worker()
            if worker.is_alive():
                return worker
            worker.stop()

    def _start_worker(self) -> ModuleWorker:
        trust = sandbox_worker.TRUSTED if self._is_trusted else sandbox_worker.UNTRUSTED
        return ModuleWorker(sandbox_worker.__name__, self._store, str(self._seconds), trust)
