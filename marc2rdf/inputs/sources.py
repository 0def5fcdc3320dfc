"""The inputs of a run: from whatever the caller passes as `sources` to batches of unparsed records.

A *source* is one such thing: the path of a file or a folder, bytes, a binary stream, a pymarc record or an
rdflib graph. Records and graphs are recognised by their attributes, so that a run which has neither does not
pay for importing pymarc and rdflib.
"""

import io
import itertools
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, cast

from marc2rdf.errors import InputError, LimitError, NotMarcError, OutputError, cause_of
from marc2rdf.inputs.batches import Batch, FileFault, InputItem, batched
from marc2rdf.inputs.containers import Container
from marc2rdf.inputs.paths import files_under, total_size
from marc2rdf.inputs.reading import DocumentReader
from marc2rdf.marc.faults import Cause
from marc2rdf.marc.pymarc_records import from_pymarc
from marc2rdf.marc.record import Record
from marc2rdf.options import Options
from marc2rdf.wording import printable

if TYPE_CHECKING:
    import pymarc
    import rdflib

Source: TypeAlias = "str | os.PathLike[str] | bytes | IO[bytes] | pymarc.Record | rdflib.Graph"
Sources: TypeAlias = "Source | Iterable[Source]"

_PYMARC_BATCH = Batch(file="<records>", form="pymarc", declared_encoding=None, frames=[])
_MAX_FAULTS_QUOTED = 3


class Inputs:
    """The inputs of one run. Iterate over it once, to get their contents in order.

        for item in Inputs(["export.zip", "new/"], Options(), accept_rdf=False, output=None):
            if isinstance(item, Batch):
                ...

    `inputs.batches` describes the kinds of item. Files are opened one at a time, as the loop reaches them.
    A source that holds no records at all raises `NotMarcError`.

    `accept_rdf` says whether the command can use any RDF as well as MARC, and `accept_bibframe` whether it can
    at least use a BIBFRAME catalogue. `output` is the file that the run will write, which is refused if it is
    also an input. `record_class` is the class that pymarc records are turned into.

    For an update, `accept_empty` lets a file without records pass with a note, and `deletion_lists` are read
    after the sources.
    """

    def __init__(
        self,
        sources: Sources,
        options: Options,
        *,
        accept_rdf: bool,
        output: Path | None,
        accept_bibframe: bool = False,
        record_class: type[Record] = Record,
        accept_empty: bool = False,
        deletion_lists: Sources = (),
    ) -> None:
        self._sources = as_sources(sources)
        self._deletion_lists = as_sources(deletion_lists)
        self._reader = DocumentReader(
            options, accept_rdf=accept_rdf, accept_bibframe=accept_bibframe, accept_empty=accept_empty
        )
        self._deletion_reader = DocumentReader(
            options, accept_rdf=False, accept_empty=True, lists_deletions=True
        )
        self._output = output
        self._record_class = record_class
        self._current_container: Container | None = None
        self._bytes_of_earlier_files = 0
        self.files: dict[str, None] = {}
        """The names of the files that have yielded records or triples so far, as an ordered set."""
        self.size = total_size(self._sources, self._deletion_lists)
        """The number of bytes to read, if that can be known."""

    @property
    def progress(self) -> int:
        """The number of bytes read so far, out of `size`."""
        if self._current_container is None:
            return 0
        return self._bytes_of_earlier_files + self._current_container.progress

    def __iter__(self) -> Iterator[InputItem]:
        yield from self.source_items()
        yield from self.deletion_items()

    def source_items(self) -> Iterator[InputItem]:
        """Yield the contents of the sources alone."""
        return self._read_all(self._sources, self._reader, _PYMARC_BATCH)

    def deletion_items(self) -> Iterator[InputItem]:
        """Yield the contents of the lists of deletions."""
        deleted_records = _PYMARC_BATCH._replace(lists_deletions=True)
        return self._read_all(self._deletion_lists, self._deletion_reader, deleted_records)

    def _read_all(
        self, all_sources: Iterable[Any], reader: DocumentReader, pymarc_batch: Batch
    ) -> Iterator[InputItem]:
        # pymarc records are numbered throughout, even if files come between them.
        pymarc_positions = itertools.count(1)
        for are_records, sources in itertools.groupby(all_sources, _is_pymarc_record):
            if are_records:
                records = (from_pymarc(record, self._record_class) for record in sources)
                yield from batched(pymarc_batch, records, pymarc_positions)
            else:
                for source in sources:
                    yield from self._read_source(source, reader)

    def _read_source(self, source: Any, reader: DocumentReader) -> Iterator[InputItem]:
        if isinstance(source, str | os.PathLike):
            name = printable(os.fspath(source))
            items = self._read_path(Path(source), reader)
        else:
            stream = _as_stream(source)
            name = printable(str(getattr(stream, "name", "<stream>")))
            items = self._read_stream(name, stream, reader, named_by_user=True)
        return _requiring_content(name, items)

    def _read_path(self, path: Path, reader: DocumentReader) -> Iterator[InputItem]:
        for file in files_under(path):
            name = printable(str(file))
            try:
                stream = file.open("rb")
            except OSError as error:
                raise InputError(f"{name}: {cause_of(error)}") from error
            with stream:
                yield from self._read_stream(name, stream, reader, named_by_user=file == path)

    def _read_stream(
        self, name: str, stream: IO[bytes], reader: DocumentReader, *, named_by_user: bool
    ) -> Iterator[InputItem]:
        self._bytes_of_earlier_files = self.progress
        self._current_container = Container(name, stream, named_by_user=named_by_user)
        try:
            for document in self._current_container.documents():
                for item in reader.read(document):
                    # A file that is only passed over may be replaced, like last week's output in the folder.
                    if not isinstance(item, FileFault):
                        self.files[name] = None
                        self._refuse_if_output(name, stream)
                    yield item
        except LimitError as error:
            # The code that checks limits does not know which file it is reading.
            raise LimitError(f"{name}: {error}") from None

    def _refuse_if_output(self, name: str, stream: IO[bytes]) -> None:
        if self._output is None:
            return
        try:
            is_output = os.path.samestat(os.fstat(stream.fileno()), self._output.stat())
        except (OSError, AttributeError):  # There is no output yet, or the input is not a file.
            return
        if is_output:
            raise OutputError(f"{name}: is an input, so it cannot be the output as well")


