"""What reading hands on: batches of unparsed records, the faults and places of whole files, and RDF."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from marc2rdf.marc.faults import Fault
from marc2rdf.marc.forms.common import Frame, Framed
from marc2rdf.marc.forms.result_pages import ResultPage

_BATCH_RECORDS = 500
_BATCH_BYTES = 2_000_000


class Batch(NamedTuple):
    """Some consecutive records of one file: the unit of work of a process or a cluster."""

    file: str
    form: str
    declared_encoding: str | None
    frames: list[tuple[int, Frame]]
    """Each with its position in the file."""


class FileFault(NamedTuple):
    """Something wrong with a file, not with one of its records."""

    file: str
    fault: Fault


class RdfDocument(NamedTuple):
    """An input that is RDF already. It must be read before the next input is asked for."""

    file: str
    syntax: str
    blocks: Iterator[bytes]


InputItem: TypeAlias = Batch | FileFault | RdfDocument | ResultPage


def batched(empty: Batch, frames: Iterable[Framed], positions: Iterator[int]) -> Iterator[InputItem]:
    """Fill copies of an empty batch with frames, which take their positions in turn."""
    batch: list[tuple[int, Frame]] = []
    size = 0
    for frame in frames:
        if not isinstance(frame, (Fault, ResultPage)):
            batch.append((next(positions), frame))
            size += len(frame) if isinstance(frame, bytes) else 0
            if len(batch) < _BATCH_RECORDS and size < _BATCH_BYTES:
                continue
        if batch:
            yield empty._replace(frames=batch)
            batch, size = [], 0
        if isinstance(frame, Fault):
            yield FileFault(empty.file, frame)
        elif isinstance(frame, ResultPage):
            yield frame._replace(file=empty.file)
    if batch:
        yield empty._replace(frames=batch)
