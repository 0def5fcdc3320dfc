"""The suite `components`: how well marc2rdf finds the components of built Dewey numbers in their digits.

It measures accuracy, not time. Real syntheses should have every digit explained and get no warning. Copies
of them with one digit changed should not pass as sound.
"""

import random
import string
from pathlib import Path
from typing import NamedTuple

import marc2rdf
from benchmarks.measuring import print_heading, print_row
from marc2rdf.numbers import dewey, parts

_COMPONENTS_QUERY = """
    PREFIX mc: <https://w3id.org/marc2rdf/ns#>
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    SELECT ?synthesis ?number ?kind ?component WHERE {
        ?synthesis mc:analyses/rdfs:label ?number ; mc:componentField ?field .
        ?field ?kind ?node FILTER (?kind IN (mc:base, mc:addedFrom)) ?node rdfs:label ?component
    } ORDER BY ?synthesis ?field"""
_FALSIFIED_COPIES = 10


class _Synthesis(NamedTuple):
    """The digits of a built number, and the components that its record lists."""

    digits: str
    components: list[parts.Component]

    def placed_parts(self) -> list[parts.NumberPart]:
        return parts.place(self.digits, self.components)

    def is_fully_explained(self) -> bool:
        return all(part.role != parts.UNRECORDED for part in self.placed_parts())

    def has_warning(self) -> bool:
        return bool(list(parts.displaced(self.placed_parts(), self.components)))


def accuracy(files: list[Path]) -> None:
    """Print the share of syntheses with every digit explained, and the share with a warning."""
    real = _syntheses_in(files)
    sound = [
        synthesis for synthesis in real if synthesis.is_fully_explained() and not synthesis.has_warning()
    ]
    rng = random.Random(1)
    falsified = [_falsify(synthesis, rng) for synthesis in sound * _FALSIFIED_COPIES]
    print_heading("syntheses", "count", "every digit explained", "with a warning")
    _print_shares("real", real)
    _print_shares("falsified", falsified)


def _syntheses_in(files: list[Path]) -> list[_Synthesis]:
    synthesis_by_iri: dict[object, _Synthesis] = {}
    for row in marc2rdf.query(_COMPONENTS_QUERY, files, listener=marc2rdf.Listener()):
        component_number = dewey.parse(str(row["component"]))
        if not component_number:
            continue
        if row["synthesis"] not in synthesis_by_iri:
            synthesis_by_iri[row["synthesis"]] = _Synthesis(dewey.digits(str(row["number"])), components=[])
        is_base = str(row["kind"]).endswith("base")
        synthesis_by_iri[row["synthesis"]].components.append(parts.Component(component_number, is_base))
    return list(synthesis_by_iri.values())


def _print_shares(label: str, sample: list[_Synthesis]) -> None:
    if not sample:
        print_row(label, 0, "", "")
        return
    explained = sum(synthesis.is_fully_explained() for synthesis in sample)
    warned = sum(synthesis.has_warning() for synthesis in sample)
    print_row(label, f"{len(sample):,}", f"{explained / len(sample):.1%}", f"{warned / len(sample):.1%}")


def _falsify(synthesis: _Synthesis, rng: random.Random) -> _Synthesis:
    """Change one digit: with even odds, in the built number or in a component that shows in the number."""
    added_parts = [part for part in synthesis.placed_parts() if part.role == parts.ADDED]
    if not added_parts or rng.random() < 0.5:
        return synthesis._replace(digits=_change_digit(synthesis.digits, len(synthesis.digits), rng))

    part = rng.choice(added_parts)
    index = part.component or 0
    components = list(synthesis.components)
    number = components[index].number
    digits = dewey.digits(number.start) if number.table else dewey.significant(number.start)
    # Only the last digits of a component may show in the built number, so the change must be among them.
    wrong_digits = _change_digit(digits, len(part.digits), rng)
    components[index] = components[index]._replace(number=dewey.from_digits(wrong_digits, number.table))
    return synthesis._replace(components=components)


def _change_digit(digits: str, among_last: int, rng: random.Random) -> str:
    position = len(digits) - 1 - rng.randrange(among_last)
    other_digit = rng.choice(string.digits.replace(digits[position], ""))
    return digits[:position] + other_digit + digits[position + 1 :]
