"""Which part of a printed field a finding is about, so that the HTML report can highlight it.

The shapes say that a field is faulty, but seldom where. For `subfield-repeated` in

    683 0#$iSee$a500$ior$a600$81$82

this module points at `$82`, because $i and $a may repeat in 683 and $8 may not. It judges nothing: where it
cannot tell which part is meant, it marks the whole field.

A new rule about a number or a value needs nothing here, since its result names that number or value. For any
other rule, add a function to `_FINDERS`.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from marc2rdf.findings import Finding
from marc2rdf.marc.definitions import FIELD_DEFINITIONS, may_repeat
from marc2rdf.rdf.iris import is_iri
from marc2rdf.rdf.terms import plain
from marc2rdf.validation.results import ShapeFinding

# In "086 0#$aA 1.1:" the indicators are characters 4 and 5, and the subfields follow.
_FIRST_INDICATOR = slice(4, 5)
_SECOND_INDICATOR = slice(5, 6)
_SUBFIELDS_START = 6
# A subfield with its code, or text that stands before the first code.
_SUBFIELD = re.compile(r"\$(?P<code>[^$]?)(?P<value>[^$]*)|(?P<uncoded>[^$]+)")
# The end of a number's IRI. "#686-1-b2" is the second number in $b of the first 686.
_NUMBER_NODE = re.compile(r"#\d+-[\d.]+-(?P<code>[a-z])(?P<count>\d+)>$")
_STARTS_LIKE_URI = re.compile(r"\(uri\)|[a-z][a-z0-9+.-]*://|(https?|urn|info):", re.IGNORECASE)


class MarkedField(NamedTuple):
    """A printed field, cut into three."""

    before: str
    fault: str
    after: str


class _PrintedSubfield(NamedTuple):
    code: str
    """Empty for text that stands before the first code."""
    value: str
    """Without the blanks around it."""
    span: slice
    """Where the subfield is in the printed field, with its delimiter and code."""


class _FaultyField(NamedTuple):
    """A printed field, and what a finding's result says about the fault in it."""

    printed: str
    tag: str
    subfields: list[_PrintedSubfield]
    focus: str
    """The node at fault, or an empty string."""
    value: str | None
    """The text at fault, if the result names one."""

    def with_code(self, *codes: str) -> list[_PrintedSubfield]:
        """Return the subfields that have any of some codes."""
        return [subfield for subfield in self.subfields if subfield.code in codes]


# Returns where the fault is in the printed field, or None if it cannot tell.
_Finder: TypeAlias = Callable[[_FaultyField], slice | None]


def marked(finding: Finding) -> MarkedField:
    """Return a finding's field, cut into the text before the fault, the fault, and the text after it."""
    field = _faulty_field(finding)
    find_fault = _FINDERS.get(finding.rule, _named_by_result)
    fault = find_fault(field) or slice(0, len(field.printed))
    return MarkedField(
        before=field.printed[: fault.start],
        fault=field.printed[fault],
        after=field.printed[fault.stop :],
    )


def _faulty_field(finding: Finding) -> _FaultyField:
    printed = finding.field or finding.tag or ""
    subfields = []
    for found in _SUBFIELD.finditer(printed, _SUBFIELDS_START):
        written = found["value"] or found["uncoded"] or ""
        value = written.replace("{dollar}", "$").strip()
        subfields.append(_PrintedSubfield(code=found["code"] or "", value=value, span=slice(*found.span())))

    focus = ""
    faulty_value = None
    if isinstance(finding, ShapeFinding):
        focus = finding.result.focus
        if finding.result.value and finding.result.value.startswith('"'):
            faulty_value = plain(finding.result.value)
    return _FaultyField(
        printed=printed, tag=printed[:3], subfields=subfields, focus=focus, value=faulty_value
    )


def _first(subfields: list[_PrintedSubfield]) -> slice | None:
    return subfields[0].span if subfields else None


# Faults that the result names.


def _named_by_result(field: _FaultyField) -> slice | None:
    """Find the number that is the result's focus, or else the subfield that holds the result's value."""
    holders = [subfield for subfield in field.subfields if subfield.value == field.value]
    return _focus_number(field) or _first(holders)


def _focus_number(field: _FaultyField) -> slice | None:
    node = _NUMBER_NODE.search(field.focus)
    if not node:
        return None
    # An empty subfield has no node, and so is not counted.
    numbers = [subfield for subfield in field.with_code(node["code"]) if subfield.value]
    return _first(numbers[int(node["count"]) - 1 :])


def _faulty_value(code: str, field: _FaultyField) -> slice | None:
    """Find the subfield with a code that holds the result's value. Failing that, cover all with the code."""
    candidates = field.with_code(code)
    if not candidates:
        return None
    holders = [subfield for subfield in candidates if subfield.value == field.value]
    return _first(holders) or slice(candidates[0].span.start, candidates[-1].span.stop)


def _final_period(field: _FaultyField) -> slice | None:
    """Find the period that ends the result's number."""
    holders = [subfield for subfield in field.with_code("a") if subfield.value == field.value]
    number = _focus_number(field) or _first(holders)
    if number is None or "." not in field.printed[number]:
        return None
    period = field.printed.rindex(".", number.start, number.stop)
    return slice(period, period + 1)


