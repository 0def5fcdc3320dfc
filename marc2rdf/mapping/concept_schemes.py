"""An edition of a scheme, and a table in it, as SKOS concept schemes.

    <class/ddc/23/> a skos:ConceptScheme ;
        skos:prefLabel "Dewey Decimal Classification, edition 23"@en ;
        dcterms:description "The classes that this catalogue describes in ..."@en ;
        bf:source classSchemes:ddc .

Many records share these triples, so they are kept apart from a record's own, and a run writes them once.
"""

from functools import lru_cache
from typing import NamedTuple

from marc2rdf.mapping.description import scheme_code_term
from marc2rdf.numbers.schemes import SUDOCS, Scheme
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, DCTERMS, RDF, SKOS, Node, serialize_nodes


class ConceptSchemes(NamedTuple):
    """The concept schemes that a class is in."""

    iris: tuple[str, ...]
    """The IRI of the edition and then, for a class in a table, that of the table."""
    triples: str


@lru_cache(maxsize=256)
def describe_schemes(
    iris: Iris, scheme: Scheme, table: str = "", title: str = "", language: str = ""
) -> ConceptSchemes:
    """Describe an edition and, if `table` is given, that table. `title` is 084 $b, in `language`."""
    name = _name(iris, scheme)
    edition = Node(iris.scheme(scheme))
    edition.add(RDF.type, SKOS.ConceptScheme)
    edition.add_text(SKOS.prefLabel, name, "en")
    edition.add_text(DCTERMS.description, _description(scheme, name), "en")
    edition.add_text(DCTERMS.title, title, language)
    edition.add(BF.source, scheme_code_term(scheme.code))
    nodes = {iris.scheme(scheme): edition}

    if table:
        table_node = Node(iris.scheme(scheme, table))
        table_node.add(RDF.type, SKOS.ConceptScheme)
        table_name = f"{name}, table {table}"
        table_node.add_text(SKOS.prefLabel, table_name, "en")
        table_node.add_text(DCTERMS.description, _description(scheme, table_name), "en")
        table_node.add(DCTERMS.isPartOf, edition.term)
        nodes[iris.scheme(scheme, table)] = table_node

    triples, _ = serialize_nodes(nodes.values())
    return ConceptSchemes(iris=tuple(nodes), triples=triples)


def _description(scheme: Scheme, name: str) -> str:
    """Return a sentence about a concept scheme. SkoHub builds no pages for a scheme without one."""
    if scheme.code == SUDOCS:
        return (
            "The agencies, offices and series of the United States government under which this catalogue's "
            "documents are shelved."
        )
    return f"The classes that this catalogue describes in {name}."


def _name(iris: Iris, scheme: Scheme) -> str:
    """Return the preferred label of an edition.

    Under dewey.info's IRIs all translations of an edition share a concept scheme. SKOS allows that scheme
    only one preferred label in English, so the label leaves the language out.
    """
    other_translation = scheme._replace(language="x")
    if iris.scheme(other_translation) == iris.scheme(scheme):
        return scheme._replace(language="").name
    return scheme.name
