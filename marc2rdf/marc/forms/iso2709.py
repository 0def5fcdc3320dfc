"""ISO 2709, framed on the record terminator so that a wrong length costs no other record."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby

from marc2rdf.files.limits import check_record_size
from marc2rdf.marc import encodings
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings, is_control, split_subfields
from marc2rdf.marc.record import Record

_RECORD_END, _FIELD_END, _DELIMITER = b"\x1d", b"\x1e", "\x1f"
_FIELD_END_BYTE = ord(_FIELD_END)
_LEADER, _ENTRY = 24, 12
_BETWEEN_RECORDS = b"\r\n\t\0\x1a\xef\xbb\xbf"
_RECORD_START = re.compile(rb"\d{5}[a-z ][a-z][ -~]{3}[2 ]{2}\d{5}[ -~]{3}4[ -~]{3}(?=\d{12})")
# Without &, which in MARC-8 may start a reference to a character.
_PLAIN_FIELD = re.compile(rb"[ 0-9]{2}\x1f[\x1f -%'-~]*").fullmatch
_SUBFIELD = re.compile("\x1f([^\x1f])([^\x1f]*)")
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}[0-9 ]{9})+")
_FIRST_FIELD_IS_001 = re.compile(rb".{24}001[^\x1e]*\x1e([^\x1e]*)\x1e", re.DOTALL)

_RawField = tuple[str, bytes]


class Padded(bytes):
    """A record's frame, with the line ends or other filler that the file has around it."""

    before = after = b""


