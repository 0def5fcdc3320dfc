"""Aleph sequential: `000000794 0860  L $$aA 1.1:`."""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import ParseSettings, is_control, split_subfields
from marc2rdf.marc.forms.paragraphs import Paragraph, lines_of, sketch
from marc2rdf.marc.forms.tagged_lines import Syntax, TaggedLine, read_lines
from marc2rdf.marc.record import Format, Record

_SYSTEM_NUMBER = re.compile(r"\d{9}(?= )")
_LINE = re.compile(r"\d{9} (\w{3})(..) \w(?: (.*))?")


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Start a record wherever the system number changes."""
    paragraph = Paragraph()
    current = None
    for line in lines_of(blocks):
        if not (text := sketch(line)):
            continue
        if (found := _SYSTEM_NUMBER.match(text)) and found[0] != current:
            yield from paragraph.close()
            current = found[0]
        paragraph.add(line)
    yield from paragraph.close()


def parse(frame: bytes, reading: ParseSettings) -> Record:
    """Read a record. A work without an 001 goes by its system number."""
    record = read_lines(frame, reading, lambda _: Syntax(_tagged, _add))
    lacks_id = record.format is not Format.CLASSIFICATION and "001" not in record.control
    if lacks_id and (found := _SYSTEM_NUMBER.match(sketch(frame.partition(b"\n")[0]))):
        record.add_control("001", found[0])
    return record


def _tagged(line: str) -> TaggedLine | None:
    found = _LINE.fullmatch(line)
    if not found:
        return None
    tag, indicators, body = found.groups("")
    return TaggedLine(tag, body if tag == "LDR" or is_control(tag) else indicators + body)


def _add(record: Record, tag: str, body: str) -> None:
    if is_control(tag):
        record.add_control(tag, body.replace("^", " "))
    elif tag.isdigit() or "$$" in body:
        # In `$$aUS$$$b`, the first of the three signs is data.
        record.add(tag, body[:2], split_subfields(re.sub(r"\$\$(?!\$)", "\x1f", body[2:]), "\x1f"))
