"""What can be mended with certainty. The table `MENDS`, at the end, has a mend for each such rule.

A mend is a function. It is given a field that breaks its rule, and that field's `Context`. It returns the
fields that take its place, or None where the right correction is not certain. Returning the field unchanged
means the same as None. A mend need not check its own work: the mender validates the result, and takes it back
if an error remains.

To add a mend, write the function, list it in `MENDS`, and give it cases in `tests/mending/test_mends.py`.
"""

import re
from collections.abc import Callable, Collection
from functools import partial
from typing import NamedTuple, TypeAlias

from marc2rdf.marc.definitions import may_repeat
from marc2rdf.marc.record import Field, Record, Subfield
from marc2rdf.mending import sudoc_numbers
from marc2rdf.validation.rules import rulebook

Mended: TypeAlias = list[Field] | None

_BLANK = " "
# Plainly one Government of Canada number, such as "CS 13-211", and not "Cat. no. CS13-211".
_ONE_CANADIAN_NUMBER = re.compile(r"[A-Za-z]{1,3} ?[0-9]+ ?- ?[0-9]\S*")
_PERIOD_AFTER_DIGIT = re.compile(r"(?<=[0-9])\.\s*$")
# A $8 with stray blanks, a slash for its backslash, or a capital: "1.2 /U".
_UNTIDY_LINK = re.compile(r"\s*(?P<numbers>[0-9]+(?:\.[0-9]+)?)\s*[\\/]\s*(?P<type>[A-Za-z])\s*")
# The start of a $6 whose occurrence number has only one digit: "880-" of "880-1".
_SHORT_LINKAGE = re.compile(r"^([0-9]{3})-(?=[0-9](?:/|$))")
_TAG_WITH_PERIOD = re.compile(r"^\s*([0-9]{3})\.\s*$")


class Context(NamedTuple):
    """What a mend may go by, beside the field itself."""

    broken_rules: Collection[str]
    """The ids of all the rules that the field breaks."""
    record: Record
    """The record as it was read, with its 008."""


# Ways to change a field.


def _with_first_indicator(field: Field, indicator: str) -> Mended:
    return [Field(field.tag, indicator + field.indicators[1], field.subfields)]


def _with_subfields(field: Field, subfields: list[Subfield]) -> Mended:
    """Return the field with other subfields. No mend may leave a field without any."""
    if not subfields:
        return None
    return [Field(field.tag, field.indicators, subfields)]


def _with_values_rewritten(field: Field, code: str, rewrite: Callable[[str], str]) -> Mended:
    """Return the field with `rewrite` applied to the value of each subfield that has a code."""
    subfields = []
    for subfield_code, value in field.subfields:
        subfields.append((subfield_code, rewrite(value) if subfield_code == code else value))
    return _with_subfields(field, subfields)


# Indicators, and the scheme of an 086.


def _mend_first_indicator(field: Field, context: Context) -> Mended:
    """Replace an undefined first indicator. In 683, 686 and 765, only a cataloguer can tell what was meant."""
    if field.tag == "085":
        return _with_first_indicator(field, _BLANK)
    if field.tag != "086":
        return None
    if field.values("2"):
        return _follow_scheme_code(field, context)
    return _indicate_sudoc(field, context)


def _blank_second_indicator(field: Field, _context: Context) -> Mended:
    return [Field(field.tag, field.indicators[0] + _BLANK, field.subfields)]


def _indicate_sudoc(field: Field, context: Context) -> Mended:
    """Set first indicator 0, if no $2 names a scheme and every number can only be a SuDoc number."""
    numbers = field.values("a") or field.values("z")
    if field.values("2") or sudoc_numbers.is_of_another_government(context.record):
        return None
    if not numbers or not all(map(sudoc_numbers.can_only_be_sudoc, numbers)):
        return None
    return _with_first_indicator(field, "0")


def _follow_scheme_code(field: Field, context: Context) -> Mended:
    """Make the first indicator blank, which leaves $2 to name the scheme, unless $2 is itself in doubt."""
    if "source-unknown" in context.broken_rules:
        return None
    return _with_first_indicator(field, _BLANK)


