"""What the pages need only for data that version 1.0 converted.

Version 1.0 stored the components of a built number, but not its parts, which say what digits each
component gave. For such a number the parts are worked out when the page is made.
"""

from marc2rdf.numbers import dewey, parts
from marc2rdf.numbers.notation import Notation
from marc2rdf.rdf.terms import BF, MC
from marc2rdf.web.resources import Resource


def work_out_parts(number: str, components: list[Resource]) -> list[parts.NumberPart]:
    """Return the parts of a number, such as `599.0994`, whose synthesis was stored without any.

    Each part names its component by a position in `components`. If there are no digits to share out, the
    components are merely listed.
    """
    _table, _, number_in_table = number.rpartition("--")
    placed = parts.place(dewey.digits(number_in_table), [_as_component(node) for node in components])
    if placed:
        return placed
    return [
        parts.NumberPart(digits="", role=parts.ADDED, component=position)
        for position in range(len(components))
    ]


def _as_component(node: Resource) -> parts.Component:
    notation = Notation(node.text(BF.classificationPortion), table=node.text(BF.table))
    return parts.Component(number=notation, is_base=node.is_object_of(MC.base))
