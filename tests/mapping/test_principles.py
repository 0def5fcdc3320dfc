"""What holds for every graph, however faulty its records."""

import itertools

import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib import RDF, SKOS
from rdflib.paths import OneOrMore, ZeroOrMore

from tests.support import records
from tests.support.running import converted, graph_of, term
from tests.support.strategies import CODES, faulty_records


def lost_values(tag, codes, indicator="0"):
    """Convert a field with a different value in each subfield, and return those that only `mc:marc` has."""
    # Odd numbers, because a final zero would be dropped from a Dewey number.
    tokens = [str(7101 + 2 * index) for index in range(len(codes))]
    subfields = "".join(f"${code}{token}" for code, token in zip(codes, tokens, strict=True))
    field = f"{tag} {indicator}#{subfields}"
    if tag in ("085", "086"):
        record = records.record("001 x", field, leader=records.BOOK)
    else:
        record = records.record("084 0#$addc", "153 ##$a500", field, leader=records.CLASS)

    printed_field = f"<{term('mc:marc')}>"
    kept = ""
    for line in converted(record).triples.decode().splitlines():
        _, predicate, value = line.split(" ", 2)
        if predicate != printed_field:
            kept += value
    return [token for token in tokens if token not in kept]


def subjects_of_type(graph, *types):
    return {subject for subject, rdf_type in graph.subject_objects(RDF.type) if rdf_type in types}


@pytest.mark.parametrize("tag", CODES)
@given(data=st.data())
def test_no_value_is_lost_even_without_the_printed_field(tag, data):
    codes = data.draw(st.lists(st.sampled_from(CODES[tag] + "e9"), min_size=1, max_size=9))
    indicator = data.draw(st.sampled_from("#0123"))
    assert lost_values(tag, codes, indicator) == []


@pytest.mark.parametrize("tag", CODES)
def test_no_value_is_lost_in_any_order_of_a_few_subfields(tag):
    letters = [code for code in CODES[tag] if code.isalpha()]
    orders = [*itertools.product(letters, repeat=3), *itertools.product("atyz", repeat=4)]
    assert [codes for codes in orders if lost_values(tag, codes)] == []


@given(faulty_records)
def test_every_subject_belongs_to_one_record(drawn):
    result = converted(drawn)
    graph = graph_of(result.triples)
    shared = subjects_of_type(graph, SKOS.ConceptScheme, term("mc:ShelfDivision"))
    owners = subjects_of_type(graph, term("bf:Work"), SKOS.Concept) - shared

    assert len(owners) == result.summary.converted
    assert not any(isinstance(node, rdflib.BNode) for node in graph.all_nodes())
    for subject in set(graph.subjects()) - owners - shared:
        (owner,) = graph.objects(subject, term("mc:about"))
        assert owner in owners


@given(faulty_records)
def test_every_triple_and_field_is_written_once_and_counted(drawn):
    result = converted(drawn)
    graph = graph_of(result.triples)

    assert result.triples.count(b"\n") == len(graph)
    assert result.summary.triples == len(graph)
    assert result.summary.fields.total() == len(list(graph.objects(None, term("mc:marc"))))


def assert_skos_integrity(graph):
    broader = SKOS.broader | SKOS.broadMatch
    # There is one preferred label a language, and it is not also an alternative label.
    for subject in set(graph.subjects(SKOS.prefLabel)):
        preferred = list(graph.objects(subject, SKOS.prefLabel))
        assert len({label.language for label in preferred}) == len(preferred)
        assert set(preferred).isdisjoint(graph.objects(subject, SKOS.altLabel))
    # Of two related concepts, neither is above the other.
    for concept, related in graph.subject_objects(SKOS.relatedMatch):
        assert (concept, broader * ZeroOrMore, related) not in graph
        assert (related, broader * ZeroOrMore, concept) not in graph
    # A concept is not a scheme, and is not above itself.
    for concept in graph.subjects(RDF.type, SKOS.Concept):
        assert (concept, RDF.type, SKOS.ConceptScheme) not in graph
        assert (concept, broader * OneOrMore, concept) not in graph


@given(faulty_records, st.sampled_from([None, "dewey.info"]))
def test_faulty_records_keep_the_integrity_conditions_of_skos(drawn, class_iri):
    assert_skos_integrity(graph_of(converted(drawn, class_iri=class_iri).triples))


@pytest.mark.parametrize("class_iri", [None, "dewey.info"])
def test_real_schemes_keep_the_integrity_conditions_of_skos(real_data, class_iri):
    graph = graph_of(converted(real_data / "classification", class_iri=class_iri).triples)
    assert len(set(graph.subjects(RDF.type, SKOS.Concept))) > 40
    assert_skos_integrity(graph)