def frames(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Cut a stream into records, each with its terminator if it has one."""
    last, before, after = b"", bytearray(), bytearray()
    for piece, is_record in _records_and_filler(blocks):
        if not is_record:
            (after if last else before).extend(piece)
            check_record_size(len(before) + len(after))
            continue
        if last:
            yield _padded(last, before, after) if before or after else last
        last = piece
    if last:
        yield _padded(last, before, after)


def _padded(frame: bytes, before: bytearray, after: bytearray) -> Padded:
    """Move the filler that has gathered onto a frame."""
    padded = Padded(frame)
    padded.before, padded.after = bytes(before), bytes(after)
    del before[:], after[:]
    return padded


def _records_and_filler(blocks: Iterable[bytes]) -> Iterator[tuple[bytes, bool]]:
    held = b""
    for piece in _pieces(blocks):
        if not held and piece[:5] == b"%05d" % len(piece):
            yield piece, True
            continue
        if held and _has_its_length(held + piece):  # A stray terminator had split one record.
            piece, held = held + piece, b""
        elif held:
            yield from _untangled(held)
            held = b""
        bare = piece.lstrip(_BETWEEN_RECORDS)
        if len(bare) < len(piece):
            yield piece[: len(piece) - len(bare)], False
        if _has_its_length(bare):
            yield bare, True
        else:
            held = bare
    yield from _untangled(held)


def parse(frame: bytes, reading: ParseSettings) -> Record:
    """Read a record, decoding only the fields that are needed."""
    leader = frame[:_LEADER].decode("ascii", "replace")
    fields = _by_directory(frame, reading.tags_for(leader))
    if fields is not None:
        record = reading.record(leader)
    elif recovered := _by_terminators(frame):
        leader, fields = recovered
        record = reading.record(leader)
        record.faults = record.faults or [Fault(Cause.WRONG_LENGTHS, tag="LDR")]
        if tags := reading.tags_for(record.leader):
            fields = [field for field in fields if field[0] in tags]
    else:
        found = _FIRST_FIELD_IS_001.match(frame)
        return Record.unreadable(Fault(Cause.RECORD_CUT), found[1].decode(errors="replace") if found else "")

    encoding = reading.encoding
    if encoding is None:
        encoding, fault = encodings.of_binary_record(frame, says_unicode=record.leader[9] == "a")
        if fault:
            record.faults.append(fault)
    for tag, data in fields:
        if is_control(tag):
            record.add_control(tag, encodings.decode(data, encoding))
        elif _PLAIN_FIELD(data):  # Nearly every field is, and so needs no cleaning.
            text = data.decode()
            record.add_clean(tag, text[:2], _SUBFIELD.findall(text, 2))
        else:
            text = encodings.decode(data, encoding)
            indicators = text[:2].partition(_DELIMITER)[0]
            record.add(tag, indicators, split_subfields(text[len(indicators) :], _DELIMITER))
    return record


def raw_fields(frame: bytes) -> tuple[bytes, list[tuple[str, bytes]], bool] | None:
    """Give a record's leader and its undecoded fields, and whether its directory is right."""
    if (fields := _by_directory(frame, None)) is not None:
        return frame[:_LEADER], fields, True
    if recovered := _by_terminators(frame):
        return Record(recovered[0]).leader.encode("ascii", "replace"), recovered[1], False
    return None


def _pieces(blocks: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        data, start = rest + block, 0
        while end := data.find(_RECORD_END, start) + 1:
            yield data[start:end]
            start = end
        rest = data[start:]
        check_record_size(len(rest))
    yield rest


def _has_its_length(piece: bytes) -> bool:
    return piece[:5] == b"%05d" % len(piece)


def _untangled(piece: bytes) -> Iterator[tuple[bytes, bool]]:
    """Separate a record that lost its end from the records that follow it."""
    starts = sorted({0, *(start.start() for start in _RECORD_START.finditer(piece))})
    for start, end in zip(starts, [*starts[1:], len(piece)], strict=True):
        if start < end:
            yield piece[start:end], bool(piece[start:end].strip(_BETWEEN_RECORDS + _RECORD_END + b" "))


@cache
def _entries_for(tags: frozenset[str] | None) -> re.Pattern[str]:
    """Make the pattern that skips whole entries, up to a wanted one or the end, and so stays aligned."""
    # Tags grouped by their first digit are tried in half the time.
    groups = groupby(sorted(tags or ["..."]), key=lambda tag: tag[0])
    wanted = "|".join(f"{first}(?:{'|'.join(tag[1:] for tag in group)})" for first, group in groups)
    return re.compile(f"(?:{'.' * _ENTRY})*?({wanted})(.{{9}})|.+", re.DOTALL)


def _by_directory(frame: bytes, tags: frozenset[str] | None) -> list[_RawField] | None:
    """Find the wanted fields where the directory says, or None if the record is not what it claims."""
    size, base = len(frame), frame.find(_FIELD_END) + 1
    directory = frame[_LEADER : base - 1]
    if not (base and frame[:5] == b"%05d" % size and len(directory) % _ENTRY == 0):
        return None
    if not (directory.isdigit() or (b" " not in directory and _DIRECTORY.fullmatch(directory))):
        return None
    fields = []
    for tag, length_and_offset in _entries_for(tags).findall(directory.decode()):
        if tag:
            digits = int(length_and_offset)
            start = base + digits % 100_000
            end = start + digits // 100_000 - 1
            if not (start <= end < size and frame[start - 1] == frame[end] == _FIELD_END_BYTE):
                return None
            fields.append((tag, frame[start:end]))
    return fields


def _by_terminators(frame: bytes) -> tuple[str, list[_RawField]] | None:
    """Pair the directory's tags with the fields, trusting no length. Give the leader and the fields."""
    head, *data = frame.removesuffix(_RECORD_END).split(_FIELD_END)
    if data and not (data[-1].strip() and frame.endswith(_RECORD_END)):
        data.pop()  # Nothing, or the start of a field that was cut off.
    leader_length = len(head) - _ENTRY * len(data)
    if not (0 < leader_length < _LEADER + _ENTRY and _DIRECTORY.fullmatch(head, leader_length)):
        return None
    entries = [head[at : at + _ENTRY] for at in range(leader_length, len(head), _ENTRY)]
    # The directory's order may differ from the data's. Offsets tell, unless they have overflowed.
    order = list(range(len(entries)))
    if len(frame) <= 99_999:
        by_offset = sorted(order, key=lambda index: entries[index][7:])
        order = max(order, by_offset, key=lambda each: _lengths_that_fit(entries, each, data))
    if leader_length != _LEADER and not _lengths_that_fit(entries, order, data):
        return None
    data_of = dict(zip(order, data, strict=True))
    fields = [(entry[:3].decode(), data_of[index]) for index, entry in enumerate(entries)]
    return head[:leader_length].decode("ascii", "replace"), fields


def _lengths_that_fit(entries: list[bytes], order: list[int], data: list[bytes]) -> int:
    return sum(entries[at][3:7] == b"%04d" % (len(field) + 1) for at, field in zip(order, data, strict=True))
