"""A Dask cluster as an executor. Dask does the scheduling, and redoes the work of a worker that is lost."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from marc2rdf.errors import WorkerError, cause_of, missing_extra

_CONNECT_SECONDS = 10


class _Submitter(Executor):
    """Gives Dask's own futures. Its executor fails when a worker is lost just as a result is fetched."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def submit(self, function: Any, /, *arguments: Any, **_: Any) -> Any:
        return self._client.submit(function, *arguments, pure=False)


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """Connect to a scheduler, and give an executor with the number of tasks that it can run at once."""
    try:
        import distributed
    except ImportError:
        raise missing_extra("a Dask scheduler", "dask") from None
    dask: Any = distributed
    # Failures reach the user as errors; Dask would also log them with their tracebacks.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkerError(f"{address}: no Dask scheduler answers: {cause_of(error)}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError as error:
            raise WorkerError(f"{address}: the Dask cluster has no workers") from error
        try:
            yield _Submitter(client), sum(client.nthreads().values())
        except (dask.KilledWorker, dask.comm.CommClosedError, dask.client.ClosedClientError) as error:
            raise WorkerError(f"{address}: the Dask cluster failed: {cause_of(error)}") from error
