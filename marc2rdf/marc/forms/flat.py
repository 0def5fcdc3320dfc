"""SirsiDynix Symphony's flat form.

    *** DOCUMENT BOUNDARY ***
    FORM=MARC
    .000. |aam a0n a
    .001. |ad1
    .086. 0 |aA 1.1:|zB 2

Even control fields start with `|a`, and the 000 has only some of the leader's codes.
"""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import ParseSettings, is_control, split_indicators, split_subfields
from marc2rdf.marc.forms.paragraphs import Paragraph, TaggedLine, lines_of, roughly_decoded
from marc2rdf.marc.forms.tagged_lines import Syntax, parse_lines
from marc2rdf.marc.record import Record

BOUNDARY = re.compile(r"\s*\*\*\* DOCUMENT BOUNDARY \*\*\*", re.IGNORECASE)
_FORMAT_NAME = re.compile(r"\s*FORM=", re.IGNORECASE)
_FIELD = re.compile(r"\s*\.(?P<tag>\w{3,})\.(?: |$)(?P<body>.*)")
# A tag that has lost a period, or the space after it: `086. 0 |aA 1.1:`.
_DAMAGED_FIELD = re.compile(r"=|\s*\.?\d{3}\.? ?[\d ]{0,2}\|a")
# A 000 of this length or more is taken for an ordinary leader.
_MIN_FULL_LEADER = 20


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the frame of each record. A boundary starts one, and so does `FORM=`, in case the boundary is lost."""
    paragraph = Paragraph()
    for line in lines_of(blocks):
        text = roughly_decoded(line)
        if BOUNDARY.match(text) or _FORMAT_NAME.match(text):
            yield from paragraph.close()
        elif text:
            paragraph.add(line)
    yield from paragraph.close()


def parse(frame: bytes, settings: ParseSettings) -> Record:
    """Return the record in a frame."""
    return parse_lines(frame, settings, lambda _lines: Syntax(_tagged, _add_field, _DAMAGED_FIELD))


def _tagged(line: str) -> TaggedLine | None:
    match = _FIELD.fullmatch(line)
    if not match:
        return None
    tag, body = match.groups()
    if is_control(tag):
        body = body.lstrip().removeprefix("|a")
    if tag == "000" and len(body) < _MIN_FULL_LEADER:
        body = _leader_from_codes(body)
    return TaggedLine(tag, body)


def _leader_from_codes(codes: str) -> str:
    """Return a leader for Symphony's codes, such as "am a0n a": first the type and level, and sixth the status."""
    type_and_level = codes[:2].ljust(2)
    status = codes[5:6].strip() or "n"
    return f"00000{status}{type_and_level} a2200000   4500"


def _add_field(record: Record, tag: str, body: str) -> None:
    if is_control(tag):
        record.add_control(tag, body)
    elif len(tag) == 3:  # Longer tags are Symphony's own.
        indicators, text = split_indicators(body, "|")
        record.add(tag, indicators, split_subfields(text, "|"))
