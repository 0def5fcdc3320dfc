"""Finding the records in an ISO 2709 file.

The usual way is to read the length in each leader and skip that far, but then one wrong length loses every
later record. Here the stream is cut at the record terminators, and the length serves only as a check. A
piece that does not have its stated length is looked at more closely:

- Line ends or other *filler* may stand before it, and are set aside.
- A stray terminator in the data may have split one record in two, which are joined again.
- A record may have lost its end, so that the piece holds several. They are parted where a leader starts.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from marc2rdf.files.limits import check_record_size
from marc2rdf.marc.forms.iso2709_layout import RECORD_END

# What programs leave between records: line ends, tabs, NUL, DOS's end-of-file mark, and byte-order marks.
_FILLER = b"\r\n\t\0\x1a\xef\xbb\xbf"

_LEADER = re.compile(
    rb"""
    \d{5}             # 00-04  length of the record
    [a-z ] [a-z]      # 05-06  status and type
    [ -~]{3}          # 07-09
    [2 ]{2}           # 10-11  number of indicators, and length of a delimiter with its code
    \d{5}             # 12-16  base address of the data
    [ -~]{3}          # 17-19
    4 [ -~]{3}        # 20-23  usually 4500
    (?= \d{12} )      # the first entry of the directory
    """,
    re.VERBOSE,
)


class Padded(bytes):
    """A record's frame, with the filler that the file has around it, so that `fix` can write that back."""

    before = b""
    """Only a file's first record has filler before it. Any other filler follows the record that it comes after."""
    after = b""


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the frame of each record, with its terminator if it has one.

    A frame is held back until the next one starts, because only then is the filler after it known.
    """
    frame = b""
    filler_before = bytearray()
    filler_after = bytearray()
    for piece, is_record in _records_and_filler(blocks):
        if not is_record:
            filler = filler_after if frame else filler_before
            filler.extend(piece)
            check_record_size(len(filler_before) + len(filler_after))
            continue
        if frame and (filler_before or filler_after):
            yield _padded(frame, filler_before, filler_after)
            filler_before.clear()
            filler_after.clear()
        elif frame:
            yield frame
        frame = piece
    if frame and (filler_before or filler_after):
        yield _padded(frame, filler_before, filler_after)
    elif frame:
        yield frame


def _padded(frame: bytes, before: bytearray, after: bytearray) -> Padded:
    padded = Padded(frame)
    padded.before = bytes(before)
    padded.after = bytes(after)
    return padded


def _records_and_filler(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    """Yield all the bytes of the stream in pieces, each with whether it is a record and not filler."""
    # A piece without its stated length, which waits in case the next piece completes it.
    doubtful = b""
    for piece in _cut_at_terminators(blocks):
        # Nearly every record passes here, so `_has_stated_length` is written out for speed.
        if not doubtful and piece[:5] == b"%05d" % len(piece):
            yield piece, True
            continue

        if doubtful and _has_stated_length(doubtful + piece):
            piece = doubtful + piece
        elif doubtful:
            yield from _cut_at_leaders(doubtful)
        doubtful = b""

        record = piece.lstrip(_FILLER)
        filler_length = len(piece) - len(record)
        if filler_length:
            yield piece[:filler_length], False
        if _has_stated_length(record):
            yield record, True
        else:
            doubtful = record
    yield from _cut_at_leaders(doubtful)


def _cut_at_terminators(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield each piece that ends in a record terminator, and then whatever follows the last."""
    unfinished = b""
    for block in blocks:
        data = unfinished + block
        start = 0
        while end := data.find(RECORD_END, start) + 1:
            yield data[start:end]
            start = end
        unfinished = data[start:]
        check_record_size(len(unfinished))
    yield unfinished


def _has_stated_length(piece: bytes) -> bool:
    return piece[:5] == b"%05d" % len(piece)


def _cut_at_leaders(piece: bytes) -> Iterator[tuple[bytes, bool]]:
    """Yield the parts of a piece that may hold several records, each with whether it is more than filler."""
    leader_starts = [leader.start() for leader in _LEADER.finditer(piece)]
    for start, end in pairwise([0, *leader_starts, len(piece)]):
        part = piece[start:end]
        if part:
            has_content = bool(part.strip(_FILLER + RECORD_END + b" "))
            yield part, has_content
