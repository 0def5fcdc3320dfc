"""Fields as people type them, tools print them and staff views show them.

086 0#$aA 1.1:$zB 2  is the standard's way, and  086 0  $a A 1.1: $z B 2  is yaz-marcdump's.
086 0  A 1.1:|zB 2  is Sierra's, which like Connexion leaves out a first $a.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from marc2rdf.marc.forms.common import ParseSettings, is_control, split_subfields
from marc2rdf.marc.forms.paragraphs import lines_of, paragraphs
from marc2rdf.marc.forms.tagged_lines import Syntax, TaggedLine, read_lines
from marc2rdf.marc.record import BLANKS, MARKS, Record, Subfield

_SIGNS = "‡ǂ|$"
_MARK = f"[0-9{re.escape(BLANKS)}]"
_LEADER = re.compile(r"\s*(?:(LDR|LEADER|000)\s+(.*)|[\d* ]{5}[a-z]{2}.{3}[2 ]{2}.{8}4.{0,3})", re.IGNORECASE)
_CONTROL_FIELD = re.compile(r"\s*(?:[a-z]\s)?(00[1-9]|FMT|SYS)(?:\s+(.*)|$)")
# Sierra's own letter for the group of a field may stand before the tag.
_TAG = re.compile(r"\s*(?:[a-z]\s+)?(\d{3}|[A-Z]{3}(?=\s))(.*)")
# In "082 04 B|223" and "082    92|223", what stands after the columns of the indicators is a short $a.
_SHORT_A = rf"\s(?:(?:{_MARK}[ 0-9]|\s{_MARK})\s+[^\s{_SIGNS}]|\s\s\s\w\w?\s?[‡ǂ|][^a])"
_OPENED = re.compile(rf"(?!{_SHORT_A})\s?(\s*(?:[^\s{_SIGNS}]\s*){{0,2}})(([{_SIGNS}]).*)")
_IN_CELLS = re.compile(r"\t([^\t]?)\t([^\t]?)\t")
# The ways to show indicators before text that has no delimiter, the surest first.
_IMPLIED_A = re.compile(rf"\s((?:{_MARK}| ){{2}})(?:\s+(\S.*))?|\s({_MARK})\s(\S.*)|\s({_MARK})()")
_RUN_TOGETHER = re.compile(r"([0-9 ]{2})\s*([^\sa-z].*)|\s+()([^\sa-z].*)")
# A dollar before a digit is a price, except in fields that hold numbers.
_NUMBER_TAGS = ("082", "083", "084", "085", "086", "153", "683", "686", "765")
_DEEPER = 4


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Cut a document into its records. A line that starts with # is a comment."""
    return paragraphs((line for line in lines_of(blocks) if not line.startswith(b"#")), tagged)


def parse(frame: bytes, reading: ParseSettings) -> Record:
    """Read a record."""
    return read_lines(frame, reading, _syntax_of)


def tagged(line: str) -> TaggedLine | None:
    """Recognise a line that surely starts a field, and give its tag and all that follows."""
    if found := _LEADER.fullmatch(line):
        return TaggedLine("000" if found[1] == "000" else "LDR", found[2] or line)
    if found := _CONTROL_FIELD.fullmatch(line):
        return TaggedLine(found[1], found[2] or "")
    if not (found := _TAG.fullmatch(line)):
        return None
    tag, rest = found.groups()
    if cells := _IN_CELLS.match(rest):
        rest = f" {cells[1]:1}{cells[2]:1} {rest[cells.end() :]}"
    is_field = _OPENED.fullmatch(rest) or ((tag.isdigit() or tag == "DEL") and _IMPLIED_A.fullmatch(rest))
    return TaggedLine(tag, rest) if is_field else None


