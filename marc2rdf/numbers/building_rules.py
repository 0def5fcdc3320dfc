"""The general rules by which a component shows in a Dewey number. They need no schedule.

A component is seldom just appended to its base. It may be

    whole         338.47 and 676.2      338.476762
    joined        362.7 and T2--43      362.70943     by 09
    overlapping   943 and T2--43356     943.356       its 43 is there already
    a tail        331.881 and 671       331.88171     "add the numbers following 6"
    shortened     363.7 and T2--433     363.70943     the number is less specific than the component
    in the base   342.023 and T2--43    342.43023

Each way has a cost, and the rarer ways cost more. `parts` searches for the reading of a number whose costs
have the lowest sum. The costs mean something only beside one another. After changing a cost or a rule, run
`python -m benchmarks FOLDER --suite components` to see how real syntheses fare.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation

COST_WHOLE = 0
COST_JOINED = 1
COST_WITHIN_BASE = 1
COST_OVERLAP = 2
COST_TAIL = 4
COST_SHORTENED = 6
COST_ABSENT = 8
COST_ABSENT_BASE = 16
# Digits that no component explains cost this much for the stretch, and this much more for each digit.
COST_UNRECORDED_STRETCH = 14
COST_UNRECORDED_DIGIT = 3

_SCHEDULES = ""
_STANDARD_SUBDIVISIONS = "1"
PLACES = "2"

# By table, the digits that may join a component to what stands before it, the most usual first.
_JOINERS = {
    _STANDARD_SUBDIVISIONS: ("0", "00", "000"),  # 620 and T1--05 give 620.005.
    PLACES: ("09", "009", "0009", "0"),  # 362.7 and T2--43 give 362.70943.
    "5": ("089", "0089", "00089", "004", "0"),
    "6": ("0175", "00175", "03", "0"),
    _SCHEDULES: ("0",),
}
_JOINERS_OF_OTHER_TABLES = ("0", "00")
# By table, the fewest digits that a component may be shortened to. Those of other tables are never shortened.
_MIN_SHORTENED_LENGTH = {_STANDARD_SUBDIVISIONS: 3, PLACES: 2}
# Fewer digits than this may match the end of a component by chance.
_MIN_TELLING_TAIL = 3
_MIN_TELLING_TAIL_IN_TABLE = 2
# A shorter place than this may nearly match a stretch of any number by chance.
_MIN_TELLING_PLACE = 4


class _TailRule(NamedTuple):
    """A place where the schedules say to add "the numbers following" some digits of a table."""

    table: str
    dropped: str
    """A pattern for the first digits of the component, which are left out."""
    number_start: str
    """A pattern for how the number begins. An empty pattern fits every number."""


_TAIL_RULES = (
    _TailRule("1", dropped="08[0-9]?|09|0", number_start=""),  # 305.908 and T1--0871 give 305.9081.
    _TailRule("2", dropped="4", number_start="0[67]|19|708|759"),  # 759 and T2--43 give 759.3.
    _TailRule("2", dropped="43|36", number_start="936"),
    _TailRule("3C", dropped="3", number_start="7|8"),  # 791.436 and T3C--358 give 791.43658.
    _TailRule("6", dropped="[0-9]", number_start="0[358]"),
)


class SplitBase(NamedTuple):
    """Bases that take a place in their middle: their head, the place, a joiner, and then their tail."""

    head_and_tail: str
    """A pattern for the base's digits, with a group for the head and one for the tail."""
    joiners: tuple[str, ...] = ("",)


SPLIT_BASES = (
    SplitBase(r"(34[2-9])(0.*)"),  # Law: 342.023 and T2--43 give 342.43023.
    SplitBase(r"(9[3-9].*?)(0.*)", joiners=("", "0")),  # History: 943.07 and T2--434126 give 943.412607.
    SplitBase(r"(91[3-9].*?)(0.*)"),  # Geography.
    SplitBase(r"(91)0(.+)", joiners=("0", "00")),  # 910.014 gives 914.343220014, and 910.3 gives 914.3003.
    SplitBase(r"(32[48].*?)(0.*)"),  # Parties and legislatures.
)
# The numbers that take a place without any joining digits.
_DIRECTLY_BEFORE_A_PLACE = re.compile("9|34[2-9]|32[4578]|378|759|708|0[67]")
# How a base begins if a place comes next in it: with a joining digit, or as in 274.3, 314.3, 554.3 and 914.3.
_BEFORE_A_PLACE_IN_BASE = re.compile(f".*[09]|27|31|55|91|{_DIRECTLY_BEFORE_A_PLACE.pattern}")
# The main classes whose standard subdivisions follow their first digit, as in 505. But 305 is social groups.
_SUBDIVIDED_MAIN_CLASSES = "1456789"
# The main classes that take a language or a literary form within their first three digits, as in 033 and 833.
_MAIN_CLASSES_BY_LANGUAGE = "048"
# 09 and the first digit of a place. 092 is biography.
_JOINED_PLACE = re.compile("09[13-9]")


class Showing(NamedTuple):
    """A way in which a component may stand in a number: the joining digits, then digits of its own."""

    joiner: str
    digits: str
    cost: int


def component_digits(component: Notation) -> str:
    """Return the digits that a component can bring. In the schedules, final zeros are only fillers."""
    if component.table or component.sequence:
        return dewey.digits(component.start)
    return dewey.significant(component.start)


def base_forms(base: Notation) -> list[str]:
    """Return the digits that a base may begin a number with: 540, or 54 as in 540 and T1--024, 540.24."""
    written = dewey.digits(base.start)
    if base.table or len(written) > dewey.DIGITS_BEFORE_POINT:
        return [written]
    return dewey.with_fewer_fillers(written)


