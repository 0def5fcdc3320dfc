"""Which digits of a built Dewey number each of its components gave, where only the components are known.

The German National Library lists a number's components in no order, and without the digits that join them.
For 720.94405 it gives the base 720, T1--05 and T2--44. `place` finds the parts

    72     base      720 without its filler zero
    09     joining
    44     added     T2--44
    05     added     T1--05

It does so by a search. A reading starts with a base, and goes on from left to right. At each position either
an unused component shows, in one of the ways that `building_rules` allows, or some digits are left
unrecorded. Every choice has a cost, and so has every component that is left over. The cheapest reading wins.
The one above costs 1, for the joining 09. To leave 09 unrecorded would cost 20.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from marc2rdf.numbers import building_rules as rules
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation

# The roles of a part, as the graph has them in `mc:partRole`.
BASE = "base"
ADDED = "added"
JOINING = "joining"
UNRECORDED = "unrecorded"  # Digits that no component accounts for.
ABSENT = "absent"  # A component that does not show in the number.
WITHIN_BASE = "within-base"  # A component that the base holds already.

# These bound the search. Real numbers have up to about 25 digits and 5 components.
MAX_DIGITS = 50
MAX_COMPONENTS = 8
_MAX_STATES = 500


class Component(NamedTuple):
    """A number that a synthesis names."""

    number: Notation
    is_base: bool = False


class NumberPart(NamedTuple):
    """A stretch of a number's digits, or a component that has no digits in the number."""

    digits: str
    role: str
    component: int | None = None
    """The index of the part's component, if it has one."""


def place(number: str, components: Sequence[Component]) -> list[NumberPart]:
    """Return the parts of a number, given as bare digits, by the cheapest reading.

    The parts spell the whole number, and are followed by the components that do not show in it. If the search
    would pass its bounds, the whole number is one unrecorded part.
    """
    if not number:
        return []
    unplaced = [NumberPart(number, UNRECORDED)]
    if len(number) > MAX_DIGITS or len(components) > MAX_COMPONENTS:
        return unplaced
    if any(len(component.number.start) > MAX_DIGITS for component in components):
        return unplaced
    try:
        return _Search(number, components).cheapest_parts()
    except _SearchTooLongError:
        return unplaced


def displaced(parts: Sequence[NumberPart], components: Sequence[Component]) -> Iterator[tuple[int, int]]:
    """Yield the index of each component that the number contradicts, and the index of the part that does.

    A component that is merely absent is no contradiction. Other digits must stand where its own would, as
    the 0994 of 599.0994 does for T2--43.
    """
    for part in parts:
        if part.role == ABSENT and part.component is not None:
            rival = _part_in_place_of(components[part.component], parts)
            if rival is not None:
                yield part.component, rival


def _part_in_place_of(component: Component, parts: Sequence[NumberPart]) -> int | None:
    # Without a base that begins it, no reading of the number holds.
    if component.is_base and parts[0].role != BASE:
        return 0
    before = ""
    for index, part in enumerate(parts):
        if part.role == UNRECORDED and rules.takes_place_of(component.number, before, part.digits):
            return index
        before += part.digits
    return None


class _SearchTooLongError(Exception):
    """The search has passed `_MAX_STATES`."""


class _Reading(NamedTuple):
    """Some parts in a row, and the sum of their costs."""

    cost: float
    parts: tuple[NumberPart, ...]


class _State(NamedTuple):
    """How far a reading has come. The cheapest way to finish it depends on nothing else."""

    position: int
    """How many of the number's digits have been read."""
    unused: frozenset[int]
    """The indexes of the components that have not shown yet."""
    base: str
    """The digits of the base that begins the number, or an empty string if no base does."""
    follows_gap: bool = False
    """Whether the last digits were left unrecorded."""


_IMPOSSIBLE = _Reading(math.inf, ())


def _cheapest(readings: Iterable[_Reading]) -> _Reading:
    """Return the reading with the lowest cost. Of several, the first wins."""
    return min(readings, key=lambda reading: reading.cost)


