"""Framing for the text forms, which have one field a line.

A *paragraph* is the lines of one record. Aleph and Symphony mark where each record starts, so their modules
need only `lines_of` and `Paragraph`. In MarcEdit text and in typed lines the marks are less sure, and
`paragraphs` weighs them.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from marc2rdf.files.limits import check_record_size
from marc2rdf.marc.characters import BLANKS, MARKS, WITHOUT_MARKS
from marc2rdf.marc.record import FIRST_DATA_TAG

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_DOS_END_OF_FILE = b"\x1a"

# A long run of line ends is shortened to two empty lines, so that a file of little else is read quickly.
_MANY_LINE_ENDS = re.compile(rb"[\r\n]{9,}")
_TWO_EMPTY_LINES = b"\n\n\n"
# The end of a file counts as this many empty lines, which part records even in double-spaced text.
_GAP_AT_END = 2

_DIGITS_AND_BLANKS = rf"[\s0-9=.{re.escape(BLANKS)}{MARKS}]*+"
# The parts of a line that belong to the form and not to the data, in any of the text forms.
_FORM_SIGNS = re.compile(
    rf"""
      ^ {_DIGITS_AND_BLANKS}                              # a system number, a tag and indicators
      (?: LEADER | [A-Z]{{3}} \b )? {_DIGITS_AND_BLANKS}  # a tag in letters
      (?: L \b {_DIGITS_AND_BLANKS} )?                    # Aleph's code for the Latin script
    | (?<= \$ ) [{MARKS}]+                                # marks between a delimiter and its code
    """,
    re.VERBOSE,
)
# What is left of a record's length, then its status and type, and no delimiter.
_LEADER_TEXT = re.compile(r"\W*[\d*]{0,5}[a-z]{2}[^$|‡ǂ]*", re.IGNORECASE)


class TaggedLine(NamedTuple):
    r"""A line that starts a field. In MarcEdit's `=086  0\$aA 1.1:`, the body is `0\$aA 1.1:`."""

    tag: str
    body: str

    def is_leader(self) -> bool:
        """Return whether this is a leader. Some tools tag it 000, but a stray field may have that tag too."""
        if self.tag == "000":
            return bool(_LEADER_TEXT.fullmatch(self.body))
        return self.tag == "LDR"


def is_data_tag(tag: str) -> bool:
    """Return whether a tag is a number from 010 on. Local tags in letters may stand anywhere in a record."""
    return tag.isdigit() and tag >= FIRST_DATA_TAG


