"""A MARC record, the same whatever form it came in."""

import hashlib
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar, Self, TypeAlias

from marc2rdf.marc.faults import Cause, Fault

Subfield: TypeAlias = tuple[str, str]

# How people and tools write a blank.
BLANKS = "#\\_^␢♯∅"
_TO_BLANK = str.maketrans(dict.fromkeys(BLANKS + "\N{NO-BREAK SPACE}", " "))
_USUAL_INDICATORS = {first + second for first in " 0123456789" for second in " 0123456789"}
_LINE_BREAK = re.compile(r" *[\t\n\r\x85\u2028\u2029][\t\n\r\x85\u2028\u2029 ]*")
# U+0098 and U+009C are MARC's marks around an article that does not file.
_INVISIBLE = re.compile("[\x98\x9c\ufeff]")
# Direction marks and spaces without width. Words may need them; a number or a form's own signs never do.
MARKS = "\xad\u061c\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069"
WITHOUT_MARKS = str.maketrans("\xa0\u2007\u202f", "   ", MARKS)
# By tag, the subfields that hold words, in the fields whose other subfields hold numbers and codes.
_WORDS = {
    **dict.fromkeys(("035", "082", "083", "085", "086", "765"), ""),
    "084": "bn",
    "153": "hjk",
    "683": "it",
    "686": "it",
}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_PRINTED = re.compile(r"=?((?!00)[0-9]{3}) {1,2}([^$]{2})( *)((?:\$[^$]+)+)")
_UNDECODABLE = re.compile("[\ud800-\udfff]")


class Format(StrEnum):
    """The MARC format that a record belongs to."""

    BIBLIOGRAPHIC = "bibliographic"
    CLASSIFICATION = "classification"
    AUTHORITY = "authority"
    HOLDINGS = "holdings"
    COMMUNITY = "community"
    UNIMARC = "unimarc"


FORMAT_BY_TYPE = {
    **dict.fromkeys("abcdefghijklmnoprt", Format.BIBLIOGRAPHIC),
    **dict.fromkeys("uvxy", Format.HOLDINGS),
    "q": Format.COMMUNITY,
    "w": Format.CLASSIFICATION,
    "z": Format.AUTHORITY,
}
# For a record without a leader: tags that the Bibliographic format does not have.
_TELLING_TAGS = {
    Format.CLASSIFICATION: {"153", "683", "686"},
    Format.AUTHORITY: {"053", "065", "073", "087", "150", "151", "155", "450", "451", "455", "670"},
}


@dataclass(slots=True)
class Field:
    """A data field. A blank indicator is a space."""

    tag: str
    indicators: str
    subfields: list[Subfield]

    def values(self, code: str) -> list[str]:
        """List the trimmed values of a subfield, leaving out the empty ones."""
        return [text for own, value in self.subfields if own == code and (text := value.strip())]

    def first(self, code: str) -> str:
        """Give the first value of a subfield, or an empty string."""
        for own, value in self.subfields:
            if own == code and (text := value.strip()):
                return text
        return ""

    def printed(self) -> str:
        """Write the field as the standard prints it: `086 0#$aA 1.1:`."""
        printed = f"{self.tag} {self.indicators.replace(' ', '#')}"
        for code, value in self.subfields:
            printed += ("$" if code else "") + (code + value).replace("$", "{dollar}")
        return printed

    @classmethod
    def from_printed(cls, printed: str) -> Self | None:
        """Read a field as the standard prints it, with or without spaces around its subfields."""
        if not (found := _PRINTED.fullmatch(printed)):
            return None
        tag, indicators, spacing, body = found.groups()
        pieces = (piece.replace("{dollar}", "$") for piece in body.split("$")[1:])
        subfields = [(piece[:1], piece[1:].strip() if spacing else piece[1:]) for piece in pieces]
        return cls(tag, two_indicators(indicators), subfields)


