"""How large and how deep an input may be. Each limit is far above what libraries export."""

from marc2rdf.errors import LimitError

MEGABYTE = 1_000_000
RECORD_BYTES = 10 * MEGABYTE
NESTING_DEPTH = 256
ARCHIVE_DEPTH = 3
SHEET_CELLS = 20_000_000
EXPANSION_RATIO = 200
# Small archives may compress better than the ratio allows and still be harmless.
EXPANSION_GRACE_BYTES = 16 * MEGABYTE


def check_record_size(size: int) -> None:
    """Refuse a record, or a stretch without any, that is past the limit."""
    if size > RECORD_BYTES:
        raise LimitError(f"a record or the text around it is over the limit of {RECORD_BYTES // MEGABYTE} MB")


def too_deep(language: str) -> LimitError:
    """Refuse XML or JSON that is nested past the limit."""
    return LimitError(f"the {language} is nested deeper than the limit of {NESTING_DEPTH} levels")


def check_expansion(packed: int, unpacked: int) -> None:
    """Refuse an archive that grows past the limit."""
    if unpacked > max(EXPANSION_GRACE_BYTES, packed * EXPANSION_RATIO):
        raise LimitError(f"the archive expands past the limit of {EXPANSION_RATIO} times its size")
