"""What reading yields: batches of unparsed records, faults of whole files, and RDF documents."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from marc2rdf.marc.faults import Fault
from marc2rdf.marc.forms.common import Frame, Framed
from marc2rdf.marc.forms.result_pages import ResultPage

# A batch ends at whichever it reaches first. It must be worth sending to another process,
# yet small enough for many batches to be in memory at once.
_BATCH_RECORDS = 500
_BATCH_BYTES = 2_000_000


class Batch(NamedTuple):
    """Some consecutive records of one file: the unit of work of a process or a cluster.

    The records are *frames*: their bytes have been cut out of the file, but not parsed. Parsing is the slow
    part, so it is left to the worker. Rows of a sheet and pymarc records are the exception, and are
    `Record`s already.
    """

    file: str
    """The file's name as messages show it, such as `export.zip/part1.mrc`."""
    form: str
    """One of `marc.forms.FORMS`, or `sheet` or `pymarc`."""
    declared_encoding: str | None
    """The encoding in the file's XML declaration, which the frames themselves do not include."""
    frames: list[tuple[int, Frame]]
    """Each record's position in the file, from 1, and its frame."""
    lists_deletions: bool = False
    """Whether the file is a list of deletions, whose records are all deleted whatever their leaders say."""


class FileFault(NamedTuple):
    """Something wrong with a file as a whole, such as a cut-off archive or a PDF among the records."""

    file: str
    fault: Fault


class RdfDocument(NamedTuple):
    """An input that is RDF already.

    `blocks` reads from the open file, so use it up before asking for the next input item.
    """

    file: str
    syntax: str
    """One of `options.RDF_FORMATS`."""
    blocks: Iterator[bytes]


# A `ResultPage` says where a saved OAI-PMH or SRU reply stands in its list, so that a missing page is noticed.
InputItem: TypeAlias = Batch | FileFault | RdfDocument | ResultPage


def batched(template: Batch, frames: Iterable[Framed], positions: Iterator[int]) -> Iterator[InputItem]:
    """Group the frames of one file into batches.

    Every batch is a copy of `template` with its `frames` filled in. Each record takes the next number from
    `positions`. A fault or a result page among the frames ends the current batch and is yielded after it,
    so that everything is reported in the order of the file.
    """
    pending: list[tuple[int, Frame]] = []
    pending_bytes = 0
    for frame in frames:
        if isinstance(frame, (Fault, ResultPage)):
            file_item = _about_file(frame, template.file)
        else:
            file_item = None
            pending.append((next(positions), frame))
            if isinstance(frame, bytes):
                pending_bytes += len(frame)

        is_full = len(pending) >= _BATCH_RECORDS or pending_bytes >= _BATCH_BYTES
        if pending and (is_full or file_item is not None):
            yield template._replace(frames=pending)
            pending = []
            pending_bytes = 0
        if file_item is not None:
            yield file_item
    if pending:
        yield template._replace(frames=pending)


def _about_file(notice: Fault | ResultPage, file: str) -> FileFault | ResultPage:
    """Attach the file's name, which the code that cuts frames does not know."""
    if isinstance(notice, Fault):
        return FileFault(file, notice)
    return notice._replace(file=file)
