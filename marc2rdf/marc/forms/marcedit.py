"""MarcEdit and MARCBreaker text: `=086  0\\$aA 1.1:`."""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import Paragraph, Reading, is_control, lines_of, split_subfields
from marc2rdf.marc.forms.mnemonics import expand
from marc2rdf.marc.forms.tagged_lines import TaggedLine, read_lines
from marc2rdf.marc.record import Record

_LINE = re.compile(r"\s*=(\w{3})(?:\s{1,2}|$)(.*)")


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Start a record at each leader, or where records have none, after each empty line."""
    paragraph = Paragraph()
    has_leader = has_id = after_gap = False
    for line in lines_of(blocks):
        if not line:
            after_gap = True
            continue
        tag = line.lstrip()[:4]
        is_leader = tag in (b"=LDR", b"=000")
        if is_leader or (after_gap and (not has_leader or (has_id and tag == b"=001"))):
            yield from paragraph.close()
            has_leader, has_id = is_leader, False
        paragraph.add(line)
        has_id, after_gap = has_id or tag == b"=001", False
    yield from paragraph.close()


def parse(frame: bytes, reading: Reading) -> Record:
    """Read a record."""
    return read_lines(frame, reading, _tagged, _add)


def _tagged(line: str) -> TaggedLine | None:
    found = _LINE.fullmatch(line)
    return TaggedLine(found[1], found[2]) if found else None


def _add(record: Record, tag: str, body: str) -> None:
    if is_control(tag):
        record.add_control(tag, expand(body.replace("\\", " ")))
        return
    # Extra spaces may stand around the indicators, which write their own blanks as backslashes.
    head, delimiter, rest = body.partition("$")
    if len(head) > 2 and len(head.strip()) == 2:
        body = head.strip() + delimiter + rest
    indicators = body[:2].partition("$")[0]
    subfields = split_subfields(body[len(indicators) :], "$")
    record.add(tag, indicators, [(code, expand(value)) for code, value in subfields])
