"""Which encoding a record is really in, whatever it declares.

Records often declare one encoding and use another, and one file may mix several. So the encoding is
chosen for each record, from its bytes: `of_binary_record` does that for ISO 2709, and `of_text` for the
other forms. UTF-16 and UTF-32 are the exception. A file in those is turned into UTF-8 as a whole, because
the framers look for ASCII bytes.

An encoding goes by Python's name for it, or by `MARC8`, which Python lacks.
"""

import codecs
import re
from collections.abc import Iterable, Iterator

from marc2rdf.errors import OptionError
from marc2rdf.marc import marc8
from marc2rdf.marc.characters import REPLACEMENT
from marc2rdf.marc.faults import Cause, Fault

UTF8 = "utf-8"
MARC8 = "marc-8"
WINDOWS = "cp1252"

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BY_BYTE_ORDER_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Every form starts with ASCII, so without a mark the zeros among the first eight bytes show the encoding.
_BY_ZERO_BYTES = {
    re.compile(rb"(?:[^\0]\0\0\0){2}"): "utf-32-le",
    re.compile(rb"(?:\0\0\0[^\0]){2}"): "utf-32-be",
    re.compile(rb"(?:[^\0]\0){4}"): "utf-16-le",
    re.compile(rb"(?:\0[^\0]){4}"): "utf-16-be",
}
# The start of a sequence that changes the character set in MARC-8.
_MARC8_ESCAPE = re.compile(rb"\x1b[$(),\-gbps]")
_ESCAPE_BYTE = 0x1B  # A number is found in bytes several times faster than a string of one byte.


def canonical_name(name: str) -> str:
    """Return the one name that this package uses for an encoding: "Windows-1252" becomes "cp1252".

    Raise `OptionError` if the name is not that of a text encoding.
    """
    if re.fullmatch(r"marc[-_ ]?8", name, re.IGNORECASE):
        return MARC8
    try:
        # Unlike `codecs.lookup`, this refuses codecs that are not for text, such as base64.
        "".encode(name)
    except (LookupError, ValueError):
        raise OptionError(f"the encoding {name!r} is unknown; try utf-8, marc-8 or cp1252") from None
    python_name = codecs.lookup(name).name.removesuffix("-sig")
    if python_name in ("utf-16", "utf-32"):
        # A byte-order mark is recognised in any case. Without a mark, Python needs to be told the order.
        return f"{python_name}-le"
    return python_name


def is_wide(encoding: str) -> bool:
    """Return whether an encoding writes an ASCII character in more than one byte."""
    return encoding.startswith(("utf-16", "utf-32"))


def wide_encoding(head: bytes) -> str | None:
    """Return the variety of UTF-16 or UTF-32 that a file's first bytes are in, or None for any other encoding."""
    for mark, encoding in _BY_BYTE_ORDER_MARK.items():
        if head.startswith(mark):
            return encoding
    for pattern, encoding in _BY_ZERO_BYTES.items():
        if pattern.match(head):
            return encoding
    return None


def as_utf8(blocks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    """Yield a stream re-encoded as UTF-8, so that records can be found in it by their ASCII bytes."""
    for text in codecs.iterdecode(blocks, encoding, "replace"):
        yield text.encode()


def decode(data: bytes, encoding: str) -> str:
    """Decode bytes without ever failing: a byte that the encoding does not map becomes U+FFFD."""
    if encoding == MARC8:
        return marc8.decode(data)
    return data.decode(encoding, "replace")


def of_binary_record(data: bytes, says_unicode: bool) -> tuple[str, Fault | None]:
    """Return the encoding of an ISO 2709 record, and a fault if that is not what leader/09 says.

    The choice is between UTF-8 and MARC-8. Plain ASCII fits both, so there the leader is believed, unless
    the record has one of MARC-8's escapes.
    """
    declared = UTF8 if says_unicode else MARC8
    if not data.isascii():
        actual = UTF8 if _is_utf8(data) else MARC8
    elif _ESCAPE_BYTE in data and _MARC8_ESCAPE.search(data):
        actual = MARC8
    else:
        actual = declared
    if actual == declared:
        return actual, None
    return actual, Fault(Cause.OTHER_ENCODING, (declared.upper(), actual.upper()), tag="LDR")


def of_text(data: bytes, declared: str | None) -> tuple[str, Fault | None]:
    """Return the encoding of a record in a text form, and a fault if that is a guess or is not the declared one.

    Bytes that fit UTF-8 are taken for UTF-8, whatever the document declares. Other bytes are in the
    declared encoding if that can be true, and otherwise in Windows-1252.
    """
    if data.isascii():
        return declared or UTF8, None
    if _is_utf8(data):
        if declared and declared != UTF8:
            return UTF8, Fault(Cause.OTHER_ENCODING, (declared.upper(), "UTF-8"))
        return UTF8, None
    if declared is None or declared in (UTF8, "ascii"):
        return WINDOWS, Fault(Cause.GUESSED_ENCODING)
    if declared == "iso8859-1":
        # As in browsers: what calls itself Latin-1 has Windows's quotation marks, not control characters.
        return WINDOWS, None
    return declared, None


def _is_utf8(data: bytes) -> bool:
    """Return whether bytes are UTF-8, perhaps with some damage."""
    try:
        data.decode()
    except UnicodeDecodeError:
        # Other encodings seldom make a valid sequence by chance, so as many valid as invalid ones is enough.
        text = data.decode(errors="replace")
        beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
        invalid = text.count(REPLACEMENT)
        valid = beyond_ascii - invalid
        return valid >= invalid
    return True
