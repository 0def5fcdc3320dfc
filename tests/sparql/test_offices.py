"""Agencies and offices in answers, on a fresh graph and on one that mixes version 1.1's records with new ones."""

from collections import Counter

import pytest
import rdflib
from rdflib import DCTERMS, RDF, SKOS

import marc2rdf
from marc2rdf.numbers import sudoc
from tests.release import version_1_1
from tests.support.records import record
from tests.support.running import converted, rows

CONGRESS_IN_ORDER = ["early", "early-again", "between", "late", "late-again", "latest", "journal"]
# Each way of reading a stem, with the slips and the words that must not be taken for an agency.
ODD_NUMBERS = [
    *("A 13.2:", "a135.1", "A 13/28:", "A.13.2:", "I:19:3:2059-E"),
    *(
        "Y 3.2:",
        "Y 4.J 89/2-10:",
        "Y 4.AR 5/2 A:",
        "Y 4.SCI 2/11:",
        "Y 4.F 49/10-2:",
        "Y 4.F 49/20:",
        "Y 4.P 96/10:",
    ),
    *("X", "X/A.", "X 1.1:", "X 1-1:S.RP.2", "XJS:117", "86-2:S", "35-SPECIAL:S.MIS.2", "94-1.S.DOC.46"),
    *("hello", "NONE", "N/A", "IN PROCESS 2024", "556-C", "XEROX"),
]


@pytest.fixture(scope="module", params=["fresh", "mixed", "mixed with an index", "mixed in rdflib"])
def ask(request, tmp_path_factory):
    """A function that returns the rows of a question, as lists of text."""
    old = version_1_1.RECORDS if request.param == "fresh" else version_1_1.GRAPH
    sources = [old, converted(version_1_1.LATER_RECORDS).triples]
    if request.param == "mixed in rdflib":
        graph = rdflib.Graph().parse(old).parse(data=sources[1], format="nt")
        return lambda name, **given: as_text(graph.query(marc2rdf.questions()[name].sparql(given)))
    if request.param == "mixed with an index":
        store = tmp_path_factory.mktemp("mixed")
        marc2rdf.load(sources, store)
        return lambda name, **given: as_text(rows(marc2rdf.query(name, store=store, parameters=given)))
    return lambda name, **given: as_text(rows(marc2rdf.query(name, sources, parameters=given)))


def as_text(table):
    return [["" if cell is None else str(cell) for cell in row] for row in table]


def ids_in(table):
    return [row[0] for row in table]


@pytest.mark.parametrize("parameters", [{"agency": "X"}, {"office": "x"}, {"office": "Congress"}], ids=str)
def test_numbers_by_congress_belong_to_x_and_file_in_the_order_of_the_congresses(ask, parameters):
    assert ids_in(ask("documents", **parameters)) == CONGRESS_IN_ORDER


def test_congress_is_named_as_both_agency_and_office(ask):
    agency_name, office, office_name = ask("documents", stem="100-1:")[0][4:7]
    assert agency_name == "Congress"
    assert office == "X"
    assert office_name == "Congress"


@pytest.mark.parametrize("stem", ["94-2:", "x94-2", "X 94-2:"])
def test_a_stem_is_found_with_or_without_its_x(ask, stem):
    assert ids_in(ask("documents", stem=stem)) == ["early", "early-again"]


def test_a_stretch_of_congresses_may_be_typed_with_or_without_x(ask):
    assert ids_in(ask("documents", **{"from": "95-1", "to": "X 96-1:"})) == ["between", "late", "late-again"]


def test_a_number_is_shared_with_or_without_its_x(ask):
    assert ask("shared-numbers") == [["94-2:H.RP.862", "2"], ["96-1:H.RP.560", "2"]]


def test_a_cancelled_number_is_found_with_its_x(ask):
    assert ids_in(ask("cancelled-numbers", cancelled="X 94-1:H.RP.7")) == ["farm"]


def test_agencies_are_counted_with_congress_and_without_words(ask):
    counts = {agency: count for agency, _, count in ask("documents-by-agency")}
    assert counts == {"X": "7", "A": "2", "HE": "2", "Y": "2"}


def test_a_committees_series_is_counted_with_the_committee(ask):
    assert ids_in(ask("documents-by-office")) == ["X", "HE 20", "A 1", "A 199", "Y 4.ED 8/1", "Y 4.SCI 2"]


@pytest.mark.parametrize(("office", "expected"), [("HE 20.7000-7999", ["cdc"]), ("HE 20.1-699", ["phs"])])
def test_a_run_of_series_selects_part_of_an_office(ask, office, expected):
    assert ids_in(ask("documents", office=office)) == expected


@pytest.fixture(scope="module")
def odd_works():
    return [record(f"001 {position}", f"086 0#$a{number}") for position, number in enumerate(ODD_NUMBERS)]


def test_the_list_of_documents_finds_the_same_offices_as_the_mapper(odd_works):
    offices = {row["number"]: row["office"] or "" for row in marc2rdf.query("documents", odd_works)}
    assert offices == {number: sudoc.office_of(number) for number in ODD_NUMBERS}


@pytest.mark.parametrize(("level", "symbol_of"), [("agency", sudoc.agency_of), ("office", sudoc.office_of)])
def test_the_counts_find_the_same_bodies_as_the_mapper(odd_works, level, symbol_of):
    counts = {row[level]: row["documents"] for row in marc2rdf.query(f"documents-by-{level}", odd_works)}
    assert counts == Counter(filter(None, map(symbol_of, ODD_NUMBERS)))


@pytest.mark.parametrize("words", ["IN PROCESS", "NONE", "N/A", "ISSN RECORD"])
def test_words_are_no_agency_and_have_no_place_in_the_hierarchy(words):
    triples = converted(record("001 a", f"086 0#$a{words}")).triples
    assert b"#agency>" not in triples
    assert b"ShelfDivision" not in triples


def test_programs_get_one_key_for_a_number_with_and_without_its_x():
    assert marc2rdf.shelf_key("94-2:H.rp.862") == marc2rdf.shelf_key("X 94-2:H.RP.862")


@pytest.mark.parametrize(
    ("office", "expected"),
    [
        ("Centers for Disease Control", ["cdc"]),
        ("cdc", ["cdc"]),
        ("PHS", ["phs", "cdc"]),
        ("Education and Labor", ["hearing"]),
        ("Science and Astronautics", ["science"]),
    ],
)
def test_a_body_is_found_by_any_of_its_names(ask, office, expected):
    assert ids_in(ask("documents", office=office)) == expected


def test_an_agency_is_found_by_its_acronym(ask):
    assert ids_in(ask("documents", agency="HHS")) == ["phs", "cdc"]


def test_the_office_columns_show_the_office_and_not_a_body_within_it(ask):
    assert ask("documents", office="CDC")[0][5:7] == ["HE 20", "Public Health Service"]


def test_a_symbol_never_stands_in_for_a_name_in_an_answer(ask):
    assert ask("documents", office="A 199")[0][5:7] == ["A 199", ""]
    assert ["A 199", "", "1"] in ask("documents-by-office")


def test_every_division_has_one_english_label_and_the_scheme_a_description(odd_works):
    graph = marc2rdf.to_graph(odd_works)
    for concept in graph.subjects(RDF.type, SKOS.Concept):
        assert [label.language for label in graph.objects(concept, SKOS.prefLabel)] == ["en"], concept
    (scheme,) = graph.subjects(RDF.type, SKOS.ConceptScheme)
    assert graph.value(scheme, DCTERMS.description).language == "en"
