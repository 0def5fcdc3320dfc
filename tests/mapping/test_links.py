"""What joins a work or a Dewey number to other catalogues."""

import pytest
import rdflib

import marc2rdf
from tests.support.joins import JOINED_SOURCES, ROWS_BY_JOIN
from tests.support.running import converted, graph_of, lines, mapped, rows, values


def linked(*fields):
    return mapped("001 1", "086 0#$aA 1:", *fields)


@pytest.mark.parametrize(
    "written", ["(OCoLC)5581524", "(OCoLC)ocm05581524", "(OCoLC) ocn005581524 ", "(ocolc)on5581524\\"]
)
def test_an_oclc_number_is_its_bare_digits(written):
    graph = linked(f"035 ##$a{written}")
    assert values(graph, "bibo:oclcnum") == ["5581524"]
    assert values(graph, "schema:sameAs") == ["http://worldcat.org/oclc/5581524"]


@pytest.mark.parametrize(
    "field",
    [
        "035 ##$z(OCoLC)5581524",
        "035 ##$a(OCoLC)fst00999579",
        "035 ##$a(OCoLC)0",
        "035 ##$a(DLC)5581524",
        '035 ##$a(OCoLC)1> "',
        "016 7#$2DE-101$anot an id",
        "010 ##$z85000002",
        "020 ##$aprice varies",
        "022 ##$a12",
        "856 40$uftp://a.test/file",
        "856 40$ujavascript:alert(1)",
        "856 42$uhttps://a.test/review",
        "856 41$3Table of contents$uhttps://a.test/contents",
        "008 800101s19uu",
    ],
)
def test_what_is_not_the_works_identifier_adds_no_triple(field):
    assert set(linked(field)) == set(linked())


@pytest.mark.parametrize(
    ("fields", "numbers"),
    [
        pytest.param(["001 ocm00000007", "035 ##$a(OCoLC)8"], ["7", "8"], id="a prefix shows OCLC's number"),
        pytest.param(["001 7"], ["7"], id="bare digits alone"),
        pytest.param(["001 000392526", "035 ##$a(OCoLC)8"], ["8"], id="a local number under OCLC's code"),
    ],
)
def test_the_001_counts_when_the_003_is_oclcs(fields, numbers):
    assert values(mapped(*fields, "003 OCoLC", "086 0#$aA 1:"), "bibo:oclcnum") == numbers


@pytest.mark.parametrize(
    ("field", "name", "value"),
    [
        ("016 7#$2DE-101$a01115619x", "schema:sameAs", "https://d-nb.info/01115619X"),
        ("035 ##$a(DE-101)1234567890", "schema:sameAs", "https://d-nb.info/1234567890"),
        ("016 7#$2DE-600$a123550-3", "schema:sameAs", "http://ld.zdb-services.de/resource/123550-3"),
        ("010 ##$a   85-2 /AC/r86", "bibo:lccn", "85000002"),
        ("010 ##$an  78890351 ", "bibo:lccn", "n78890351"),
        ("020 ##$a978-0-16-083200-0 (pbk.)", "bibo:isbn", "9780160832000"),
        ("022 ##$a0364100x", "bibo:issn", "0364-100X"),
        ("856 40$uhttp://a.test/annual report.pdf", "lv:fulltextOnline", "http://a.test/annual%20report.pdf"),
        ("856 41$uhttps://a.test/<scan>", "lv:fulltextOnline", "https://a.test/%3Cscan%3E"),
        ("008 800101s1979", "schema:startDate", "1979"),
    ],
)
def test_an_identifier_is_written_as_other_catalogues_compare_it(field, name, value):
    assert values(linked(field), name) == [value]


def test_a_damaged_link_costs_neither_the_record_nor_a_finding():
    result = converted(b"001 1\n086 0#$aA 1:\n856 40$uhttps://a.test/\x01\n")
    assert result.ids == ["1"]
    assert result.summary.complete


def test_the_iri_in_an_082_is_kept():
    graph = mapped("001 1", "082 04$a599$223$0https://id.test/599$1https://thing.test/", all_dewey=True)
    assert values(graph, "mc:authority", start="1#082-1-a1") == ["https://id.test/599"]
    assert values(graph, "mc:realWorldObject", start="1#082-1-a1") == ["https://thing.test/"]


def test_a_dewey_number_has_one_name_in_every_edition():
    graph = mapped("001 1", "082 04$81$a943.155$223/ger", "083 0#$z2$a43155$222", "085 ##$81$z2$s43155")
    assert set(values(graph, "rdfs:seeAlso")) == {
        "http://dewey.info/class/2--43155/",
        "http://dewey.info/class/943.155/",
    }


@pytest.mark.parametrize("edition", ["23sdnb", "sdnb", "22kdnb"])
def test_a_german_subject_group_gets_no_iri_at_dewey_info(edition):
    result = converted(lines("001 1", f"082 74$a330$2{edition}"), all_dewey=True, class_iri="dewey.info")
    assert values(graph_of(result.triples), "bf:classification", "rdfs:label") == ["330"]
    assert b"dewey.info" not in result.triples


@pytest.mark.parametrize("query_file", ROWS_BY_JOIN, ids=lambda file: file.name)
def test_the_manuals_joins_run_in_rdflib(query_file):
    examples, *others = JOINED_SOURCES
    graph = marc2rdf.to_graph(examples, listener=marc2rdf.Listener())
    for file in others:
        graph += rdflib.Graph().parse(file)
    found = [[str(cell) for cell in row] for row in graph.query(query_file.read_text("utf-8"))]
    assert found == ROWS_BY_JOIN[query_file]


def test_a_number_has_one_row_however_many_links_its_work_has():
    record = lines(
        "001 1",
        "035 ##$a(OCoLC)10$a(OCoLC)9",
        "086 0#$aA 1:",
        "856 40$uhttps://a.test/copy$uhttps://purl.test/1",
    )
    (row,) = rows(marc2rdf.query("documents", record))
    assert row[-3:] == ["9", None, "https://purl.test/1"]
