"""Records back to bytes: ISO 2709, MARCXML and MarcEdit text, all in UTF-8.

    writer = WRITERS["marcxml"]
    content = writer.start + writer.record(first) + writer.record(second) + writer.end

A record is written from `VerbatimRecord.written`, so its fields keep their order and their text. The fields
must have been through `conforming_fields`. To keep the encoding and every other byte of an ISO 2709 record as
well, see `splicing.py`.
"""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from marc2rdf.marc.conforming import conforming_leader
from marc2rdf.marc.forms.iso2709_layout import (
    DELIMITER,
    ENTRY_LENGTH,
    FIELD_END,
    MAX_FIELD_BYTES,
    MAX_RECORD_BYTES,
    RECORD_END,
    RawField,
)
from marc2rdf.marc.leader import CHARACTER_CODING, UNICODE, Format
from marc2rdf.marc.record import Field
from marc2rdf.marc.verbatim import ControlField, VerbatimRecord

# The two terminators and the delimiter, which would break up an ISO 2709 record if they stood in its data.
_ISO2709_SEPARATORS = re.compile("[\x1d-\x1f]")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;", "\n": "&#10;", "\t": "&#9;"}
)
# MarcEdit's own signs have names. A control character is written in hexadecimal, as in `{1B}`.
_MARCEDIT_ESCAPES = str.maketrans(
    {"$": "{dollar}", "{": "{lcub}", "}": "{rcub}", "\\": "{bsol}"}
    | {chr(point): f"{{{point:02X}}}" for point in range(ord(" "))}
)
_USE_MARCXML = "An output that ends in .xml has no such limit"


class DoesNotFitError(ValueError):
    """A record cannot be written in a form. The message says why, and completes a sentence about the record."""


class Writer(NamedTuple):
    """How to write a file in one form."""

    start: bytes
    """What comes before the first record."""
    record: Callable[[VerbatimRecord], bytes]
    """Returns the bytes of a record, or raises `DoesNotFitError`."""
    end: bytes
    """What comes after the last record."""


class DirectoryEntry(NamedTuple):
    """Where a field lies in the data of an ISO 2709 record. The length includes the field's terminator."""

    tag: str
    length: int
    offset: int


def iso2709_from_fields(leader: bytes, fields: Iterable[RawField]) -> bytes:
    """Return an ISO 2709 record that has the encoded fields one after another."""
    directory = []
    data = bytearray()
    for tag, content in fields:
        terminated = content + FIELD_END
        directory.append(DirectoryEntry(tag, length=len(terminated), offset=len(data)))
        data += terminated
    return iso2709_from_directory(leader, directory, bytes(data) + RECORD_END)


def iso2709_from_directory(leader: bytes, directory: list[DirectoryEntry], data: bytes) -> bytes:
    """Return an ISO 2709 record whose data is already laid out, up to and with the record terminator.

    The two numbers in the leader are worked out anew. Raise `DoesNotFitError` if a length needs more
    digits than ISO 2709 has for it.
    """
    base_address = len(leader) + ENTRY_LENGTH * len(directory) + len(FIELD_END)
    record_length = base_address + len(data)
    if record_length > MAX_RECORD_BYTES:
        raise DoesNotFitError(
            f"it would have {record_length:,} bytes, and ISO 2709 allows {MAX_RECORD_BYTES:,}. {_USE_MARCXML}"
        )
    entries = []
    for tag, length, offset in directory:
        if length > MAX_FIELD_BYTES:
            raise DoesNotFitError(
                f"its {tag} would have {length:,} bytes, and ISO 2709 allows {MAX_FIELD_BYTES:,}. {_USE_MARCXML}"
            )
        entries.append(f"{tag}{length:04}{offset:05}")
    # Leader/00-04 is the length of the record, and leader/12-16 is the base address.
    new_leader = b"%05d%s%05d%s" % (record_length, leader[5:12], base_address, leader[17:])
    return new_leader + "".join(entries).encode() + FIELD_END + data


def _unicode_leader(record: VerbatimRecord) -> str:
    """Return the record's leader, made valid and declaring UTF-8."""
    leader = list(conforming_leader(record.full_leader, is_unimarc=record.format is Format.UNIMARC))
    leader[CHARACTER_CODING] = UNICODE
    return "".join(leader)


def _iso2709_record(record: VerbatimRecord) -> bytes:
    fields = [(field.tag, _iso2709_field(field).encode(errors="replace")) for field in record.written]
    return iso2709_from_fields(_unicode_leader(record).encode(), fields)


def _iso2709_field(field: ControlField | Field) -> str:
    if isinstance(field, ControlField):
        return _ISO2709_SEPARATORS.sub("", field.data)
    subfields = [_ISO2709_SEPARATORS.sub("", code + value) for code, value in field.subfields]
    return DELIMITER.join([field.indicators, *subfields])


def _marcxml_record(record: VerbatimRecord) -> bytes:
    lines = ["<record>", f"  <leader>{_xml_escaped(_unicode_leader(record))}</leader>"]
    for field in record.written:
        lines.append(f"  {_marcxml_field(field)}")
    lines.append("</record>\n")
    # Reading has already reported each character that XML cannot hold.
    return _NOT_IN_XML.sub("", "\n".join(lines)).encode()


def _marcxml_field(field: ControlField | Field) -> str:
    tag = _xml_escaped(field.tag)
    if isinstance(field, ControlField):
        return f'<controlfield tag="{tag}">{_xml_escaped(field.data)}</controlfield>'
    first, second = map(_xml_escaped, field.indicators)
    parts = [f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">']
    for code, value in field.subfields:
        parts.append(f'<subfield code="{_xml_escaped(code)}">{_xml_escaped(value)}</subfield>')
    parts.append("</datafield>")
    return "".join(parts)


def _xml_escaped(text: str) -> str:
    # Most calls are for a tag or a code, for which the test is quicker than the translation.
    return text if text.isalnum() else text.translate(_XML_ESCAPES)


def _marcedit_record(record: VerbatimRecord) -> bytes:
    lines = [f"=LDR  {_unicode_leader(record)}"]
    for field in record.written:
        lines.append(f"={field.tag}  {_marcedit_field(field)}")
    # An empty line ends the record.
    text = "\n".join(lines) + "\n\n"
    return text.encode(errors="replace")


def _marcedit_field(field: ControlField | Field) -> str:
    """Return what follows the tag. In a control field and in the indicators, a blank is a backslash."""
    if isinstance(field, ControlField):
        return _marcedit_escaped(field.data).replace(" ", "\\")
    subfields = [_marcedit_escaped(code + value) for code, value in field.subfields]
    return "$".join([field.indicators.replace(" ", "\\"), *subfields])


def _marcedit_escaped(text: str) -> str:
    # Text that looks like a reference to a character would be read back as that character.
    return text.translate(_MARCEDIT_ESCAPES).replace("&#x", "{amp}#x")


# The forms that can be written, by name.
WRITERS = {
    "iso2709": Writer(start=b"", record=_iso2709_record, end=b""),
    "marcxml": Writer(
        start=b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n',
        record=_marcxml_record,
        end=b"</collection>\n",
    ),
    "marcedit": Writer(start=b"", record=_marcedit_record, end=b""),
}
# The form that the ending of an output's name asks for.
FORM_BY_SUFFIX = {
    **dict.fromkeys(("mrc", "marc", "marc8", "iso", "dat"), "iso2709"),
    **dict.fromkeys(("xml", "marcxml"), "marcxml"),
    **dict.fromkeys(("mrk", "mrk8", "txt"), "marcedit"),
}
