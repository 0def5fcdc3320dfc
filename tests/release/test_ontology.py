"""The ontology has exactly the terms that marc2rdf uses, and explains them all."""

import re

import rdflib
from rdflib import DCTERMS, OWL, RDFS, SKOS

import marc2rdf
from marc2rdf.files import packaged
from marc2rdf.rdf.terms import MC
from tests.release.format_1 import FORMAT_1
from tests.release.generated import ontology, terms
from tests.support.bibframe import catalogue, work
from tests.support.needs import EXAMPLES, ROOT
from tests.support.running import converted, graph_of, lines

ONTOLOGY_IRI = rdflib.URIRef(MC.iri.removesuffix("#"))
# These need the terms that the example records do not.
UNUSUAL_RECORDS = (
    lines("001 1", "085 ##$b500$f0$v1$w2$t3$0a$1b$6880-01$9c", "880 ##$6085-01$b500")
    + lines("008 960101aaabaaaa", "153 ##$a1", "686 3#$a2$5DLC$tX$b1$tY$b3")
    + lines("001 2", "003 DLC", "082 04$a100", "085 ##$b200")
)
# Version 1.0 had these terms, but its frozen graph does not use them.
UNUSUAL_OLD_TERMS = {"institution", "optional", "otherSubfield"}


def terms_in_graph(graph):
    nodes = {*graph.subjects(), *graph.predicates(), *graph.objects()}
    iris = [node for node in nodes if isinstance(node, rdflib.URIRef)]
    return {iri.removeprefix(MC.iri) for iri in iris if iri.startswith(MC.iri)}


def terms_in_files(paths):
    """Return the names that are written as `mc:stem`, or in Python as `MC.stem`."""
    text = " ".join(path.read_text("utf-8") for path in paths)
    return set(re.findall(r"\b(?:mc:|MC\.)(\w+)", text)) - {"iri"}  # MC.iri is the namespace itself.


def shapes_and_queries():
    return [*packaged.shape_files(), *packaged.query_files()]


def test_the_mapper_writes_exactly_the_ontologys_terms():
    graph = graph_of(converted([EXAMPLES, UNUSUAL_RECORDS, catalogue(work("w", "A 1:"))]).triples)
    assert terms_in_graph(graph) == set(terms())


def test_the_code_the_shapes_and_the_queries_use_no_other_term():
    package = ROOT / "marc2rdf"
    paths = [*shapes_and_queries(), *package.rglob("*.py"), *package.rglob("*.html")]
    assert terms_in_files(paths) <= set(terms())


def test_every_term_is_explained_in_both_languages_and_placed_in_marc():
    graph = ontology()
    for name in terms():
        term = rdflib.URIRef(MC.iri + name)
        for predicate in (RDFS.label, SKOS.definition):
            languages = sorted(text.language for text in graph.objects(term, predicate))
            assert languages == ["en", "fr"], name
        assert graph.value(term, DCTERMS.source), name


def test_every_term_names_the_ontology_that_defines_it():
    defined = set(ontology().subjects(RDFS.isDefinedBy, ONTOLOGY_IRI))
    lacking = [name for name in terms() if rdflib.URIRef(MC.iri + name) not in defined]
    assert lacking == [], f"add 'rdfs:isDefinedBy <{ONTOLOGY_IRI}>' to these terms"


def test_the_ontology_has_the_version_of_the_release():
    version = ".".join(marc2rdf.__version__.split(".")[:2])
    graph = ontology()
    assert str(graph.value(ONTOLOGY_IRI, OWL.versionInfo)) == version
    assert graph.value(ONTOLOGY_IRI, OWL.versionIRI) == rdflib.URIRef(f"{ONTOLOGY_IRI}/{version}")


def test_every_term_since_format_1_is_needed_by_a_question_a_shape_or_an_update():
    old_terms = terms_in_graph(rdflib.Graph().parse(FORMAT_1 / "graph.ttl")) | UNUSUAL_OLD_TERMS
    new_terms = set(terms()) - old_terms
    assert new_terms <= terms_in_files([*shapes_and_queries(), *(ROOT / "marc2rdf" / "updates").glob("*.py")])
