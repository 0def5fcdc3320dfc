"""What reading yields: batches of unparsed records, faults of whole files, and RDF documents."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple, TypeAlias

from marc2rdf.files.scratch import DiskSet
from marc2rdf.marc.faults import Fault
from marc2rdf.marc.forms.common import Frame, Framed
from marc2rdf.marc.forms.result_pages import ResultPage
from marc2rdf.rdf.ntriples import lines_in, subject_of

# A batch ends at whichever it reaches first. It must be worth sending to another process,
# yet small enough for many batches to be in memory at once.
_BATCH_RECORDS = 500
_BATCH_BYTES = 2_000_000
# The `Batch.form` of records that were derived from BIBFRAME works.
BIBFRAME = "bibframe"


class Batch(NamedTuple):
    """Some consecutive records of one file: the unit of work of a process or a cluster.

    The records are *frames*: their bytes have been cut out of the file, but not parsed. Parsing is the slow
    part, so it is left to the worker. Rows of a sheet, pymarc records and BIBFRAME works are the exception,
    and are `Record`s already.
    """

    file: str
    """The file's name as messages show it, such as `export.zip/part1.mrc`."""
    form: str
    """One of `marc.forms.FORMS`, or `sheet`, `pymarc` or `bibframe`."""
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


class UnparsedRdf(NamedTuple):
    """An input that is RDF already, as it was found.

    `blocks` reads from the open file, so use it up before asking for the next input item.
    """

    file: str
    syntax: str
    """One of `options.RDF_FORMATS`."""
    blocks: Iterator[bytes]
    named_by_user: bool


@dataclass
class RdfDocument:
    """An RDF input that has been parsed to its end. It can be read again and again until its run ends."""

    file: str
    number: int
    """Its place among the run's RDF inputs, from 0."""
    copies: IO[bytes]
    """The scratch file that has the triples of all those inputs."""
    extents: list[tuple[int, int]] = field(default_factory=list)
    """The start and the size of each of its chunks in `copies`."""
    has_bibframe: bool = False
    """Whether it has descriptions from a BIBFRAME catalogue."""
    has_our_rdf: bool = False
    """Whether it has anything of the kind that marc2rdf writes."""
    invalid_iris: int = 0
    """How often an IRI had to be escaped."""
    first_invalid_iri: str = ""
    superseded: DiskSet | None = None
    """In an update, the subjects that are left out because a later input describes their work anew."""

    @property
    def is_only_bibframe(self) -> bool:
        """Whether it is a catalogue, with nothing that marc2rdf has written."""
        return self.has_bibframe and not self.has_our_rdf

    def note_invalid_iri(self, iri: str) -> None:
        """Count an IRI that had to be escaped."""
        self.invalid_iris += 1
        self.first_invalid_iri = self.first_invalid_iri or iri

    def chunks(self) -> Iterator[bytes]:
        """Yield the triples as chunks of N-Triples."""
        for start, size in self.extents:
            self.copies.seek(start)
            chunk = self.copies.read(size)
            yield chunk if self.superseded is None else _without_subjects(chunk, self.superseded)


def _without_subjects(chunk: bytes, subjects: DiskSet) -> bytes:
    kept = []
    for subject, lines in itertools.groupby(lines_in(chunk.decode()), subject_of):
        if subject not in subjects:
            kept += [f"{line}\n" for line in lines]
    return "".join(kept).encode()


# A `ResultPage` says where a saved OAI-PMH or SRU reply stands in its list, so that a missing page is noticed.
InputItem: TypeAlias = Batch | FileFault | UnparsedRdf | ResultPage
# The same, once RDF has been parsed.
RunItem: TypeAlias = Batch | FileFault | RdfDocument | ResultPage


def batched(
    template: Batch, frames: Iterable[Framed], positions: Iterator[int]
) -> Iterator[Batch | FileFault | ResultPage]:
    """Group the frames of one file into batches.

    Every batch is a copy of `template` with its `frames` filled in. Each record takes the next number from
    `positions`. A fault or a result page among the frames ends the current batch and is yielded after it,
    so that everything is reported in the order of the file.
    """
    pending: list[tuple[int, Frame]] = []
    pending_bytes = 0
    for frame in frames:
        file_item = None
        if isinstance(frame, bytes):
            pending.append((next(positions), frame))
            pending_bytes += len(frame)
        elif isinstance(frame, (Fault, ResultPage)):
            file_item = _about_file(frame, template.file)
        else:
            pending.append((next(positions), frame))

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
