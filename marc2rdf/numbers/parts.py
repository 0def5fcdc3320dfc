"""Which digits of a built Dewey number each of its components gave."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple, TypeAlias

from marc2rdf.numbers import building_rules as rules
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation

BASE, ADDED, JOINING, UNRECORDED, ABSENT, WITHIN_BASE = (
    "base",
    "added",
    "joining",
    "unrecorded",
    "absent",
    "within-base",
)
# They bound the search. Real numbers have up to about 25 digits and 5 components.
MAX_DIGITS, MAX_COMPONENTS, _MAX_STATES = 50, 8, 500


class Component(NamedTuple):
    """A number that a synthesis names."""

    number: Notation
    is_base: bool = False


class NumberPart(NamedTuple):
    """A stretch of a number's digits, or a component that has none."""

    digits: str
    role: str
    component: int | None = None
    """Which of the components it is, from 0."""


class Step(NamedTuple):
    """An addition: the number that it starts from, and the digits that it adds, each with its component or none."""

    base: Notation
    additions: list[tuple[str, int | None]]
    base_component: int = 0


_Placement: TypeAlias = tuple[float, tuple[NumberPart, ...]]


def place(number: str, components: Sequence[Component]) -> list[NumberPart]:
    """Find the plainest reading of a number's digits by components in any order. Past the bounds, none is placed."""
    lengths = [len(number), *(len(each.number.start) for each in components)]
    if number and max(lengths) <= MAX_DIGITS and len(components) <= MAX_COMPONENTS:
        with suppress(OverflowError):
            return _Search(number, components).plainest()
    return [NumberPart(number, UNRECORDED)] if number else []


def follow(number: str, steps: Sequence[Step]) -> list[NumberPart]:
    """Read a number by its steps. There are no parts if they do not spell it."""
    parts: list[NumberPart] = []
    at = 0
    for step in steps:
        added = "".join(digits for digits, _ in step.additions)
        fitting = (
            base
            for base in rules.base_forms(step.base)
            if number.ljust(len(base + added), "0").startswith(base + added)
        )
        base = next(fitting, None)
        if base is None or len(base) < at:
            return []
        parts.append(
            _between(number[at : len(base)])
            if parts
            else NumberPart(number[: len(base)], BASE, step.base_component)
        )
        at = len(base)
        for digits, component in step.additions:
            parts.append(
                NumberPart(number[at : at + len(digits)], JOINING if component is None else ADDED, component)
            )
            at = min(at + len(digits), len(number))
    return [part for part in (*parts, _between(number[at:])) if part.digits]


def displaced(parts: Sequence[NumberPart], components: Sequence[Component]) -> Iterator[tuple[int, int]]:
    """Give each absent component with the place of the part whose digits stand where its own would."""
    for part in parts:
        if part.role != ABSENT or part.component is None:
            continue
        component = components[part.component]
        gaps = (
            at
            for at, each in enumerate(parts)
            if each.role == UNRECORDED
            and rules.takes_place_of(
                component.number, "".join(earlier.digits for earlier in parts[:at]), each.digits
            )
        )
        # Without a base that begins it, no reading of the number holds.
        if (gap := 0 if component.is_base and parts[0].role != BASE else next(gaps, None)) is not None:
            yield part.component, gap


def _between(digits: str) -> NumberPart:
    return NumberPart(digits, UNRECORDED if digits.strip("0") else JOINING)


