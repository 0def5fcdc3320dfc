"""Fields as people type them, tools print them and staff views show them.

    086 0#$aA 1.1:$zB 2          the standard's way
    086 0  $a A 1.1: $z B 2      yaz-marcdump
    086 0  A 1.1:|zB 2           Sierra, which leaves out a first $a
    086 0  A 1.1: ǂz B 2         Connexion, which does the same
    0860 A 1.1: ǂz B 2           the same, after copying has lost some spaces

No standard defines this form, so the reader weighs evidence. Any of four *signs* may be the delimiter, and
the others are then data. So a record is first looked at as a whole, to find its delimiter and its margin,
and only then are its fields read.

A field's *body* is all that follows its tag. The *head* is the start of the body, with the indicators and the
spaces around them. A body is *delimited* if a sign follows its head. Otherwise its first $a is *implied*.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from marc2rdf.marc.characters import BLANKS, MARKS
from marc2rdf.marc.forms.common import ParseSettings, is_control, split_subfields
from marc2rdf.marc.forms.iso2709_layout import DELIMITER
from marc2rdf.marc.forms.paragraphs import TaggedLine, is_data_tag, lines_of, paragraphs
from marc2rdf.marc.forms.tagged_lines import Syntax, parse_lines
from marc2rdf.marc.record import Record, Subfield

# The signs that may be a record's delimiter. In a tie, the earlier wins.
_SIGNS = "‡ǂ|$"
# The signs that hardly ever occur as data.
_DAGGERS = "‡ǂ"
# An indicator that can be seen: a digit, or a sign for a blank.
_INDICATOR = f"[0-9{re.escape(BLANKS)}]"

_LEADER = re.compile(
    r"""
    \s*
    (?: (?P<label> LDR | LEADER | 000 ) \s+ (?P<leader> .* )
      | [\d* ]{5} [a-z]{2} .{3} [2 ]{2} .{8} 4 .{0,3}       # a leader alone, as in 00000nam a2200000 a 4500
    )
    """,
    re.VERBOSE | re.IGNORECASE,
)
# In both of these, Sierra's own letter for the group of a field may stand before the tag: `g 086 0  A 1.1:`.
_CONTROL_FIELD = re.compile(r"\s*(?:[a-z]\s)?(?P<tag>00[1-9]|FMT|SYS)(?:\s+(?P<body>.*)|$)")
_DATA_FIELD = re.compile(r"\s*(?:[a-z]\s+)?(?P<tag>\d{3}|[A-Z]{3}(?=\s))(?P<body>.*)")
# A field that was copied from a table has each indicator in a cell of its own.
_INDICATORS_IN_CELLS = re.compile(r"\t(?P<first>[^\t]?)\t(?P<second>[^\t]?)\t")

_DELIMITED_BODY = re.compile(
    rf"""
    # What stands after the columns of the indicators is a short implied $a, and not part of the head:
    (?! \s (?: {_INDICATOR} [ 0-9] | \s {_INDICATOR} ) \s+ [^\s{_SIGNS}]    # 082 0  B|223
      | \s{{4}} \w\w? \s? [‡ǂ|] [^a]                                        # 082    92|223
    )
    \s?
    (?P<head> \s* (?: [^\s{_SIGNS}] \s* ){{0,2}} )
    (?P<text> (?P<sign> [{_SIGNS}] ) .* )
    """,
    re.VERBOSE,
)
# The ways to show indicators before an implied $a, the surest first.
_IMPLIED_A_BODIES = (
    re.compile(rf"\s(?P<head>(?:{_INDICATOR}| ){{2}})(?:\s+(?P<text>\S.*))?"),  # 245 10 Trees
    re.compile(rf"\s(?P<head>{_INDICATOR})\s(?P<text>\S.*)"),  # 086 0 A 1.1:
    re.compile(rf"\s(?P<head>{_INDICATOR})(?P<text>)"),  # 086 0
)
# The same where spaces were lost in copying. A wrapped line that starts with a number may look like these.
_RUN_TOGETHER_BODIES = (
    re.compile(r"(?P<head>[0-9 ]{2})\s*(?P<text>[^\sa-z].*)"),  # 24510Trees
    re.compile(r"\s+(?P<head>)(?P<text>[^\sa-z].*)"),  # 500 A note
)

# A line that is indented by this much more than the record's margin goes on with the field before it,
_WRAP_INDENT = 4
# unless it is a field beyond doubt, with a tag, two indicators and a delimiter.
_UNDOUBTED_FIELD = rf"\s*\d{{3}} (?:{_INDICATOR}| ){{2}} ?[{_SIGNS}]"

# A dollar before a digit is a price, except in the fields that hold numbers, where it may be $2 or $8.
_NUMBER_TAGS = ("082", "083", "084", "085", "086", "153", "683", "686", "765")
_SIGN_AND_CODE = re.compile(r"[‡ǂ|][a-z0-9]|\$[a-z]")
_SIGN_AND_CODE_AMONG_NUMBERS = re.compile(rf"[{_SIGNS}][a-z0-9]")
# A dollar and a digit, with no other subfield after them.
_PRICE = re.compile(r"\$[0-9](?!.*\$[a-z0-9])")
# A sign, a code and a space, as in `|a A 1.1:`.
_PADDED_CODE = re.compile(".[a-z] ")


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the frame of each record. A line that starts with # is a comment, and is left out."""
    lines = (line for line in lines_of(blocks) if not line.startswith(b"#"))
    return paragraphs(lines, tagged)