def _tidy_scheme_code(field: Field, _context: Context) -> Mended:
    """Turn "$2Ordocs." into "$2ordocs", if that gives a known code."""
    known_codes = rulebook().source_codes()

    def tidied(scheme_code: str) -> str:
        tidy_code = scheme_code.strip().rstrip(".").lower()
        return tidy_code if tidy_code in known_codes else scheme_code

    return _with_values_rewritten(field, "2", tidied)


# Which subfields a field has, and in what order.


def _mend_subfield_codes(field: Field, _context: Context) -> Mended:
    """Make the uncoded text at the start of an 086 its missing $a, or else make capital codes small."""
    first_code, first_value = field.subfields[0]
    if field.tag == "086" and not first_code and not field.values("a"):
        return _with_subfields(field, [("a", first_value.strip()), *field.subfields[1:]])
    return _with_subfields(field, [(code.lower(), value) for code, value in field.subfields])


def _drop_empty_subfields(field: Field, _context: Context) -> Mended:
    return _with_subfields(field, [(code, value) for code, value in field.subfields if value.strip()])


def _mend_repeated_subfields(field: Field, context: Context) -> Mended:
    """Drop the exact repeats of a subfield that must not repeat, or else give each number of an 086 a field."""
    kept: list[Subfield] = []
    for code, value in field.subfields:
        if may_repeat(field.tag, code) or (code, value) not in kept:
            kept.append((code, value))
    if kept != field.subfields:
        return _with_subfields(field, kept)
    # With a malformed stem, the two $a may be the halves of one number.
    if field.tag == "086" and "sudoc-malformed" not in context.broken_rules:
        return _field_for_each_number(field)
    return None


def _field_for_each_number(field: Field) -> Mended:
    """Split `$aX$zY$aW$2ordocs` into `$aX$zY$2ordocs` and `$aW$2ordocs`."""
    scheme_codes = [(code, value) for code, value in field.subfields if code == "2"]
    numbers = [(code, value) for code, value in field.subfields if code != "2"]
    # A $z belongs to the $a before it. But after two $a in a row, and for any link, nothing says to which.
    if not re.fullmatch("a+|(az+)+a?", _codes_of(numbers)):
        return None
    groups: list[list[Subfield]] = []
    for code, value in numbers:
        if code == "a":
            groups.append([])
        groups[-1].append((code, value))
    return [Field(field.tag, field.indicators, group + scheme_codes) for group in groups]


def _drop_table_before_end(field: Field, _context: Context) -> Mended:
    """Turn `$z2$a4$z2$c9` into `$z2$a4$c9`. If the two tables differ, nothing says which is right."""
    subfields = field.subfields
    codes = _codes_of(subfields)
    kept = []
    for index, subfield in enumerate(subfields):
        repeats_table = index >= 2 and codes.startswith("zc", index) and subfield == subfields[index - 2]
        if not repeats_table:
            kept.append(subfield)
    return _with_subfields(field, kept)


def _move_base_first(field: Field, _context: Context) -> Mended:
    """Move the only $b, with its table, before all the subfields but the links in $6 and $8."""
    base = _only_element(field, "b")
    if base is None:
        return None
    others = _without(field.subfields, base)
    link_count = len(others) - len(_codes_of(others).lstrip("68"))
    return _with_subfields(field, others[:link_count] + field.subfields[base] + others[link_count:])


def _leave_out(code: str, field: Field, _context: Context) -> Mended:
    """Drop a redundant subfield, with its table and the end of its span, if no other has its code."""
    element = _only_element(field, code)
    if element is None:
        return None
    return _with_subfields(field, _without(field.subfields, element))


def _leave_out_primary_edition(field: Field, context: Context) -> Mended:
    """Drop the $2 of an option (first indicator 2).

    Under first indicator 0 another edition must be named, and the record does not say which.
    """
    if field.indicators[0] != "2":
        return None
    return _leave_out("2", field, context)


