"""What holds for every graph, however faulty its records."""

import itertools

import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import RDF, SKOS

from tests.support import records
from tests.support.running import converted, graph_of, term
from tests.support.strategies import CODES, faulty_records


def lost_values(tag, codes, indicator="0"):
    tokens = [f"{7101 + 2 * at}" for at in range(len(codes))]
    field = f"{tag} {indicator}#" + "".join(f"${c}{t}" for c, t in zip(codes, tokens, strict=True))
    context, leader = (
        (["001 x"], records.BOOK) if tag < "100" else (["084 0#$addc", "153 ##$a500"], records.CLASS)
    )
    triples = converted(records.record(*context, field, leader=leader)).triples.decode().splitlines()
    kept = " ".join(line.split(" ", 2)[2] for line in triples if f"<{term('mc:marc')}>" not in line)
    return [token for token in tokens if token not in kept]


@pytest.mark.parametrize("tag", CODES)
@given(data=st.data())
def test_no_value_is_lost_even_without_the_printed_field(tag, data):
    codes = data.draw(st.lists(st.sampled_from(CODES[tag] + "e9"), min_size=1, max_size=9))
    assert lost_values(tag, codes, data.draw(st.sampled_from("#0123"))) == []


@pytest.mark.parametrize("tag", CODES)
def test_no_value_is_lost_in_any_order_of_a_few_subfields(tag):
    letters = [code for code in CODES[tag] if code.isalpha()]
    orders = [*itertools.product(letters, repeat=3), *itertools.product("atyz", repeat=4)]
    assert [codes for codes in orders if lost_values(tag, codes)] == []


@given(faulty_records)
def test_every_subject_belongs_to_one_record(drawn):
    result = converted(drawn)
    graph = graph_of(result.triples)
    owners = {each for kind in (term("bf:Work"), SKOS.Concept) for each in graph.subjects(RDF.type, kind)}
    shared = {
        each
        for kind in (SKOS.ConceptScheme, term("mc:ShelfDivision"))
        for each in graph.subjects(RDF.type, kind)
    }
    owners -= shared
    assert len(graph) == result.triples.count(b"\n") == result.summary.triples
    assert len(owners) == result.summary.converted
    assert not any(isinstance(node, rdflib.BNode) for node in graph.all_nodes())
    for subject in set(graph.subjects()) - owners - shared:
        (owner,) = graph.objects(subject, term("mc:about"))
        assert owner in owners
    assert len(list(graph.objects(None, term("mc:marc")))) == result.summary.fields.total()


def assert_skos_integrity(graph):
    broader = SKOS.broader | SKOS.broadMatch
    for subject in set(graph.subjects(SKOS.prefLabel)):
        preferred = list(graph.objects(subject, SKOS.prefLabel))
        assert len({label.language for label in preferred}) == len(preferred)
        assert set(preferred).isdisjoint(graph.objects(subject, SKOS.altLabel))
    for one, other in graph.subject_objects(SKOS.relatedMatch):
        assert (one, broader * "*", other) not in graph
        assert (other, broader * "*", one) not in graph
    for concept in graph.subjects(RDF.type, SKOS.Concept):
        assert (concept, RDF.type, SKOS.ConceptScheme) not in graph
        assert (concept, broader * "+", concept) not in graph


@given(faulty_records, st.sampled_from([None, "dewey.info"]))
def test_skos_integrity(drawn, class_iri):
    assert_skos_integrity(graph_of(converted(drawn, class_iri=class_iri).triples))


@pytest.mark.parametrize("class_iri", [None, "dewey.info"])
def test_skos_integrity_of_real_schemes(real_data, class_iri):
    graph = graph_of(converted(real_data / "classification", class_iri=class_iri).triples)
    assert len(set(graph.subjects(RDF.type, SKOS.Concept))) > 40
    assert_skos_integrity(graph)
