"""MARC-in-JSON: one object, an array of them, or one a line."""

import json
import re
from collections.abc import Iterable, Iterator

from marc2rdf.errors import NotMarcError
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import Reading, is_control
from marc2rdf.marc.limits import NESTING_DEPTH, check_record_size, too_deep
from marc2rdf.marc.record import Record

# A quotation mark inside a string is escaped, so this finds a record's start even after a damaged one.
_RECORD_START = re.compile(
    rb'\{\s*(?:"[^"]*"\s*:\s*(?:"[^"]*"|[\w.-]+)\s*,\s*){0,8}(?:"leader"\s*:|"fields"\s*:\s*\[\s*\{\s*"\w{3}")'
)
_MARC_KEY = re.compile(r'"(?:leader|subfields)"\s*:|"00[1-9]"\s*:')
_OPENINGS = re.compile(rb"(?:[\[{][^\[\]{}]*+){%d}" % (NESTING_DEPTH + 1))
_OVERLAP = 10_000
_ID = re.compile(r'"001"\s*:\s*"([^"]*)"')
# A class number that was written without quotation marks keeps its zeros.
_DECODER = json.JSONDecoder(strict=False, parse_float=str, parse_int=str)


def frames(blocks: Iterable[bytes]) -> Iterator[bytes | Fault]:
    """Cut a document into its records."""
    first = last = b""
    found = ended_in_record = False
    for last in _stretches(blocks):
        first = first or last.lstrip()[:1]
        for frame, complete in _records_in(last):
            found, ended_in_record = True, not complete
            yield frame
    if not found:
        raise NotMarcError("it seems to be JSON, but not MARC-in-JSON")
    if first == b"[" and not (ended_in_record or last.rstrip(b" \t\r\n\x1a").endswith(b"]")):
        yield Fault(Cause.FILE_CUT)


def parse(frame: bytes, reading: Reading) -> Record:
    """Read a record."""
    text, faults = reading.text_of(frame)
    try:
        record = _read(_DECODER.decode(text), reading)
    except ValueError as error:
        reason = getattr(error, "msg", str(error)).removesuffix(" at").removesuffix(" starting").lower()
        found = _ID.search(text)
        return Record.unreadable(Fault(Cause.ILL_FORMED, ("MARC-in-JSON", reason)), found[1] if found else "")
    record.faults += faults
    return record


def _stretches(blocks: Iterable[bytes]) -> Iterator[bytes]:
    data = b""
    for block in blocks:
        # What was searched with the last block is not searched again, apart from a little overlap.
        data, start, fresh = data + block, 0, max(len(data) - _OVERLAP, 0)
        if _OPENINGS.search(data, fresh):
            raise too_deep("JSON")
        for found in _RECORD_START.finditer(data, fresh + 1):
            yield data[start : found.start()]
            start = found.start()
        data = data[start:]
        check_record_size(len(data))
    yield data


def _records_in(stretch: bytes) -> Iterator[tuple[bytes, bool]]:
    """Give each record in a stretch, and whether it is complete."""
    text, at = stretch.decode("latin-1"), 0  # One character a byte, whatever the encoding is.
    while _MARC_KEY.search(text, at):
        start = max(text.find("{", at), at)
        try:
            end = _DECODER.raw_decode(text, start)[1]
        except RecursionError:
            raise too_deep("JSON") from None
        except ValueError:
            end = at
        if not _MARC_KEY.search(text, start, end) or '"fields"' not in text[start:end]:
            yield stretch[start:], False
            return
        yield stretch[start:end], True
        at = end


def _read(content: object, reading: Reading) -> Record:
    if not (isinstance(content, dict) and isinstance(content.get("fields"), list)):
        raise ValueError("it has no list of fields")
    record = Record(_text(content.get("leader")))
    tags = reading.tags_for(record.leader)
    for tag, field in _members(content["fields"]):
        if tags is not None and tag not in tags:
            continue
        if is_control(tag):
            record.add_control(tag, _text(field))
        elif isinstance(field, dict):
            indicators = "".join([(_text(field.get(name)) or " ")[0] for name in ("ind1", "ind2")])
            record.add(tag, indicators, [(code, _text(v)) for code, v in _members(field.get("subfields"))])
        elif tag.isdigit():  # Aleph's FMT and the like are control fields under another name.
            raise ValueError(f"field {tag} has no subfields")
    return record


def _members(objects: object) -> list[tuple[str, object]]:
    if not (isinstance(objects, list) and all(isinstance(each, dict) for each in objects)):
        raise ValueError("fields and subfields must be lists of objects")
    return [member for each in objects for member in each.items()]


def _text(value: object) -> str:
    if isinstance(value, dict | list):
        raise ValueError("a value is not text")
    return "" if value is None else str(value)
