"""From what a caller names (paths, folders, streams, pymarc records) to batches of unparsed records."""

import io
import itertools
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, cast

from marc2rdf.errors import InputError, LimitError, NotMarcError, OptionError, OutputError, cause_of
from marc2rdf.files.suffixes import suffix_of
from marc2rdf.inputs import detection
from marc2rdf.inputs.batches import Batch, FileFault, InputItem, RdfDocument, batched
from marc2rdf.inputs.containers import Container, Document
from marc2rdf.inputs.paths import files_under, size_of
from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms import FORMS, form_named
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.pymarc_records import from_pymarc
from marc2rdf.marc.record import Record
from marc2rdf.options import RDF_FORMATS, SHEET, Options
from marc2rdf.wording import printable

if TYPE_CHECKING:
    import pymarc
    import rdflib

Source: TypeAlias = "str | os.PathLike[str] | bytes | IO[bytes] | pymarc.Record | rdflib.Graph"
Sources: TypeAlias = "Source | Iterable[Source]"

INPUT_FORMATS = (*FORMS, SHEET, *RDF_FORMATS)
_PARSED = Batch("<records>", "pymarc", None, [])


class Inputs:
    """The inputs of one run, in order."""

    def __init__(
        self,
        sources: Sources,
        options: Options,
        *,
        accept_rdf: bool,
        output: Path | None,
        kind: type[Record] = Record,
    ) -> None:
        self._kind = kind
        self._sources = as_sources(sources)
        self._options, self._form = options, options.input_format
        self._encoding = options.encoding and encodings.canonical(options.encoding)
        if self._form not in (None, *INPUT_FORMATS):
            raise OptionError(f"the input format {self._form!r} is not one of {', '.join(INPUT_FORMATS)}")
        self._accept_rdf, self._output = accept_rdf, output
        self._container: Container | None = None
        self._finished = 0
        self.files: dict[str, None] = {}
        """The files that have given records or triples."""
        self.size = size_of(self._sources)
        """The bytes to read, if that can be known."""

    @property
    def progress(self) -> int:
        """The bytes read so far."""
        return self._finished + (self._container.progress if self._container else 0)

    def __iter__(self) -> Iterator[InputItem]:
        positions = itertools.count(1)
        for is_record, group in itertools.groupby(self._sources, _is_record):
            if is_record:
                yield from batched(_PARSED, (from_pymarc(each, self._kind) for each in group), positions)
            else:
                for source in group:
                    yield from self._source_items(source)

    def _source_items(self, source: Any) -> Iterator[InputItem]:
        if isinstance(source, str | os.PathLike):
            name, path = printable(os.fspath(source)), Path(source)
            files = (self._file_items(file, chosen=file == path) for file in files_under(path))
            items: Iterator[InputItem] = itertools.chain.from_iterable(files)
        else:
            stream = _as_stream(source)
            name = printable(str(getattr(stream, "name", "<stream>")))
            items = self._stream_items(name, stream, chosen=True)
        # What a folder or an archive holds beside MARC is passed over, unless that is all it holds.
        held: list[FileFault] = []
        for item in items:
            if not isinstance(item, FileFault):
                yield from (*held, item)
                yield from items
                return
            held.append(item)
        raise NotMarcError(_nothing_in(name, held))

    def _file_items(self, path: Path, chosen: bool) -> Iterator[InputItem]:
        try:
            stream = path.open("rb")
        except OSError as error:
            raise InputError(f"{printable(str(path))}: {cause_of(error)}") from error
        with stream:
            yield from self._stream_items(printable(str(path)), stream, chosen)

    def _stream_items(self, name: str, stream: IO[bytes], chosen: bool) -> Iterator[InputItem]:
        self._finished, self._container = self.progress, Container(name, stream, chosen=chosen)
        try:
            for document in self._container.documents():
                for item in self._document_items(document):
                    if not isinstance(item, FileFault):
                        self._protect(name, stream)
                    yield item
        except LimitError as error:
            raise LimitError(f"{name}: {error}") from None

    def _document_items(self, document: Document) -> Iterator[InputItem]:
        try:
            yield from self._contents(document)
        except NotMarcError as error:
            if document.chosen and not document.damage:
                kinds = "MARC or RDF" if self._accept_rdf else "MARC"
                raise NotMarcError(f"{document.name}: not {kinds}: {error}") from None
            if not document.damage:
                yield FileFault(document.name, Fault(Cause.NOT_MARC, (str(error),)))
        if document.damage:
            yield FileFault(document.name, Fault(Cause.FILE_UNREADABLE, (document.damage,)))

    def _contents(self, document: Document) -> Iterator[InputItem]:
        blocks, wide = document.text_blocks(self._encoding)
        start = next(blocks, b"")
        head = start.removeprefix(b"\xef\xbb\xbf")
        suffix = suffix_of(document.name)
        form = self._form or detection.form_of(
            head, suffix if self._accept_rdf and suffix in RDF_FORMATS else None
        )
        # ISO 2709 keeps even a stray byte-order mark, for `fix` to copy.
        blocks = itertools.chain([start if form == "iso2709" else head], blocks)
        if form in RDF_FORMATS:
            if not self._accept_rdf:
                raise NotMarcError("it seems to be RDF")
            yield RdfDocument(document.name, form, blocks)
            if document.damage:
                raise InputError(f"{document.name}: cannot be read to its end: {document.damage}")
        elif form == SHEET:
            # A title list or a note beside the records must add nothing.
            if not document.chosen:
                raise NotMarcError(
                    "it seems to be plain text or a sheet, which is read only when it is named"
                )
            from marc2rdf.inputs.sheets.records import sheet_items

            reading = ParseSettings(encoding=encodings.UTF8 if wide else self._encoding)
            yield from sheet_items(document.name, blocks, reading, self._options)
        else:
            declared = None if wide else detection.declared_encoding(head)
            frames = form_named(form).frames(blocks)
            yield from batched(Batch(document.name, form, declared, []), frames, itertools.count(1))

    def _protect(self, name: str, stream: IO[bytes]) -> None:
        self.files[name] = None
        with suppress(OSError, AttributeError):  # There is no output yet, or the input is not a file.
            if self._output and os.path.samestat(os.fstat(stream.fileno()), self._output.stat()):
                raise OutputError(f"{name}: is an input, so it cannot be the output as well")


