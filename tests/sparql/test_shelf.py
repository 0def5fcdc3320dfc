"""A documents librarian's questions, and the notes on an answer that is empty or partial."""

import pytest

import marc2rdf
from marc2rdf import InputError, Options
from tests.release.format_1 import FORMAT_1
from tests.support.needs import EXAMPLES
from tests.support.records import FORMS, record
from tests.support.running import converted, lines, rows, run


def dated(record_id, number, year, *fields):
    return record(f"001 {record_id}", f"008 800101s{year}    dcu", f"086 0#$a{number}", *fields)


# Here 942 and 1950 are numbers in the series, although they look like years.
SERIES = [
    dated("a", "I 19.3:4", 1884),
    dated("b", "I 19.3:942", 1943, "490 1#$aBulletin ;$v942"),
    dated("c", "I 19.3:1565", 1985),
    dated("d", "I 19.3:1950", 1991),
]
# The first indicator of the first record names no scheme.
PARTLY_UNSCHEMED = lines("001 a", "086 ##$aA 1.1:") + lines("001 b", "086 0#$aA 1.2:")


def ask_documents(records, parameters=None, options=None):
    return marc2rdf.query("documents", records, parameters=parameters, options=options)


def ids_in(answer):
    return [row["record"] for row in answer]


def test_a_numbered_series_files_by_number():
    assert ids_in(ask_documents(SERIES)) == ["a", "b", "c", "d"]


def test_a_numbered_series_files_alike_in_every_form():
    expected = converted(SERIES).triples
    for form, write in FORMS.items():
        assert converted(write(SERIES)).triples == expected, form


def test_the_end_of_a_stretch_is_a_number_in_a_numbered_series():
    assert ids_in(ask_documents(SERIES, {"from": "I 19.3:900", "to": "I 19.3:1600"})) == ["b", "c"]


def test_the_end_of_a_stretch_is_a_number_where_no_stored_number_looks_like_a_year():
    series = [dated("a", "I 19.3:4", 1884), dated("c", "I 19.3:1565", 1985)]
    assert ids_in(ask_documents(series, {"from": "I 19.3:900"})) == ["c"]


def test_the_end_of_a_stretch_is_a_year_among_years_although_other_numbers_are_more():
    years = [dated("a", "A 1.1:985", 1986), dated("b", "A 1.1:2001", 2002)]
    others = [dated(f"n{number}", f"A 1.1:{number}", 1990) for number in (7, 8, 9)]
    assert ids_in(ask_documents(years + others, {"from": "A 1.1:1990", "to": "A 1.1:2005"})) == ["b"]


def test_one_number_is_shared_however_its_records_file_it():
    others = [record("001 e", "086 0#$aI 19.3:1950."), record("001 f", "086 0#$ai 19.3:1950/")]
    assert rows(marc2rdf.query("shared-numbers", SERIES + others)) == [["I 19.3:1950", 3]]


@pytest.fixture
def store_with_own_names(tmp_path):
    """A store that was loaded with the built-in names of offices, and then with a library's own."""
    names = tmp_path / "own.csv"
    names.write_text("Symbol;Name\na13;Wood Office\nZZ 9;Lost Office;https://library.test/zz\n")
    works = [record("001 a", "086 0#$aA 13.2:"), record("001 z", "086 0#$aZZ 9.1:")]
    store = tmp_path / "store"
    marc2rdf.load(works[0], store)
    marc2rdf.load(works, store, options=Options(offices=str(names)))
    return store


def test_a_librarys_own_name_replaces_the_stored_one(store_with_own_names):
    query = """
        SELECT ?name {
            ?office <http://www.w3.org/2004/02/skos/core#notation> 'A 13' ; ?p ?name FILTER (LANG(?name) = 'en')
        }"""
    assert rows(marc2rdf.query(query, store=store_with_own_names)) == [["Wood Office"]]


def test_an_office_is_found_by_a_name_that_only_the_store_has(store_with_own_names):
    answer = marc2rdf.query("documents", store=store_with_own_names, parameters={"office": "lost office"})
    assert ids_in(answer) == ["z"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("Forest,A 13", "is not the symbol"), ("A 13,", "no name"), ("A 13,Wood, Trees", "not an IRI")],
)
def test_a_slip_among_ones_own_names_is_reported_with_its_row(row, cause, tmp_path):
    (tmp_path / "own.csv").write_text(f"symbol,name\n{row}\n")
    with pytest.raises(InputError, match=f"own.csv, row 2: .*{cause}"):
        converted(SERIES, offices=str(tmp_path / "own.csv"))


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("expansions", {}, "The data has no 686"),
        ("documents", {"office": "Forrest Service"}, "These are close: Forest Service (A 13)"),
        ("documents", {"stem": "A 13.29"}, "These are close: A 13.2:; A 13.28:"),
        ("documents", {"agency": "I", "stem": "A 1.1:"}, "agency='I' together with stem='A 1.1:'"),
        ("documents", {"from": "I", "to": "A"}, "'I' files after 'A'"),
        ("cancelled-numbers", {"cancelled": "A 1.1/3:985"}, "These are close: A 1.1/3:984"),
    ],
)
def test_an_empty_answer_says_why(name, parameters, expected):
    (note,) = marc2rdf.query(name, EXAMPLES / "documents.txt", parameters=parameters).notes
    assert expected in note


def test_the_command_counts_the_numbers_without_a_scheme_that_it_leaves_out():
    assert (
        "1 number without a scheme"
        in run("query", "documents-by-agency", "-", input=PARTLY_UNSCHEMED).message
    )


def test_a_narrowed_list_says_how_to_include_numbers_without_a_scheme():
    assert "--default-source sudocs" in ask_documents(PARTLY_UNSCHEMED, {"agency": "A"}).notes[0]


def test_there_is_no_note_when_no_number_is_left_out():
    assert ask_documents(PARTLY_UNSCHEMED).notes == []
    assert ask_documents(PARTLY_UNSCHEMED, {"agency": "A"}, Options(default_source="sudocs")).notes == []


def test_a_graph_of_format_1_has_offices_and_says_how_to_name_them():
    answer = ask_documents(FORMAT_1 / "graph.ttl", {"office": "Forest Service", "to": "A 13.2"})
    assert ids_in(answer) == ["forest-guide"]
    assert answer[0]["office"] == "A 13"
    assert "--update" in answer.notes[0]


def test_a_component_that_is_a_word_is_explained():
    answer = marc2rdf.query(
        "works-by-component", EXAMPLES / "dewey-works.txt", parameters={"component": "Germany"}
    )
    assert answer.notes[0].startswith("A component is a number")
