"""What can be mended with certainty, by the id of the rule that finds it.

A mend is given a field that breaks its rule, and all the rules that the field breaks. It gives the fields that take
its place, or None where the right correction is not certain.
"""

import re
from collections.abc import Callable, Collection
from functools import cache, partial
from itertools import pairwise
from typing import TypeAlias

from marc2rdf.marc.record import Field, Subfield
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import office_table
from marc2rdf.validation.rules import rulebook

Broken: TypeAlias = Collection[str]
Mended: TypeAlias = list[Field] | None

_LETTER_MEETS_DIGIT = re.compile(r"(?<=[A-Za-z])(?=[0-9])|(?<=[0-9])(?=[A-Za-z])")
# The stem and a Cutter number. Further on, an agency's own report number may be written without spaces.
_SPACED_PART = re.compile(r"[^:]*(?::[A-Za-z]{1,2}[0-9]{1,3}(?=/|$))?")


def _with_indicators(field: Field, first: str | None = None, second: str | None = None) -> Mended:
    return [
        Field(field.tag, (first or field.indicators[0]) + (second or field.indicators[1]), field.subfields)
    ]


def _with_subfields(field: Field, subfields: list[Subfield]) -> Mended:
    return [Field(field.tag, field.indicators, subfields)] if subfields else None


def _rewritten(field: Field, code: str, rewrite: Callable[[str], str]) -> Mended:
    return _with_subfields(
        field, [(own, rewrite(value) if own == code else value) for own, value in field.subfields]
    )


@cache
def _known_agencies() -> set[str]:
    return set(map(sudoc.agency_of, office_table())) | {""}


def _can_only_be_sudoc(number: str) -> bool:
    # Some states number their documents in the same way, but with other letters or without the colon.
    return ":" in number and sudoc.resembles(number) and sudoc.agency_of(number) in _known_agencies()


def _indicate_sudoc(field: Field, _: Broken) -> Mended:
    numbers = field.values("a") or field.values("z")
    is_certain = numbers and all(map(_can_only_be_sudoc, numbers)) and not field.values("2")
    return _with_indicators(field, first="0") if is_certain else None


def _follow_source_code(field: Field, broken: Broken) -> Mended:
    return None if "source-unknown" in broken else _with_indicators(field, first=" ")


def _first_indicator(field: Field, broken: Broken) -> Mended:
    if field.tag == "086":
        return _follow_source_code(field, broken) if field.values("2") else _indicate_sudoc(field, broken)
    return _with_indicators(field, first=" ") if field.tag == "085" else None


def _second_indicator(field: Field, _: Broken) -> Mended:
    return _with_indicators(field, second=" ")


def _source_code(field: Field, _: Broken) -> Mended:
    known = rulebook().source_codes()
    return _rewritten(
        field, "2", lambda code: tidy if (tidy := code.strip().rstrip(".").lower()) in known else code
    )


def _subfield_codes(field: Field, _: Broken) -> Mended:
    if field.tag == "086" and field.subfields[0][0] == "" and not field.values("a"):
        return _with_subfields(field, [("a", field.subfields[0][1].strip()), *field.subfields[1:]])
    return _with_subfields(field, [(code.lower(), value) for code, value in field.subfields])


def _empty_subfields(field: Field, _: Broken) -> Mended:
    return _with_subfields(field, [(code, value) for code, value in field.subfields if value.strip()])


def _repeated_subfields(field: Field, broken: Broken) -> Mended:
    single = "a26" if field.tag == "086" else "6" if field.tag in ("085", "765") else "68"
    once = [
        each
        for at, each in enumerate(field.subfields)
        if each[0] not in single or each not in field.subfields[:at]
    ]
    if once != field.subfields:
        return _with_subfields(field, once)
    return _a_field_for_each_number(field) if field.tag == "086" and "sudoc-malformed" not in broken else None


def _a_field_for_each_number(field: Field) -> Mended:
    # A $z belongs to the $a before it, but after two of them, and for any link, nothing says to which.
    codes = "".join(code for code, _ in field.subfields if code != "2")
    if not re.fullmatch("a+|(az+)+a?", codes):
        return None
    source = [each for each in field.subfields if each[0] == "2"]
    numbers = [each for each in field.subfields if each[0] != "2"]
    starts = [at for at, code in enumerate(codes) if code == "a"]
    return [
        Field("086", field.indicators, numbers[start:end] + source)
        for start, end in pairwise([*starts, len(codes)])
    ]


