"""Reading a record that has one field a line, which the three text forms do alike."""

from collections.abc import Callable
from typing import NamedTuple

from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import Reading
from marc2rdf.marc.record import BLANKS, Record

_LEADER_TAGS = ("LDR", "000")
_TO_SPACE = str.maketrans(dict.fromkeys(BLANKS, " "))


class TaggedLine(NamedTuple):
    """A line that starts a field."""

    tag: str
    body: str


def read_lines(
    frame: bytes,
    reading: Reading,
    tagged: Callable[[str], TaggedLine | None],
    add: Callable[[Record, str, str], None],
) -> Record:
    """Read a record with a form's own way to recognise a line and to add its field."""
    text, faults = reading.text_of(frame)
    fields: list[TaggedLine] = []
    for line in text.split("\n"):
        if field := tagged(line):
            fields.append(field)
        elif fields and fields[-1].tag > "009" and not line.startswith("="):
            # A long field is often wrapped, by an editor or on a printed page.
            fields[-1] = TaggedLine(fields[-1].tag, f"{fields[-1].body} {line.strip()}")
        else:
            faults.append(Fault(Cause.STRAY_TEXT, (repr(line[:80]),)))
    if not fields:
        return Record.unreadable(Fault(Cause.NO_FIELDS))
    record = Record(next((body for tag, body in fields if tag in _LEADER_TAGS), "").translate(_TO_SPACE))
    record.faults += faults
    tags = reading.tags_for(record.leader)
    for tag, body in fields:
        if tag not in _LEADER_TAGS and (tags is None or tag in tags or not tag.isdigit()):
            add(record, tag, body)
    return record
