"""What the forms share."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Fault
from marc2rdf.marc.limits import check_record_size
from marc2rdf.marc.pages import Page
from marc2rdf.marc.record import FORMAT_BY_TYPE, Record, Subfield

# A record's bytes, or a record that needs no parsing.
Frame: TypeAlias = bytes | Record
# Framing also gives what concerns the document as a whole.
Framed: TypeAlias = Frame | Fault | Page

_ID_LINE = re.compile(rb"\s*=?001\s")
_MANY_LINE_ENDS = re.compile(rb"[\r\n]{9,}")


class Reading(NamedTuple):
    """How to parse the frames of one document."""

    tags: frozenset[str] | None = None
    """The fields that are needed, or None for all."""
    encoding: str | None = None
    """The encoding that the user insists on."""
    declared: str | None = None
    """The encoding that the document declares."""

    def tags_for(self, leader: str) -> frozenset[str] | None:
        """Give the fields to decode: all of them in a Classification record or one of unknown format."""
        kind = leader[6:7]
        return self.tags if kind != "w" and kind in FORMAT_BY_TYPE else None

    def text_of(self, frame: bytes) -> tuple[str, list[Fault]]:
        """Decode the frame of a text form."""
        if self.encoding:
            return encodings.decode(frame, self.encoding), []
        encoding, fault = encodings.of_text(frame, self.declared)
        return encodings.decode(frame, encoding), [fault] if fault else []


def is_control(tag: str) -> bool:
    """Tell a control field from a data field."""
    return tag.startswith("00")


def split_subfields(body: str, delimiter: str) -> list[Subfield]:
    """Split a field's body. Text before the first delimiter is kept, without a code."""
    stray, *parts = body.split(delimiter)
    subfields = [(part[0], part[1:]) for part in parts if part]
    return [("", stray), *subfields] if stray.strip() else subfields


def lines_of(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Cut a stream into lines without their ends, trailing blanks or byte-order marks."""
    rest = b""
    for block in blocks:
        *lines, rest = _MANY_LINE_ENDS.sub(b"\n\n\n", rest + block).splitlines(keepends=True) or [b""]
        check_record_size(len(rest))
        yield from map(_bare, lines)
    yield _bare(rest)


def _bare(line: bytes) -> bytes:
    # 0x1A is the mark that DOS programs leave at the end of a file.
    return line.removeprefix(b"\xef\xbb\xbf").rstrip(b" \t\r\n\x1a")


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

    def would_repeat_id(self, line: bytes) -> bool:
        """Tell whether a line is a second 001, which shows that the gap between two records is missing."""
        return bool(_ID_LINE.match(line)) and any(map(_ID_LINE.match, self.lines))

    def close(self) -> Iterator[bytes]:
        """Give the record's frame, if it has any line, and start the next."""
        if self.lines:
            yield b"\n".join(self.lines)
        self.lines, self._size = [], 0