def _syntax_of(lines: list[str]) -> Syntax:
    margin = min(len(line) - len(line.lstrip()) for line in lines)
    is_wrapped = re.compile(rf"\s{{{margin + _DEEPER}}}(?!\s*\d{{3}} (?:{_MARK}| ){{2}} ?[{_SIGNS}])").match
    starts = {line: None if is_wrapped(line) else tagged(line) for line in lines}
    data = [field for field in starts.values() if field and field.tag.isdigit() and field.tag >= "010"]
    delimiter, is_always_shown = _delimiter(data, [line for line, field in starts.items() if not field])
    hundred = "0"

    def start_of_field(line: str) -> TaggedLine | None:
        nonlocal hundred
        field = starts[line]
        # Where spaces were lost in copying, only the order of the tags tells a field from a wrapped line.
        if not (field or is_wrapped(line)) and (found := _TAG.fullmatch(line)) and found[1].isdigit():
            is_in_place = found[1][0] == "0" or (found[1][0] >= hundred and not is_always_shown)
            field = TaggedLine(*found.groups()) if is_in_place and _RUN_TOGETHER.fullmatch(found[2]) else None
        hundred = field.tag[0] if field and field.tag.isdigit() else hundred
        return field

    return Syntax(start_of_field, lambda record, tag, body: _add(record, tag, body, delimiter))


def _delimiter(fields: list[TaggedLine], wrapped: list[str]) -> tuple[str, bool]:
    """Give a record's one delimiter, and whether it opens most of the fields."""
    opening = Counter(found[3] for _, body in fields if (found := _opened(body)))
    for sign, count in opening.most_common(1):
        if count * 2 > len(fields):
            return sign, True
    uses: Counter[str] = Counter()
    for tag, body in (*fields, *((line[:3], line) for line in wrapped)):
        codes = rf"([‡ǂ|])[a-z0-9]|(\$)[a-z{'0-9' * (tag in _NUMBER_TAGS)}]"
        uses.update(map("".join, re.findall(codes, body)))
    sign = max(_SIGNS, key=lambda sign: (sign in "‡ǂ" and uses[sign] > 0, uses[sign]))
    return sign, False


def _opened(body: str) -> re.Match[str] | None:
    """Match a body whose first subfield has a delimiter, and not a title such as `$5 a day`."""
    found = _OPENED.fullmatch(body)
    is_price = found and found[1][2:].isspace() and re.match(r"\$[0-9](?!.*\$[a-z0-9])", found[2])
    return None if is_price else found


def _add(record: Record, tag: str, body: str, delimiter: str) -> None:
    if is_control(tag) or tag == "SYS":
        record.add_control(tag, body)
        return
    found = _OPENED.fullmatch(body)
    # A sign that follows two indicators at once, or that pads its code, cannot be text.
    if found and (found[3] == delimiter or len(found[1]) <= 2 or re.match(".[a-z] ", found[2])):
        head, text, delimiter = found.groups()
    elif implied := _IMPLIED_A.fullmatch(body) or _RUN_TOGETHER.fullmatch(body):
        head, text = [*(part for part in implied.groups() if part is not None), ""][:2]
        padding = " " if re.search(rf"\s{re.escape(delimiter)}\w\s", text) else ""
        head, text = f"{head:2} ", text and f"{delimiter}a{padding}{text}"
    else:
        head, text = "", body
    subfields = _subfields(text, delimiter, spaced=len(head) > 2 and head[-1].isspace())
    record.add(tag, _indicators(head), [(code, value.replace("{dollar}", "$")) for code, value in subfields])


def _indicators(head: str) -> str:
    written = "".join(head.split())
    # A lone indicator is the second only where it stands in the second's column.
    is_second = len(written) == 1 and head[1:2] == written
    return f" {written}" if is_second else written


def _subfields(body: str, delimiter: str, spaced: bool) -> list[Subfield]:
    sign = re.escape(delimiter)
    body = re.sub(f"(?<={sign})[{MARKS}]+", "", body)
    if re.match(rf"{sign}.(?:\s|$)", body) and not re.search(rf"{sign}[a-z]\S", body):
        # Each code is padded, so a sign that is not padded is data.
        parts = re.split(rf"{sign}(\S)(?=\s|$)", body)[1:]
        return [(code, value.rstrip()[1:]) for code, value in zip(parts[::2], parts[1::2], strict=True)]
    if delimiter == "|":  # No code is a space, so the bar in "this | that" is data.
        body, delimiter = re.sub(r"\|(?=\w)", "\x1f", body), "\x1f"
    subfields = split_subfields(body, delimiter)
    return [(code, value.strip()) for code, value in subfields] if spaced else subfields
