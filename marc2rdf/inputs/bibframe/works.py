"""Which works of a catalogue are records, and which instances and items belong to them.

A description also mentions other works: its series, its earlier title, its edition in print. They are typed
`bf:Work` too, but they stand where MARC has a 490 or a 776, and are no records.
"""

import re
from collections.abc import Iterator

from marc2rdf.inputs.bibframe.graph import GraphNode
from marc2rdf.rdf.bibframe import DESCRIBING_PROPERTIES, LC_ONTOLOGIES, is_minted_beside
from marc2rdf.rdf.terms import BF, MC, Term

# The Library of Congress's converter names what it makes from one field by the tag and the field's place.
_MADE_FROM_A_FIELD = re.compile(r"#[A-Za-z]+\d{3}-\d+$")  # w1#Work776-43, w1#Instance856-36
_SECONDARY_INSTANCE = f"<{LC_ONTOLOGIES}bflc/SecondaryInstance>"
# These lead to a work from its own description.
_LINKS_FROM_ITS_PARTS = (BF.instanceOf, BF.adminMetadataFor)


def is_record(work: GraphNode) -> bool:
    """Return whether a file describes a work in its own right.

    A work with administrative metadata is a record, and so is one that no other description leads to. A work
    that another leads to needs an IRI and a classification of its own, as when two documents cite each other.
    """
    if BF.Hub in work.types:
        return False
    if work.values(BF.adminMetadata):
        return True
    if _is_related_work(work):
        return _has_own_iri(work) and bool(work.values(BF.classification))
    if any(map(work.values, DESCRIBING_PROPERTIES)):
        return True
    return any(instance.values(BF.classification) for instance in instances_of(work))


def is_converted(work: GraphNode) -> bool:
    """Return whether the run's RDF has marc2rdf's own triples about a work, so that nothing need be derived."""
    linked_nodes = [work, *work.nodes(BF.classification)]
    predicates = [predicate for node in linked_nodes for _, predicate, _ in node.links_here]
    return MC.about in predicates or MC.number in predicates


def is_superseded(work: GraphNode) -> bool:
    """Return whether a later file describes the same work."""
    return any(
        version.file > work.file and is_record(version) for version in work.graph.versions_of(work.term)
    )


def instances_of(work: GraphNode) -> list[GraphNode]:
    """Return a work's instances, with those last that only stand for an online copy or a supplement."""
    instances = _linked(work, BF.hasInstance, BF.instanceOf)
    return sorted(instances, key=lambda instance: (_is_secondary(instance), instance.iri))


def items_of(instances: list[GraphNode]) -> list[GraphNode]:
    """Return the items of some instances."""
    items = []
    for instance in instances:
        items += _linked(instance, BF.hasItem, BF.itemOf)
    return items


def described_with(work: GraphNode) -> list[GraphNode]:
    """Return a work, and those of its instances and items that are described and not just named."""
    instances = instances_of(work)
    parts = instances + items_of(instances)
    return [work, *(part for part in parts if part.types)]


def subjects_in_description(work: GraphNode) -> Iterator[Term]:
    """Yield every subject that a work's file has only for the sake of that work, blank nodes included."""
    pending = [node for node in described_with(work) if node.file == work.file]
    seen = {node.term for node in pending}
    while pending:
        node = pending.pop()
        yield node.term
        for values in node.properties.values():
            for value in values:
                if value not in seen and (value.startswith("_:") or is_minted_beside(work.term, value)):
                    seen.add(value)
                    pending.append(GraphNode(work.graph, value, work.file))


def _is_related_work(work: GraphNode) -> bool:
    for _, predicate, file in work.links_here:
        is_relationship = predicate.startswith(f"<{LC_ONTOLOGIES}") and predicate not in _LINKS_FROM_ITS_PARTS
        if is_relationship and file == work.file:
            return True
    return False


def _has_own_iri(work: GraphNode) -> bool:
    """Return whether a work has an IRI, other than one such as `w1#Work490-7` beside another's `w1#Work`."""
    document, _, fragment = work.iri.partition("#")
    is_beside_another = fragment not in ("", "Work") and bool(work.graph.versions_of(f"<{document}#Work>"))
    return bool(work.iri) and not is_beside_another


def _linked(node: GraphNode, predicate: Term, inverse: Term) -> list[GraphNode]:
    """Return the nodes that are linked to a node in either direction, since catalogues state one or both."""
    by_term = {linked.term: linked for linked in node.nodes(predicate) + node.referrers(inverse)}
    return list(by_term.values())


def _is_secondary(instance: GraphNode) -> bool:
    return _SECONDARY_INSTANCE in instance.types or bool(_MADE_FROM_A_FIELD.search(instance.iri))
