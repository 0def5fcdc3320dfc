"""Running batches on a Dask cluster, for `--scheduler`.

Dask does the scheduling, and redoes the work of a worker that is lost. Its package, `distributed`, is an
optional extra, so it is imported only on connecting.
"""

import logging
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from marc2rdf.errors import WorkerError, cause_of, missing_extra

_CONNECT_SECONDS = 10


class Cluster:
    """Runs a function on batches through a Dask client.

    Dask looks into every list and tuple that it moves, which is slow for the records of a batch.
    So each call and each result travels as one pickle.
    """

    def __init__(self, client: Any) -> None:
        self._client = client

    def start(self, function: Callable[[Any], Any], batch: object) -> Callable[[], Any]:
        """Start `function(batch)` on a worker, and return a function that waits for its result."""
        # For a "pure" function, Dask would hash the arguments in search of an earlier result.
        future = self._client.submit(_call_in_worker, pickle.dumps((function, batch)), pure=False)
        return lambda: pickle.loads(future.result())

    def thread_count(self) -> int:
        """Return how many calls the cluster can run at once."""
        return sum(self._client.nthreads().values())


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


def _call_in_worker(call: bytes) -> bytes:
    function, batch = pickle.loads(call)
    return pickle.dumps(function(batch))


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise missing_extra("a Dask scheduler", "dask") from None
    return distributed