def as_sources(sources: Any) -> Iterable[Any]:
    """Return a list with a single source in it, or an iterable of several sources as it is."""
    if _is_single_source(sources):
        return [sources]
    return cast(Iterable[Any], sources)


def _is_single_source(sources: object) -> bool:
    if not isinstance(sources, Iterable):
        return True
    # All of these can be iterated too, but what they yield is not sources.
    return (
        isinstance(sources, str | bytes | bytearray)
        or hasattr(sources, "read")
        or _is_pymarc_record(sources)
        or _is_rdflib_graph(sources)
    )


def _is_pymarc_record(source: object) -> bool:
    # pymarc's reader yields None in place of a record that it cannot read.
    return source is None or hasattr(source, "leader")


def _is_rdflib_graph(source: object) -> bool:
    return hasattr(source, "triples") and hasattr(source, "serialize")


def _as_stream(source: Any) -> IO[bytes]:
    if _is_rdflib_graph(source):
        return io.BytesIO(source.serialize(format="nt", encoding="utf-8"))
    if isinstance(source, bytes | bytearray):
        return io.BytesIO(source)
    if not hasattr(source, "read"):
        raise InputError(
            f"a source is a path, bytes, a stream, a record or a graph, not {type(source).__name__}"
        )
    return cast(IO[bytes], source)


def _requiring_content(name: str, items: Iterator[InputItem]) -> Iterator[InputItem]:
    """Yield the items of one source, or raise `NotMarcError` if they are nothing but faults.

    Faults are held back until something usable turns up, so that they are not reported and then raised too.
    """
    held_faults: list[FileFault] = []
    for item in items:
        if isinstance(item, FileFault) and item.fault.cause is not Cause.NO_CHANGES:
            held_faults.append(item)
        else:
            yield from held_faults
            yield item
            yield from items
            return
    raise NotMarcError(_no_records_message(name, held_faults))


def _no_records_message(name: str, faults: list[FileFault]) -> str:
    if faults and faults[0].file == name:  # The fault is the source's own, and not a member's.
        return f"{name}: {faults[0].fault.message()}"
    examples = " ".join(f"{file}: {fault.message()}" for file, fault in faults[:_MAX_FAULTS_QUOTED])
    return f"{name}: holds no MARC records. {examples}".strip()
