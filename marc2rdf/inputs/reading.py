"""Reading one document: finding its form, and handing it to the reader of that form."""

import codecs
import itertools
from collections.abc import Iterator

from marc2rdf.errors import InputError, NotMarcError, OptionError
from marc2rdf.files.suffixes import suffix_of
from marc2rdf.inputs import detection
from marc2rdf.inputs.batches import Batch, FileFault, InputItem, RdfDocument, batched
from marc2rdf.inputs.documents import Document
from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms import FORMS, form_named
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.options import RDF_FORMATS, SHEET, Options

INPUT_FORMATS = (*FORMS, SHEET, *RDF_FORMATS)


class DocumentReader:
    """Turns documents into input items, under the options of one run.

    What a document that is not MARC leads to depends on who chose it. If the user named the document, that
    is a mistake, and `NotMarcError` stops the run. If it merely lay in a folder or an archive, as a README
    does, it is reported as a `FileFault` and the run goes on.

    RDF counts as "not MARC" unless `accept_rdf` is true.
    """

    def __init__(self, options: Options, *, accept_rdf: bool) -> None:
        self._options = options
        self._accept_rdf = accept_rdf
        self._encoding = encodings.canonical_name(options.encoding) if options.encoding else None
        if options.input_format not in (None, *INPUT_FORMATS):
            raise OptionError(
                f"the input format {options.input_format!r} is not one of {', '.join(INPUT_FORMATS)}"
            )

    def read(self, document: Document) -> Iterator[InputItem]:
        """Yield what a document holds, and then a fault if it could not be read to its end."""
        try:
            yield from self._read_content(document)
        except NotMarcError as error:
            # If the document is damaged, the damage is the real cause, and is reported below.
            if not document.damage:
                if document.named_by_user:
                    expected = "MARC or RDF" if self._accept_rdf else "MARC"
                    raise NotMarcError(f"{document.name}: not {expected}: {error}") from None
                yield FileFault(document.name, Fault(Cause.NOT_MARC, (str(error),)))
        if document.damage:
            yield FileFault(document.name, Fault(Cause.FILE_UNREADABLE, (document.damage,)))

    def _read_content(self, document: Document) -> Iterator[InputItem]:
        later_blocks = document.text_blocks(self._encoding)
        head_with_mark = next(later_blocks, b"")
        head = head_with_mark.removeprefix(codecs.BOM_UTF8)
        form = self._form_of(document, head)
        # ISO 2709 keeps even a stray byte-order mark, for `fix` to copy.
        first_block = head_with_mark if form == "iso2709" else head
        blocks = itertools.chain([first_block], later_blocks)

        # UTF-16 and UTF-32 have become UTF-8, so neither the user's encoding nor the declared one applies.
        is_reencoded = document.wide_encoding(self._encoding) is not None
        if form in RDF_FORMATS:
            yield from self._read_rdf(document, form, blocks)
        elif form == SHEET:
            encoding = encodings.UTF8 if is_reencoded else self._encoding
            yield from self._read_sheet(document, blocks, encoding)
        else:
            declared_encoding = None if is_reencoded else detection.declared_encoding(head)
            template = Batch(file=document.name, form=form, declared_encoding=declared_encoding, frames=[])
            yield from batched(template, form_named(form).frames(blocks), positions=itertools.count(1))

    def _form_of(self, document: Document, head: bytes) -> str:
        if self._options.input_format:
            return self._options.input_format
        suffix = suffix_of(document.name)
        is_named_as_rdf = self._accept_rdf and suffix in RDF_FORMATS
        return detection.form_of(head, syntax_by_name=suffix if is_named_as_rdf else None)

    def _read_rdf(self, document: Document, syntax: str, blocks: Iterator[bytes]) -> Iterator[RdfDocument]:
        if not self._accept_rdf:
            raise NotMarcError("it seems to be RDF")
        yield RdfDocument(file=document.name, syntax=syntax, blocks=blocks)
        # The caller has read the blocks by now. Triples come in any order, so in a part of a graph
        # no record is known to be whole, and damage must stop the run.
        if document.damage:
            raise InputError(f"{document.name}: cannot be read to its end: {document.damage}")

    def _read_sheet(
        self, document: Document, blocks: Iterator[bytes], encoding: str | None
    ) -> Iterator[InputItem]:
        # A title list or a note that lies beside the records must add nothing.
        if not document.named_by_user:
            raise NotMarcError("it seems to be plain text or a sheet, which is read only when it is named")
        from marc2rdf.inputs.sheets.records import sheet_items  # Most runs read no sheet.

        return sheet_items(document.name, blocks, ParseSettings(encoding=encoding), self._options)
