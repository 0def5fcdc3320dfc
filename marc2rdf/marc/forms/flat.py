"""SirsiDynix Symphony's flat form: `.086. 0 |aA 1.1:`."""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import ParseSettings, is_control, split_subfields
from marc2rdf.marc.forms.paragraphs import Paragraph, lines_of, sketch
from marc2rdf.marc.forms.tagged_lines import Syntax, TaggedLine, read_lines
from marc2rdf.marc.record import Record

BOUNDARY = re.compile(r"\s*\*\*\* DOCUMENT BOUNDARY \*\*\*", re.IGNORECASE)
_FORM = re.compile(r"\s*FORM=", re.IGNORECASE)
_LINE = re.compile(r"\s*\.(\w{3,})\.(?: |$)(.*)")


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Start a record at each boundary, and at the name of its format, which follows one."""
    paragraph = Paragraph()
    for line in lines_of(blocks):
        if BOUNDARY.match(text := sketch(line)) or _FORM.match(text):
            yield from paragraph.close()
        elif text:
            paragraph.add(line)
    yield from paragraph.close()


def parse(frame: bytes, reading: ParseSettings) -> Record:
    """Read a record."""
    return read_lines(frame, reading, lambda _: Syntax(_tagged, _add))


def _tagged(line: str) -> TaggedLine | None:
    if not (found := _LINE.fullmatch(line)):
        return None
    tag, body = found.groups()
    if is_control(tag):
        body = body.lstrip().removeprefix("|a")
    if tag == "000" and len(body) < 20:
        # Symphony keeps only the leader's codes: first the type and the level, and sixth the status.
        body = f"00000{body[5:6].strip() or 'n'}{body[:2]:2} a2200000   4500"
    return TaggedLine(tag, body)


def _add(record: Record, tag: str, body: str) -> None:
    if is_control(tag):
        record.add_control(tag, body)
    elif len(tag) == 3:  # Longer tags are Symphony's own.
        indicators = body[:2].partition("|")[0]
        record.add(tag, indicators, split_subfields(body[len(indicators) :], "|"))
