"""$0, $1, $5, $6 and $8, which mean the same in every field, and subfields that have no meaning."""

import re
from collections.abc import Iterable

from marc2rdf.mapping.description import Description
from marc2rdf.marc.links import Link, linkage_of, links_of
from marc2rdf.marc.record import Field, Subfield
from marc2rdf.rdf.iris import is_iri
from marc2rdf.rdf.terms import MC, Node, Term, integer, text

_STARTS_LIKE_URI = re.compile(
    r"(?:\(uri\))?\s*((?:[a-z][a-z0-9+.-]*://|(?:https?|urn|info):).*)", re.IGNORECASE
)


def describe_remaining(
    description: Description,
    node: Node,
    field: Field,
    remaining: Iterable[Subfield],
    link: Link | None = None,
) -> None:
    """Map what a field's own module has left. `link` picks one $8 of several to order the field by."""
    for code, written in remaining:
        value = written.strip()
        if not value:
            continue
        if code == "0":
            node.add(MC.authority, authority_term(value))
        elif code == "1":
            node.add(MC.realWorldObject, f"<{value}>" if is_iri(value) else text(value))
        elif code == "5":
            node.add(MC.institution, text(value))
        elif code == "6":
            node.add(MC.linkage, text(value))
            _pair_with_880(description, node, field)
        elif code == "8":
            node.add(MC.fieldLink, text(value))
            _order(node, link or next(iter(links_of(field)), None))
        else:
            node.add(MC.otherSubfield, text(f"${code}{value}" if code else value))


def authority_term(value: str) -> Term:
    """Give a $0 as an IRI where it is a valid one, and otherwise as text."""
    uri = _STARTS_LIKE_URI.fullmatch(value)
    return f"<{uri[1]}>" if uri and is_iri(uri[1]) else text(value)


def describe_880s(description: Description, tag: str) -> list[tuple[Node, Field]]:
    """Map the 880s that give a field in another script, also those that have no partner."""
    nodes = []
    for name, field in description.alternate_scripts(tag):
        node = description.field_node(name, field, MC.AlternateScript)
        for linkage in field.values("6"):
            node.add(MC.linkage, text(linkage))
        nodes.append((node, field))
    return nodes


def _pair_with_880(description: Description, node: Node, field: Field) -> None:
    tag, wanted = linkage_of(field)
    if tag == "880" and wanted:
        for name, _ in description.alternate_scripts(field.tag, wanted):
            node.add(MC.alternateScript, description.node(name, MC.AlternateScript).term)


def _order(node: Node, link: Link | None) -> None:
    if link is not None:
        node.add(MC.linkNumber, integer(link.number))
        if link.sequence is not None:
            node.add(MC.sequence, integer(link.sequence))
