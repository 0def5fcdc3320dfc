"""MARC in JSON: one record, an array of records, one record a line, or the reply of an API.

This is MARC-in-JSON, in which the tags and the codes are keys:

    {"leader": "00000nam a2200000 a 4500", "fields": [
        {"001": "d1"},
        {"086": {"ind1": "0", "ind2": " ", "subfields": [{"a": "A 1.1:"}]}}]}

Other programs make them values:

    {"tag": "001", "value": "d1"}
    {"tag": "086", "ind1": "0", "ind2": " ", "subfields": [{"code": "a", "value": "A 1.1:"}]}

Sierra's API has its own names for the same things, and says `"deleted": true` beside its "varFields":

    {"fieldTag": "g", "marcTag": "086", "ind1": "0", "ind2": " ", "subfields": [{"tag": "a", "content": "A 1.1:"}]}

The helpers here raise `ValueError` for any other shape, and `parse` reports its message as the cause.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings, is_control
from marc2rdf.marc.forms.json_framing import DECODER, FIELD_LIST_KEYS, frames
from marc2rdf.marc.record import Record, Subfield

__all__ = ["frames", "parse"]

_JsonObject: TypeAlias = dict[str, Any]
# A tag, and a body: the text of a control field, or the object with a data field's indicators and subfields.
_JsonField: TypeAlias = tuple[str, object]

# The names that different programs have for one thing.
_TAG_KEYS = frozenset(("tag", "marcTag", "fieldTag"))
_VALUE_KEYS = ("value", "data", "content")
_INDICATOR_KEYS = (("ind1", "ind2"), ("indicator1", "indicator2"))
_KEYS_BESIDE_INDICATORS = {*_TAG_KEYS, *_VALUE_KEYS, "subfields"}

# Finds `"001": "d1"` or `"001", "value": "d1"` in a record that cannot be decoded.
_RECORD_ID = re.compile(r'"001"\s*(?:,\s*"\w+"\s*)?:\s*"(?P<id>[^"]*)"')

# How much of an unknown shape a message quotes.
_MAX_QUOTED_KEYS = 6
_MAX_QUOTED_CHARACTERS = 20


def parse(frame: bytes, settings: ParseSettings) -> Record:
    """Return the record in a frame.

    A field of an unknown shape makes the whole record unreadable. To skip that field might be to lose an 086
    in silence.
    """
    if frame.startswith(b"<"):
        # The framer found MARCXML in a string. Only such a file pays for importing lxml.
        from marc2rdf.marc.forms import marcxml

        return marcxml.parse(frame, settings)

    text, encoding_faults = settings.text_of(frame)
    try:
        record = _record_from(DECODER.decode(text), settings)
    except (ValueError, RecursionError) as error:
        match = _RECORD_ID.search(text)
        record_id = match["id"] if match else ""
        return Record.unreadable(Fault(Cause.ILL_FORMED, ("MARC-in-JSON", _reason_for(error))), record_id)
    record.faults += encoding_faults
    return record


def _reason_for(error: Exception) -> str:
    """Return an error's message as the end of a sentence."""
    reason = error.msg if isinstance(error, json.JSONDecodeError) else str(error)
    # "Unterminated string starting at" leads up to a position in the frame, which would mislead.
    reason = reason.removesuffix(" at").removesuffix(" starting")
    return reason[:1].lower() + reason[1:]


def _record_from(content: object, settings: ParseSettings) -> Record:
    """Return the record that a decoded frame describes."""
    if not isinstance(content, dict):
        raise ValueError("it has no list of fields")
    is_deleted = content.get("deleted") is True
    field_list = next((content[key] for key in FIELD_LIST_KEYS if key in content), None)
    # Sierra sends a deleted record without its fields.
    if not is_deleted and not isinstance(field_list, list):
        raise ValueError("it has no list of fields")
    fields = list(_fields(field_list or []))
    if field_list and not fields:
        raise ValueError("none of its fields has a MARC tag")

    leader = content.get("leader") or next((body for tag, body in fields if tag == "LDR"), "")
    record = settings.record_class(_text(leader))
    if is_deleted:
        record.deleted = True
    tags = settings.tags_for(record.leader)
    for tag, body in fields:
        if tags is None or tag in tags:
            _add_field(record, tag, body)
    return record