def parse(frame: bytes, settings: ParseSettings) -> Record:
    """Return the record in a frame."""
    return parse_lines(frame, settings, _syntax_for)


def tagged(line: str) -> TaggedLine | None:
    """Return the tag and the body of a line that surely starts a field, or None.

    This judges a line by itself, which is enough to detect the form and to frame records. When a record is
    parsed, `_RecordStyle` also accepts some less sure lines, by their place among the others.
    """
    leader = _LEADER.fullmatch(line)
    if leader:
        tag = "000" if leader["label"] == "000" else "LDR"
        return TaggedLine(tag, leader["leader"] or line)

    control_field = _CONTROL_FIELD.fullmatch(line)
    if control_field:
        return TaggedLine(control_field["tag"], control_field["body"] or "")

    data_field = _DATA_FIELD.fullmatch(line)
    if not data_field:
        return None
    tag, body = data_field.groups()
    cells = _INDICATORS_IN_CELLS.match(body)
    if cells:
        indicators = cells["first"].ljust(1) + cells["second"].ljust(1)
        body = f" {indicators} {body[cells.end() :]}"
    if _DELIMITED_BODY.fullmatch(body):
        return TaggedLine(tag, body)
    # Without a delimiter, three capitals are more likely a word than a tag. Aleph's DEL must not be missed.
    if (tag.isdigit() or tag == "DEL") and _first_match(_IMPLIED_A_BODIES, body):
        return TaggedLine(tag, body)
    return None


def _syntax_for(lines: list[str]) -> Syntax:
    style = _RecordStyle(lines)
    return Syntax(style.tagged, style.add_field)


class _RecordStyle:
    """How one record is typed: which of its lines start fields, and which sign is its delimiter."""

    def __init__(self, lines: list[str]) -> None:
        margin = min(len(line) - len(line.lstrip()) for line in lines)
        self._wrapped_line = re.compile(rf"\s{{{margin + _WRAP_INDENT}}}(?!{_UNDOUBTED_FIELD})")

        self._sure_fields: dict[str, TaggedLine] = {}
        other_lines = []
        for line in dict.fromkeys(lines):
            field = None if self._wrapped_line.match(line) else tagged(line)
            if field:
                self._sure_fields[line] = field
            else:
                other_lines.append(line)

        data_fields = [field for field in self._sure_fields.values() if is_data_tag(field.tag)]
        opening_sign = _usual_opening_sign(data_fields)
        self._shows_first_delimiter = opening_sign is not None
        self._delimiter = opening_sign or _most_used_sign(data_fields, other_lines)
        self._current_hundred = "0"
        """The first digit of the last tag that `tagged` has seen."""

    def tagged(self, line: str) -> TaggedLine | None:
        """Return the field that starts on the record's next line, or None."""
        field = self._sure_fields.get(line) or self._run_together_field(line)
        if field and field.tag.isdigit():
            self._current_hundred = field.tag[0]
        return field

    def add_field(self, record: Record, tag: str, body: str) -> None:
        """Add a field to the record."""
        if is_control(tag) or tag == "SYS":
            record.add_control(tag, body)
            return
        head, text, delimiter = _split_body(body, self._delimiter)
        # A space between the indicators and the first subfield shows that the subfields are spaced out too.
        is_spaced = len(head) > 2 and head[-1].isspace()
        subfields = []
        for code, value in _subfields(text, delimiter, is_spaced):
            subfields.append((code, value.replace("{dollar}", "$")))
        record.add(tag, _indicators(head), subfields)

    def _run_together_field(self, line: str) -> TaggedLine | None:
        """Return the field on a line that has lost its spaces, or None if the line is more likely wrapped text.

        Only the order of the tags tells the two apart. After a 245, `500 A note` is a field, and `100 Years`
        goes on with the title.
        """
        if self._wrapped_line.match(line):
            return None
        match = _DATA_FIELD.fullmatch(line)
        if not match or not match["tag"].isdigit() or not _first_match(_RUN_TOGETHER_BODIES, match["body"]):
            return None
        hundred = match["tag"][0]
        is_in_order = hundred >= self._current_hundred
        # A number in running text seldom starts with a zero.
        if hundred == "0" or (is_in_order and not self._shows_first_delimiter):
            return TaggedLine(match["tag"], match["body"])
        return None


