"""$0, $1, $5, $6 and $8, which mean the same in every field, and subfields that have no meaning.

A field's own module maps the subfields that it knows, and hands the others to `describe_remaining`:

    $0(DLC)n 1     mc:authority "(DLC)n 1"
    $1urn:x:y      mc:realWorldObject <urn:x:y>
    $5DLC          mc:institution "DLC"
    $6880-01       mc:linkage "880-01" ; mc:alternateScript <123#880-1>
    $81.2          mc:fieldLink "1.2" ; mc:linkNumber 1 ; mc:sequence 2
    $9local        mc:otherSubfield "$9local"
"""

import re
from collections.abc import Iterable

from marc2rdf.mapping.description import Description, typed
from marc2rdf.mapping.nodes import field_node
from marc2rdf.marc.links import Link, linkage_of, links_of
from marc2rdf.marc.record import Field, Subfield
from marc2rdf.rdf.iris import is_iri
from marc2rdf.rdf.terms import MC, Node, Term, integer, text

_URI_IN_SUBFIELD_0 = re.compile(
    r"""
    (?:\(uri\))? \s*                # older records put "(uri)" first
    (?P<uri>
        (?: [a-z][a-z0-9+.-]*://    # any scheme with //
          | (?:https?|urn|info):    # or a usual one without
        ) .*
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)


def describe_remaining(
    description: Description,
    node: Node,
    field: Field,
    remaining: Iterable[Subfield],
    link: Link | None = None,
) -> None:
    """Map the subfields that a field's own module has left, so that no value is lost.

    `node` is the field's node. A field may have several $8s, but its node has only one link number and
    sequence number: those of `link` if it is given, and otherwise those of the first $8.
    """
    for code, written in remaining:
        value = written.strip()
        if not value:
            continue
        if code in ("0", "1"):
            describe_authority(node, code, value)
        elif code == "5":
            node.add(MC.institution, text(value))
        elif code == "6":
            node.add(MC.linkage, text(value))
            _link_to_880s(description, node, field)
        elif code == "8":
            node.add(MC.fieldLink, text(value))
            _describe_link(node, link or next(iter(links_of(field)), None))
        else:
            node.add(MC.otherSubfield, text(f"${code}{value}" if code else value))


def describe_authority(node: Node, code: str, value: str) -> None:
    """Map a $0 or a $1: as an IRI if its trimmed value is a valid one, and otherwise as text."""
    if code == "0":
        node.add(MC.authority, authority_iri(value) or text(value))
    else:
        node.add(MC.realWorldObject, f"<{value}>" if is_iri(value) else text(value))


def authority_iri(value: str) -> Term | None:
    """Return the IRI in a $0, or None if it holds a control number or an invalid IRI."""
    match = _URI_IN_SUBFIELD_0.fullmatch(value)
    if match and is_iri(match["uri"]):
        return f"<{match['uri']}>"
    return None


def describe_880s(description: Description, tag: str) -> list[tuple[Node, Field]]:
    """Map the 880s that give a tag in another script, and return each with its node.

    An 880 is mapped even if no field links to it.
    """
    described = []
    for name, field in description.alternate_scripts(tag):
        node = field_node(description, name, field, MC.AlternateScript)
        for linkage in field.values("6"):
            node.add(MC.linkage, text(linkage))
        described.append((node, field))
    return described


def _link_to_880s(description: Description, node: Node, field: Field) -> None:
    linked_tag, occurrence = linkage_of(field)
    if linked_tag != "880" or occurrence == 0:  # The occurrence number 00 means "no partner".
        return
    for name, _ in description.alternate_scripts(field.tag, occurrence):
        alternate = description.node(name, typed(MC.AlternateScript))
        node.add(MC.alternateScript, alternate.term)


def _describe_link(node: Node, link: Link | None) -> None:
    if link is None:
        return
    node.add(MC.linkNumber, integer(link.number))
    if link.sequence is not None:
        node.add(MC.sequence, integer(link.sequence))
