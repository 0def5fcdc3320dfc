"""The agencies, offices and stems that SuDoc numbers share, as a SKOS hierarchy.

The number `A 13.28:F 6` brings three concepts, each of them `skos:broader` than the next:

    <class/sudocs/agency/A>         Agriculture
    <class/sudocs/office/A%2013>    Forest Service
    <class/sudocs/A%2013.28%3A>     the stem, which is the number's `mc:class`

A body within an office, such as the FBI, is one more concept between the office and the stem.

They belong to no record. A run collects the stems of its records, and writes the hierarchy once.

SKOS browsers insist on a label for every concept. So a concept whose name is not known has its symbol as its
`skos:prefLabel`. Whatever shows names must pass over a label that equals the `skos:notation`.
"""

from collections.abc import Collection, Iterable, Mapping

from marc2rdf.mapping.concept_schemes import describe_schemes
from marc2rdf.numbers.offices import DivisionKind, OfficeName, divisions_above, symbol_of_stem
from marc2rdf.numbers.schemes import SUDOCS, Scheme
from marc2rdf.numbers.series_runs import SeriesRuns
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import MC, RDF, SKOS, Node, serialize_nodes

_SCHEME = Scheme(SUDOCS)


def stem_iri(iris: Iris, stem: str) -> str:
    """Return the IRI of a stem, which is the class of the numbers that have that stem."""
    iri, _ = iris.class_(_SCHEME, stem)
    return iri


def scheme_iri(iris: Iris) -> str:
    """Return the IRI of the concept scheme that the hierarchy is in."""
    return iris.scheme(_SCHEME)


def hierarchy(
    stems: Iterable[str], iris: Iris, names: Mapping[str, OfficeName], with_records: Collection[str] = ()
) -> str:
    """Return N-Triples that describe some stems, their offices and agencies, and the scheme.

    `names` is the table that `office_table` returns. A stem that has no office stands directly under its
    agency, and text without an agency is left out. Without stems, the result is empty.

    `with_records` has the terms of the stems that a Classification record describes. The record's caption is
    such a stem's label, so it gets none here.
    """
    scheme = Node(scheme_iri(iris))
    runs = SeriesRuns(names)
    body_nodes: dict[tuple[DivisionKind, str], Node] = {}
    stem_nodes = []
    for stem in sorted(stems):
        parent = None
        for kind, symbol in divisions_above(stem, runs):
            if (kind, symbol) not in body_nodes:
                body = _division(iris.shelf_division(kind, symbol), symbol, scheme, parent)
                _add_names(body, names.get(symbol) or OfficeName(symbol))
                body_nodes[kind, symbol] = body
            parent = body_nodes[kind, symbol]
        if parent:
            stem_node = _division(stem_iri(iris, stem), stem, scheme, parent)
            if stem_node.term not in with_records:
                _add_names(stem_node, names.get(symbol_of_stem(stem)) or OfficeName(stem))
            stem_nodes.append(stem_node)
    if not stem_nodes:
        return ""
    triples, _ = serialize_nodes([scheme, *body_nodes.values(), *stem_nodes])
    return describe_schemes(iris, _SCHEME).triples + triples


def _division(iri: str, symbol: str, scheme: Node, parent: Node | None) -> Node:
    """Return the node of an agency, an office or a stem. Without a parent it becomes a top concept."""
    node = Node(iri)
    node.add(RDF.type, SKOS.Concept)
    node.add(RDF.type, MC.ShelfDivision)
    node.add_text(SKOS.notation, symbol)
    node.add(SKOS.inScheme, scheme.term)
    if parent:
        node.add(SKOS.broader, parent.term)
    else:
        node.add(SKOS.topConceptOf, scheme.term)
        scheme.add(SKOS.hasTopConcept, node.term)
    return node


def _add_names(node: Node, names: OfficeName) -> None:
    node.add_text(SKOS.prefLabel, names.name, "en")
    for other_name in names.other_names:
        node.add_text(SKOS.altLabel, other_name, "en")
    if names.authority:
        node.add(SKOS.closeMatch, f"<{names.authority}>")
