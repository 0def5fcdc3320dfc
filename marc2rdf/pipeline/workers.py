"""Running a job on batches here, in a pool of processes, or on a Dask cluster, with results in order."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import ExitStack, contextmanager
from typing import TypeAlias

from marc2rdf.errors import WorkerError, cause_of
from marc2rdf.inputs.batches import Batch, FileFault, InputItem, RdfDocument
from marc2rdf.marc.forms.result_pages import ResultPage
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Outcome

BatchJob: TypeAlias = Callable[[Batch], list[Outcome]]
_Rows: TypeAlias = list[tuple[object, ...]]
Done: TypeAlias = tuple[Batch, list[Outcome]] | FileFault | RdfDocument | ResultPage

# Below this much MARC, starting processes costs more than it saves.
_WORTH_PROCESSES_BYTES = 4_000_000
_BATCHES_AHEAD = 3


def in_order(
    job: BatchJob, items: Iterable[InputItem], options: Options, size: int | None
) -> Generator[Done, None, None]:
    """Run a job on each batch. Only a few batches a worker are under way, so memory stays flat."""
    pending: deque[tuple[Batch, Future[_Rows]]] = deque()
    executor: Executor | None = None
    processes = options.jobs or _cores()
    seen = 0
    with ExitStack() as stack, _worker_failures():
        for item in items:
            if isinstance(item, ResultPage):  # Its place in the order does not matter, so the workers go on.
                yield item
                continue
            if not isinstance(item, Batch):
                yield from _finished(pending, leave=0)
                yield item
                continue
            if executor is None and options.scheduler:
                from marc2rdf.pipeline.cluster import cluster

                executor, processes = stack.enter_context(cluster(options.scheduler))
            elif executor is None and processes > 1:
                seen += sum(len(frame) for _, frame in item.frames if isinstance(frame, bytes))
                if options.jobs or max(seen, size or 0) > _WORTH_PROCESSES_BYTES:
                    from marc2rdf.pipeline.pool import Pool

                    executor = stack.enter_context(Pool(processes))
            if executor is None:
                yield item, job(item)
            else:
                pending.append((item, executor.submit(_as_tuples, job, item)))
                yield from _finished(pending, leave=processes * _BATCHES_AHEAD)
        yield from _finished(pending, leave=0)


def _as_tuples(job: BatchJob, batch: Batch) -> _Rows:
    # Plain tuples cross between processes in half the time of named ones.
    return list(map(tuple, job(batch)))


def _finished(pending: deque[tuple[Batch, Future[_Rows]]], leave: int) -> Iterator[Done]:
    while len(pending) > leave:
        batch, future = pending.popleft()
        yield batch, list(map(Outcome._make, future.result()))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _worker_failures() -> Iterator[None]:
    try:
        yield
    except (BrokenExecutor, CancelledError) as error:
        raise WorkerError(f"a worker died, perhaps for lack of memory: {cause_of(error)}") from error
