"""Running a job on every batch of records, and handing the results on in the order of the input.

The job runs in one of three places: in this process, in a pool of processes (`pool.py`), or on a Dask cluster
(`cluster.py`). The results and their order are the same in all three, so no other module needs to know which.
"""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, Protocol, TypeAlias

from marc2rdf.errors import WorkerError, cause_of
from marc2rdf.inputs.batches import Batch, FileFault, RdfDocument, RunItem
from marc2rdf.marc.forms.result_pages import ResultPage
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Outcome
from marc2rdf.pipeline.file_ranges import BatchInFile, RangeFinder

# What is done to a batch, such as converting or validating it. A job must be picklable.
BatchJob: TypeAlias = Callable[[Batch], list[Outcome]]
# A batch with the outcomes of its records, or an item of the input that needed no work.
Done: TypeAlias = tuple[Batch, list[Outcome]] | FileFault | RdfDocument | ResultPage
# A tuple for each attribute of `Outcome`, with its value for every record of a batch.
_Columns: TypeAlias = list[tuple[object, ...]]

# Below this much MARC, starting processes costs more than it saves.
_WORTH_PROCESSES_BYTES = 4_000_000

# This is `Outcome._make` without its test of the length, which would cost a call for every record.
_as_outcome: Callable[[tuple[object, ...]], Outcome] = partial(tuple.__new__, Outcome)


class _Workers(Protocol):
    """A pool of processes, or a cluster."""

    capacity: int
    """How many batches to keep under way."""

    def start(self, function: Callable[[Any], Any], batch: object) -> Callable[[], Any]:
        """Start `function(batch)` on a worker, and return a function that waits for its result."""


def run_in_order(
    job: BatchJob, items: Iterable[RunItem], options: Options, size: int | None
) -> Generator[Done, None, None]:
    """Yield every batch with the outcomes of `job`, and the other items as they are, in the input's order.

    `size` is the size of the whole input in bytes, if that is known. Items are read only a few batches ahead
    of what has been yielded. Closing the generator stops the workers. If a worker of the pool dies, the run
    ends with a `WorkerError`.
    """
    with ExitStack() as cleanup, _reporting_lost_workers():
        dispatcher = _Dispatcher(job, options, size, cleanup)
        for item in items:
            if isinstance(item, Batch):
                yield from dispatcher.add(item)
            elif isinstance(item, ResultPage):
                yield item  # A page's place in the order does not matter, so the workers can go on.
            else:
                yield from dispatcher.finish_all()
                yield item
        yield from dispatcher.finish_all()


class _Dispatcher:
    """Decides where batches run, and keeps the queue of those that are under way.

    Batches run in this process until there is a reason to start workers, and in the workers from then on.
    `cleanup` takes charge of stopping the workers.
    """

    def __init__(self, job: BatchJob, options: Options, input_bytes: int | None, cleanup: ExitStack) -> None:
        self._job = job
        self._options = options
        self._input_bytes = input_bytes or 0
        self._cleanup = cleanup
        self._bytes_seen = 0
        self._worker_count = options.jobs or _usable_cores()
        self._workers: _Workers | None = None
        self._ranges = RangeFinder()
        self._under_way: deque[tuple[Batch, Callable[[], _Columns | None]]] = deque()

    def add(self, batch: Batch) -> Iterator[Done]:
        """Start work on a batch. If that puts too many under way, wait for the oldest and yield it."""
        if self._workers is None:
            self._workers = self._start_workers_if_wanted(batch)
        if self._workers is None:
            yield batch, self._job(batch)
            return
        self._under_way.append((batch, self._start(self._ranges.find(batch) or batch)))
        while len(self._under_way) > self._workers.capacity:
            yield self._finish_oldest()

    def finish_all(self) -> Iterator[Done]:
        """Wait for all the batches that are under way, and yield them."""
        while self._under_way:
            yield self._finish_oldest()

    def _finish_oldest(self) -> Done:
        batch, wait_for_outcomes = self._under_way.popleft()
        columns = wait_for_outcomes()
        if columns is None:  # The worker does not see the same file, so it must be sent the records.
            self._ranges.give_up(batch.file)
            columns = self._start(batch)()
        assert columns is not None
        return batch, list(map(_as_outcome, zip(*columns, strict=True)))

    def _start(self, batch: Batch | BatchInFile) -> Callable[[], _Columns | None]:
        assert self._workers
        return self._workers.start(partial(_run_in_worker, self._job), batch)

    def _start_workers_if_wanted(self, batch: Batch) -> _Workers | None:
        # The two kinds of workers are imported late, so that a small run does not wait for their libraries.
        if self._options.scheduler:
            from marc2rdf.pipeline.cluster import connect

            return self._cleanup.enter_context(connect(self._options.scheduler))
        if self._worker_count == 1:
            return None
        # The size of a stream is not known in advance, so count what has come.
        self._bytes_seen += sum(len(frame) for _, frame in batch.frames if isinstance(frame, bytes))
        is_large = max(self._bytes_seen, self._input_bytes) > _WORTH_PROCESSES_BYTES
        if self._options.jobs or is_large:
            from marc2rdf.pipeline.pool import Pool

            return self._cleanup.enter_context(Pool(self._worker_count))
        return None


def _run_in_worker(job: BatchJob, sent: Batch | BatchInFile) -> _Columns | None:
    """Return the outcomes of a batch, or None if its records cannot be read from their file."""
    batch = sent.read() if isinstance(sent, BatchInFile) else sent
    if batch is None:
        return None
    # Columns cross between processes in less than half the time of named tuples.
    return list(zip(*job(batch), strict=True))


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # On Linux, a process may be confined to some of the cores.
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def _reporting_lost_workers() -> Iterator[None]:
    try:
        yield
    except (BrokenExecutor, CancelledError) as error:
        raise WorkerError(f"a worker died, perhaps for lack of memory: {cause_of(error)}") from error
