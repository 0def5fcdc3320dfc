"""Reading the rows of a sheet, whether the file is text or a workbook."""

import io
import itertools
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from marc2rdf.errors import InputError, LimitError, cause_of
from marc2rdf.inputs.containers import Container
from marc2rdf.inputs.documents import ZIP_SIGNATURE, Document
from marc2rdf.inputs.sheets.cells import Sheet, SheetRow
from marc2rdf.inputs.sheets.separated import HeadingTest, read_text_sheet
from marc2rdf.inputs.sheets.workbooks import read_workbook
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.wording import printable


def sheets_in(
    name: str, blocks: Iterator[bytes], settings: ParseSettings, is_heading: HeadingTest
) -> Iterator[Sheet]:
    """Yield every sheet of a workbook, or the single sheet of a text file.

    `settings` and `is_heading` matter only for text. The first has the encoding that the user insists on.
    The second tells whether a cell is the name of a column, which helps to find the separator.
    """
    head = next(blocks, b"")
    all_blocks = itertools.chain([head], blocks)
    if head.startswith(ZIP_SIGNATURE):
        yield from read_workbook(name, all_blocks)
    else:
        yield read_text_sheet(name, all_blocks, settings, is_heading)


def rows_of_file(path: str | os.PathLike[str], is_heading: HeadingTest) -> Iterator[SheetRow]:
    """Yield the rows of all the sheets in a file, with their headings."""
    for sheet in sheets_of_file(path, is_heading):
        yield from sheet.rows


def sheets_of_file(path: str | os.PathLike[str], is_heading: HeadingTest) -> Iterator[Sheet]:
    """Yield the sheets in a file, each of them read to its end.

    This is for sheets that an option names, such as a list of corrections or of offices. They may be saved
    in any way that an input may. Half of such a list would mislead, so damage raises `InputError`.
    """
    with opened(path) as container:
        for document in container.documents():
            for sheet in sheets_in(document.name, document.text_blocks(), ParseSettings(), is_heading):
                yield sheet._replace(rows=iter(list(sheet.rows)))
            require_whole(document)


@contextmanager
def opened(source: str | os.PathLike[str] | bytes | IO[bytes]) -> Iterator[Container]:
    """Open a path, bytes or a stream. Errors of reading within the `with` block get the source's name."""
    name = name_of(source)
    try:
        with ExitStack() as stack:
            if isinstance(source, str | os.PathLike):
                stream: IO[bytes] = stack.enter_context(Path(source).open("rb"))
            else:
                stream = io.BytesIO(source) if isinstance(source, bytes) else source
            yield Container(name, stream, named_by_user=True)
    except LimitError as error:
        raise LimitError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {cause_of(error)}") from error


def name_of(source: object) -> str:
    """Return what messages call a source."""
    if isinstance(source, str | os.PathLike):
        return printable(os.fspath(source))
    return printable(str(getattr(source, "name", "<stream>")))


def require_whole(document: Document) -> None:
    """Raise `InputError` if a document that has been read was cut off."""
    if document.damage:
        raise InputError(f"{document.name}: cannot be read to its end: {document.damage}")
