"""Aleph sequential.

    000000794 LDR   L 00000nam^a2200000^a^4500
    000000794 001   L d1
    000000794 0860  L $$aA 1.1:$$zB 2

Each line has the record's system number, the tag, two columns for the indicators, a letter for the script,
and the text. In the leader and the control fields, a blank is `^`.
"""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import ParseSettings, is_control, split_subfields
from marc2rdf.marc.forms.iso2709_layout import DELIMITER
from marc2rdf.marc.forms.paragraphs import Paragraph, TaggedLine, lines_of, roughly_decoded
from marc2rdf.marc.forms.tagged_lines import Syntax, parse_lines
from marc2rdf.marc.leader import Format
from marc2rdf.marc.record import Record

_SYSTEM_NUMBER = re.compile(r"\d{9}(?= )")
_FIELD = re.compile(r"\d{9} (?P<tag>\w{3})(?P<indicators>..) \w(?: (?P<text>.*))?")
# A line with a system number, or with a tag and the letter for the script, is not wrapped text.
_DAMAGED_FIELD = re.compile(r"=|\d{9} |[\d ]*\w{3}.{0,2} +L +\$\$")
# In `$$aUS$$$b`, the first of the three signs is data.
_DOUBLE_DOLLAR = re.compile(r"\$\$(?!\$)")


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the frame of each record. A new record starts wherever the system number changes."""
    paragraph = Paragraph()
    current_number = None
    for line in lines_of(blocks):
        text = roughly_decoded(line)
        if not text:
            continue
        number = _SYSTEM_NUMBER.match(text)
        if number and number[0] != current_number:
            yield from paragraph.close()
            current_number = number[0]
        paragraph.add(line)
    yield from paragraph.close()


def parse(frame: bytes, settings: ParseSettings) -> Record:
    """Return the record in a frame.

    A record without an 001 gets its system number as one. A Classification record does not, since it goes
    by its class number.
    """
    record = parse_lines(frame, settings, lambda _lines: Syntax(_tagged, _add_field, _DAMAGED_FIELD))
    if "001" not in record.control and record.format is not Format.CLASSIFICATION:
        first_line, _, _ = frame.partition(b"\n")
        number = _SYSTEM_NUMBER.match(roughly_decoded(first_line))
        if number:
            record.add_control("001", number[0])
    return record


def _tagged(line: str) -> TaggedLine | None:
    match = _FIELD.fullmatch(line)
    if not match:
        return None
    tag, indicators, text = match.groups(default="")
    if tag == "LDR" or is_control(tag, "$$" in text):
        return TaggedLine(tag, text)
    return TaggedLine(tag, indicators + text)


def _add_field(record: Record, tag: str, body: str) -> None:
    if is_control(tag, "$$" in body):
        record.add_control(tag, body.replace("^", " "))
    elif tag.isdigit() or "$$" in body:
        indicators = body[:2]
        text = _DOUBLE_DOLLAR.sub(DELIMITER, body[2:])
        record.add(tag, indicators, split_subfields(text, DELIMITER))
    else:  # A tag in letters without subfields is a control field of Aleph's own.
        record.add_control(tag, body[2:])
