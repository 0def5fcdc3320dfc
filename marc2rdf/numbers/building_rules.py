"""The general rules by which a component shows in a Dewey number. They need no schedule.

Each way to show has a cost, and the reading with the lowest sum is the plainest.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation

WHOLE, JOINED, WITHIN_BASE, OVERLAP, TAIL, SHORTENED, ABSENT = 0, 1, 1, 2, 4, 6, 8
UNRECORDED_STRETCH, UNRECORDED_DIGIT = 14, 3

# By table, the digits that may join a number to what stands before it. The schedules are "".
JOINERS = {
    "1": ("0", "00", "000"),  # 620 and T1--05 give 620.005.
    "2": ("09", "009", "0009", "0"),  # 362.7 and T2--43 give 362.70943.
    "5": ("089", "0089", "00089", "004", "0"),
    "6": ("0175", "00175", "03", "0"),
    "": ("0",),
}
_OTHER_JOINERS = ("0", "00")
# Where the schedules say to add "the numbers following": a table, the digits that go, and after which digits.
FOLLOWING = (
    ("1", "08[0-9]?|09|0", ""),  # 305.908 and T1--0871 give 305.9081.
    ("2", "4", "0[67]|19|708|759"),  # 759 and T2--43 give 759.3.
    ("2", "43|36", "936"),
    ("3C", "3", "7|8"),  # 791.436 and T3C--358 give 791.43658.
    ("6", "[0-9]", "0[358]"),
)
# Where a place goes inside a base: the base's head and rest, and the digits that follow the place.
PLACES_INSIDE = (
    (r"(34[2-9])(0.*)", ("",)),  # 342.023 and T2--43 give 342.43023.
    (r"(9[3-9].*?)(0.*)", ("", "0")),  # 943.07 and T2--434126 give 943.412607.
    (r"(91[3-9].*?)(0.*)", ("",)),
    (r"(91)0(.+)", ("0", "00")),  # 910.014 gives 914.343220014, and 910.3 gives 914.3003.
    (r"(32[48].*?)(0.*)", ("",)),  # Parties and legislatures.
)
_DIRECTLY_BEFORE_A_PLACE = re.compile("9|34[2-9]|32[4578]|378|759|708|0[67]")
_SHORTEST_TELLING_TAIL = 3


class Showing(NamedTuple):
    """A way in which a component may stand in a number."""

    joiner: str
    digits: str
    cost: int


def own_digits(component: Notation) -> str:
    """Give the digits that a component can bring. In the schedules, final zeros only fill it out."""
    is_in_table = component.table or component.sequence
    return dewey.digits(component.start) if is_in_table else dewey.significant(component.start)


def base_forms(base: Notation) -> Iterator[str]:
    """Give a base as it is written, and then without its filler zeros: 540 and T1--024 give 540.24."""
    written = dewey.digits(base.start)
    yield written
    while not base.table and 1 < len(written) <= 3 and written.endswith("0"):
        yield (written := written[:-1])


def showings(component: Notation, before: str, follows_gap: bool) -> Iterator[Showing]:
    """Give the ways in which a component may follow some digits. After unrecorded ones, little would be chance."""
    own = own_digits(component)
    for joiner in ("", *JOINERS.get(component.table, _OTHER_JOINERS)):
        yield Showing(joiner, own, JOINED if joiner else WHOLE)
    for cut in range(1, len(own)):
        if follows_gap and len(own) - cut < _SHORTEST_TELLING_TAIL:
            break
        # Its first digits may be there already: 943 and T2--43356 give 943.356.
        if before.endswith(own[:cut]) and not follows_gap:
            yield Showing("", own[cut:], OVERLAP)
        # A number from the schedules may give only its tail: 331.881 and 671 give 331.88171.
        if not component.table:
            yield from (Showing(joiner, own[cut:], TAIL + len(joiner)) for joiner in ("", "0"))
        elif any(
            table == component.table and re.fullmatch(gone, own[:cut]) and re.match(start, before)
            for table, gone, start in FOLLOWING
        ):
            yield Showing("", own[cut:], TAIL)


def shortened(component: Notation) -> Iterator[Showing]:
    """Give a place or a period cut short, as when the number says Germany and the component says Bavaria."""
    own = own_digits(component)
    for length in range({"1": 3, "2": 2}.get(component.table, len(own)), len(own)):
        yield from (
            Showing(joiner, own[:length], SHORTENED) for joiner in ("", *JOINERS[component.table][:2])
        )


def is_within(component: Notation, base: str) -> bool:
    """Tell whether a base holds a component already, as 610.724 does T1--0724 and 610."""
    own = own_digits(component)
    return own in base[1:] if component.table else base.startswith(own)


def takes_place_of(component: Notation, before: str, unrecorded: str) -> bool:
    """Tell whether unrecorded digits stand where an absent component would, and not for something else."""
    own = own_digits(component)
    # 05 gives way to any other standard subdivision, and periods in literature and history start with 0 too.
    if component.table == "1" and unrecorded.startswith("0") and own != "05" and before[:1] not in "89":
        return True
    is_a_place = re.search("09[13-9]", before[-2:] + unrecorded) or (
        _DIRECTLY_BEFORE_A_PLACE.match(before) and unrecorded[0] != "0"
    )
    if component.table == "2" and is_a_place:
        return True
    # Otherwise the digits must end in it, or in a tail of it, but for one digit.
    length = len(own) if component.table else min(len(own), len(unrecorded))
    ending = (before + unrecorded)[-length:]
    return (
        length >= (2 if component.table else _SHORTEST_TELLING_TAIL)
        and sum(a != b for a, b in zip(own[-length:], ending, strict=False)) <= 1
    )
