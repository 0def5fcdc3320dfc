"""The agencies, offices and stems that SuDoc numbers share, as a SKOS hierarchy."""

from collections.abc import Iterable, Mapping

from marc2rdf.mapping.classes import describe_scheme
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import OfficeName
from marc2rdf.numbers.schemes import SUDOCS, Scheme
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import MC, RDF, SKOS, Node, ntriples

_SCHEME = Scheme(SUDOCS)


def stem_iri(iris: Iris, stem: str) -> str:
    """Name a stem, which is the class of its numbers."""
    return iris.class_(_SCHEME, stem)[0]


def hierarchy(stems: Iterable[str], iris: Iris, bodies: Mapping[str, OfficeName]) -> str:
    """Describe some stems and all that is above them, as N-Triples."""
    scheme, above, nodes = Node(iris.scheme(_SCHEME)), dict[str, Node](), list[Node]()
    for stem in sorted(stems):
        parent = None
        for kind, symbol in (("agency", sudoc.agency_of(stem)), ("office", sudoc.office_of(stem))):
            if symbol and symbol not in above:
                above[symbol] = _division(
                    iris.shelf_division(kind, symbol), symbol, bodies.get(symbol), scheme, parent
                )
            parent = above.get(symbol, parent)
        nodes.append(_division(stem_iri(iris, stem), stem, None, scheme, parent))
    if not nodes:
        return ""
    return describe_scheme(iris, _SCHEME, "", "", "")[1] + ntriples([scheme, *above.values(), *nodes])[0]


def _division(iri: str, symbol: str, body: OfficeName | None, scheme: Node, parent: Node | None) -> Node:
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
    if body:
        node.add_text(SKOS.prefLabel, body.name, "en")
    if body and body.authority:
        node.add(SKOS.closeMatch, f"<{body.authority}>")
    return node
