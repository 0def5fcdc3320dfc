"""Cutting a built Dewey number into parts, where the record gives the steps that built it.

346.04695016 was built in two steps:

    to 346.046     add 95
    to 346.04695   add the facet indicator 0, and 16

So its parts are 346046 (base), 95 (added), 0 (joining) and 16 (added). No search is needed, because each
step's base says where its digits begin.
"""

from collections.abc import Sequence
from typing import NamedTuple

from marc2rdf.numbers.building_rules import base_forms
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.parts import ADDED, BASE, JOINING, UNRECORDED, NumberPart


class AddedDigits(NamedTuple):
    """Digits that a step adds."""

    digits: str
    component: int | None
    """The index of the component that gave them, or None for a facet indicator."""


class Step(NamedTuple):
    """One addition: the number that it starts from, and what it adds."""

    base: Notation
    added: list[AddedDigits]
    base_component: int
    """The index of the component that is the base of the whole number."""


def follow(number: str, steps: Sequence[Step]) -> list[NumberPart]:
    """Return the parts of a number, given as bare digits, or no parts if the steps do not spell it."""
    if not steps:
        return []
    parts: list[NumberPart] = []
    position = 0
    for step in steps:
        base = _fitting_base(number, step)
        if base is None or len(base) < position:
            return []
        if parts:
            parts.append(_unexplained(number[position : len(base)]))
        else:
            parts.append(NumberPart(number[: len(base)], BASE, step.base_component))
        position = len(base)

        for added in step.added:
            end = position + len(added.digits)
            role = JOINING if added.component is None else ADDED
            parts.append(NumberPart(number[position:end], role, added.component))
            position = min(end, len(number))
    parts.append(_unexplained(number[position:]))
    return [part for part in parts if part.digits]


def _fitting_base(number: str, step: Step) -> str | None:
    """Return the form of a step's base, with or without fillers, whose result begins the number."""
    added_digits = "".join(added.digits for added in step.added)
    for base in base_forms(step.base):
        result = base + added_digits
        # A number is written without the final zeros that a step may have added.
        if number.ljust(len(result), "0").startswith(result):
            return base
    return None


def _unexplained(digits: str) -> NumberPart:
    """Return the part for digits that no step adds. Zeros alone only join or fill."""
    return NumberPart(digits, UNRECORDED if digits.strip("0") else JOINING)
