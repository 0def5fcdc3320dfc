"""MARC in JSON: one object, an array of them, one a line, or the reply of an API.

{"086": {"ind1": "0", "subfields": [{"a": "A 1.1:"}]}}  is a field of MARC-in-JSON.
{"tag": "086", "ind1": "0", "subfields": [{"code": "a", "value": "A 1.1:"}]}  is how other programs write it.
"""

import re
from collections.abc import Iterator
from typing import Any

from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings, is_control
from marc2rdf.marc.forms.json_framing import DECODER, FIELD_LISTS, frames
from marc2rdf.marc.record import Record, Subfield

__all__ = ["frames", "parse"]

_ID = re.compile(r'"001"\s*(?:,\s*"\w+"\s*)?:\s*"([^"]*)"')
_VALUES = ("value", "data", "content")
_INDICATORS = (("ind1", "ind2"), ("indicator1", "indicator2"))
_OTHER_KEYS = {"tag", "marcTag", "fieldTag", "subfields", *_VALUES}


def parse(frame: bytes, reading: ParseSettings) -> Record:
    """Read a record. One with a field of unknown shape is unreadable, since that field might be ours."""
    if frame.startswith(b"<"):
        from marc2rdf.marc.forms import marcxml

        return marcxml.parse(frame, reading)
    text, faults = reading.text_of(frame)
    try:
        record = _read(DECODER.decode(text), reading)
    except (ValueError, RecursionError) as error:
        reason = getattr(error, "msg", str(error)).removesuffix(" at").removesuffix(" starting")
        found = _ID.search(text)
        fault = Fault(Cause.ILL_FORMED, ("MARC-in-JSON", reason[:1].lower() + reason[1:]))
        return Record.unreadable(fault, found[1] if found else "")
    record.faults += faults
    return record


def _read(content: Any, reading: ParseSettings) -> Record:
    lists = [content[name] for name in FIELD_LISTS if name in content] if isinstance(content, dict) else []
    is_deleted = isinstance(content, dict) and content.get("deleted") is True
    if not (is_deleted or (lists and isinstance(lists[0], list))):
        raise ValueError("it has no list of fields")
    fields = list(_fields(lists[0] or [])) if lists else []
    if lists and lists[0] and not fields:
        raise ValueError("none of its fields has a MARC tag")
    record = reading.record(
        _text(content.get("leader") or next((body for tag, body in fields if tag == "LDR"), ""))
    )
    record.deleted |= is_deleted
    tags = reading.tags_for(record.leader)
    for tag, body in fields:
        if tags is not None and tag not in tags:
            continue
        if is_control(tag):
            record.add_control(tag, _text(body))
        elif isinstance(body, dict) and "subfields" in body:
            record.add(tag, _indicators(tag, body), list(_subfields(body["subfields"])))
        elif tag.isdigit():  # Other tags may be a system's own control fields.
            raise ValueError(f"field {tag} has no subfields")
    return record


def _fields(objects: object) -> Iterator[tuple[str, object]]:
    """Give each field's tag, with its text or with the object that has its subfields."""
    for field in _objects(objects):
        if "tag" in field or "marcTag" in field or "fieldTag" in field:
            # Sierra has the leader under its own tag _, and fields that are not MARC under others.
            tag = "LDR" if field.get("fieldTag") == "_" else _text(field.get("tag", field.get("marcTag")))
            tag = "LDR" if tag.upper() in ("000", "LEADER") else tag.zfill(3) if tag.isdigit() else tag
            if len(tag) == 3:
                yield tag, field if field.get("subfields") else _value(field, default=field)
            elif "tag" in field:
                raise ValueError(f"{tag[:20]!r} is not a tag")
        elif all(len(tag) == 3 and (len(field) == 1 or tag.isdigit()) for tag in field):
            yield from field.items()
        else:
            raise ValueError(f"a field has {_keys(field)}, and no tag")


def _indicators(tag: str, field: dict[str, Any]) -> str:
    pairs = (
        [field.get(name) for name in names] for names in _INDICATORS if not field.keys().isdisjoint(names)
    )
    pair = next(pairs, None) or field.get("indicators") or field.get("ind")
    if not isinstance(pair, list | str) and (pair or field.keys() - _OTHER_KEYS):
        raise ValueError(f"field {tag} has {_keys(field)}, and no indicators")
    return "".join([(_text(each) or " ")[0] for each in pair or ""])


def _subfields(objects: object) -> Iterator[Subfield]:
    for subfield in _objects(objects):
        code = subfield.get("code", subfield.get("tag"))
        if code is not None and len(_text(code)) == 1 and not subfield.keys().isdisjoint(_VALUES):
            yield _text(code), _text(_value(subfield))
        elif all(len(key) <= 1 for key in subfield):
            yield from ((key, _text(value)) for key, value in subfield.items())
        else:
            raise ValueError(f"a subfield has {_keys(subfield)}, and not a code with its value")


def _objects(objects: object) -> list[dict[str, Any]]:
    if not (isinstance(objects, list) and all(isinstance(each, dict) for each in objects)):
        raise ValueError("fields and subfields must be lists of objects")
    return objects


def _value(holder: dict[str, Any], default: object = None) -> object:
    stated = [holder[name] for name in _VALUES if name in holder]
    return next((value for value in stated if value is not None), None) if stated else default


def _keys(holder: dict[str, Any]) -> str:
    return "the keys " + ", ".join(repr(key[:20]) for key in list(holder)[:6])


def _text(value: object) -> str:
    if isinstance(value, dict | list):
        raise ValueError("a value is not text")
    return "" if value is None else str(value)