class _Search:
    """Goes from left to right, and remembers the plainest way on from each state."""

    def __init__(self, number: str, components: Sequence[Component]) -> None:
        self._number, self._components = number, components
        self._rest = cache(self._plainest_rest)

    def plainest(self) -> list[NumberPart]:
        everything = frozenset(range(len(self._components)))
        readings = []
        for cost, opening in self._openings():
            used = {part.component for part in opening}
            base = dewey.digits(self._components[opening[0].component or 0].number.start)
            more, rest = self._rest(sum(len(part.digits) for part in opening), everything - used, base, False)
            readings.append((cost + more, (*opening, *rest)))
        best = min(readings, key=lambda reading: reading[0], default=None) or self._rest(
            0, everything, "", False
        )
        return [part for part in best[1] if part.digits or part.role in (ABSENT, WITHIN_BASE)]

    def _openings(self) -> Iterator[_Placement]:
        """Give the ways in which a base begins the number. A longer one is a little plainer."""
        for at, (base, is_base) in enumerate(self._components):
            for form in rules.base_forms(base) if is_base else ():
                if form and self._number.startswith(form):
                    yield -len(form) / 100, (NumberPart(form, BASE, at),)
            for pattern, joiners in rules.PLACES_INSIDE if is_base else ():
                cut = re.fullmatch(pattern, dewey.digits(base.start))
                if cut and self._number.startswith(cut[1]):
                    yield from self._places_inside(at, cut[1], cut[2], joiners)

    def _places_inside(
        self, base: int, head: str, rest: str, joiners: tuple[str, ...]
    ) -> Iterator[_Placement]:
        for at, (component, _) in enumerate(self._components):
            for showing in rules.showings(component, head, False) if component.table == "2" else ():
                for joiner in joiners if not showing.joiner else ():
                    if self._number.startswith(head + showing.digits + joiner + rest):
                        parts = (
                            NumberPart(showing.digits, ADDED, at),
                            NumberPart(joiner, JOINING),
                            NumberPart(rest, BASE, base),
                        )
                        yield showing.cost, (NumberPart(head, BASE, base), *parts)

    def _plainest_rest(self, at: int, left: frozenset[int], base: str, follows_gap: bool) -> _Placement:
        if self._rest.cache_info().currsize > _MAX_STATES:
            raise OverflowError
        return min(self._readings(at, left, base, follows_gap), key=lambda reading: reading[0])

    def _readings(self, at: int, left: frozenset[int], base: str, follows_gap: bool) -> Iterator[_Placement]:
        number = self._number
        # Zeros may fill a number out to three places.
        may_fill = len(number) == 3 and at and not follows_gap
        if at == len(number) or (may_fill and not number[at:].strip("0")):
            ends = [self._without_digits(each, base) for each in sorted(left)]
            yield (
                sum(cost for cost, _ in ends),
                (NumberPart(number[at:], JOINING), *(part for _, part in ends)),
            )
            return
        for each in sorted(left) if at else ():
            yield from self._continuations(each, at, left, base, follows_gap)
        if follows_gap:
            yield float("inf"), ()
            return
        for end in range(at + 1, len(number) + 1):
            more, rest = self._rest(end, left, base, True)
            yield (
                rules.UNRECORDED_STRETCH + rules.UNRECORDED_DIGIT * (end - at) + more,
                (NumberPart(number[at:end], UNRECORDED), *rest),
            )

    def _continuations(
        self, each: int, at: int, left: frozenset[int], base: str, follows_gap: bool
    ) -> Iterator[_Placement]:
        component, is_base = self._components[each]
        # A base that does not begin the number does not show, and one that the base holds adds nothing.
        if is_base and (not base or rules.is_within(component, base)):
            return
        showings = rules.showings(component, self._number[:at], follows_gap)
        for joiner, digits, cost in (*showings, *rules.shortened(component)):
            if digits and self._number.startswith(joiner + digits, at):
                more, rest = self._rest(at + len(joiner + digits), left - {each}, base, False)
                # With anything less than a whole component after it, a shortened one may just be wrong.
                is_doubtful = any(part.digits and part.role != ADDED for part in rest[:2])
                if cost != rules.SHORTENED or not is_doubtful:
                    yield cost + more, (NumberPart(joiner, JOINING), NumberPart(digits, ADDED, each), *rest)

    def _without_digits(self, at: int, base: str) -> tuple[int, NumberPart]:
        component = self._components[at]
        if base and rules.is_within(component.number, base):
            return rules.WITHIN_BASE, NumberPart("", WITHIN_BASE, at)
        return rules.ABSENT * (1 + component.is_base), NumberPart("", ABSENT, at)