def _final_period(field: Field, _: Broken) -> Mended:
    return _rewritten(field, "a", partial(re.sub, r"(?<=[0-9])\.\s*$", ""))


def _sudoc_spacing(field: Field, broken: Broken) -> Mended:
    def spaced(number: str) -> str:
        mended = _SPACED_PART.sub(lambda part: _LETTER_MEETS_DIGIT.sub(" ", part[0]), number, count=1)
        return number if _LETTER_MEETS_DIGIT.search(mended) or mended in field.values("z") else mended

    # In a malformed stem, the letter may be a mistyped digit or mark.
    return None if "sudoc-malformed" in broken else _rewritten(field, "a", spaced)


def _canada_spacing(field: Field, _: Broken) -> Mended:
    def closed(number: str) -> str:
        bare = "".join(number.split())
        return bare if re.fullmatch(r"[A-Za-z]{1,3} ?[0-9]+ ?- ?[0-9]\S*", number.strip()) else number

    return _rewritten(field, "a", closed)


def _table_before_end(field: Field, _: Broken) -> Mended:
    each = field.subfields
    repeats = [
        at
        for at in range(2, len(each) - 1)
        if each[at][0] + each[at + 1][0] == "zc" and each[at] == each[at - 2]
    ]
    return _with_subfields(field, [subfield for at, subfield in enumerate(each) if at not in repeats])


def _only_number(field: Field, code: str) -> slice | None:
    """Find the one number with a code, from its table to the end of its span."""
    codes = "".join(own or " " for own, _ in field.subfields)
    found = re.search(f"z?{code}c?", codes)
    # Where only this number has a table, it may have been meant for the others too.
    is_shared = found and found[0][0] == "z" and field.tag == "686" and re.search("(?<!z)[abo]", codes)
    return (
        slice(*found.span())
        if found and codes.count(code) == 1 and "y" not in codes and not is_shared
        else None
    )


def _base_first(field: Field, _: Broken) -> Mended:
    if (base := _only_number(field, "b")) is None:
        return None
    rest = field.subfields[: base.start] + field.subfields[base.stop :]
    links = next(at for at, (code, _) in enumerate(rest) if code not in "68")
    return _with_subfields(field, rest[:links] + field.subfields[base] + rest[links:])


def _leave_out(code: str, field: Field, _: Broken) -> Mended:
    number = _only_number(field, code)
    return (
        _with_subfields(field, field.subfields[: number.start] + field.subfields[number.stop :])
        if number
        else None
    )


def _primary_edition(field: Field, broken: Broken) -> Mended:
    # Under first indicator 0 another edition must be named, and the record does not say which.
    return _leave_out("2", field, broken) if field.indicators[0] == "2" else None


def _link(field: Field, _: Broken) -> Mended:
    tidy = partial(
        re.sub,
        r"^\s*([0-9]+(?:\.[0-9]+)?)\s*[\\/]\s*([A-Za-z])\s*$",
        lambda link: f"{link[1]}\\{link[2].lower()}",
    )
    return _rewritten(field, "8", tidy)


def _linkage(field: Field, _: Broken) -> Mended:
    return _rewritten(field, "6", partial(re.sub, r"^([0-9]{3})-(?=[0-9](?:/|$))", r"\1-0"))


def _corresponding_tag(field: Field, _: Broken) -> Mended:
    return _rewritten(field, "p", partial(re.sub, r"^\s*([0-9]{3})\.\s*$", r"\1"))


# In the order in which they are tried: a field's structure before what it says.
MENDS: dict[str, Callable[[Field, Broken], Mended]] = {
    "subfield-undefined": _subfield_codes,
    "subfield-empty": _empty_subfields,
    "source-unknown": _source_code,
    "indicator-1": _first_indicator,
    "indicator-2": _second_indicator,
    "indicator-obsolete": _second_indicator,
    "source-missing": _indicate_sudoc,
    "source-doubtful": _indicate_sudoc,
    "source-redundant": _follow_source_code,
    "subfield-repeated": _repeated_subfields,
    "link-syntax": _link,
    "linkage-syntax": _linkage,
    "span-table": _table_before_end,
    "base-not-first": _base_first,
    "final-period": _final_period,
    "sudoc-spacing": _sudoc_spacing,
    "canada-spacing": _canada_spacing,
    "corresponding-field-tag": _corresponding_tag,
    "edition-is-primary": _primary_edition,
    "number-redundant": partial(_leave_out, "a"),
    "source-number-redundant": partial(_leave_out, "b"),
    "topic-redundant": partial(_leave_out, "t"),
}