class _Search:
    """The search for the cheapest reading of one number. It works out each state only once."""

    def __init__(self, number: str, components: Sequence[Component]) -> None:
        self._number = number
        self._components = components
        self._finishes: dict[_State, _Reading] = {}

    def cheapest_parts(self) -> list[NumberPart]:
        """Return the parts of the cheapest reading, which starts with a base if any base fits."""
        all_components = frozenset(range(len(self._components)))
        readings = []
        for base, opening in self._openings():
            state = _State(
                position=sum(len(part.digits) for part in opening.parts),
                unused=all_components - {part.component for part in opening.parts},
                base=dewey.digits(base.start),
            )
            finish = self._cheapest_finish(state)
            readings.append(_Reading(opening.cost + finish.cost, opening.parts + finish.parts))
        if not readings:
            readings.append(self._cheapest_finish(_State(position=0, unused=all_components, base="")))
        return [
            part for part in _cheapest(readings).parts if part.digits or part.role in (ABSENT, WITHIN_BASE)
        ]

    def _openings(self) -> Iterator[tuple[Notation, _Reading]]:
        """Yield each way in which a base begins the number, with that base."""
        for index, component in enumerate(self._components):
            if not component.is_base:
                continue
            base = component.number
            for form in rules.base_forms(base):
                if form and self._number.startswith(form):
                    # A longer base is a little cheaper, by so little that it only breaks ties.
                    yield base, _Reading(-len(form) / 100, (NumberPart(form, BASE, index),))
            for rule in rules.SPLIT_BASES:
                match = re.fullmatch(rule.head_and_tail, dewey.digits(base.start))
                if match and self._number.startswith(match[1]):
                    head = NumberPart(match[1], BASE, index)
                    tail = NumberPart(match[2], BASE, index)
                    for opening in self._openings_around_a_place(head, tail, rule.joiners):
                        yield base, opening

    def _openings_around_a_place(
        self, head: NumberPart, tail: NumberPart, joiners: tuple[str, ...]
    ) -> Iterator[_Reading]:
        """Yield each way in which a place stands between the head and the tail of a base."""
        for index, component in enumerate(self._components):
            if component.number.table != rules.PLACES:
                continue
            for showing in rules.showings(component.number, head.digits, follows_gap=False):
                if showing.joiner:  # The place follows the head directly.
                    continue
                for joiner in joiners:
                    if self._number.startswith(head.digits + showing.digits + joiner + tail.digits):
                        place_part = NumberPart(showing.digits, ADDED, index)
                        yield _Reading(showing.cost, (head, place_part, NumberPart(joiner, JOINING), tail))

    def _cheapest_finish(self, state: _State) -> _Reading:
        """Return the cheapest reading of the digits that are left in a state."""
        if state not in self._finishes:
            if len(self._finishes) > _MAX_STATES:
                raise _SearchTooLongError
            if self._is_at_end(state):
                self._finishes[state] = self._ending(state)
            else:
                self._finishes[state] = _cheapest(self._possible_finishes(state))
        return self._finishes[state]

    def _is_at_end(self, state: _State) -> bool:
        """Tell whether no digits are left, or only the zeros that fill a number out to three places."""
        digits_left = self._number[state.position :]
        if not digits_left:
            return True
        may_have_fillers = len(self._number) == dewey.DIGITS_BEFORE_POINT
        return (
            may_have_fillers and state.position > 0 and not state.follows_gap and not digits_left.strip("0")
        )

    def _ending(self, state: _State) -> _Reading:
        """Return the filler zeros, if there are any, and a part without digits for each unused component."""
        cost = 0
        parts = [NumberPart(self._number[state.position :], JOINING)]
        for index in sorted(state.unused):
            component = self._components[index]
            if state.base and rules.is_within(component.number, state.base):
                cost += rules.COST_WITHIN_BASE
                parts.append(NumberPart("", WITHIN_BASE, index))
            else:
                cost += rules.COST_ABSENT_BASE if component.is_base else rules.COST_ABSENT
                parts.append(NumberPart("", ABSENT, index))
        return _Reading(cost, tuple(parts))

    def _possible_finishes(self, state: _State) -> Iterator[_Reading]:
        """Yield the cheapest finish for each thing that can come next: a component, or unrecorded digits."""
        if state.position > 0:  # Only a base can begin a number.
            for index in sorted(state.unused):
                yield from self._finishes_with_component(index, state)
        if state.follows_gap:  # Two gaps in a row are one longer gap, which is tried too.
            yield _IMPOSSIBLE
            return
        for end in range(state.position + 1, len(self._number) + 1):
            gap = NumberPart(self._number[state.position : end], UNRECORDED)
            cost = rules.COST_UNRECORDED_STRETCH + rules.COST_UNRECORDED_DIGIT * len(gap.digits)
            finish = self._cheapest_finish(_State(end, state.unused, state.base, follows_gap=True))
            yield _Reading(cost + finish.cost, (gap, *finish.parts))

    def _finishes_with_component(self, index: int, state: _State) -> Iterator[_Reading]:
        """Yield the cheapest finish for each way in which one component can come next."""
        component = self._components[index]
        # A second base shows only after a first, and only if the first does not hold it already.
        if component.is_base and (not state.base or rules.is_within(component.number, state.base)):
            return
        before = self._number[: state.position]
        showings = [
            *rules.showings(component.number, before, state.follows_gap),
            *rules.shortened_showings(component.number),
        ]
        for showing in showings:
            shown = showing.joiner + showing.digits
            if not showing.digits or not self._number.startswith(shown, state.position):
                continue
            next_state = _State(state.position + len(shown), state.unused - {index}, state.base)
            finish = self._cheapest_finish(next_state)
            # Unless a component or the end comes straight after it, a shortened component may just be wrong.
            if showing.cost == rules.COST_SHORTENED and _starts_without_component(finish):
                continue
            parts = (NumberPart(showing.joiner, JOINING), NumberPart(showing.digits, ADDED, index))
            yield _Reading(showing.cost + finish.cost, parts + finish.parts)


def _starts_without_component(reading: _Reading) -> bool:
    """Tell whether a reading starts with joining or unrecorded digits."""
    # Two parts are looked at, because a component always comes after a joining part, which may be empty.
    return any(part.digits and part.role != ADDED for part in reading.parts[:2])
