import re

import rdflib
from rdflib import DCTERMS, RDFS, SKOS

from marc2rdf.files import packaged
from marc2rdf.rdf.terms import MC
from tests.release.format_1 import FORMAT_1
from tests.release.generated import ontology, terms
from tests.support.needs import EXAMPLES, ROOT
from tests.support.running import converted, graph_of, lines

RARE = (
    lines("001 1", "085 ##$b500$f0$v1$w2$t3$0a$1b$6880-01$9c", "880 ##$6085-01$b500")
    + lines("008 960101aaabaaaa", "153 ##$a1", "686 3#$a2$5DLC$tX$b1$tY$b3")
    + lines("001 2", "082 04$a100", "085 ##$b200")
)


def used_in(graph):
    iris = {node for triple in graph for node in triple if isinstance(node, rdflib.URIRef)}
    return {iri.removeprefix(MC.iri) for iri in iris if iri.startswith(MC.iri)}


def test_the_mapper_writes_exactly_the_ontologys_terms():
    assert used_in(graph_of(converted([EXAMPLES, RARE]).triples)) == set(terms())


def test_the_source_the_shapes_and_the_queries_use_no_other_term():
    files = [*packaged.shape_files(), *packaged.query_files(), *(ROOT / "marc2rdf").rglob("*.py")]
    text = " ".join(path.read_text("utf-8") for path in [*files, *(ROOT / "marc2rdf").rglob("*.html")])
    assert set(re.findall(r"\b(?:mc:|MC\.)(\w+)", text)) - {"iri"} <= set(terms())


def test_every_term_is_explained_in_both_languages_and_placed_in_marc():
    graph = ontology()
    for term in (rdflib.URIRef(MC.iri + name) for name in terms()):
        for predicate in (RDFS.label, SKOS.definition):
            assert sorted(text.language for text in graph.objects(term, predicate)) == ["en", "fr"], term
        assert graph.value(term, DCTERMS.source), term


def test_every_term_since_format_1_is_needed_by_a_question_or_a_shape():
    old = used_in(rdflib.Graph().parse(FORMAT_1 / "graph.ttl")) | {"institution", "optional", "otherSubfield"}
    text = " ".join(path.read_text("utf-8") for path in [*packaged.shape_files(), *packaged.query_files()])
    assert set(terms()) - old <= set(re.findall(r"\bmc:(\w+)", text))
