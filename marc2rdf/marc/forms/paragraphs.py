"""Finding the records in text that has one field a line."""

import re
from collections.abc import Callable, Iterable, Iterator

from marc2rdf.files.limits import check_record_size
from marc2rdf.marc.record import BLANKS, MARKS, WITHOUT_MARKS

_MANY_LINE_ENDS = re.compile(rb"[\r\n]{9,}")
_FILLER = rf"[\s0-9=.{re.escape(BLANKS)}{MARKS}]*+"
# What stands before a field's text in any of the forms, and a code after its delimiter.
_OWN_SIGNS = re.compile(rf"^{_FILLER}(?:LEADER|[A-Z]{{3}}\b)?{_FILLER}(?:L\b{_FILLER})?|(?<=\$)[{MARKS}]+")
_LEADER = re.compile(r"\W*[\d*]{0,5}[a-z]{2}[^$|‡ǂ]*", re.IGNORECASE)


def lines_of(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Cut a stream into lines without their ends or byte-order marks."""
    rest = b""
    for block in blocks:
        *lines, rest = _MANY_LINE_ENDS.sub(b"\n\n\n", rest + block).splitlines(keepends=True) or [b""]
        check_record_size(len(rest))
        yield from map(_bare, lines)
    yield _bare(rest)


def with_plain_signs(line: str, keeps_blanks: bool = False) -> str:
    """Rid a line of the blanks at its end, and its tag and indicators of what copying from a page leaves."""
    if not line.isascii():
        line = _OWN_SIGNS.sub(lambda signs: signs[0].translate(WITHOUT_MARKS), line)
    return line if keeps_blanks else line.rstrip(" \t\xa0")


def sketch(line: bytes) -> str:
    """Decode a line well enough to see its tag, whatever the encoding is."""
    try:
        return with_plain_signs(line.decode())
    except UnicodeDecodeError:
        return with_plain_signs(line.decode("cp1252", "replace"))


def is_leader(tag: str, body: str) -> bool:
    """Tell a leader from a stray field with the tag 000."""
    return tag == "LDR" or (tag == "000" and bool(_LEADER.fullmatch(body)))


class Paragraph:
    """The lines of the record that is being framed."""

    def __init__(self) -> None:
        self.lines: list[bytes] = []
        self._size = 0

    def add(self, line: bytes) -> None:
        """Add a line to the record."""
        self.lines.append(line)
        self._size += len(line) + 1
        check_record_size(self._size)

    def close(self) -> Iterator[bytes]:
        """Give the record's frame, if it has any line, and start the next."""
        if self.lines:
            yield b"\n".join(self.lines)
        self.lines, self._size = [], 0


def paragraphs(lines: Iterable[bytes], tagged: Callable[[str], tuple[str, str] | None]) -> Iterator[bytes]:
    """Part records at empty lines, and where there are none, at the kind of line that each begins with."""
    paragraph, seen = Paragraph(), _Seen()
    is_double_spaced = False
    for line, text, gap, gap_after in _spaced(lines):
        tag, body = tagged(text) or ("", "")
        tag = "" if tag == "000" and not is_leader(tag, body) else tag
        # Doubled line ends put an empty line after every field, which shows at once after the leader.
        if len(paragraph.lines) == 1 and seen.leader and tag != seen.leader:
            is_double_spaced = gap > 0
        if gap > is_double_spaced or seen.is_ended_by(tag, is_last=gap_after > is_double_spaced):
            yield from paragraph.close()
            seen = _Seen()
        paragraph.add(line)
        seen.note(tag)
    yield from paragraph.close()


class _Seen:
    """The kinds of line that a record has so far."""

    def __init__(self) -> None:
        self.leader = ""
        self._began_with_leader = self._has_id = self._has_data = False

    def note(self, tag: str) -> None:
        if tag in ("LDR", "000") and not self.leader:
            self.leader, self._began_with_leader = tag, not (self._has_id or self._has_data)
        self._has_id |= tag == "001"
        self._has_data |= tag.isdigit() and tag >= "010"

    def is_ended_by(self, tag: str, is_last: bool) -> bool:
        if tag in ("LDR", "000"):  # Tools that sort the tags print the leader last.
            return tag == self.leader if self.leader else self._has_data and not is_last
        is_second_id = tag == "001" and self._has_id
        return is_second_id and not self._began_with_leader and (self._has_data or bool(self.leader))


def _spaced(lines: Iterable[bytes]) -> Iterator[tuple[bytes, str, int, int]]:
    """Give each line that is not empty, with its sketch and the numbers of empty ones before and after it."""
    held, gap = None, 0
    for line in lines:
        if text := sketch(line):
            if held:
                yield *held, gap
            held, gap = (line, text, gap), 0
        else:
            gap += 1
    if held:
        yield *held, gap + 2


def _bare(line: bytes) -> bytes:
    # 0x1A is the mark that DOS programs leave at the end of a file.
    return line.removeprefix(b"\xef\xbb\xbf").rstrip(b"\r\n\x1a")
