"""The subfields that tie fields together: $8 and $6."""

import re
from typing import NamedTuple

from marc2rdf.marc.record import Field

_LINK = re.compile(r"([0-9]{1,18})(?:\.([0-9]{1,18}))?(?:\\(.*))?")
_LINKAGE = re.compile(r"([0-9]{3})-([0-9]{1,9})")


class Link(NamedTuple):
    """A $8: the group that a field is in, and its place there."""

    number: int
    sequence: int | None


def links_of(field: Field) -> list[Link]:
    """List a field's links, one for each link number, without those that only record provenance."""
    links: dict[int, Link] = {}
    for value in field.values("8"):
        if (found := _LINK.fullmatch(value)) and found[3] != "p":
            links.setdefault(int(found[1]), Link(int(found[1]), int(found[2]) if found[2] else None))
    return list(links.values())


def linkage_of(field: Field) -> tuple[str, int]:
    """Give the tag and the occurrence number in a field's $6, or an empty tag."""
    found = _LINKAGE.match(field.first("6"))
    return (found[1], int(found[2])) if found else ("", 0)
