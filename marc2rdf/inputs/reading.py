"""Reading one document: finding its form, and handing it to the reader of that form."""

import codecs
import itertools
from collections.abc import Iterator

from marc2rdf.errors import EmptyInputError, InputError, NotMarcError, OptionError
from marc2rdf.files.suffixes import suffix_of
from marc2rdf.inputs import detection
from marc2rdf.inputs.batches import Batch, FileFault, InputItem, UnparsedRdf, batched
from marc2rdf.inputs.bibframe.signs import starts_like_a_catalogue
from marc2rdf.inputs.documents import Document
from marc2rdf.inputs.sheets.errors import SheetError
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

    RDF counts as "not MARC" unless `accept_rdf` is true, or `accept_bibframe` is and the RDF may be a catalogue.
    With `accept_empty`, a document without any records is only noted. With `lists_deletions`, a sheet is read
    as a list of the ids of deleted records.
    """

    def __init__(
        self,
        options: Options,
        *,
        accept_rdf: bool,
        accept_bibframe: bool = False,
        accept_empty: bool = False,
        lists_deletions: bool = False,
    ) -> None:
        self._options = options
        self._accept_rdf = accept_rdf
        self._accept_bibframe = accept_bibframe
        self._accept_empty = accept_empty
        self._lists_deletions = lists_deletions
        self._encoding = encodings.canonical_name(options.encoding) if options.encoding else None
        if options.input_format not in (None, *INPUT_FORMATS):
            raise OptionError(
                f"the input format {options.input_format!r} is not one of {', '.join(INPUT_FORMATS)}"
            )

    def read(self, document: Document) -> Iterator[InputItem]:
        """Yield what a document holds, and then a fault if it could not be read to its end."""
        try:
            for item in self._read_content(document):
                if self._lists_deletions and isinstance(item, Batch):
                    yield item._replace(lists_deletions=True)
                else:
                    yield item
        except NotMarcError as error:
            # If the document is damaged, the damage is the real cause, and is reported below.
            if not document.damage:
                yield FileFault(document.name, self._fault_or_error(document, error))
        if document.damage:
            yield FileFault(document.name, Fault(Cause.FILE_UNREADABLE, (document.damage,)))

    def _fault_or_error(self, document: Document, error: NotMarcError) -> Fault:
        """Return the fault of a document that is not MARC, or raise an error if that must stop the run."""
        if self._accept_empty and isinstance(error, EmptyInputError):
            return Fault(Cause.NO_CHANGES)
        if document.named_by_user and isinstance(error, SheetError):
            raise NotMarcError(f"{document.name}: {error}") from None
        if document.named_by_user:
            expected = "MARC or RDF" if self._accept_rdf else "MARC"
            if self._lists_deletions:
                expected = "a list of deletions"
            raise NotMarcError(f"{document.name}: not {expected}: {error}") from None
        return Fault(Cause.NOT_MARC, (str(error),))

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
            yield from self._read_rdf(document, form, head, blocks)
        elif form == SHEET:
            encoding = encodings.UTF8 if is_reencoded else self._encoding
            yield from self._read_sheet(document, blocks, encoding)
        else:
            declared_encoding = None if is_reencoded else detection.declared_encoding(head)
            template = Batch(file=document.name, form=form, declared_encoding=declared_encoding, frames=[])
            yield from batched(template, form_named(form).frames(blocks), positions=itertools.count(1))

    def _form_of(self, document: Document, head: bytes) -> str:
        if self._lists_deletions:  # The user's `input_format` is for the records.
            return detection.form_of_deletions(head)
        if self._options.input_format:
            return self._options.input_format
        suffix = suffix_of(document.name)
        is_named_as_rdf = suffix in RDF_FORMATS and self._takes_rdf(document, head)
        return detection.form_of(head, syntax_by_name=suffix if is_named_as_rdf else None)

    def _takes_rdf(self, document: Document, head: bytes) -> bool:
        if self._accept_bibframe and not self._accept_rdf:
            # A folder of MARC often holds last week's output too, which is not worth parsing.
            return document.named_by_user or starts_like_a_catalogue(head)
        return self._accept_rdf

    def _read_rdf(
        self, document: Document, syntax: str, head: bytes, blocks: Iterator[bytes]
    ) -> Iterator[UnparsedRdf]:
        if not self._takes_rdf(document, head):
            raise NotMarcError("it seems to be RDF")
        yield UnparsedRdf(
            file=document.name, syntax=syntax, blocks=blocks, named_by_user=document.named_by_user
        )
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
        # Most runs read no sheet.
        from marc2rdf.inputs.sheets.deletions import deletion_items
        from marc2rdf.inputs.sheets.records import sheet_items

        read_items = deletion_items if self._lists_deletions else sheet_items
        return read_items(document.name, blocks, ParseSettings(encoding=encoding), self._options)