def _add_field(record: Record, tag: str, body: object) -> None:
    if is_control(tag, has_subfields=isinstance(body, dict)):
        record.add_control(tag, _text(body))
    elif isinstance(body, dict) and "subfields" in body:
        record.add(tag, _indicators(tag, body), list(_subfields(body["subfields"])))
    elif tag.isdigit():
        raise ValueError(f"field {tag} has no subfields")
    elif tag != "LDR" and isinstance(body, str):  # A system's own control field.
        record.add_control(tag, body)


def _fields(field_list: object) -> Iterator[_JsonField]:
    """Yield the tag and the body of each MARC field. A leader among the fields gets the tag LDR."""
    for field in _objects(field_list):
        if not _TAG_KEYS.isdisjoint(field):
            tag = _stated_tag(field)
            if len(tag) == 3:
                yield tag, _body(field)
            elif "tag" in field:
                raise ValueError(f"{tag[:_MAX_QUOTED_CHARACTERS]!r} is not a tag")
            # What is left is a field of Sierra's that is not MARC, such as a barcode.
        elif _has_tags_as_keys(field):
            yield from field.items()
        else:
            raise ValueError(f"a field has {_listed_keys(field)}, and no tag")


def _stated_tag(field: _JsonObject) -> str:
    """Return the tag of a field that states it as a value, or an empty string."""
    if field.get("fieldTag") == "_":  # Sierra's name for the leader.
        return "LDR"
    tag = _text(field.get("tag", field.get("marcTag")))
    if tag.upper() in ("000", "LEADER"):
        return "LDR"
    # A tag that was written as a number has lost its leading zeros.
    return tag.zfill(3) if tag.isdigit() else tag


def _body(field: _JsonObject) -> object:
    """Return the body of a field that states its tag as a value: the field itself, or what it wraps."""
    if field.get("subfields") or field.keys().isdisjoint(_VALUE_KEYS):
        return field
    return _value(field)


def _has_tags_as_keys(field: _JsonObject) -> bool:
    """Return whether an object is MARC-in-JSON. Among several keys, a word such as "Tag" is not a tag."""
    is_lone_key = len(field) == 1
    return all(len(key) == 3 and (is_lone_key or key.isdigit()) for key in field)


def _indicators(tag: str, body: _JsonObject) -> str:
    """Return a data field's indicators, which may be under a key each, or together in a list or a string."""
    for keys in _INDICATOR_KEYS:
        if not body.keys().isdisjoint(keys):
            return "".join([_indicator(body.get(key)) for key in keys])
    together = body.get("indicators") or body.get("ind")
    if isinstance(together, list | str):
        return "".join([_indicator(value) for value in together])
    # Blank indicators may be left out. But an unknown key may hold indicators under some other name.
    if body.keys() - _KEYS_BESIDE_INDICATORS:
        raise ValueError(f"field {tag} has {_listed_keys(body)}, and no indicators")
    return ""


def _indicator(value: object) -> str:
    return _text(value)[:1] or " "


def _subfields(subfield_list: object) -> Iterator[Subfield]:
    """Yield each subfield, whether it is written `{"code": "a", "value": "A 1.1:"}` or `{"a": "A 1.1:"}`."""
    for subfield in _objects(subfield_list):
        code = _text(subfield.get("code", subfield.get("tag")))
        if len(code) == 1 and not subfield.keys().isdisjoint(_VALUE_KEYS):
            yield code, _text(_value(subfield))
        elif all(len(key) <= 1 for key in subfield):
            for key, value in subfield.items():
                yield key, _text(value)
        else:
            raise ValueError(f"a subfield has {_listed_keys(subfield)}, and not a code with its value")


def _objects(value: object) -> list[_JsonObject]:
    """Return a value after checking that it is a list of objects."""
    if not isinstance(value, list) or not all(isinstance(member, dict) for member in value):
        raise ValueError("fields and subfields must be lists of objects")
    return value


def _value(field_or_subfield: _JsonObject) -> object:
    """Return the first value under one of the `_VALUE_KEYS` that is not null, or None."""
    for key in _VALUE_KEYS:
        value = field_or_subfield.get(key)
        if value is not None:
            return value
    return None


def _text(value: object) -> str:
    """Return a single JSON value as text. Null is an empty string."""
    if isinstance(value, dict | list):
        raise ValueError("a value is not text")
    return "" if value is None else str(value)


def _listed_keys(unknown: _JsonObject) -> str:
    """Return words such as "the keys 'name', 'text'", for a message."""
    keys = list(unknown)[:_MAX_QUOTED_KEYS]
    return "the keys " + ", ".join(repr(key[:_MAX_QUOTED_CHARACTERS]) for key in keys)
