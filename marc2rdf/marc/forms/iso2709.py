"""ISO 2709, the binary form of `.mrc` files.

    00067nam a2200049 a 4500001000300000086001400003▲d1▲0 ▼aA 1.1:▼zB▲■

Here ▲ stands for the field terminator, ▼ for the subfield delimiter and ■ for the record terminator.
`iso2709_framing.py` finds the records, `iso2709_layout.py` explains the sample and finds the fields, and
this module decodes them. Most large files are in this form, so all three are written for speed.
"""

import re

from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings, is_control, split_indicators, split_subfields
from marc2rdf.marc.forms.iso2709_framing import frames
from marc2rdf.marc.forms.iso2709_layout import (
    DELIMITER,
    RawField,
    fields_by_directory,
    recover_by_terminators,
)
from marc2rdf.marc.leader import CHARACTER_CODING, LEADER_LENGTH, UNICODE
from marc2rdf.marc.record import Record

__all__ = ["frames", "parse", "plain_subfields"]

# Two usual indicators, then subfields in printable ASCII, which is the same in UTF-8 and MARC-8.
# The & is left out, because in MARC-8 it may start a reference to a character.
_is_plain_field = re.compile(rb"[ 0-9]{2}\x1f[\x1f -%'-~]*").fullmatch
# Lists the code and the value of each subfield in a text that needs no cleaning.
plain_subfields = re.compile("\x1f([^\x1f])([^\x1f]*)").findall
_DELIMITER_BYTE = ord(DELIMITER)
# A leader, a directory that starts with the 001, and the first field.
_FIRST_FIELD_IS_001 = re.compile(rb".{24}001[^\x1e]*\x1e(?P<id>[^\x1e]*)\x1e", re.DOTALL)


def parse(frame: bytes, settings: ParseSettings) -> Record:
    """Return the record in a frame, decoding only the fields that are needed.

    The fields are looked for where the directory says. If it is wrong, they are found by their terminators,
    and the record gets a warning. If that fails too, the record is unreadable.
    """
    leader = frame[:LEADER_LENGTH].decode("ascii", "replace")
    fields = fields_by_directory(frame, settings.tags_for(leader))
    if fields is None:
        return _parse_damaged(frame, settings)
    record = settings.record_class(leader)
    _add_fields(record, fields, frame, settings.encoding)
    return record


def _parse_damaged(frame: bytes, settings: ParseSettings) -> Record:
    """Return what can be read of a record whose length or directory is wrong."""
    recovered = recover_by_terminators(frame)
    if recovered is None:
        match = _FIRST_FIELD_IS_001.match(frame)
        record_id = match["id"].decode(errors="replace") if match else ""
        return Record.unreadable(Fault(Cause.RECORD_CUT), record_id)

    leader, fields = recovered
    record = settings.record_class(leader)
    # A short leader has been reported already, and explains why the lengths are wrong.
    if not record.faults:
        record.faults.append(Fault(Cause.WRONG_LENGTHS, tag="LDR"))
    tags = settings.tags_for(record.leader)
    if tags:
        fields = [(tag, content) for tag, content in fields if tag in tags]
    _add_fields(record, fields, frame, settings.encoding)
    return record


def _add_fields(record: Record, fields: list[RawField], frame: bytes, encoding: str | None) -> None:
    """Decode fields and add them. Unless an encoding is given, the whole frame shows which it is."""
    if encoding is None:
        says_unicode = record.leader[CHARACTER_CODING] == UNICODE
        encoding, fault = encodings.of_binary_record(frame, says_unicode)
        if fault:
            record.faults.append(fault)
    for tag, content in fields:
        if is_control(tag, _DELIMITER_BYTE in content):
            record.add_control(tag, encodings.decode(content, encoding))
        elif _is_plain_field(content):
            # Nearly every field is plain, and so needs no cleaning.
            text = content.decode()
            record.add_clean(tag, text[:2], plain_subfields(text, 2))
        else:
            indicators, body = split_indicators(encodings.decode(content, encoding), DELIMITER)
            record.add(tag, indicators, split_subfields(body, DELIMITER))
