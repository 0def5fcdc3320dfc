"""Reading a record that has one field a line, which the text forms do alike."""

import re
from collections.abc import Callable
from typing import NamedTuple

from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.forms.paragraphs import is_leader, with_plain_signs
from marc2rdf.marc.record import BLANKS, WITHOUT_MARKS, Record

_TO_SPACE = str.maketrans(dict.fromkeys(BLANKS, " ")) | WITHOUT_MARKS
_SUBFIELD_START = re.compile(r"[$|‡ǂ][a-z]")


class TaggedLine(NamedTuple):
    """A line that starts a field."""

    tag: str
    body: str


class Syntax(NamedTuple):
    """A form's own way to recognise the line that starts a field, and to add the field."""

    tagged: Callable[[str], TaggedLine | None]
    add: Callable[[Record, str, str], None]


def read_lines(frame: bytes, reading: ParseSettings, syntax_of: Callable[[list[str]], Syntax]) -> Record:
    """Read a record in the syntax that its lines have."""
    text, faults = reading.text_of(frame)
    lines = [with_plain_signs(line, reading.record.keeps_blanks) for line in text.split("\n")]
    tagged, add = syntax_of(lines)
    fields = _fields(lines, tagged, faults)
    if not fields:
        return Record.unreadable(Fault(Cause.NO_FIELDS))
    leaders = sorted((field for field in fields if is_leader(*field)), key=lambda field: field.tag != "LDR")
    record = reading.record(leaders[0].body.translate(_TO_SPACE) if leaders else "")
    record.faults += faults
    tags = reading.tags_for(record.leader)
    has_data = False
    for tag, body in fields:
        if tag == "001" and has_data and tag in record.control:
            record.faults.append(Fault(Cause.SECOND_ID, (repr(body.strip()[:80]),), tag))
        has_data |= tag.isdigit() and tag >= "010"
        if not is_leader(tag, body) and (tags is None or tag in tags):
            add(record, tag, body)
    return record


def _fields(
    lines: list[str], tagged: Callable[[str], TaggedLine | None], faults: list[Fault]
) -> list[TaggedLine]:
    fields: list[list[str]] = []
    for line in lines:
        if field := tagged(line):
            fields.append([*field])
        elif fields and fields[-1][0] > "009" and fields[-1][0] != "LDR" and not line.startswith("="):
            # A long field is often wrapped, by an editor or on a printed page.
            rest = line.strip()
            fields[-1].append(rest if _SUBFIELD_START.match(rest) else f" {rest}")
        else:
            faults.append(Fault(Cause.STRAY_TEXT, (repr(line[:80]),)))
    return [TaggedLine(tag, "".join(pieces)) for tag, *pieces in fields]
