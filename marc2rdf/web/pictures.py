"""The picture of a built number: its stretches, each with its role and its component."""

from typing import NamedTuple

from marc2rdf.numbers import dewey, parts
from marc2rdf.numbers.notation import Notation
from marc2rdf.rdf.terms import BF, DCTERMS, MC, PROV, RDF, RDFS
from marc2rdf.web.catalogue import Resource

_ROLES = {
    parts.BASE: "Base number",
    parts.JOINING: "Joining digits",
    parts.UNRECORDED: "Not recorded",
    parts.ABSENT: "Does not show",
    parts.WITHIN_BASE: "Within the base",
}
_COLOURS = 5


class Stretch(NamedTuple):
    """A part, ready to draw."""

    digits: str
    role: str
    component: Resource | None
    colour: str


class Picture(NamedTuple):
    """One synthesis, ready to draw."""

    number: str
    stretches: list[Stretch]
    steps: list[Resource]
    """Empty where the record only lists components."""


def picture(synthesis: Resource) -> Picture:
    """Lay out a synthesis."""
    steps = sorted(synthesis.links(MC.step), key=_position)
    stored = sorted(synthesis.subjects(PROV.wasDerivedFrom), key=_position)
    analysed = (stored[0].link(DCTERMS.isPartOf) if stored else None) or synthesis.link(MC.analyses)
    number = analysed.text(RDFS.label) if analysed else steps[-1].text(MC.result) if steps else ""
    placed = [(each.text(RDF.value), each.text(MC.partRole), each.link(DCTERMS.source)) for each in stored]
    placed = placed or _placed_now(number, synthesis)
    colours = {
        each: str(at % _COLOURS) for at, each in enumerate(dict.fromkeys(c for _, _, c in placed if c))
    }
    stretches, seen = [], 0
    for digits, role, component in placed:
        has_point = "--" not in number and 0 <= 3 - seen < len(digits)
        shown = f"{digits[: 3 - seen]}.{digits[3 - seen :]}" if has_point else digits
        words = _ROLES.get(role) or (_origin(component) if component else role)
        stretches.append(
            Stretch(shown, words, component, colours[component] if component and digits else "rest")
        )
        seen += len(digits)
    return Picture(number, stretches, steps)


def _placed_now(number: str, synthesis: Resource) -> list[tuple[str, str, Resource | None]]:
    """Place the components of a synthesis that was stored without its parts, or just list them."""
    nodes = synthesis.links(MC.component)
    components = [
        parts.Component(
            Notation(each.text(BF.classificationPortion), table=each.text(BF.table)),
            any(each.subjects(MC.base)),
        )
        for each in nodes
    ]
    placed = parts.place(dewey.digits(number.rpartition("--")[2]), components)
    listed: list[tuple[str, str, Resource | None]] = [("", parts.ADDED, each) for each in nodes]
    return [(digits, role, None if at is None else nodes[at]) for digits, role, at in placed] or listed


def _position(node: Resource) -> str:
    return node.text(MC.position).zfill(6)


def _origin(number: Resource) -> str:
    if number.text(BF.tableSeq):
        return "From an add table"
    return f"From Table {table}" if (table := number.text(BF.table)) else "From the schedules"