def _only_element(field: Field, code: str) -> slice | None:
    """Return where the only subfield with a code stands, with a $z before it and a $c after it.

    Return None if that stretch cannot safely be taken out of the field.
    """
    codes = _codes_of(field.subfields)
    # With a $y, a number runs over several subfields.
    if codes.count(code) != 1 or "y" in codes:
        return None
    start = codes.index(code)
    stop = start + 1
    if codes.startswith("c", stop):
        stop += 1
    if codes[:start].endswith("z"):
        start -= 1
        # Where another number of a 686 has no table, this table may have been meant for both.
        if field.tag == "686" and re.search("(?<!z)[abo]", codes):
            return None
    return slice(start, stop)


def _codes_of(subfields: list[Subfield]) -> str:
    """Return one character for each subfield, such as "zac". A blank stands for a missing code."""
    return "".join(code or " " for code, _ in subfields)


def _without(subfields: list[Subfield], stretch: slice) -> list[Subfield]:
    return subfields[: stretch.start] + subfields[stretch.stop :]


# The text of a subfield.


def _drop_final_period(field: Field, _context: Context) -> Mended:
    return _with_values_rewritten(field, "a", lambda number: _PERIOD_AFTER_DIGIT.sub("", number))


def _drop_repeated_stem(field: Field, _context: Context) -> Mended:
    return _with_values_rewritten(field, "a", sudoc_numbers.with_one_stem)


def _space_sudoc(field: Field, context: Context) -> Mended:
    # In a malformed stem, a letter or a blank may stand for a digit or a mark.
    if "sudoc-malformed" in context.broken_rules:
        return None
    return _with_values_rewritten(field, "a", partial(sudoc_numbers.spaced, cancelled=field.values("z")))


def _close_up_canadian(field: Field, _context: Context) -> Mended:
    """Turn "CS 13-211" into "CS13-211"."""

    def closed_up(number: str) -> str:
        if not _ONE_CANADIAN_NUMBER.fullmatch(number.strip()):
            return number
        return "".join(number.split())

    return _with_values_rewritten(field, "a", closed_up)


def _tidy_link(field: Field, _context: Context) -> Mended:
    r"""Turn "$81 /U" into "$81\u"."""

    def tidied(link: str) -> str:
        parts = _UNTIDY_LINK.fullmatch(link)
        return f"{parts['numbers']}\\{parts['type'].lower()}" if parts else link

    return _with_values_rewritten(field, "8", tidied)


def _pad_linkage(field: Field, _context: Context) -> Mended:
    """Turn "$6880-1" into "$6880-01"."""
    return _with_values_rewritten(field, "6", lambda linkage: _SHORT_LINKAGE.sub(r"\1-0", linkage))


def _tidy_corresponding_tag(field: Field, _context: Context) -> Mended:
    """Turn "$p253." into "$p253"."""
    return _with_values_rewritten(field, "p", lambda tag: _TAG_WITH_PERIOD.sub(r"\1", tag))


# By the id of the rule, in the order in which they are tried: a field's structure before what it says.
MENDS: dict[str, Callable[[Field, Context], Mended]] = {
    "subfield-undefined": _mend_subfield_codes,
    "subfield-empty": _drop_empty_subfields,
    "source-unknown": _tidy_scheme_code,
    "indicator-1": _mend_first_indicator,
    "indicator-2": _blank_second_indicator,
    "indicator-obsolete": _blank_second_indicator,
    "source-missing": _indicate_sudoc,
    "source-doubtful": _indicate_sudoc,
    "source-redundant": _follow_scheme_code,
    "subfield-repeated": _mend_repeated_subfields,
    "link-syntax": _tidy_link,
    "linkage-syntax": _pad_linkage,
    "span-table": _drop_table_before_end,
    "base-not-first": _move_base_first,
    "final-period": _drop_final_period,
    "sudoc-malformed": _drop_repeated_stem,
    "sudoc-spacing": _space_sudoc,
    "canada-spacing": _close_up_canadian,
    "corresponding-field-tag": _tidy_corresponding_tag,
    "edition-is-primary": _leave_out_primary_edition,
    "number-redundant": partial(_leave_out, "a"),
    "source-number-redundant": partial(_leave_out, "b"),
    "topic-redundant": partial(_leave_out, "t"),
}
