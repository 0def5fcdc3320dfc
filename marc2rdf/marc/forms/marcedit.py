"""MarcEdit and MARCBreaker text: `=086  0\\$aA 1.1:`."""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import Paragraph, Reading, is_control, lines_of, split_subfields
from marc2rdf.marc.forms.mnemonics import expand
from marc2rdf.marc.forms.tagged_lines import TaggedLine, read_lines
from marc2rdf.marc.record import Record

_LINE = re.compile(r"\s*=(\w{3})(?:\s{1,2}|$)(.*)")


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Start a record at each leader and after each empty line."""
    paragraph = Paragraph()
    # Doubled line ends put an empty line after every field, which shows at once after the leader.
    is_double_spaced = False
    gap = 0
    for line in lines_of(blocks):
        if not line:
            gap += 1
            continue
        if _is_leader(line) or paragraph.would_repeat_id(line):
            yield from paragraph.close()
        elif len(paragraph.lines) == 1 and _is_leader(paragraph.lines[0]):
            is_double_spaced = gap > 0
        elif gap > is_double_spaced:
            yield from paragraph.close()
        paragraph.add(line)
        gap = 0
    yield from paragraph.close()


def parse(frame: bytes, reading: Reading) -> Record:
    """Read a record."""
    return read_lines(frame, reading, _tagged, _add)


def _is_leader(line: bytes) -> bool:
    return line.lstrip().startswith((b"=LDR", b"=000"))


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