def lines_of(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the lines of a stream, without their ends, which may be LF, CRLF or CR."""
    unfinished = b""
    for block in blocks:
        data = _MANY_LINE_ENDS.sub(_TWO_EMPTY_LINES, unfinished + block)
        lines = data.splitlines(keepends=True)
        # The last line waits even if it has an end, because a CR may be the first half of a CRLF.
        unfinished = lines.pop() if lines else b""
        check_record_size(len(unfinished))
        yield from map(_bare_line, lines)
    yield _bare_line(unfinished)


def _bare_line(line: bytes) -> bytes:
    # Where files were joined, the marks of their starts and ends may be on any line.
    return line.removeprefix(_BYTE_ORDER_MARK).rstrip(b"\r\n" + _DOS_END_OF_FILE)


def with_plain_signs(line: str, keeps_blanks: bool = False) -> str:
    """Return a line whose tag, indicators and codes can be recognised.

    Copying from a web page leaves no-break spaces and direction marks among them, which are taken out here.
    The field's text keeps its own. Blanks at the end of the line go too, unless `keeps_blanks` is set.
    """
    if not line.isascii():
        line = _FORM_SIGNS.sub(lambda signs: signs[0].translate(WITHOUT_MARKS), line)
    return line if keeps_blanks else line.rstrip(" \t\N{NO-BREAK SPACE}")


def roughly_decoded(line: bytes) -> str:
    """Return a line decoded well enough to see its tag. The real encoding is chosen later, for the whole record."""
    try:
        text = line.decode()
    except UnicodeDecodeError:
        text = line.decode("cp1252", "replace")
    return with_plain_signs(text)


class Paragraph:
    """Gathers the lines of the record that is being framed, and can be used again for the next."""

    def __init__(self) -> None:
        self.lines: list[bytes] = []
        self._size = 0

    def add(self, line: bytes) -> None:
        """Add a line, or raise `LimitError` if the record grows too large."""
        self.lines.append(line)
        self._size += len(line) + 1
        check_record_size(self._size)

    def close(self) -> Iterator[bytes]:
        """Yield the record's frame, unless it has no lines, and start the next record."""
        if self.lines:
            yield b"\n".join(self.lines)
        self.lines = []
        self._size = 0


def paragraphs(lines: Iterable[bytes], tagged: Callable[[str], TaggedLine | None]) -> Iterator[bytes]:
    """Yield the frames of the records in some lines. `tagged` recognises a line that starts a field.

    An empty line ends a record. If the text is double-spaced, that takes two empty lines. Where the empty
    lines are missing, the tags show where a record ends: see `_RecordOutline`.
    """
    paragraph = Paragraph()
    outline = _RecordOutline()
    # The number of empty lines between the fields of one record.
    usual_gap = 0
    for line in _with_gaps(lines):
        tag = _framing_tag(tagged(line.text))
        # Doubled line ends put an empty line after every field, which shows at once after the leader.
        follows_leader = len(paragraph.lines) == 1 and outline.leader_tag != ""
        if follows_leader and tag != outline.leader_tag:
            usual_gap = 1 if line.gap_before else 0

        is_before_gap = line.gap_after > usual_gap
        if line.gap_before > usual_gap or outline.ends_before(tag, is_before_gap):
            yield from paragraph.close()
            outline = _RecordOutline()
        paragraph.add(line.content)
        outline.add(tag)
    yield from paragraph.close()


def _framing_tag(field: TaggedLine | None) -> str:
    """Return a line's tag. A line without one, or a 000 that is no leader, has an empty tag."""
    if field is None or (field.tag == "000" and not field.is_leader()):
        return ""
    return field.tag


class _RecordOutline:
    """The kinds of line that a record has so far, from which to tell that a line starts the next record."""

    def __init__(self) -> None:
        self.leader_tag = ""
        """LDR or 000, once the record has a leader."""
        self._starts_with_leader = False
        self._has_id = False
        self._has_data = False

    def add(self, tag: str) -> None:
        """Take note of the record's next line."""
        if tag in ("LDR", "000") and not self.leader_tag:
            self.leader_tag = tag
            self._starts_with_leader = not self._has_id and not self._has_data
        elif tag == "001":
            self._has_id = True
        elif is_data_tag(tag):
            self._has_data = True

    def ends_before(self, tag: str, is_before_gap: bool) -> bool:
        """Return whether a line with this tag belongs to the next record."""
        if tag in ("LDR", "000"):
            if self.leader_tag:
                # A record may have its leader twice, once under each tag.
                return tag == self.leader_tag
            # Tools that sort the tags print the leader last, just before the empty line.
            return self._has_data and not is_before_gap
        # Where records start with their leaders, a second 001 is only a repeated field.
        if tag == "001" and self._has_id and not self._starts_with_leader:
            return self._has_data or self.leader_tag != ""
        return False


class _SpacedLine(NamedTuple):
    """A line that is not empty, with the numbers of empty lines around it."""

    content: bytes
    text: str
    """The content, roughly decoded."""
    gap_before: int
    gap_after: int


def _with_gaps(lines: Iterable[bytes]) -> Iterator[_SpacedLine]:
    """Yield each line that is not empty, once the gap after it is known."""
    waiting_line = b""
    waiting_text = ""
    gap_before = 0
    gap_after = 0
    for line in lines:
        text = roughly_decoded(line)
        if not text:
            gap_after += 1
            continue
        if waiting_text:
            yield _SpacedLine(waiting_line, waiting_text, gap_before, gap_after)
        waiting_line = line
        waiting_text = text
        gap_before = gap_after
        gap_after = 0
    if waiting_text:
        yield _SpacedLine(waiting_line, waiting_text, gap_before, gap_after + _GAP_AT_END)
