"""Fields as people type them and tools print them: `086 0#$aA 1.1:`, `086 0  $a A 1.1:`."""

import re
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import Paragraph, Reading, is_control, lines_of, split_subfields
from marc2rdf.marc.forms.tagged_lines import TaggedLine, read_lines
from marc2rdf.marc.record import BLANKS, Record, Subfield

_INDICATOR = f"[0-9{re.escape(BLANKS)}]"
_LEADER = re.compile(r"\s*(?:LDR|LEADER|000)\s(.*)|([\d* ]{5}[a-z]{2}.{3}[2 ]{2}.{8}4.{0,3})", re.IGNORECASE)
_CONTROL_FIELD = re.compile(r"\s*(00[1-9])(?:\s+(.*)|$)")
_DATA_FIELD = re.compile(r"\s*(\d{3})\s?(\s*(?:[^\s$‡ǂ]\s*){0,2}[$‡ǂ].*)")
# OCLC's displays leave out the delimiter and the code of a first $a.
_IMPLIED_A = re.compile(rf"\s*(\d{{3}})\s((?:{_INDICATOR}| ){{2}})\s+(\S.*)")
_BARE_INDICATORS = re.compile(rf"\s*(\d{{3}})\s({_INDICATOR}{{2}})")


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Start a record at each leader and after each empty line. A line that starts with # is a comment."""
    paragraph = Paragraph()
    for line in lines_of(blocks):
        is_leader = _LEADER.fullmatch(line.decode("latin-1"))
        # Some tools print the leader after the first control fields.
        if (
            not line
            or paragraph.would_repeat_id(line)
            or (is_leader and not all(each.lstrip().startswith(b"00") for each in paragraph.lines))
        ):
            yield from paragraph.close()
        if line and not line.startswith(b"#"):
            paragraph.add(line)
    yield from paragraph.close()


def parse(frame: bytes, reading: Reading) -> Record:
    """Read a record."""
    return read_lines(frame, reading, tagged, _add)


def tagged(line: str) -> TaggedLine | None:
    """Recognise a line that starts a field."""
    if found := _LEADER.fullmatch(line):
        return TaggedLine("LDR", found[1] or found[2] or "")
    if found := _CONTROL_FIELD.fullmatch(line) or _DATA_FIELD.fullmatch(line):
        return TaggedLine(found[1], found[2] or "")
    if found := _IMPLIED_A.fullmatch(line):
        delimiter = _delimiter(line)
        padding = " " if re.search(rf" {re.escape(delimiter)}\w ", line) else ""
        return TaggedLine(found[1], f"{found[2]} {delimiter}a{padding}{found[3]}")
    found = _BARE_INDICATORS.fullmatch(line)
    return TaggedLine(found[1], found[2]) if found else None


def _add(record: Record, tag: str, body: str) -> None:
    if is_control(tag):
        record.add_control(tag, body)
        return
    delimiter = _delimiter(body)
    head, found, rest = body.partition(delimiter)
    subfields = _subfields(found + rest, delimiter, spaced=len(head) > 2 and head[-1].isspace())
    record.add(tag, _indicators(head), [(code, value.replace("{dollar}", "$")) for code, value in subfields])


def _delimiter(text: str) -> str:
    """Take the sign that opens the first subfield; after an implied $a, prefer one that is never data."""
    first = re.search("[$‡ǂ]", text[:12])
    return first[0] if first else next((sign for sign in "‡ǂ" if sign in text), "$")


def _indicators(head: str) -> str:
    written = "".join(head.split())
    # A lone indicator is the second only where it stands in the second's column.
    is_second = len(written) == 1 and head[1:2] == written
    return f" {written}" if is_second else written


def _subfields(body: str, delimiter: str, spaced: bool) -> list[Subfield]:
    sign = re.escape(delimiter)
    if re.match(rf"{sign}.(?: |$)", body) and not re.search(rf"{sign}[a-z]\S", body):
        # yaz-marcdump pads each code, so a $ that is not padded is data.
        parts = re.split(rf"\s*{sign}(\S)(?= |$)", body)[1:]
        return [(code, value[1:]) for code, value in zip(parts[::2], parts[1::2], strict=True)]
    subfields = split_subfields(body, delimiter)
    return [(code, value.strip()) for code, value in subfields] if spaced else subfields
