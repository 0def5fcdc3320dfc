import itertools

import pytest
from pyoxigraph import RdfFormat, Store

from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.ntriples import split_line, subject_of, triples_in
from marc2rdf.rdf.records import RecordKind, record_filter, record_kind_in
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, RDFS, SKOS, text


@pytest.mark.parametrize("ending", ["", "\n"])
@pytest.mark.parametrize("value", ["<urn:c>", "_:b1", '"a . b ."', '"two words"@en'])
def test_a_line_splits_into_its_three_terms(value, ending):
    line = f"<urn:a> <urn:b> {value} .{ending}"
    assert split_line(line) == ("<urn:a>", "<urn:b>", value)
    assert subject_of(line) == "<urn:a>"


def test_only_a_line_feed_ends_a_line():
    title = text("one\u2028two\x85three")
    assert list(triples_in(f"<urn:a> <urn:b> {title} .\n")) == [("<urn:a>", "<urn:b>", title)]


def test_an_index_finds_values_and_subjects_in_the_order_given():
    graph = TripleIndex(
        [("<urn:b>", RDFS.label, '"x"'), ("<urn:a>", RDFS.label, '"y"'), ("<urn:a>", RDFS.label, '"x"')]
    )
    assert graph.objects("<urn:a>", RDFS.label) == ['"y"', '"x"']
    assert graph.text("<urn:a>", RDFS.label) == "y"
    assert graph.subjects(RDFS.label, '"x"') == ["<urn:b>", "<urn:a>"]
    assert graph.all_subjects() == ["<urn:b>", "<urn:a>"]
    assert graph.first("<urn:a>", RDF.type) is None


def test_a_division_of_the_shelf_is_a_record_only_with_a_source():
    division = [("<urn:a>", RDF.type, SKOS.Concept), ("<urn:a>", RDF.type, MC.ShelfDivision)]
    source = ("<urn:a>", BF.source, "<urn:sudocs>")
    assert record_kind_in(TripleIndex(division), "<urn:a>") is None
    assert record_kind_in(TripleIndex([*division, source]), "<urn:a>") is RecordKind.CLASS


def test_python_and_sparql_agree_on_what_is_a_record():
    statements = [f"{RDF.type} {kind}" for kind in (BF.Work, SKOS.Concept, MC.ShelfDivision)]
    statements.append(f"{BF.source} <urn:scheme>")
    statements.append(f'{DCTERMS.identifier} "1"')
    ntriples = ""
    for number, choices in enumerate(itertools.product([False, True], repeat=len(statements))):
        for statement in [f'{RDFS.label} "x"', *itertools.compress(statements, choices)]:
            ntriples += f"<urn:{number}> {statement} .\n"
    graph = TripleIndex.from_ntriples(ntriples)
    store = Store()
    store.load(ntriples, RdfFormat.N_TRIPLES)

    in_python = {subject for subject in graph.all_subjects() if record_kind_in(graph, subject)}
    in_sparql = {str(row[0]) for row in store.query(f"SELECT ?s {{ ?s ?p ?o {record_filter('?s')} }}")}

    assert len(in_python) == 17
    assert in_sparql == in_python
