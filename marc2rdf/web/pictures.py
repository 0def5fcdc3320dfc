"""The picture of a built number, which shows in colour what digits each component gave.

The picture of 599.0994 has three stretches:

    599   Base number     599 Mammals
    .09   From Table 1    T1--09
    94    From Table 2    T2--94 Australia

The parts themselves are worked out during conversion, and the question `number-parts` lists them. This
module adds the wording, the colours and the decimal point. `templates/macros/built_numbers.html` draws them.
"""

from typing import NamedTuple

from marc2rdf.numbers import parts
from marc2rdf.rdf.terms import BF, DCTERMS, MC, PROV, RDF, RDFS
from marc2rdf.web import compat
from marc2rdf.web.resources import Resource

# An added part is not here, because it is labelled by where its component comes from.
_ROLE_LABELS = {
    parts.BASE: "Base number",
    parts.JOINING: "Joining digits",
    parts.UNRECORDED: "Not recorded",
    parts.ABSENT: "Does not show",
    parts.WITHIN_BASE: "Within the base",
}
# The style sheet has the classes part-0 to part-4, and the grey part-rest.
_COLOUR_COUNT = 5
_GREY = "rest"
_DIGITS_BEFORE_POINT = 3
# Positions are text, and are padded to this many digits so that they sort as numbers.
_POSITION_WIDTH = 6


class Stretch(NamedTuple):
    """One part of a built number, ready to draw."""

    digits: str
    """The digits, with the decimal point if it falls here. A component that does not show has none."""
    label: str
    component: Resource | None
    colour: str


class Picture(NamedTuple):
    """One synthesis, ready to draw."""

    number: str
    stretches: list[Stretch]
    steps: list[Resource]
    """The steps in building order. There are none where the record only lists components."""

    @property
    def table_prefix(self) -> str:
        """The `T2--` of a number in a table, which belongs to no stretch."""
        table, separator, _digits = self.number.partition("--")
        return table + separator if separator else ""


class _Part(NamedTuple):
    digits: str
    role: str
    component: Resource | None


def picture_of(synthesis: Resource) -> Picture:
    """Return the picture of a synthesis, which is the 085s or 765s that build one number."""
    steps = sorted(synthesis.links(MC.step), key=_position)
    part_nodes = sorted(synthesis.subjects(PROV.wasDerivedFrom), key=_position)
    number = _built_number(synthesis, part_nodes, steps)
    number_parts = [_stored_part(node) for node in part_nodes]
    if not number_parts:
        number_parts = _worked_out_parts(synthesis, number)
    return Picture(number=number, stretches=_stretches(number, number_parts), steps=steps)


def _position(node: Resource) -> str:
    return node.text(MC.position).zfill(_POSITION_WIDTH)


def _built_number(synthesis: Resource, part_nodes: list[Resource], steps: list[Resource]) -> str:
    """Return the number that the parts divide, or else the number analysed, or else the last result."""
    divided_number = part_nodes[0].link(DCTERMS.isPartOf) if part_nodes else None
    number = divided_number or synthesis.link(MC.analyses)
    if number:
        return number.text(RDFS.label)
    return steps[-1].text(MC.result) if steps else ""


def _stored_part(node: Resource) -> _Part:
    return _Part(
        digits=node.text(RDF.value), role=node.text(MC.partRole), component=node.link(DCTERMS.source)
    )


def _worked_out_parts(synthesis: Resource, number: str) -> list[_Part]:
    components = synthesis.links(MC.component)
    number_parts = []
    for part in compat.work_out_parts(number, components):
        component = None if part.component is None else components[part.component]
        number_parts.append(_Part(digits=part.digits, role=part.role, component=component))
    return number_parts


def _stretches(number: str, number_parts: list[_Part]) -> list[Stretch]:
    colours = _colours_by_component(number_parts)
    is_in_table = "--" in number  # Such a number has no decimal point.
    stretches = []
    digits_before = 0
    for part in number_parts:
        digits = part.digits if is_in_table else _with_point(part.digits, digits_before)
        colour = colours[part.component] if part.component and part.digits else _GREY
        stretches.append(Stretch(digits=digits, label=_label(part), component=part.component, colour=colour))
        digits_before += len(part.digits)
    return stretches


def _colours_by_component(number_parts: list[_Part]) -> dict[Resource, str]:
    """Return a colour for each component. A base that another component cuts in two keeps one colour."""
    components = dict.fromkeys(part.component for part in number_parts if part.component)
    return {component: str(position % _COLOUR_COUNT) for position, component in enumerate(components)}


def _with_point(digits: str, digits_before: int) -> str:
    """Return a part's digits, with the decimal point if it falls before or among them."""
    point = _DIGITS_BEFORE_POINT - digits_before
    if 0 <= point < len(digits):
        return f"{digits[:point]}.{digits[point:]}"
    return digits


def _label(part: _Part) -> str:
    if part.role in _ROLE_LABELS:
        return _ROLE_LABELS[part.role]
    if part.component is None:
        return part.role
    if part.component.text(BF.tableSeq):
        return "From an add table"
    table = part.component.text(BF.table)
    return f"From Table {table}" if table else "From the schedules"
