"""Which encoding a record is really in, whatever it declares."""

import codecs
import re
from collections.abc import Iterable, Iterator

from marc2rdf.errors import OptionError
from marc2rdf.marc import marc8
from marc2rdf.marc.faults import Cause, Fault

UTF8, MARC8, WINDOWS = "utf-8", "marc-8", "cp1252"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNMARKED = {
    re.compile(rb"(?:[^\0]\0\0\0){2}"): "utf-32-le",
    re.compile(rb"(?:\0\0\0[^\0]){2}"): "utf-32-be",
    re.compile(rb"(?:[^\0]\0){4}"): "utf-16-le",
    re.compile(rb"(?:\0[^\0]){4}"): "utf-16-be",
}
_MARC8_ESCAPE = re.compile(rb"\x1b[$(),\-gbps]")


def canonical(name: str) -> str:
    """Give the one name of an encoding that has several."""
    if re.fullmatch(r"marc[-_ ]?8", name, re.IGNORECASE):
        return MARC8
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise OptionError(f"the encoding {name!r} is unknown; try utf-8, marc-8 or cp1252") from None
    known = codecs.lookup(name).name.removesuffix("-sig")
    # A byte-order mark is recognised in any case. Without one, Python needs to be told the order.
    return f"{known}-le" if known in ("utf-16", "utf-32") else known


def is_wide(encoding: str) -> bool:
    """Tell whether an encoding writes ASCII in more than one byte."""
    return encoding.startswith(("utf-16", "utf-32"))


def wide_encoding(head: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32, with or without a byte-order mark."""
    marked = (name for mark, name in _MARKS.items() if head.startswith(mark))
    unmarked = (name for pattern, name in _UNMARKED.items() if pattern.match(head))
    return next(marked, None) or next(unmarked, None)


def as_utf8(blocks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    """Re-encode a stream, so that records can be found in it by their ASCII bytes."""
    return (text.encode() for text in codecs.iterdecode(blocks, encoding, "replace"))


def decode(data: bytes, encoding: str) -> str:
    """Decode bytes. Those that the encoding does not map become U+FFFD."""
    return marc8.decode(data) if encoding == MARC8 else data.decode(encoding, "replace")


def of_binary_record(data: bytes, says_unicode: bool) -> tuple[str, Fault | None]:
    """Choose between UTF-8 and MARC-8 for an ISO 2709 record, and say so if leader/09 is wrong."""
    declared = UTF8 if says_unicode else MARC8
    if data.isascii():
        actual = MARC8 if b"\x1b" in data and _MARC8_ESCAPE.search(data) else declared
    else:
        actual = UTF8 if _is_utf8(data) else MARC8
    if actual == declared:
        return actual, None
    return actual, Fault(Cause.OTHER_ENCODING, (declared.upper(), actual.upper()), "LDR")


def of_text(data: bytes, declared: str | None) -> tuple[str, Fault | None]:
    """Choose the encoding of a record in a text form, and say so if it is a guess or not the declared one."""
    if data.isascii():
        return declared or UTF8, None
    if _is_utf8(data):
        wrong = declared and declared != UTF8
        return UTF8, Fault(Cause.OTHER_ENCODING, (str(declared).upper(), "UTF-8")) if wrong else None
    if declared in (None, UTF8, "ascii"):
        return WINDOWS, Fault(Cause.GUESSED_ENCODING)
    # As in browsers: what calls itself Latin-1 has Windows's quotation marks, not control characters.
    return WINDOWS if declared == "iso8859-1" else str(declared), None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        # Other encodings seldom make a valid sequence by chance, so this is UTF-8 with some damage.
        text = data.decode(errors="replace")
        invalid = text.count("\ufffd")
        return len(text) - len(text.encode("ascii", "ignore")) - invalid >= invalid
    return True
