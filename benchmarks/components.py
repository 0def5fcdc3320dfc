"""How well components are placed: on real syntheses, and on copies with one digit changed."""

import random
from pathlib import Path

import marc2rdf
from benchmarks.measuring import heading, row
from marc2rdf.numbers import dewey, parts

_SYNTHESES = """
    PREFIX mc: <https://w3id.org/marc2rdf/ns#>
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    SELECT ?synthesis ?number ?kind ?component WHERE {
        ?synthesis mc:analyses/rdfs:label ?number ; mc:componentField ?field .
        ?field ?kind ?node FILTER (?kind IN (mc:base, mc:addedFrom)) ?node rdfs:label ?component
    } ORDER BY ?synthesis ?field"""
_COPIES = 10

Synthesis = tuple[str, list[parts.Component]]


def accuracy(files: list[Path]) -> None:
    """Print the share of syntheses with every digit explained, and with a warning."""
    real: dict[object, Synthesis] = {}
    for each in marc2rdf.query(_SYNTHESES, files, listener=marc2rdf.Listener()):
        if number := dewey.parse(str(each["component"])):
            _, components = real.setdefault(each["synthesis"], (dewey.digits(str(each["number"])), []))
            components.append(parts.Component(number, str(each["kind"]).endswith("base")))
    chance = random.Random(1)
    sound = [each for each in real.values() if _verdict(each) == (True, False)]
    heading("syntheses", "count", "every digit explained", "with a warning")
    for name, sample in {
        "real": [*real.values()],
        "falsified": [_falsified(each, chance) for each in sound * _COPIES],
    }.items():
        shares = (sum(column) / len(sample) for column in zip(*map(_verdict, sample), strict=True))
        row(name, f"{len(sample):,}", *(f"{share:.1%}" for share in shares))


def _verdict(synthesis: Synthesis) -> tuple[bool, bool]:
    placed = parts.place(*synthesis)
    has_warning = any(True for _ in parts.displaced(placed, synthesis[1]))
    return all(part.role != parts.UNRECORDED for part in placed), has_warning


def _falsified(synthesis: Synthesis, chance: random.Random) -> Synthesis:
    """Change a digit of the number, or one that a component shows in it."""
    number, components = synthesis

    def changed(digits: str, places: int) -> str:
        at = len(digits) - 1 - chance.randrange(places)
        return digits[:at] + chance.choice("0123456789".replace(digits[at], "")) + digits[at + 1 :]

    shown = [part for part in parts.place(number, components) if part.role == parts.ADDED]
    if not shown or chance.random() < 0.5:
        return changed(number, len(number)), components
    part, components = chance.choice(shown), list(components)
    at = part.component or 0
    own = components[at].number
    digits = changed(dewey.digits(own.start) if own.table else dewey.significant(own.start), len(part.digits))
    components[at] = components[at]._replace(number=dewey.from_digits(digits, own.table))
    return number, components
