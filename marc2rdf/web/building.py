"""The picture of a built number: which of its digits each step gave."""

from typing import NamedTuple

from marc2rdf.numbers import dewey
from marc2rdf.rdf.terms import BF, MC, RDFS
from marc2rdf.web.catalogue import Resource


class Part(NamedTuple):
    """A stretch of a built number's digits, or in the component style a component."""

    digits: str
    role: str
    sources: list[Resource]


class Picture(NamedTuple):
    """One synthesis, ready to draw."""

    number: str
    parts: list[Part]
    steps: list[Resource]
    """Empty in the component style, which claims no order."""
    fits: bool = True
    """Whether the steps spell the number."""


def picture(synthesis: Resource) -> Picture:
    """Lay out a synthesis."""
    analysed = synthesis.link(MC.analyses)
    number = analysed.text(RDFS.label) if analysed else ""
    steps = sorted(synthesis.links(MC.step), key=lambda step: step.text(MC.position).zfill(6))
    if not steps:
        components = sorted(synthesis.links(MC.component), key=lambda each: each.name)
        return Picture(number, [Part(each.name, _origin(each), [each]) for each in components], [])

    number = number or steps[-1].text(MC.result)
    bases = steps[0].links(MC.base)
    parts = [Part(_digits(bases[0].name) if bases else "", "Base number", bases)]
    for position, step in enumerate(steps, 1):
        sources = step.links(MC.addedFrom, MC.addedFromAddTable)
        added = dewey.digits("".join(step.texts(MC.facet)) + step.text(MC.addedDigits))
        role = f"Step {position}" + (f" · {_origin(sources[0])}" if sources else "")
        parts += [Part(added, role, sources)] if added else []
    fitted = _fitted(parts, _digits(number))
    if fitted is None:
        return Picture(number, parts, steps, fits=False)
    return Picture(number, fitted if "--" in number else _with_point(fitted), steps)


def _digits(label: str) -> str:
    return dewey.digits(label.rpartition("--")[2])


def _origin(number: Resource) -> str:
    if number.text(BF.tableSeq):
        return "Add table"
    return f"Table {table}" if (table := number.text(BF.table)) else "Schedules"


def _fitted(parts: list[Part], digits: str, at: int = 0) -> list[Part] | None:
    """Give each part its digits of the number. Final zeros may have been dropped, or added as filler."""
    if not parts:
        return [Part(digits[at:], "Not analysed", [])] if digits[at:] else []
    written = parts[0].digits
    stem = written.rstrip("0")
    longest = max(len(written), 3 - at)
    lengths = sorted(
        range(max(len(stem), 1), longest + 1), key=lambda n: -n if len(parts) == 1 else abs(n - len(written))
    )
    for length in lengths:
        own = stem.ljust(length, "0")
        if digits.startswith(own, at) and (rest := _fitted(parts[1:], digits, at + length)) is not None:
            return [parts[0]._replace(digits=own), *rest]
    return None


def _with_point(parts: list[Part]) -> list[Part]:
    pointed, seen = [], 0
    for part in parts:
        cut = 3 - seen
        has_point = 0 <= cut < len(part.digits)
        pointed.append(
            part._replace(digits=f"{part.digits[:cut]}.{part.digits[cut:]}") if has_point else part
        )
        seen += len(part.digits)
    return pointed
