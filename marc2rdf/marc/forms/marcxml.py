"""MARCXML and MarcXchange, in any namespace and any wrapper. Each record is parsed on its own."""

import re
import threading
from functools import lru_cache

from lxml import etree

from marc2rdf.files.limits import too_deep
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.common import ParseSettings, is_control
from marc2rdf.marc.forms.xml_framing import frames
from marc2rdf.marc.record import Record

__all__ = ["frames", "parse"]

_Element = etree._Element

_PREFIX = re.compile(r"[<\s](?!xml)([A-Za-z_][\w.-]*):[\w.-]+(?=[\s=/>])")
_OWN_PREFIX = re.compile(r"<([A-Za-z_][\w.-]*):")
_TEXT = re.compile(r"(?<=>)[^<]+")
_CONTROL = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*(1?[0-9a-fA-F])|0*([12]?[0-9]|3[01]));")
_NONCHARACTERS = dict.fromkeys((0xFFFE, 0xFFFF), 0xFFFD)
# XML forbids control characters, so they cross the parser as private-use ones.
_PRIVATE = 0x10FF00
_CONTROLS_BACK = {_PRIVATE + point: point for point in range(0x20)}
_LEADER = re.compile(r"leader>([^<]*)")
_ID = re.compile(r"tag=.001.[^>]*>([^<]*)<")


class _Parser(threading.local):
    """An lxml parser serves one thread at a time."""

    def __init__(self) -> None:
        self._parser = etree.XMLParser(
            resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True, collect_ids=False
        )

    def parse(self, text: str, prefixes: set[str]) -> _Element:
        # The wrapper that declared the prefixes is not in the frame.
        declarations = "".join([f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes])
        return etree.fromstring(f"<frame{declarations}>{text}</frame>".encode(), self._parser)


_PARSER = _Parser()


def parse(frame: bytes, reading: ParseSettings) -> Record:
    """Read a record, visiting only the fields that are needed."""
    text, faults = reading.text_of(frame)
    record = _parse_text(text, reading)
    record.faults += faults
    return record


def _parse_text(text: str, reading: ParseSettings) -> Record:
    own = _OWN_PREFIX.match(text)
    try:
        needed = _without_other_fields(text, f"{own[1]}:" if own else "", reading)
        return _read(_PARSER.parse(needed, {"xsi", own[1]} if own else {"xsi"}), reading, {})
    except etree.XMLSyntaxError:
        mended = _TEXT.sub(lambda found: _CONTROL.sub(_private, found[0]), text).translate(_NONCHARACTERS)
    try:
        return _read(_PARSER.parse(mended, set(_PREFIX.findall(text))), reading, _CONTROLS_BACK)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise too_deep("XML") from None
        found = _ID.search(text)
        return Record.unreadable(Fault(Cause.ILL_FORMED, ("XML", _reason(error))), found[1] if found else "")


def _without_other_fields(text: str, prefix: str, reading: ParseSettings) -> str:
    """Take out the fields that are not needed and are plainly well-formed, which halves the time of parsing."""
    leader = _LEADER.search(text)
    is_plain = leader and len(leader[1]) == 24 and "&" not in leader[1] and "<!" not in text
    tags = reading.tags_for(leader[1]) if leader and is_plain else None
    return text if tags is None else _other_field(prefix, tags).sub("", text)


@lru_cache(maxsize=16)
def _other_field(prefix: str, tags: frozenset[str]) -> re.Pattern[str]:
    own, needed = re.escape(prefix), "|".join(tags)
    attribute = rf' (?:tag="(?!{needed})[0-9]{{3}}"|ind[12]="[^"<&]")'
    subfield = rf'<{own}subfield code="\w">[^<&]*+</{own}subfield>'
    return re.compile(rf"<{own}datafield(?:{attribute})++>(?:\s*+{subfield})*+\s*+</{own}datafield>")


def _private(control: re.Match[str]) -> str:
    point = int(control[1], 16) if control[1] else int(control[2]) if control[2] else ord(control[0])
    return chr(_PRIVATE + point)


def _reason(error: etree.XMLSyntaxError) -> str:
    # Lines are counted from the start of the frame, so they would mislead.
    reason = re.sub(r",? line \d+(, column \d+)?", "", " ".join(error.msg.split()))
    if reason.endswith("and frame"):
        return "it is cut off"
    return f"{reason}, and entities are never expanded" if reason.startswith("Entity '") else reason


def _read(frame: _Element, reading: ParseSettings, restore: dict[int, int]) -> Record:
    def text_of(element: _Element) -> str:
        text = "".join(map(str, element.itertext())) if len(element) else element.text or ""
        return text.translate(restore) if restore else text

    leader = next(frame.iter("{*}leader"), None)
    fields = list(frame.iter("{*}controlfield", "{*}datafield"))
    if leader is None and not fields:
        # SRU may carry a record as escaped text.
        escaped = re.sub(r"<\?xml[^>]*>", "", frame.findtext(".//{*}recordData") or "").strip()
        return _parse_text(escaped, reading) if escaped else Record.unreadable(Fault(Cause.NO_FIELDS))
    record = reading.record("" if leader is None else text_of(leader))
    tags = reading.tags_for(record.leader)
    for field in fields:
        tag = field.get("tag", "")
        if tags is not None and tag not in tags:
            continue
        if is_control(tag):
            record.add_control(tag, text_of(field))
            continue
        indicators = (field.get("ind1") or " ")[0] + (field.get("ind2") or " ")[0]
        subfields = [(subfield.get("code") or "\ufffd", text_of(subfield)) for subfield in field]
        stray = (field.text or "").strip()
        record.add(tag, indicators, [("", stray), *subfields] if stray else subfields)
    return record
