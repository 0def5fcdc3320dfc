"""The subfields that tie fields together: $8 and $6.

$8 puts fields in a group, and may order them. Here two 085 explain the number in the 082:

    082 04$81$a599.0994
    085 ##$81.1$b599$z1$s09
    085 ##$81.2$b599.09$z2$s94

$6 pairs a field with the 880 that has the same text in another script:

    245 10$6880-01$aVoina i mir
    880 10$6245-01/(N$aВойна и мир
"""

import re
from typing import NamedTuple

from marc2rdf.marc.record import Field

# A $8, such as `1.2\c`. Eighteen digits always fit the 64-bit integers of a triple store.
_LINK = re.compile(
    r"""
    (?P<number> [0-9]{1,18} )
    (?: \. (?P<sequence> [0-9]{1,18} ) )?
    (?: \\ (?P<type> .* ) )?
    """,
    re.VERBOSE,
)
# The type of a link to an 883, which only says where a field came from.
_PROVENANCE = "p"
# The start of a $6, such as `880-01`. A script and a direction may follow.
_LINKAGE = re.compile(r"(?P<tag>[0-9]{3})-(?P<occurrence>[0-9]{1,9})")


class Link(NamedTuple):
    """A $8: the number of the group that a field is in, and the field's place there if that is stated."""

    number: int
    sequence: int | None


def links_of(field: Field) -> list[Link]:
    """Return the links in a field's $8, in their order.

    If a link number is repeated, its first link counts. Links that only record provenance are left out,
    and so are malformed ones, which the shapes report.
    """
    links: dict[int, Link] = {}
    for value in field.values("8"):
        match = _LINK.fullmatch(value)
        if match and match["type"] != _PROVENANCE:
            number = int(match["number"])
            sequence = int(match["sequence"]) if match["sequence"] else None
            links.setdefault(number, Link(number, sequence))
    return list(links.values())


def linkage_of(field: Field) -> tuple[str, int]:
    """Return the tag and the occurrence number in a field's $6: ("880", 1) for `$6880-01`.

    For a field without a well-formed $6, return ("", 0).
    """
    match = _LINKAGE.match(field.first("6"))
    if not match:
        return "", 0
    return match["tag"], int(match["occurrence"])