def _repeated_sequence(field: _FaultyField) -> slice | None:
    """Find the $8 with the sequence number that the result names: for 2, a link such as `1.2\\u`."""
    has_sequence = re.compile(rf"[0-9]+\.0*{re.escape(field.value or '')}(?![0-9])")
    return _first([link for link in field.with_code("8") if has_sequence.match(link.value)])


# Faults that show in the field itself.


def _first_indicator(field: _FaultyField) -> slice | None:
    return _FIRST_INDICATOR if len(field.printed) >= _SUBFIELDS_START else None


def _second_indicator(field: _FaultyField) -> slice | None:
    return _SECOND_INDICATOR if len(field.printed) >= _SUBFIELDS_START else None


def _first_with_code(code: str, field: _FaultyField) -> slice | None:
    return _first(field.with_code(code))


def _undefined_subfield(field: _FaultyField) -> slice | None:
    definition = FIELD_DEFINITIONS.get(field.tag)
    for subfield in field.subfields:
        if not subfield.code or (definition and not definition.defines(subfield.code)):
            return subfield.span
    return None


def _repeated_subfield(field: _FaultyField) -> slice | None:
    """Find the last occurrence of a subfield that is repeated and must not be."""
    for subfield in field.subfields:
        occurrences = field.with_code(subfield.code)
        if len(occurrences) > 1 and not may_repeat(field.tag, subfield.code):
            return occurrences[-1].span
    return None


def _empty_subfield(field: _FaultyField) -> slice | None:
    return _first([subfield for subfield in field.subfields if subfield.code and not subfield.value])


def _end_without_start(field: _FaultyField) -> slice | None:
    """Find a $c that does not follow the first number of a span. A table in $z may stand between the two."""
    definition = FIELD_DEFINITIONS.get(field.tag)
    if definition is None:
        return None
    previous_code = ""
    for subfield in field.subfields:
        if subfield.code == "c" and previous_code not in definition.span_starts:
            return subfield.span
        if subfield.code != "z":
            previous_code = subfield.code
    return None


def _table_before_end(field: _FaultyField) -> slice | None:
    for subfield, following in pairwise(field.subfields):
        if subfield.code == "z" and following.code == "c":
            return subfield.span
    return None


def _unused_table(field: _FaultyField) -> slice | None:
    """Find a $z that is followed by another $z, by words or by the end of the field, before any number."""
    if field.tag in ("683", "686"):
        passed_over = set("0123456789py")
        no_number = set("itz")
    else:
        passed_over = set("0123456789fy")
        no_number = set("z")
    subfields = [subfield for subfield in field.subfields if subfield.code not in passed_over]
    for subfield, following in pairwise([*subfields, None]):
        if subfield and subfield.code == "z" and (following is None or following.code in no_number):
            return subfield.span
    return None


def _invalid_uri(field: _FaultyField) -> slice | None:
    """Find a $1, or a $0 that starts like a URI, which is no IRI."""
    for subfield in field.with_code("0", "1"):
        if subfield.code == "1":
            is_faulty = bool(subfield.value) and not is_iri(subfield.value)
        else:
            uri = re.sub(r"(?i)^\(uri\)\s*", "", subfield.value)
            is_faulty = bool(_STARTS_LIKE_URI.match(subfield.value)) and not is_iri(uri)
        if is_faulty:
            return subfield.span
    return None


def _undecodable_characters(field: _FaultyField) -> slice | None:
    found = re.search("\N{REPLACEMENT CHARACTER}+", field.printed)
    return slice(*found.span()) if found else None


_FINDERS: dict[str, _Finder] = {
    "indicator-1": _first_indicator,
    "source-missing": _first_indicator,
    "source-redundant": _first_indicator,
    "source-doubtful": _first_indicator,
    "lcc-note-type": _first_indicator,
    "indicator-2": _second_indicator,
    "indicator-obsolete": _second_indicator,
    "subfield-undefined": _undefined_subfield,
    "subfield-repeated": _repeated_subfield,
    "subfield-empty": _empty_subfield,
    "span-start": _end_without_start,
    "span-table": _table_before_end,
    "table-unused": _unused_table,
    "sequence-repeated": _repeated_sequence,
    "uri-invalid": _invalid_uri,
    "final-period": _final_period,
    "character-invalid": _undecodable_characters,
    # The first subfield with the code is at fault, whatever the later ones hold.
    "base-not-first": partial(_first_with_code, "b"),
    "chain-broken": partial(_first_with_code, "b"),
    "root-without-digits": partial(_first_with_code, "r"),
    "linkage-unpaired": partial(_first_with_code, "6"),
    "corresponding-field-context": partial(_first_with_code, "p"),
    "instructions-context": partial(_first_with_code, "o"),
    "edition-context": partial(_first_with_code, "2"),
    # Any one of the subfields with the code may be at fault.
    "link-syntax": partial(_faulty_value, "8"),
    "linkage-syntax": partial(_faulty_value, "6"),
    "source-unknown": partial(_faulty_value, "2"),
    "corresponding-field-tag": partial(_faulty_value, "p"),
    "edition-is-primary": partial(_faulty_value, "2"),
    "topic-redundant": partial(_faulty_value, "t"),
}