def _usual_opening_sign(fields: list[TaggedLine]) -> str | None:
    """Return the sign that follows the head in more than half of the fields, or None."""
    openings: Counter[str] = Counter()
    for field in fields:
        match = _DELIMITED_BODY.fullmatch(field.body)
        if not match:
            continue
        # In `245 10 $5 a day`, the dollar belongs to the title.
        is_spaced = match["head"][2:].isspace()
        if not (is_spaced and _PRICE.match(match["text"])):
            openings[match["sign"]] += 1
    for sign, count in openings.items():
        if count > len(fields) / 2:
            return sign
    return None


def _most_used_sign(fields: list[TaggedLine], other_lines: list[str]) -> str:
    """Return the sign that most often stands before a code. A dagger wins if it is used at all."""
    # Any other line may yet prove to be a field, whose tag would be at its start.
    possible_fields = [TaggedLine(tag=line[:3], body=line) for line in other_lines]
    uses: Counter[str] = Counter()
    for tag, body in fields + possible_fields:
        pattern = _SIGN_AND_CODE_AMONG_NUMBERS if tag in _NUMBER_TAGS else _SIGN_AND_CODE
        for sign, _code in pattern.findall(body):
            uses[sign] += 1
    used_daggers = [dagger for dagger in _DAGGERS if uses[dagger]]
    return max(used_daggers or _SIGNS, key=lambda sign: uses[sign])


def _split_body(body: str, delimiter: str) -> tuple[str, str, str]:
    """Return a field's head, its text with any implied $a written out, and the delimiter in that text.

    `delimiter` is that of the record. One field may still have another.
    """
    delimited = _DELIMITED_BODY.fullmatch(body)
    if delimited:
        head, text, sign = delimited.groups()
        # A sign that follows two indicators at once, or that pads its code, cannot be text.
        if sign == delimiter or len(head) <= 2 or _PADDED_CODE.match(text):
            return head, text, sign

    implied = _first_match(_IMPLIED_A_BODIES + _RUN_TOGETHER_BODIES, body)
    if not implied:
        return "", body, delimiter
    head = implied["head"].ljust(2) + " "
    text = implied["text"]
    if not text:
        return head, "", delimiter
    # The added code is padded if the field's other codes are.
    has_padded_codes = re.search(rf"\s{re.escape(delimiter)}\w\s", text)
    first_code = "a " if has_padded_codes else "a"
    return head, delimiter + first_code + text, delimiter


def _first_match(patterns: tuple[re.Pattern[str], ...], body: str) -> re.Match[str] | None:
    """Return the match of the first pattern that fits the whole body, or None."""
    for pattern in patterns:
        match = pattern.fullmatch(body)
        if match:
            return match
    return None


def _indicators(head: str) -> str:
    """Return the indicators in a head. A lone indicator is the second only if it stands in the second's column."""
    visible = "".join(head.split())
    if len(visible) == 1 and head[1:2] == visible:
        return f" {visible}"
    return visible


def _subfields(text: str, delimiter: str, is_spaced: bool) -> list[Subfield]:
    """Return the subfields in a field's text. If `is_spaced`, the spaces around a value are not part of it."""
    sign = re.escape(delimiter)
    # Copying may leave invisible marks between a delimiter and its code.
    text = re.sub(f"(?<={sign})[{MARKS}]+", "", text)

    pads_first_code = re.match(rf"{sign}.(?:\s|$)", text)
    if pads_first_code and not re.search(rf"{sign}[a-z]\S", text):
        return _padded_subfields(text, delimiter)

    if delimiter == "|":
        # No code is a space, so the bar in "this | that" is data.
        subfields = split_subfields(re.sub(r"\|(?=\w)", DELIMITER, text), DELIMITER)
    else:
        subfields = split_subfields(text, delimiter)
    if is_spaced:
        return [(code, value.strip()) for code, value in subfields]
    return subfields


def _padded_subfields(text: str, delimiter: str) -> list[Subfield]:
    """Return the subfields where a space follows each code. In `$a Only $50 $c by us`, the `$50` is then data."""
    _, *codes_and_values = re.split(rf"{re.escape(delimiter)}(\S)(?=\s|$)", text)
    codes = codes_and_values[0::2]
    padded_values = codes_and_values[1::2]
    return [(code, padded.rstrip()[1:]) for code, padded in zip(codes, padded_values, strict=True)]
