"""The first half of the hot path: reading the fields of a usual ISO 2709 record. `usual_works` is the second.

Each pattern here matches a whole field where the directory says it is, with the terminators before and after it. So
one call checks the field's place, its length and its characters, and picks out what is needed. A field that does not
match makes the record unusual, which is never an error: the record then takes the ordinary way.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

from marc2rdf.mapping import field_856, work_links
from marc2rdf.mapping.works import title_of, without_final_punctuation
from marc2rdf.marc import encodings
from marc2rdf.marc.forms import iso2709
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.forms.iso2709 import plain_subfields
from marc2rdf.marc.forms.iso2709_layout import OFFSET_RANGE, RECORD_END, directory_entries
from marc2rdf.marc.leader import CHARACTER_CODING, UNICODE
from marc2rdf.marc.record import Field
from marc2rdf.numbers.addresses import PLAIN_ADDRESS, web_address
from marc2rdf.rdf.terms import LOBID

# The id, the 003, the 008, the title, each 086, and the statements of the links in their order. An 086 is its first
# indicator, which is empty for a blank, and its text after the first $a.
UsualFields: TypeAlias = tuple[str, str, str, str, list[tuple[str, ...]], dict[str, None]]
# It takes a record, and the start and the end of one field.
_Matcher: TypeAlias = Callable[[str, int, int], re.Match[str] | None]

_TEXT = "[ -~]*+"  # Printable ASCII, which every encoding reads alike.
_UNESCAPED_TEXT = r"[ !#-\[\]-~]*+"  # The same without the " and \ that a literal must escape.
_NUMBER = r"(?! )[ !#%-\[\]-~]++(?<! )"  # The same without a $, and without blanks at its ends.
_INDICATORS = "[ 0-9]{2}"
_DATA_FIELD = f"(?P<indicators>{_INDICATORS})(?P<subfields>\x1f[\x1f-~]*+)"

# One $a, with either an OCLC number or a number that gives no link.
_FIELD_035 = (
    rf"{_INDICATORS}\x1fa(?:\(OCoLC\)(?:oc[mn]|on)?0*+([1-9][0-9]{{0,11}})|(?![ -~]*(?i:ocolc|de-)){_TEXT})"
    rf"(?:\x1f[b-z0-9]{_TEXT})*+"
)
# A number, and any cancelled ones.
_FIELD_086 = f"(?:(0)| ) \x1fa({_NUMBER}(?:\x1fz{_NUMBER})*+)"
# Most titles are one $a, perhaps with a colon and a subtitle in $b. Any other goes to `_long_title`.
_SHORT_TITLE = f"{_INDICATORS}\x1fa(?! )({_TEXT}(?:(?<=:)\x1fb(?! ){_TEXT})?+)(?:\x1fc{_TEXT})?+"
_FIELD_245 = f"(?:{_SHORT_TITLE}|{_DATA_FIELD}|[^\x1e]*+)"
# At most one address, which either needs no escaping or may need it, and what stands before and after it.
_NOT_ADDRESSES = f"(?:\x1f[a-tv-z0-9]{_TEXT})*+"
_ADDRESS = f"\x1fu(?:({PLAIN_ADDRESS.pattern})|({_TEXT}))"
_FIELD_856 = f"({_INDICATORS}(?=\x1f){_NOT_ADDRESSES})(?:{_ADDRESS})?({_NOT_ADDRESSES})"

_CONTROL_TAGS = frozenset(("001", "003", "008"))
_STANDARD_NUMBER_TAGS = ("010", "020", "022")
_ONLINE_COPY = LOBID.fulltextOnline
_UNICODE = ord(UNICODE)
_RECORD_END = ord(RECORD_END)
_ONLY_THE_TITLE = ParseSettings(frozenset(("245",)))


class UsualFieldReader:
    """Reads usual records.

    `tags` are all that the mapper reads, so a record that has one without a pattern here is unusual. Fields with
    `ignored_tags` give no triples, but must be sound.
    """

    def __init__(self, tags: frozenset[str], ignored_tags: tuple[str, ...]) -> None:
        patterns = dict.fromkeys(tags, "(?!)")  # This one matches nothing.
        patterns |= dict.fromkeys(_CONTROL_TAGS, f"({_UNESCAPED_TEXT})")
        patterns |= dict.fromkeys((*_STANDARD_NUMBER_TAGS, *ignored_tags), _DATA_FIELD)
        patterns |= {"035": _FIELD_035, "086": _FIELD_086, "245": _FIELD_245, "856": _FIELD_856}
        self._tags = tags
        self._matchers: dict[str, _Matcher] = {}
        for tag, pattern in patterns.items():
            self._matchers[tag] = re.compile(f"\x1e{pattern}\x1e").fullmatch

    def read(self, frame: bytes) -> UsualFields | None:  # noqa: C901 - one loop, to save a call for each field.
        """Return what a usual record says, or None."""
        entries = directory_entries(frame, self._tags)
        # With a terminator at the record's end, a field that overruns the record cannot match.
        if entries is None or frame[-1] != _RECORD_END or not _has_plain_encoding(frame):
            return None
        record = frame.decode("latin-1")  # A character for each byte, so that the offsets hold.
        directory_end = record.find("\x1e")
        control: dict[str, str] = {}
        title = None
        fields_086 = []
        links: list[str] = []
        standard_numbers: dict[str, list[Field]] = {}
        online_copies = []
        is_document = True

        for tag, digits in entries:
            length_and_offset = int(digits)
            start = directory_end + length_and_offset % OFFSET_RANGE
            match = self._matchers[tag](record, start, start + length_and_offset // OFFSET_RANGE + 1)
            if not match:
                return None
            if tag in _CONTROL_TAGS:
                control.setdefault(tag, match[1])
            elif tag == "856":
                before, address, other_address, after = match.groups()
                is_document = _leads_to_the_document(before, after, is_document)
                if other_address:
                    address = web_address(other_address)
                if is_document and address:
                    online_copies.append(f"{_ONLINE_COPY} <{address}>")
            elif tag == "035" and match[1]:
                links += work_links.oclc_links(match[1])
            elif tag == "086":
                fields_086.append(match.groups(""))
            elif tag == "245":
                if title is not None:
                    return None
                short = match[1]
                title = (
                    without_final_punctuation(short.replace("\x1fb", " "))
                    if short
                    else _long_title(match, frame)
                )
                if title is None:
                    return None
            elif tag in _STANDARD_NUMBER_TAGS:
                standard_numbers.setdefault(tag, []).append(_field(tag, match))

        record_id = control.get("001", "").strip()
        if not (record_id and fields_086):
            return None
        agency = control.get("003", "").strip()
        if agency:
            links += work_links.links_of_001(agency, record_id, links)
        if standard_numbers:
            links += work_links.standard_number_statements(standard_numbers)
        return (
            record_id,
            agency,
            control.get("008", ""),
            title or "",
            fields_086,
            dict.fromkeys(links + online_copies),
        )


def _field(tag: str, match: re.Match[str]) -> Field:
    return Field(tag, match["indicators"], plain_subfields(match["subfields"]))


def _long_title(match: re.Match[str], frame: bytes) -> str | None:
    """Return a title that has several parts, or letters beyond ASCII. A damaged field gives None."""
    if match["subfields"]:
        return title_of(_field("245", match))
    record = iso2709.parse(frame, _ONLY_THE_TITLE)
    if record.faults or "245" not in record.fields:
        return None
    return title_of(record.fields["245"][0])


def _has_plain_encoding(frame: bytes) -> bool:
    """Return whether a record is in the encoding that it declares, and its ASCII stands for itself."""
    says_unicode = frame[CHARACTER_CODING] == _UNICODE
    if not says_unicode and b"&#" in frame:  # In MARC-8, that may start a reference to a character.
        return False
    _, fault = encodings.of_binary_record(frame, says_unicode)
    return fault is None


@lru_cache(maxsize=4096)
def _leads_to_the_document(before_address: str, after_address: str, follows_the_document: bool) -> bool:
    field = Field("856", before_address[:2], plain_subfields(before_address + after_address))
    return field_856.leads_to_the_document(field, follows_the_document=follows_the_document)
