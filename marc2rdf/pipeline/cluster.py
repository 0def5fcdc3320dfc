"""Running batches on a Dask cluster, for `--scheduler`.

Dask does the scheduling, and redoes the work of a worker that is lost. Its package, `distributed`, is an
optional extra, so it is imported only on connecting.
"""

import logging
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeAlias

from marc2rdf.errors import WorkerError, cause_of, missing_extra

_CONNECT_SECONDS = 10
# A task costs the scheduler and the client some 6 ms, and a batch is only 20 ms of work.
_BATCHES_IN_A_TASK = 4
_TASKS_AHEAD_PER_THREAD = 2

_Call: TypeAlias = tuple[Callable[[Any], Any], object]


class Cluster:
    """Runs a function on batches through a Dask client, several batches to a task."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._task = _Task(client)
        thread_count = sum(client.nthreads().values())
        self.capacity = thread_count * _TASKS_AHEAD_PER_THREAD * _BATCHES_IN_A_TASK
        """How many batches must be under way for no worker to wait."""

    def start(self, function: Callable[[Any], Any], batch: object) -> Callable[[], Any]:
        """Start `function(batch)` on a worker, and return a function that waits for its result."""
        if self._task.is_submitted:
            self._task = _Task(self._client)
        return self._task.add(function, batch)


class _Task:
    """Some calls that go to one worker together, as soon as there are enough of them or a result is wanted.

    Dask looks into every list and tuple that it moves, which is slow for the records of a batch. So the calls travel as
    one pickle, and so do their results.
    """

    def __init__(self, client: Any) -> None:
        self._client = client
        self._calls: list[_Call] = []
        self._future: Any = None

    @property
    def is_submitted(self) -> bool:
        return self._future is not None

    def add(self, function: Callable[[Any], Any], batch: object) -> Callable[[], Any]:
        index = len(self._calls)
        self._calls.append((function, batch))
        if len(self._calls) == _BATCHES_IN_A_TASK:
            self._submit()
        return lambda: self._results[index]

    def _submit(self) -> None:
        # For a "pure" function, Dask would hash the arguments in search of an earlier result.
        self._future = self._client.submit(_call_in_worker, pickle.dumps(self._calls), pure=False)

    @cached_property
    def _results(self) -> Any:
        if not self.is_submitted:
            self._submit()
        return pickle.loads(self._future.result())


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """Connect to a Dask scheduler, such as `tcp://127.0.0.1:8786`, for the length of a `with` block.

    A scheduler that does not answer, a cluster without workers, and a failure of the cluster during the block
    are all raised as a `WorkerError` that names the address.
    """
    dask = _import_dask()
    # Failures reach the user as errors; Dask would also log them with their tracebacks.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False, direct_to_workers=True)
    except (OSError, ValueError) as error:
        raise WorkerError(f"{address}: no Dask scheduler answers: {cause_of(error)}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError as error:
            raise WorkerError(f"{address}: the Dask cluster has no workers") from error
        try:
            yield Cluster(client)
        except (dask.KilledWorker, dask.comm.CommClosedError, dask.client.ClosedClientError) as error:
            raise WorkerError(f"{address}: the Dask cluster failed: {cause_of(error)}") from error


def _call_in_worker(calls: bytes) -> bytes:
    return pickle.dumps([function(batch) for function, batch in pickle.loads(calls)])


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise missing_extra("a Dask scheduler", "dask") from None
    return distributed
