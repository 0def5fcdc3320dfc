"""A MARC record, the same whatever form it came in.

A form's reader makes a `Record` and adds the fields, which are cleaned on the way in. The rest of
marc2rdf only looks things up:

    record.first("001")              "ocm01234567"
    record.get("086")                [Field("086", "0 ", [("a", "A 1.1:"), ("z", "B 2")])]
    record.get("086")[0].values("z") ["B 2"]

The methods here run for every field of every record, so they make as few calls and objects as they can.
"""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Self, TypeAlias

from marc2rdf.marc.characters import REPLACEMENT, WITHOUT_MARKS, cleaned_text, controls_in, two_indicators
from marc2rdf.marc.faults import EXCERPT_LENGTH, Cause, Fault
from marc2rdf.marc.leader import FORMAT_BY_TYPE, LEADER_LENGTH, RECORD_TYPE, STATUS, Format, realigned

# A code and a value. The code is empty for text that stands before a field's first delimiter.
Subfield: TypeAlias = tuple[str, str]

# Tags before this one belong to control fields.
FIRST_DATA_TAG = "010"
# In a bibliographic record, the description starts with the 1XX, and holdings and local fields with 841.
_FIRST_DESCRIPTION_TAG = "100"
_FIRST_HOLDINGS_TAG = "841"

# The hexadecimal digits of a digest. It is part of IRIs, so this must never change.
_DIGEST_LENGTH = 16

_USUAL_INDICATORS = {first + second for first in " 0123456789" for second in " 0123456789"}

# The fields that hold numbers and codes, each with those of its subfields that hold words instead.
_WORD_SUBFIELDS = {
    "035": "",
    "082": "",
    "083": "",
    "084": "bn",
    "085": "",
    "086": "",
    "153": "hjk",
    "683": "it",
    "686": "it",
    "765": "",
}

# For a record without a leader: tags that the Bibliographic format does not have.
_TELLING_TAGS = {
    Format.CLASSIFICATION: {"153", "683", "686"},
    Format.AUTHORITY: {"053", "065", "073", "087", "150", "151", "155", "450", "451", "455", "670"},
}

_PRINTED_FIELD = re.compile(
    r"""
    =? (?P<tag> (?!00) [0-9]{3} )     # a data field, perhaps with MarcEdit's equals sign
    [ ]{1,2} (?P<indicators> [^$]{2} )
    (?P<spacing> [ ]* )               # a space here shows that the subfields are spaced out too
    (?P<subfields> (?: \$ [^$]+ )+ )
    """,
    re.VERBOSE,
)


@dataclass(slots=True)
class Field:
    """A data field.

    `086 0#$aA 1.1:$zB 2` is `Field("086", "0 ", [("a", "A 1.1:"), ("z", "B 2")])`. There are always two
    indicators, and a blank is a space. The subfields keep their order, and the spaces around their values.
    """

    tag: str
    indicators: str
    subfields: list[Subfield]

    def values(self, code: str) -> list[str]:
        """Return the trimmed values of the subfields with a code, leaving out those that are empty."""
        values = []
        for subfield_code, value in self.subfields:
            if subfield_code == code:
                trimmed = value.strip()
                if trimmed:
                    values.append(trimmed)
        return values

    def first(self, code: str) -> str:
        """Return the first of `values(code)`, or an empty string."""
        for subfield_code, value in self.subfields:
            if subfield_code == code:
                trimmed = value.strip()
                if trimmed:
                    return trimmed
        return ""

    def printed(self) -> str:
        """Return the field as the standard prints it: `086 0#$aA 1.1:`.

        A dollar sign in the data is written `{dollar}`, so that `from_printed` can read the field back.
        """
        printed = f"{self.tag} {self.indicators.replace(' ', '#')}"
        for code, value in self.subfields:
            delimiter = "$" if code else ""
            printed += delimiter + (code + value).replace("$", "{dollar}")
        return printed

    @classmethod
    def from_printed(cls, printed: str) -> Self | None:
        """Read a data field as the standard prints it, or return None if the text is not such a field.

        `086 0#$aA 1.1:` and `086 0# $a A 1.1:` are the same field.
        """
        match = _PRINTED_FIELD.fullmatch(printed)
        if not match:
            return None
        subfields = []
        for written in match["subfields"].split("$")[1:]:
            text = written.replace("{dollar}", "$")
            value = text[1:].strip() if match["spacing"] else text[1:]
            subfields.append((text[:1], value))
        return cls(match["tag"], two_indicators(match["indicators"]), subfields)


