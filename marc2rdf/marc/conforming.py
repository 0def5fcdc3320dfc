"""Giving a leader and fields a shape that other programs can read, without losing their text.

marc2rdf reads much that the standard forbids. Written out as it came, such a field looks empty to pymarc and
yaz, and makes a MARCXML file invalid. So before a record is written anew:

    035 local-77          035 ##$alocal-77      text without a code gets $a, or $9 where $a would mislead
    FMT BK                FMT ##$aBK            only a tag that starts with 00 may be a control field
    5 0 ##$aA note        887 ##$a5 0 ##$a...   a field without a usable tag goes into the field for non-MARC data

The schema of MARCXML allows less than the other forms do. It limits the characters of tags, indicators and
codes, wants a subfield in every data field, and has the control fields first.
"""

import re
from typing import NamedTuple

from marc2rdf.marc.characters import REPLACEMENT
from marc2rdf.marc.definitions import FIELD_DEFINITIONS, LOCAL_CODE
from marc2rdf.marc.faults import EXCERPT_LENGTH, Cause, Fault
from marc2rdf.marc.record import Field, Subfield
from marc2rdf.marc.verbatim import ControlField

_NON_MARC_TAG = "887"
_BLANK_INDICATORS = "  "
_USUAL_INDICATORS = re.compile("[0-9 ]{2}")
_NOT_A_LEADER_CODE = re.compile("[^0-9A-Za-z]")
_LEADER_NUMBER = re.compile("[0-9 ]{5}")


class _Limits(NamedTuple):
    """What one form allows."""

    tag: re.Pattern[str]
    indicator: re.Pattern[str]
    code: re.Pattern[str]
    needs_subfield: bool
    needs_control_fields_first: bool


_MARCXML_LIMITS = _Limits(
    tag=re.compile("00[1-9A-Za-z]|(?!00|LDR)(?:[0-9A-Z]{3}|[0-9a-z]{3})"),
    indicator=re.compile("[0-9a-z ]"),
    code=re.compile("(?![@|])[!-~]"),
    needs_subfield=True,
    needs_control_fields_first=True,
)
# In ISO 2709, and in the MarcEdit text that is compiled to it, an indicator or a code is one byte.
_OTHER_LIMITS = _Limits(
    tag=re.compile("(?!LDR)[0-9A-Za-z]{3}"),
    indicator=re.compile("[ -~]"),
    code=re.compile("[ -~]"),
    needs_subfield=False,
    needs_control_fields_first=False,
)


def conforming_leader(leader: str, *, is_unimarc: bool = False) -> str:
    """Return a leader of 24 characters with a blank for each sign such as `#`, and with its fixed values.

    Whatever the input said, there are two indicators and two characters to start a subfield (leader/10-11),
    and a directory entry has four digits for the length and five for the offset (leader/20-21). UNIMARC
    keeps the blank at its end, by which it is told from MARC 21.
    """
    leader = _NOT_A_LEADER_CODE.sub(" ", leader)
    record_length = _leader_number(leader[:5])
    base_address = _leader_number(leader[12:17])
    entry_map = "450 " if is_unimarc else "4500"
    return f"{record_length}{leader[5:10]}22{base_address}{leader[17:20]}{entry_map}"


def _leader_number(written: str) -> str:
    return written.replace(" ", "0") if _LEADER_NUMBER.fullmatch(written) else "00000"


def conforming_fields(
    fields: list[ControlField | Field], form: str
) -> tuple[list[ControlField | Field], list[Fault]]:
    """Return a record's fields as the named form can hold them, and a fault for each field that had to change."""
    limits = _MARCXML_LIMITS if form == "marcxml" else _OTHER_LIMITS
    conforming = []
    faults = []
    for field in fields:
        new_field = _conforming_field(field, limits)
        conforming.append(new_field)
        # A system's own control field, such as FMT, is in every record and is no damage.
        is_systems_own = isinstance(field, ControlField) and field.tag.isalpha()
        if new_field != field and not is_systems_own:
            before = _printed(field)[:EXCERPT_LENGTH]
            after = _printed(new_field)[:EXCERPT_LENGTH]
            faults.append(Fault(Cause.RESHAPED, (before, after), tag=new_field.tag))
    if limits.needs_control_fields_first:
        conforming.sort(key=lambda field: isinstance(field, Field))
    return conforming, faults


def with_codes(field: Field) -> list[Subfield]:
    """Return a field's subfields, with a code for any text that has none."""
    return [(code or _spare_code(field), value) for code, value in field.subfields]


def _conforming_field(field: ControlField | Field, limits: _Limits) -> ControlField | Field:
    if not limits.tag.fullmatch(field.tag):
        return Field(_NON_MARC_TAG, _BLANK_INDICATORS, [("a", _printed(field))])
    if isinstance(field, ControlField):
        if field.tag.startswith("00"):
            return field
        return Field(field.tag, _BLANK_INDICATORS, [("a", field.data.strip())])

    field = _with_text_rejoined(field)
    indicators = "".join(
        indicator if limits.indicator.fullmatch(indicator) else " " for indicator in field.indicators
    )
    subfields = [_conforming_subfield(subfield, field, limits) for subfield in field.subfields]
    if not subfields and limits.needs_subfield:
        subfields = [(_spare_code(field), "")]
    return Field(field.tag, indicators, subfields)


def _with_text_rejoined(field: Field) -> Field:
    """Undo the reading of `035 local-77` as the indicators `lo` and the text `cal-77`."""
    if any(code for code, _ in field.subfields) or _USUAL_INDICATORS.fullmatch(field.indicators):
        return field
    text = field.indicators + "".join(value for _, value in field.subfields)
    return Field(field.tag, _BLANK_INDICATORS, [("", text)])


def _conforming_subfield(subfield: Subfield, field: Field, limits: _Limits) -> Subfield:
    code, value = subfield
    if limits.code.fullmatch(code):
        return subfield
    # What stands in the place of a code is most often the first character of the text.
    return _spare_code(field), code.replace(REPLACEMENT, "") + value


def _spare_code(field: Field) -> str:
    """Return the code for text that has none.

    That is $a, unless the field has one already, or is a field in which marc2rdf would take $a for a number.
    """
    if field.tag in FIELD_DEFINITIONS or field.values("a"):
        return LOCAL_CODE
    return "a"


def _printed(field: ControlField | Field) -> str:
    if isinstance(field, ControlField):
        return f"{field.tag} {field.data}"
    return field.printed()
