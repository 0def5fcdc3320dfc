"""An executor that runs functions in a fixed number of worker processes on this machine."""

import queue
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from typing import Any, NamedTuple

from marc2rdf.pipeline import tune_memory
from marc2rdf.pipeline.processes import FunctionWorker, WorkerLostError, WorkerProcess

# Enough that no worker waits for its next batch, and few enough that memory stays flat.
_BATCHES_AHEAD_PER_WORKER = 3


class _Call(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class _Reply(NamedTuple):
    result: Any = None
    error: Exception | None = None


class Pool(ThreadPoolExecutor):
    """Takes the place of the standard library's `ProcessPoolExecutor`, which can hang when a worker dies.

        with Pool(2) as pool:
            pool.submit(pow, 2, 10).result()

    There are as many threads as processes. A thread hands a call to an idle process and waits for the reply,
    so `ThreadPoolExecutor` supplies the queue and the futures. A worker that dies is not replaced: the calls
    that go to it fail with `BrokenExecutor`.
    """

    def __init__(self, size: int) -> None:
        super().__init__(size)
        # All the workers start before the first thread does, so that they can be forked.
        self._workers = [FunctionWorker(_make_call, prepare=tune_memory) for _ in range(size)]
        self._idle_workers: queue.SimpleQueue[WorkerProcess] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle_workers.put(worker)
        self.capacity = size * _BATCHES_AHEAD_PER_WORKER
        """How many batches must be under way for no worker to wait."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        """Run `function(*arguments)` in a worker. The function, its arguments and its result are pickled."""
        return super().submit(self._call_in_worker, _Call(function, arguments))

    def start(self, function: Callable[[Any], Any], batch: object) -> Callable[[], Any]:
        """Start `function(batch)` in a worker, and return a function that waits for its result."""
        return self.submit(function, batch).result

    def shutdown(self, *_: Any, **__: Any) -> None:
        """End at once, without finishing the calls under way, since nobody is left to want their results."""
        for worker in self._workers:
            worker.kill()  # This releases the threads, which the next step waits for.
        super().shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.stop()

    def _call_in_worker(self, call: _Call) -> Any:
        worker = self._idle_workers.get()
        try:
            reply: _Reply = worker.ask(call)
        except WorkerLostError as error:
            raise BrokenExecutor(str(error)) from None
        finally:
            self._idle_workers.put(worker)
        if reply.error is not None:
            raise reply.error
        return reply.result


def _make_call(call: _Call) -> _Reply:
    """Run in a worker. An exception travels back, to be raised in the parent."""
    try:
        return _Reply(result=call.function(*call.arguments))
    except Exception as error:
        return _Reply(error=error)
