"""Records back to bytes: ISO 2709, MARCXML and MarcEdit text, all in UTF-8."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from marc2rdf.marc.record import Field
from marc2rdf.marc.verbatim import ControlField, VerbatimRecord

_LONGEST_RECORD, _LONGEST_FIELD = 99_999, 9_999
_ISO_SIGNS = re.compile("[\x1d-\x1f]")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"}
)
_MNEMONICS = str.maketrans(
    {"$": "{dollar}", "{": "{lcub}", "}": "{rcub}", "\\": "{bsol}"}
    | {chr(code): f"{{{code:02X}}}" for code in range(0x20)}
)


class DoesNotFitError(ValueError):
    """A record cannot be written in a form. The message says why."""


def assembled(leader: bytes, directory: list[tuple[str, int, int]], data: bytes) -> bytes:
    """Make an ISO 2709 record of its data and of each field's tag, length and offset."""
    base = len(leader) + 12 * len(directory) + 1
    if base + len(data) > _LONGEST_RECORD:
        raise DoesNotFitError(
            f"it would have {base + len(data):,} bytes, and ISO 2709 allows {_LONGEST_RECORD:,}"
        )
    for tag, length, _ in directory:
        if length > _LONGEST_FIELD or not re.fullmatch("[0-9A-Za-z]{3}", tag):
            raise DoesNotFitError(f"its field {tag!r} is too long for ISO 2709, or has no valid tag")
    entries = "".join([f"{tag}{length:04}{offset:05}" for tag, length, offset in directory]).encode()
    return b"%05d%s%05d%s%s\x1e%s" % (base + len(data), leader[5:12], base, leader[17:], entries, data)


def in_order(leader: bytes, fields: Iterable[tuple[str, bytes]]) -> bytes:
    """Make an ISO 2709 record of encoded fields."""
    directory, data, offset = [], [], 0
    for tag, content in fields:
        directory.append((tag, len(content) + 1, offset))
        data.append(content + b"\x1e")
        offset += len(content) + 1
    return assembled(leader, directory, b"".join(data) + b"\x1d")


def _iso2709(record: VerbatimRecord) -> bytes:
    def content(field: ControlField | Field) -> bytes:
        if isinstance(field, ControlField):
            return _ISO_SIGNS.sub("", field.data).encode(errors="replace")
        subfields = (
            "\x1f" * bool(code) + _ISO_SIGNS.sub("", code + value) for code, value in field.subfields
        )
        return (re.sub("[^ -~]", " ", field.indicators) + "".join(subfields)).encode(errors="replace")

    leader = _unicode_leader(record)
    structure = f"{leader[:10]}22{leader[12:20]}45{leader[22:]}".encode("ascii", "replace")
    return in_order(structure, ((field.tag, content(field)) for field in record.written))


def _marcxml(record: VerbatimRecord) -> bytes:
    def escaped(text: str) -> str:
        return text if text.isalnum() else text.translate(_XML_ESCAPES)

    parts = [f"<record>\n  <leader>{escaped(_unicode_leader(record))}</leader>\n"]
    for field in record.written:
        if isinstance(field, ControlField):
            parts.append(f'  <controlfield tag="{escaped(field.tag)}">{escaped(field.data)}</controlfield>\n')
            continue
        first, second = map(escaped, field.indicators)
        parts.append(f'  <datafield tag="{escaped(field.tag)}" ind1="{first}" ind2="{second}">')
        for code, value in field.subfields:
            parts.append(
                f'<subfield code="{escaped(code)}">{escaped(value)}</subfield>' if code else escaped(value)
            )
        parts.append("</datafield>\n")
    # Reading has reported each character that XML cannot hold.
    return _NOT_IN_XML.sub("", "".join([*parts, "</record>\n"])).encode()


def _marcedit(record: VerbatimRecord) -> bytes:
    def escaped(text: str) -> str:
        return text.translate(_MNEMONICS).replace("&#x", "{amp}#x")

    lines = [f"=LDR  {_unicode_leader(record)}"]
    for field in record.written:
        if not re.fullmatch(r"\w{3}", field.tag):
            raise DoesNotFitError(f"{field.tag!r} is not a tag")
        if isinstance(field, ControlField):
            lines.append(f"={field.tag}  " + escaped(field.data).replace(" ", "\\"))
        else:
            subfields = "".join(["$" * bool(code) + escaped(code + value) for code, value in field.subfields])
            lines.append(f"={field.tag}  " + field.indicators.replace(" ", "\\") + subfields)
    return "\n".join([*lines, "\n"]).encode(errors="replace")


def _unicode_leader(record: VerbatimRecord) -> str:
    leader = "".join(each if each.isprintable() else " " for each in record.full_leader)
    return f"{leader[:9]}a{leader[10:]}"


class Writer(NamedTuple):
    """How to write a form: what a file starts with, a record, and what the file ends with."""

    start: bytes
    record: Callable[[VerbatimRecord], bytes]
    end: bytes


WRITERS = {
    "iso2709": Writer(b"", _iso2709, b""),
    "marcxml": Writer(
        b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n',
        _marcxml,
        b"</collection>\n",
    ),
    "marcedit": Writer(b"", _marcedit, b""),
}
FORM_BY_SUFFIX = {
    **dict.fromkeys(("mrc", "marc", "marc8", "iso", "dat"), "iso2709"),
    **dict.fromkeys(("xml", "marcxml"), "marcxml"),
    **dict.fromkeys(("mrk", "mrk8", "txt"), "marcedit"),
}