def showings(component: Notation, before: str, follows_gap: bool) -> Iterator[Showing]:
    """Yield the ways in which a component may follow the digits `before`, other than shortened.

    `follows_gap` says that the last of those digits are unexplained. Nearly any number then holds a short
    tail or an overlap by chance, so those are not offered.
    """
    digits = component_digits(component)
    yield Showing("", digits, COST_WHOLE)
    for joiner in _JOINERS.get(component.table, _JOINERS_OF_OTHER_TABLES):
        yield Showing(joiner, digits, COST_JOINED)

    for cut in range(1, len(digits)):
        head = digits[:cut]
        tail = digits[cut:]
        if follows_gap and len(tail) < _MIN_TELLING_TAIL:
            break
        if not follows_gap and before.endswith(head):
            yield Showing("", tail, COST_OVERLAP)
        if component.table == _SCHEDULES:  # Any number in the schedules may give only its tail.
            yield Showing("", tail, COST_TAIL)
            yield Showing("0", tail, COST_TAIL + COST_JOINED)
        elif _may_drop(head, component.table, before):
            yield Showing("", tail, COST_TAIL)


def _may_drop(head: str, table: str, before: str) -> bool:
    return any(
        rule.table == table and re.fullmatch(rule.dropped, head) and re.match(rule.number_start, before)
        for rule in _TAIL_RULES
    )


def shortened_showings(component: Notation) -> Iterator[Showing]:
    """Yield a place or a period cut short, as when the number says Germany and the component says Bavaria."""
    if component.table not in _MIN_SHORTENED_LENGTH:
        return
    digits = component_digits(component)
    usual_joiners = _JOINERS[component.table][:2]
    for length in range(_MIN_SHORTENED_LENGTH[component.table], len(digits)):
        for joiner in ("", *usual_joiners):
            yield Showing(joiner, digits[:length], COST_SHORTENED)


def is_within(component: Notation, base: str) -> bool:
    """Tell whether the digits of a base hold a component already, as 610.724 holds T1--0724 and 610."""
    digits = component_digits(component)
    if not component.table:
        return base.startswith(digits)
    starts = [start for start in range(1, len(base)) if base.startswith(digits, start)]
    return any(_may_follow(component.table, base[:start]) for start in starts)


def _may_follow(table: str, before: str) -> bool:
    """Tell whether a base may go on with a number from a table. Elsewhere, equal digits are a coincidence."""
    if table == PLACES:
        return bool(_BEFORE_A_PLACE_IN_BASE.fullmatch(before))
    if table == _STANDARD_SUBDIVISIONS:
        return len(before) > 1 or before in _SUBDIVIDED_MAIN_CLASSES
    return len(before) >= dewey.DIGITS_BEFORE_POINT or before[0] in _MAIN_CLASSES_BY_LANGUAGE


def takes_place_of(component: Notation, before: str, unrecorded: str) -> bool:
    """Tell whether unrecorded digits stand where an absent component would, and so contradict it.

    In 599.0994 with the component T2--43, the 0994 is another place, so the record is wrong. In 843.914 with
    T1--05, the 914 is a literary period, which says nothing against the component.
    """
    digits = component_digits(component)
    if component.table == _STANDARD_SUBDIVISIONS and _is_rival_subdivision(digits, before, unrecorded):
        return True
    if component.table == PLACES and _is_a_place(before, unrecorded):
        return True
    if component.table == PLACES and _shows_miscounted(digits, before, unrecorded):
        return True
    return _nearly_ends_in(component, before, unrecorded)


def _is_rival_subdivision(digits: str, before: str, unrecorded: str) -> bool:
    if digits == "05":  # Serials give way to any other standard subdivision.
        return False
    # Periods in literature (8) and history (9) start with 0 too.
    return unrecorded.startswith("0") and before[:1] not in ("", "8", "9")


def _is_a_place(before: str, unrecorded: str) -> bool:
    if _JOINED_PLACE.search(before[-2:] + unrecorded):  # The 09 may be at the end of the base.
        return True
    return bool(_DIRECTLY_BEFORE_A_PLACE.match(before)) and not unrecorded.startswith("0")


def _shows_miscounted(place: str, before: str, unrecorded: str) -> bool:
    """Tell whether a place shows with one digit too many or one too few, as T2--43155 does in 707.114355."""
    if len(place) < _MIN_TELLING_PLACE:
        stretches = [unrecorded.lstrip("0")]
    else:
        # The place may overlap the digits before it, and other unrecorded digits may follow it.
        digits = before + unrecorded
        stretches = []
        for end in range(len(before) + 1, len(digits) + 1):
            stretches += [digits[:end][-length:] for length in (len(place) - 1, len(place) + 1)]
    return any(
        stretch and (stretch in _with_one_less(place) or place in _with_one_less(stretch))
        for stretch in stretches
    )


def _with_one_less(digits: str) -> set[str]:
    """Return all that is left when one digit is dropped: 431 gives 31, 41 and 43."""
    return {digits[:index] + digits[index + 1 :] for index in range(len(digits))}


def _nearly_ends_in(component: Notation, before: str, unrecorded: str) -> bool:
    """Tell whether the digits end in the component, or in a tail of it, but for one digit."""
    digits = component_digits(component)
    if component.table:
        length = len(digits)
        min_length = _MIN_TELLING_TAIL_IN_TABLE
    else:
        length = min(len(digits), len(unrecorded))
        min_length = _MIN_TELLING_TAIL
    if length < min_length:
        return False
    pairs = zip(digits[-length:], (before + unrecorded)[-length:], strict=False)
    differences = sum(expected != found for expected, found in pairs)
    return differences <= 1
