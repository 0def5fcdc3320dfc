"""Where the fields lie in an ISO 2709 record.

    00067nam a2200049 a 4500 001 0003 00000 086 0014 00003 ▲ d1▲ 0 ▼aA 1.1:▼zB▲ ■
    leader                   directory                       data

Spaces have been put between the parts, and ▲, ▼ and ■ stand for `FIELD_END`, `DELIMITER` and `RECORD_END`.
The leader starts with the length of the record. The directory has an entry for each field: its tag, its
length with the terminator, and its offset in the data.

So there are two ways to find the fields. `fields_by_directory` trusts the numbers, and is fast.
`recover_by_terminators` does without them, for records in which they are wrong, as happens when a program
changes the encoding and does not count again.
"""

import re
from functools import cache
from typing import NamedTuple, TypeAlias

from marc2rdf.marc.forms.common import any_of_tags
from marc2rdf.marc.leader import LEADER_LENGTH, realigned

RECORD_END = b"\x1d"
FIELD_END = b"\x1e"
DELIMITER = "\x1f"
DELIMITER_BYTES = DELIMITER.encode()
_FIELD_END_BYTE = ord(FIELD_END)

# A directory entry and its parts.
ENTRY_LENGTH = 12
_ENTRY_TAG = slice(0, 3)
_ENTRY_FIELD_LENGTH = slice(3, 7)
_ENTRY_OFFSET = slice(7, 12)
# Read as one number, an entry's nine digits are the length times this, plus the offset.
OFFSET_RANGE = 100_000

# The most that five and four digits can state.
MAX_RECORD_BYTES = 99_999
MAX_FIELD_BYTES = 9_999

# Local tags may have letters, and some programs pad the numbers with spaces.
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}[0-9 ]{9})+")

# A tag, and the field's undecoded bytes without the terminator. It is a plain tuple for speed.
RawField: TypeAlias = tuple[str, bytes]


class RawRecord(NamedTuple):
    """A record that has been taken apart, but not decoded."""

    leader: bytes
    fields: list[RawField]
    """In the order of the directory."""
    has_sound_directory: bool
    """Whether the fields are where the directory says."""


def raw_record(frame: bytes) -> RawRecord | None:
    """Return a record's leader and all its fields, found in either way, or None if both ways fail."""
    fields = fields_by_directory(frame, tags=None)
    if fields is not None:
        return RawRecord(frame[:LEADER_LENGTH], fields, has_sound_directory=True)
    recovered = recover_by_terminators(frame)
    if recovered is None:
        return None
    leader, fields = recovered
    if len(leader) != LEADER_LENGTH:
        leader = realigned(leader)
    return RawRecord(leader.encode("ascii", "replace"), fields, has_sound_directory=False)


def field_offsets(frame: bytes) -> list[int]:
    """Return each field's offset in the data, in the order of the directory, which must be sound."""
    directory = frame[LEADER_LENGTH : frame.index(FIELD_END)]
    return [int(entry[_ENTRY_OFFSET]) for entry in _entries(directory)]


def fields_by_directory(frame: bytes, tags: frozenset[str] | None) -> list[RawField] | None:
    """Return the fields with the given tags, or all fields, from where the directory says they are.

    Return None if the record does not have the length that it states, if the directory is malformed, or if
    a wanted field does not lie between two terminators. Other fields are not looked at.

    This runs for every field that is read, so the two numbers of an entry are converted in one go.
    """
    entries = directory_entries(frame, tags)
    if entries is None:
        return None
    size = len(frame)
    data_start = frame.find(FIELD_END) + 1
    fields = []
    for tag, digits in entries:
        length, offset = divmod(int(digits), OFFSET_RANGE)
        start = data_start + offset
        end = start + length - 1
        if not (start <= end < size and frame[start - 1] == frame[end] == _FIELD_END_BYTE):
            return None
        fields.append((tag, frame[start:end]))
    return fields


