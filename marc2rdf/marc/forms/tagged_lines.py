"""Parsing for the text forms, which have one field a line.

These forms differ only in how a line shows its tag, its indicators and its subfields. Each describes that
in a `Syntax`, and `parse_lines` does all that they have in common.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from marc2rdf.marc.characters import BLANKS, WITHOUT_MARKS
from marc2rdf.marc.faults import EXCERPT_LENGTH, Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.forms.paragraphs import TaggedLine, is_data_tag, with_plain_signs
from marc2rdf.marc.record import Record

# For `str.translate`: a leader's blanks become spaces, and its invisible marks go.
_PLAIN_LEADER = str.maketrans(dict.fromkeys(BLANKS, " ")) | WITHOUT_MARKS
_SUBFIELD_START = re.compile(r"[$|‡ǂ][a-z]")
_LAST_CONTROL_TAG = "009"


class Syntax(NamedTuple):
    """What is particular to one text form. `flat.py` has a short example."""

    tagged: Callable[[str], TaggedLine | None]
    """Returns the tag and the body of a line, or None if no field starts there. Called for each line in order."""
    add_field: Callable[[Record, str, str], None]
    """Adds a field to a record, given its tag and its body, to which any wrapped lines have been joined."""
    damaged_field: re.Pattern[str] = re.compile("=")
    """Matches the start of a line that was meant as a field, although `tagged` cannot read it."""


def parse_lines(frame: bytes, settings: ParseSettings, syntax_for: Callable[[list[str]], Syntax]) -> Record:
    """Return the record in a frame of a text form.

    `syntax_for` is given the record's lines, and returns their syntax. Most forms have only one syntax, but
    in typed lines each record may have its own delimiter.
    """
    text, encoding_faults = settings.text_of(frame)
    lines = [with_plain_signs(line, settings.record_class.keeps_blanks) for line in text.split("\n")]
    syntax = syntax_for(lines)
    fields, stray_lines = _unwrapped_fields(lines, syntax)
    if not fields:
        return Record.unreadable(Fault(Cause.NO_FIELDS))

    record = settings.record_class(_leader_among(fields))
    record.faults += encoding_faults
    for line in stray_lines:
        record.faults.append(Fault(Cause.STRAY_TEXT, (repr(line[:EXCERPT_LENGTH]),)))

    tags = settings.tags_for(record.leader)
    has_data = False
    for field in fields:
        tag, body = field
        # Such an 001 suggests that two records have run together.
        if tag == "001" and has_data and tag in record.control:
            record.faults.append(Fault(Cause.SECOND_ID, (repr(body.strip()[:EXCERPT_LENGTH]),), tag=tag))
        has_data = has_data or is_data_tag(tag)
        if (tags is None or tag in tags) and not field.is_leader():
            syntax.add_field(record, tag, body)
    return record


def _unwrapped_fields(lines: list[str], syntax: Syntax) -> tuple[list[TaggedLine], list[str]]:
    """Return the fields in a record's lines, and the lines that belong to no field.

    A long field is often wrapped, by an editor or on a printed page. So a line without a tag goes on with
    the data field before it, unless it looks like a field whose start is damaged.
    """
    fields: list[TaggedLine] = []
    # The text of the further lines, by the index of their field.
    continuations: dict[int, list[str]] = {}
    stray_lines = []
    for line in lines:
        field = syntax.tagged(line)
        if field:
            fields.append(field)
        elif fields and _may_be_wrapped(fields[-1].tag) and not syntax.damaged_field.match(line):
            continuations.setdefault(len(fields) - 1, []).append(_as_continuation(line))
        else:
            stray_lines.append(line)
    for index, pieces in continuations.items():
        tag, body = fields[index]
        fields[index] = TaggedLine(tag, body + "".join(pieces))
    return fields, stray_lines


def _may_be_wrapped(tag: str) -> bool:
    return tag > _LAST_CONTROL_TAG and tag != "LDR"


def _as_continuation(line: str) -> str:
    """Return a wrapped line ready to be joined on. The line break stood for a space, unless a subfield follows."""
    text = line.strip()
    return text if _SUBFIELD_START.match(text) else f" {text}"


def _leader_among(fields: list[TaggedLine]) -> str:
    """Return the text of the first LDR, or else of the first 000 that is a leader, or an empty string."""
    for tag in ("LDR", "000"):
        for field in fields:
            if field.tag == tag and field.is_leader():
                return field.body.translate(_PLAIN_LEADER)
    return ""