class Record:
    """The fields that were read from a record, as clean text, and the faults met while reading them.

    A record seldom has all its fields, because parsing decodes only the tags that the mapping needs. Use
    `reparse` for the others. Fields are grouped by tag, so the order among different tags is lost;
    `VerbatimRecord` keeps that order.
    """

    keeps_blanks: ClassVar[bool] = False
    """Whether the readers of text forms must keep the spaces at the end of a line."""

    __slots__ = ("control", "deleted", "faults", "fields", "leader", "oai_identifier", "readable", "reparser")

    def __init__(self, leader: str = "") -> None:
        self.control: dict[str, str] = {}
        """The control fields by tag."""
        self.fields: dict[str, list[Field]] = {}
        """The data fields by tag."""
        self.faults: list[Fault] = []
        self.readable = True
        """False for the stand-in that `unreadable` makes."""
        self.oai_identifier = ""
        """The identifier in the OAI-PMH header, if the record was harvested."""
        self.reparser: Callable[[frozenset[str] | None], Record] | None = None
        """Parses the record's bytes again for other tags. Whoever still has the bytes sets this."""
        self.leader = leader if len(leader) == LEADER_LENGTH else self._mended_leader(leader)
        """Always 24 characters, which are all blanks if the record has no leader."""
        self.deleted = self.leader[STATUS] == "d"

    @classmethod
    def unreadable(cls, fault: Fault, record_id: str = "") -> Self:
        """Return a stand-in for a record that could not be read.

        The stand-in takes the record's place in the count, and carries the fault to the report. Pass the
        001 as `record_id` if that much has survived, so that the user can find the record.
        """
        record = cls()
        record.readable = False
        record.faults.append(fault)
        if record_id.isprintable():
            record.control["001"] = record_id[:EXCERPT_LENGTH]
        return record

    def add_control(self, tag: str, data: str) -> None:
        """Clean a control field and add it. If the tag is repeated, the first field counts."""
        if not (data.isascii() and data.isprintable()):
            cleaned = cleaned_text(data)
            self._report_characters(tag, original=data, printed=f"{tag} {cleaned}")
            data = cleaned.translate(WITHOUT_MARKS)
        self.control.setdefault(tag, data)

    def add(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        """Clean a data field and add it. Characters that are lost on the way are noted in `faults`."""
        text = "".join(map("".join, subfields))
        if text.isascii() and text.isprintable():
            self.add_clean(tag, indicators, subfields)
        else:
            self.add_clean(tag, indicators, cleaned_subfields(tag, subfields))
            added = self.fields[tag][-1]
            self._report_characters(tag, original=text, printed=added.printed())

    def add_clean(self, tag: str, indicators: str, subfields: list[Subfield]) -> None:
        """Add a data field whose subfields are known to need no cleaning."""
        if indicators not in _USUAL_INDICATORS:
            indicators = two_indicators(indicators)
        self.fields.setdefault(tag, []).append(Field(tag, indicators, subfields))
        # Aleph marks a deleted record with `DEL $aY`, which survives an export in any form.
        if tag == "DEL" and self.first(tag).upper() == "Y":
            self.deleted = True

    def reparse(self, tags: frozenset[str] | None = None) -> "Record":
        """Return this record read again with the given tags, or with all its fields.

        This is for fields that are needed too seldom to be decoded every time. A record that has no
        bytes to go back to is already whole, and is returned as it is.
        """
        return self.reparser(tags) if self.reparser else self

    def get(self, tag: str) -> list[Field]:
        """Return the data fields with a tag, in the record's order."""
        return self.fields.get(tag, [])

    def first(self, tag: str, code: str = "a") -> str:
        """Return a control field, or the first value of a subfield among the data fields with a tag.

        The text is trimmed, and is empty if the record has no such value.
        """
        if tag < FIRST_DATA_TAG:
            return self.control.get(tag, "").strip()
        for field in self.fields.get(tag, ()):
            value = field.first(code)
            if value:
                return value
        return ""

    @property
    def format(self) -> Format:
        """The format that leader/06 names, or if it names none, the format that the tags suggest."""
        # UNIMARC has its title in 200 instead of 245, and ends its leader with "450 " instead of "4500".
        if "200" in self.fields and self.leader.endswith("450 ") and "245" not in self.fields:
            return Format.UNIMARC
        stated = FORMAT_BY_TYPE.get(self.leader[RECORD_TYPE])
        if stated:
            return stated
        for suggested, tags in _TELLING_TAGS.items():
            if not tags.isdisjoint(self.fields):
                return suggested
        return Format.BIBLIOGRAPHIC

    @property
    def has_only_items(self) -> bool:
        """Whether the record has holdings or local fields, and no description. It must have been read whole."""
        has_items = any(tag >= _FIRST_HOLDINGS_TAG for tag in self.fields)
        has_description = any(_FIRST_DESCRIPTION_TAG <= tag < _FIRST_HOLDINGS_TAG for tag in self.fields)
        return has_items and not has_description

    def digest(self) -> str:
        """Return a short hash of the content, to serve as the id of a record that has none.

        Only the data fields count, because unlike the leader and the control fields they are alike in
        every form. The hash ends up in published IRIs, so what is hashed must never change.
        """
        content = []
        # FMT is a control field in some forms, and a data field in others.
        for tag in sorted(self.fields.keys() - {"FMT"}):
            for field in self.fields[tag]:
                subfields = [(code, value.strip()) for code, value in field.subfields]
                content.append((tag, field.indicators, subfields))
        return hashlib.sha256(ascii(content).encode()).hexdigest()[:_DIGEST_LENGTH]

    def _mended_leader(self, leader: str) -> str:
        """Return a leader of the wrong length as 24 characters, and note a fault if it is too short."""
        # One missing character is no fault: leader/23 is blank in UNIMARC, and editors trim it.
        if leader.strip() and len(leader) < LEADER_LENGTH - 1:
            self.faults.append(Fault(Cause.SHORT_LEADER, (len(leader),), tag="LDR"))
        return realigned(leader)

    def _report_characters(self, tag: str, original: str, printed: str) -> None:
        """Note what a field has lost, given its text before cleaning and the field as printed afterwards."""
        controls = controls_in(original)
        if controls:
            names = ", ".join(f"U+{ord(control):04X}" for control in controls)
            self.faults.append(Fault(Cause.CONTROL_CHARACTER, (names,), tag=tag, field=printed))
        if REPLACEMENT in printed:
            self.faults.append(Fault(Cause.UNDECODABLE, tag=tag, field=printed))


def cleaned_subfields(tag: str, subfields: list[Subfield]) -> list[Subfield]:
    """Return subfields as `Record.add` would store them in a field with this tag.

    All text is cleaned as `cleaned_text` describes. A subfield that holds a number or a code also loses
    its invisible marks, which would make equal numbers differ. Text before the first delimiter is dropped
    if nothing visible is left of it.
    """
    word_subfields = _WORD_SUBFIELDS.get(tag)
    cleaned = []
    for code, value in subfields:
        holds_number = word_subfields is not None and code not in word_subfields
        if holds_number or not code:
            value = value.translate(WITHOUT_MARKS)
        if code or value.strip():
            cleaned.append((cleaned_text(code), cleaned_text(value)))
    return cleaned