def as_sources(sources: Any) -> Iterable[Any]:
    """Give one source, or many, as many."""
    return [sources] if _is_one(sources) else cast(Iterable[Any], sources)


def _is_one(sources: object) -> bool:
    is_iterable = isinstance(sources, Iterable) and not isinstance(sources, str | bytes | bytearray)
    return not is_iterable or hasattr(sources, "read") or _is_record(sources) or _is_graph(sources)


def _is_record(source: object) -> bool:
    return source is None or hasattr(source, "leader")


def _is_graph(source: object) -> bool:
    return hasattr(source, "triples") and hasattr(source, "serialize")


def _as_stream(source: Any) -> IO[bytes]:
    if _is_graph(source):
        return io.BytesIO(source.serialize(format="nt", encoding="utf-8"))
    if isinstance(source, bytes | bytearray):
        return io.BytesIO(source)
    if not hasattr(source, "read"):
        raise InputError(
            f"a source is a path, bytes, a stream, a record or a graph, not {type(source).__name__}"
        )
    return cast(IO[bytes], source)


def _nothing_in(name: str, faults: list[FileFault]) -> str:
    if faults and faults[0].file == name:
        return f"{name}: {faults[0].fault.message()}"
    examples = " ".join(f"{file}: {fault.message()}" for file, fault in faults[:3])
    return f"{name}: holds no MARC records. {examples}".strip()
