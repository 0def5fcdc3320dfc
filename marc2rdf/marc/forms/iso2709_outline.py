"""The outline of an ISO 2709 record, for the hot path. `outlines.py` says what an outline is."""

from marc2rdf.marc import encodings
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.forms.iso2709_layout import OFFSET_RANGE, RECORD_END, directory_entries
from marc2rdf.marc.leader import CHARACTER_CODING, LEADER_LENGTH, UNICODE

_NUMBER_SIGN = ord("#")
_RECORD_END = ord(RECORD_END)
_UNICODE = ord(UNICODE)


def outline(frame: bytes, settings: ParseSettings) -> str | None:
    """Return a record's outline, or None if its length, its directory or its encoding is in any doubt.

    Each field is cut out where the directory says it is, with the byte before it and its own last byte. If the
    directory is right, those are the two terminators that an outline must have.
    """
    entries = directory_entries(frame, settings.tags)
    # With its own terminator at the record's end, a field that overruns the record cannot look whole.
    if not entries or frame[-1] != _RECORD_END:
        return None
    says_unicode = frame[CHARACTER_CODING] == _UNICODE
    _, fault = encodings.of_binary_record(frame, says_unicode)
    # In MARC-8, &# may start a reference to a character. The search for # alone is much the quicker.
    if fault or (not says_unicode and _NUMBER_SIGN in frame and b"&#" in frame):
        return None

    record = frame.decode("latin-1")  # A character for each byte, so that the offsets hold.
    directory_end = record.find("\x1e")
    pieces = [record[:LEADER_LENGTH]]
    for tag, digits in entries:
        length_and_offset = int(digits)
        start = directory_end + length_and_offset % OFFSET_RANGE
        pieces += "\x1d", tag, record[start : start + length_and_offset // OFFSET_RANGE + 1]
    return "".join(pieces)
