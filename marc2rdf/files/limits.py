"""How large and how deep an input may be.

The limits keep a damaged or hostile file from using up memory or disk. Each is far above what libraries
export. A `LimitError` raised here does not name the file, so the code that opened the file adds the name.
"""

from marc2rdf.errors import LimitError

MEGABYTE = 1_000_000

# The size of one record, which must fit in memory. ISO 2709 itself allows only 99,999 bytes.
RECORD_BYTES = 10 * MEGABYTE
# Levels of XML elements, or of brackets in JSON and Turtle.
NESTING_DEPTH = 256
# Archives within archives. A compressed tar counts as one.
ARCHIVE_DEPTH = 3
# The cells of one sheet, from A1 to the last filled row and column.
SHEET_CELLS = 20_000_000
# An archive's size when unpacked, over its size when packed.
EXPANSION_RATIO = 200
# Small archives may compress better than the ratio allows and still be harmless.
EXPANSION_GRACE_BYTES = 16 * MEGABYTE


def check_record_size(size: int) -> None:
    """Raise `LimitError` if a record, or a stretch of input without any record, has too many bytes."""
    if size > RECORD_BYTES:
        raise LimitError(f"a record or the text around it is over the limit of {RECORD_BYTES // MEGABYTE} MB")


def too_deep(language: str) -> LimitError:
    """Return the error to raise when `XML`, `JSON` or `RDF` is nested deeper than `NESTING_DEPTH`."""
    return LimitError(f"the {language} is nested deeper than the limit of {NESTING_DEPTH} levels")


def check_expansion(packed_bytes: int, unpacked_bytes: int) -> None:
    """Raise `LimitError` if the bytes read from an archive so far have unpacked to too many."""
    allowed_bytes = max(EXPANSION_GRACE_BYTES, packed_bytes * EXPANSION_RATIO)
    if unpacked_bytes > allowed_bytes:
        raise LimitError(f"the archive expands past the limit of {EXPANSION_RATIO} times its size")
