"""A Dask cluster as an executor, for `--scheduler`.

Dask does the scheduling, and redoes the work of a worker that is lost. Its package, `distributed`, is an
optional extra, so it is imported only on connecting.
"""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from marc2rdf.errors import WorkerError, cause_of, missing_extra

_CONNECT_SECONDS = 10


class ClusterExecutor(Executor):
    """Submits calls through a Dask client, and returns Dask's own futures.

    Dask has an executor too, but that executor fails when a worker is lost just as a result is fetched.
    """

    def __init__(self, client: Any) -> None:
        self._client = client

    def submit(self, function: Any, /, *arguments: Any, **_: Any) -> Any:
        """Run `function(*arguments)` on the cluster."""
        # For a "pure" function, Dask would hash the arguments in search of an earlier result.
        return self._client.submit(function, *arguments, pure=False)

    def thread_count(self) -> int:
        """Return how many calls the cluster can run at once."""
        return sum(self._client.nthreads().values())


@contextmanager
def connect(address: str) -> Iterator[ClusterExecutor]:
    """Connect to a Dask scheduler, such as `tcp://127.0.0.1:8786`, for the length of a `with` block.

    A scheduler that does not answer, a cluster without workers, and a failure of the cluster during the block
    are all raised as a `WorkerError` that names the address.
    """
    dask = _import_dask()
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
            yield ClusterExecutor(client)
        except (dask.KilledWorker, dask.comm.CommClosedError, dask.client.ClosedClientError) as error:
            raise WorkerError(f"{address}: the Dask cluster failed: {cause_of(error)}") from error


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise missing_extra("a Dask scheduler", "dask") from None
    return distributed
