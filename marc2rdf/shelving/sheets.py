"""Opening a source as a sheet: the list itself, or another list to compare it with."""

import codecs
import itertools
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from marc2rdf.errors import InputError, NotMarcError
from marc2rdf.inputs import detection
from marc2rdf.inputs.batches import FileFault
from marc2rdf.inputs.documents import Document
from marc2rdf.inputs.sheets.cells import SheetRow
from marc2rdf.inputs.sheets.errors import NotSheetError, SheetError
from marc2rdf.inputs.sheets.headings import Role
from marc2rdf.inputs.sheets.rows import name_of, opened, require_whole
from marc2rdf.inputs.sheets.tables import Table, tables_in
from marc2rdf.marc import encodings
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.options import SHEET, Options
from marc2rdf.pipeline.bookkeeper import Bookkeeper
from marc2rdf.pipeline.row_findings import about_row

_ONLY_SHEETS = "is not a sheet or a list of call numbers. To put MARC or RDF in shelf order, use 'marc2rdf query documents'"


def tables_of(source: Any, options: Options, bookkeeper: Bookkeeper) -> Iterator[Table]:
    """Yield the sheets of a file that have call numbers, and report the faults of the file.

    A folder, an archive, MARC and RDF raise `NotSheetError`, and a sheet without call numbers `SheetError`.
    """
    is_file = isinstance(source, str | os.PathLike) and not Path(source).is_dir()
    if not (is_file or isinstance(source, bytes) or hasattr(source, "read")):
        raise NotSheetError(f"{name_of(source)}: {_ONLY_SHEETS}")
    with opened(source) as container:
        documents = container.documents()
        document = next(documents, None)
        if document is None or not document.named_by_user:
            raise NotSheetError(f"{name_of(source)}: {_ONLY_SHEETS}")
        for table in _tables_in(document, options):
            if isinstance(table, FileFault):
                bookkeeper.report(table.fault.finding("en", table.file))
            elif Role.NUMBER in table.layout.columns:
                yield table
            else:
                raise InputError(
                    f"{table.sheet.name}: is a table of classes, and has no column of call numbers"
                )
        require_whole(document)


def checked_rows(table: Table, bookkeeper: Bookkeeper) -> Iterator[SheetRow]:
    """Yield the rows of data, and report those that were damaged on their way into the file."""
    for row in table.rows():
        for fault in table.faults_of(row):
            finding = fault.finding("en", table.sheet.name, row.number, table.id_of(row))
            bookkeeper.report(about_row(finding, "en"))
        yield row


def _tables_in(document: Document, options: Options) -> Iterator[Table | FileFault]:
    encoding = encodings.canonical_name(options.encoding) if options.encoding else None
    blocks = document.text_blocks(encoding)
    head = next(blocks, b"").removeprefix(codecs.BOM_UTF8)
    if document.wide_encoding(encoding):  # The blocks have become UTF-8.
        encoding = encodings.UTF8
    try:
        form = SHEET if options.input_format == SHEET else detection.form_of(head)
    except NotMarcError as error:
        raise NotSheetError(f"{document.name}: is not a sheet or a list of call numbers: {error}") from None
    if form != SHEET:
        raise NotSheetError(f"{document.name}: {_ONLY_SHEETS}")

    try:
        yield from tables_in(
            document.name, itertools.chain([head], blocks), ParseSettings(encoding=encoding), options
        )
    except SheetError as error:
        raise SheetError(f"{document.name}: {error}") from None
    except NotMarcError:
        advice = 'no SuDoc numbers were found. If the file is a bare list of them, add --columns "number=1"'
        raise SheetError(f"{document.name}: {advice}") from None