def directory_entries(frame: bytes, tags: frozenset[str] | None) -> list[tuple[str, str]] | None:
    """Return the tag and the nine digits of each wanted entry, or None if the directory cannot be trusted."""
    directory_end = frame.find(FIELD_END)
    if directory_end < 0 or frame[:5] != b"%05d" % len(frame):
        return None
    directory = frame[LEADER_LENGTH:directory_end]
    if len(directory) % ENTRY_LENGTH:
        return None
    # Nearly every directory is all digits, which is much quicker to test than the pattern.
    if not directory.isdigit() and (b" " in directory or not _DIRECTORY.fullmatch(directory)):
        return None
    entries = _wanted_entry_pattern(tags).findall(directory.decode())
    if not entries[-1][0]:
        entries.pop()
    return entries


@cache
def _wanted_entry_pattern(tags: frozenset[str] | None) -> re.Pattern[str]:
    """Return a pattern whose `findall` lists the tag and the nine digits of each wanted directory entry.

    The pattern skips whole entries only, so that digits within an entry are never taken for a tag. After the
    last wanted entry it matches all that is left, with an empty tag, for the same reason.
    """
    wanted_tag = any_of_tags(tags)
    other_entries = f"(?>(?!{wanted_tag}).{{{ENTRY_LENGTH}}})*+"
    return re.compile(f"{other_entries}(...)(.{{9}})|.+", re.DOTALL)


def recover_by_terminators(frame: bytes) -> tuple[str, list[RawField]] | None:
    """Return the leader and all the fields of a record whose numbers cannot be trusted.

    The frame is cut at its field terminators. There must be a directory entry for each piece, and what
    stands before those entries is the leader, whatever its length. Return None if that does not work out,
    as when the record is cut off and the directory lists fields that are not there.
    """
    head, *contents = frame.removesuffix(RECORD_END).split(FIELD_END)
    if contents:
        # After the last terminator comes nothing, or the start of a field that was cut off, or a whole
        # field that lacks only its own terminator.
        is_whole_field = bool(contents[-1].strip()) and frame.endswith(RECORD_END)
        if not is_whole_field:
            contents.pop()

    leader_length = len(head) - ENTRY_LENGTH * len(contents)
    if not 0 < leader_length < LEADER_LENGTH + ENTRY_LENGTH:
        return None
    leader = head[:leader_length]
    directory = head[leader_length:]
    if not _DIRECTORY.fullmatch(directory):
        return None

    entries = _entries(directory)
    # In a record that is too long, the offsets have overflowed and say nothing.
    if len(frame) <= MAX_RECORD_BYTES:
        contents = _in_directory_order(entries, contents)
    # With an odd leader and not one right length, the pairing would be a mere guess.
    if leader_length != LEADER_LENGTH and _count_right_lengths(entries, contents) == 0:
        return None
    fields = [(entry[_ENTRY_TAG].decode(), content) for entry, content in zip(entries, contents, strict=True)]
    return leader.decode("ascii", "replace"), fields


def _entries(directory: bytes) -> list[bytes]:
    return [directory[start : start + ENTRY_LENGTH] for start in range(0, len(directory), ENTRY_LENGTH)]


def _in_directory_order(entries: list[bytes], contents: list[bytes]) -> list[bytes]:
    """Return the contents of the fields in the order of their entries, which may differ from that of the data.

    Even wrong offsets usually rank the fields rightly. They are followed if more lengths then fit.
    """
    indexes_by_offset = sorted(range(len(entries)), key=lambda index: entries[index][_ENTRY_OFFSET])
    content_by_index = dict(zip(indexes_by_offset, contents, strict=True))
    reordered = [content_by_index[index] for index in range(len(entries))]
    if _count_right_lengths(entries, reordered) > _count_right_lengths(entries, contents):
        return reordered
    return contents


def _count_right_lengths(entries: list[bytes], contents: list[bytes]) -> int:
    """Return how many entries state the length of the field that they are paired with."""
    count = 0
    for entry, content in zip(entries, contents, strict=True):
        if entry[_ENTRY_FIELD_LENGTH] == b"%04d" % (len(content) + len(FIELD_END)):
            count += 1
    return count