class Record:
    """The fields that were read, as clean NFC text, and the faults met while reading them."""

    keeps_blanks: ClassVar[bool] = False
    """Whether the spaces at the end of a line of text are data."""

    __slots__ = ("control", "deleted", "faults", "fields", "leader", "oai_identifier", "readable", "reread")

    def __init__(self, leader: str = "") -> None:
        self.control: dict[str, str] = {}
        self.fields: dict[str, list[Field]] = {}
        self.faults: list[Fault] = []
        self.readable = True
        self.oai_identifier = ""
        """The OAI identifier that it came under."""
        self.reread: Callable[[frozenset[str] | None], Record] | None = None
        """For a record of which only some fields were read."""
        self.leader = leader if len(leader) == 24 else self._realigned(leader)
        self.deleted = self.leader[5] == "d"

    @classmethod
    def unreadable(cls, fault: Fault, record_id: str = "") -> Self:
        """Stand in for a record that could not be read, under its 001 if that much survived."""
        record = cls()
        record.readable = False
        record.faults.append(fault)
        if record_id.isprintable():
            record.control["001"] = record_id[:80]
        return record

    def add_control(self, tag: str, data: str) -> None:
        """Add a control field. Of a repeated one, the first counts."""
        if not (data.isascii() and data.isprintable()):
            self._report_characters(tag, data, f"{tag} {_cleaned(data)}")
            data = _cleaned(data).translate(WITHOUT_MARKS)
        self.control.setdefault(tag, data)

    def add(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        """Add a data field."""
        text = "".join(map("".join, subfields))
        if text.isascii() and text.isprintable():
            self.add_clean(tag, indicators, subfields)
        else:
            self.add_clean(tag, indicators, cleaned_subfields(tag, subfields))
            self._report_characters(tag, text, self.fields[tag][-1].printed())

    def add_clean(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        """Add a data field that is known to be printable NFC text."""
        if indicators not in _USUAL_INDICATORS:
            indicators = two_indicators(indicators)
        self.fields.setdefault(tag, []).append(Field(tag, indicators, subfields))
        if tag == "DEL":  # Aleph's mark, which survives an export in any form.
            self.deleted |= self.first(tag).upper() == "Y"

    def reparse(self, tags: frozenset[str] | None = None) -> "Record":
        """Give the record with some fields, or all, that are too seldom needed to read them every time."""
        return self.reread(tags) if self.reread else self

    def get(self, tag: str) -> list[Field]:
        """List the data fields with a tag."""
        return self.fields.get(tag, [])

    def first(self, tag: str, code: str = "a") -> str:
        """Give a control field or the first value of a subfield, trimmed, or an empty string."""
        if tag < "010":
            return self.control.get(tag, "").strip()
        for field in self.fields.get(tag, ()):
            if value := field.first(code):
                return value
        return ""

    @property
    def format(self) -> Format:
        """The format that leader/06 names, or without one, the format that the tags suggest."""
        if "200" in self.fields and self.leader.endswith("450 ") and "245" not in self.fields:
            return Format.UNIMARC
        if stated := FORMAT_BY_TYPE.get(self.leader[6]):
            return stated
        suggested = (format for format, tags in _TELLING_TAGS.items() if not tags.isdisjoint(self.fields))
        return next(suggested, Format.BIBLIOGRAPHIC)

    @property
    def has_only_items(self) -> bool:
        """Whether a record that was read whole has holdings or local fields, and no description."""
        return any(tag >= "841" for tag in self.fields) and not any("100" <= t < "841" for t in self.fields)

    def digest(self) -> str:
        """Name the record by its data fields, which unlike its control fields are alike in every form."""
        content = [
            (tag, field.indicators, [(code, value.strip()) for code, value in field.subfields])
            for tag in sorted(self.fields)
            for field in self.fields[tag]
        ]
        return hashlib.sha256(ascii(content).encode()).hexdigest()[:16]

    def _realigned(self, leader: str) -> str:
        # Leader/23 is blank in UNIMARC, and editors trim it.
        if leader.strip() and len(leader) < 23:
            self.faults.append(Fault(Cause.SHORT_LEADER, (len(leader),), "LDR"))
        # Status and type are the first two letters, however much of the length before them is left.
        codes = re.search("[a-z]{2}", leader[:8]) if len(leader) < 24 else re.search("[a-z]{2}", leader)
        return (f"00000{leader[codes.start() :]}" if codes else "").ljust(24)[:24]

    def _report_characters(self, tag: str, text: str, printed: str) -> None:
        if controls := _CONTROL.findall(_INVISIBLE.sub("", _LINE_BREAK.sub("", text))):
            names = ", ".join(f"U+{ord(control):04X}" for control in dict.fromkeys(controls))
            self.faults.append(Fault(Cause.CONTROL_CHARACTER, (names,), tag, printed))
        if "\ufffd" in printed:
            self.faults.append(Fault(Cause.UNDECODABLE, (), tag, printed))


def cleaned_subfields(tag: str, subfields: list[Subfield]) -> list[Subfield]:
    """Give subfields as reading leaves them."""
    cleaned = []
    for code, value in subfields:
        if not code or (tag in _WORDS and code not in _WORDS[tag]):
            value = value.translate(WITHOUT_MARKS)
        if code or value.strip():
            cleaned.append((_cleaned(code), _cleaned(value)))
    return cleaned


def _cleaned(text: str) -> str:
    """Make text that every RDF syntax can hold, on one line."""
    if not text.isprintable():
        text = " ".join(filter(None, _LINE_BREAK.split(text)))
        text = _UNDECODABLE.sub("\ufffd", _CONTROL.sub("", _INVISIBLE.sub("", text)))
    return unicodedata.normalize("NFC", text)


def two_indicators(written: str) -> str:
    """Give a field's indicators with each blank as a space."""
    indicators = written.translate(_TO_BLANK).ljust(2)[:2]
    # A $ would read as a delimiter in the printed field.
    return "".join([each if each.isprintable() and each != "$" else "\ufffd" for each in indicators])
