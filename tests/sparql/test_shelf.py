"""A documents librarian's questions, and what is said when an answer is empty or partial."""

import pytest

import marc2rdf
from marc2rdf import InputError, Options
from marc2rdf.numbers import sudoc
from tests.release.format_1 import FORMAT_1
from tests.support.needs import EXAMPLES
from tests.support.records import FORMS, record
from tests.support.running import converted, lines, rows, run


def dated(name, number, year, *fields):
    return record(f"001 {name}", f"008 800101s{year}    dcu", f"086 0#$a{number}", *fields)


SERIES = [
    dated("a", "I 19.3:4", 1884),
    dated("b", "I 19.3:942", 1943, "490 1#$aBulletin ;$v942"),
    dated("c", "I 19.3:1565", 1985),
    dated("d", "I 19.3:1950", 1991),
]


def ask(sources, name="documents", options=None, **parameters):
    parameters = {key.strip("_"): value for key, value in parameters.items()}
    return marc2rdf.query(name, sources, parameters=parameters, options=options)


def records_in(answer):
    return "".join(row["record"] for row in answer)


def test_a_numbered_series_files_by_number_in_every_form():
    assert records_in(ask(SERIES)) == "abcd"
    assert {converted(write(SERIES)).triples for write in FORMS.values()} == {converted(SERIES).triples}


def test_the_ends_of_a_stretch_are_read_as_its_stem_is_filed():
    assert records_in(ask(SERIES, from_="I 19.3:900", to="I 19.3:1600")) == "bc"
    annual = [dated("a", "A 1.1:985", 1986), dated("b", "A 1.1:2001", 2002), dated("c", "A 1.1:7", 1990)]
    assert records_in(ask(annual, from_="A 1.1:1990", to="A 1.1:2005")) == "b"


def test_one_number_is_shared_however_its_records_file_it():
    others = [record("001 e", "086 0#$aI 19.3:1950."), record("001 f", "086 0#$ai 19.3:1950/")]
    assert rows(ask([*SERIES, *others], "shared-numbers")) == [["I 19.3:1950", 3]]


def test_the_queries_find_the_same_offices_as_the_mapper():
    numbers = [
        "A 13.2:",
        "a135.1",
        "Y 4.J 89/2-10:",
        "Y 4.AR 5/2 A:",
        "Y 3.2:",
        "X/A.",
        "86-2:S",
        "hello",
        "A 13/28:",
    ]
    answer = ask([record(f"001 {at}", f"086 0#$a{number}") for at, number in enumerate(numbers)])
    assert {row["number"]: row["office"] or "" for row in answer} == {
        each: sudoc.office_of(each) for each in numbers
    }


def test_a_librarys_own_names_are_stored_and_found(tmp_path):
    (tmp_path / "own.csv").write_text(
        "Symbol;Name\na13;Wood Office\nZZ 9;Lost Office;https://library.test/zz\n"
    )
    works = [record("001 a", "086 0#$aA 13.2:"), record("001 z", "086 0#$aZZ 9.1:")]
    marc2rdf.load(works[0], tmp_path / "store")
    marc2rdf.load(works, tmp_path / "store", options=Options(offices=str(tmp_path / "own.csv")))
    names = marc2rdf.query(
        "SELECT ?name { ?body <http://www.w3.org/2004/02/skos/core#notation> 'A 13' ; ?p ?name FILTER (LANG(?name) = 'en') }",
        store=tmp_path / "store",
    )
    assert rows(names) == [["Wood Office"]]
    assert (
        records_in(
            marc2rdf.query("documents", store=tmp_path / "store", parameters={"office": "lost office"})
        )
        == "z"
    )


@pytest.mark.parametrize(
    ("row", "cause"),
    [("Forest,A 13", "is not the symbol"), ("A 13,", "no name"), ("A 13,Wood, Trees", "not an IRI")],
)
def test_a_slip_among_ones_own_names_is_placed(row, cause, tmp_path):
    (tmp_path / "own.csv").write_text(f"symbol,name\n{row}\n")
    with pytest.raises(InputError, match=f"own.csv, row 2: .*{cause}"):
        converted(SERIES, offices=str(tmp_path / "own.csv"))


@pytest.mark.parametrize(
    ("name", "parameters", "note"),
    [
        ("expansions", {}, "The data has no 686"),
        ("documents", {"office": "Forrest Service"}, "These are close: Forest Service (A 13)"),
        ("documents", {"stem": "A 13.29"}, "These are close: A 13.2:; A 13.28:"),
        ("documents", {"agency": "I", "stem": "A 1.1:"}, "agency='I' together with stem='A 1.1:'"),
        ("documents", {"from": "I", "to": "A"}, "'I' files after 'A'"),
        ("cancelled-numbers", {"cancelled": "A 1.1/3:985"}, "These are close: A 1.1/3:984"),
    ],
)
def test_an_empty_answer_says_why(name, parameters, note):
    (said,) = ask(EXAMPLES / "documents.txt", name, **parameters).notes
    assert note in said


def test_numbers_without_a_scheme_are_counted_where_they_drop_out():
    given = lines("001 a", "086 ##$aA 1.1:") + lines("001 b", "086 0#$aA 1.2:")
    assert "1 number without a scheme" in run("query", "documents-by-agency", "-", input=given).message
    assert "--default-source sudocs" in ask(given, agency="A").notes[0]
    assert ask(given).notes == ask(given, options=Options(default_source="sudocs"), agency="A").notes == []


def test_a_graph_of_format_1_has_offices_and_says_how_to_name_them():
    answer = ask(FORMAT_1 / "graph.ttl", office="Forest Service", to="A 13.2")
    assert [(row["record"], row["office"]) for row in answer] == [("forest-guide", "A 13")]
    assert "--update" in answer.notes[0]


def test_a_component_that_is_a_word_is_explained():
    (said,) = ask(EXAMPLES / "dewey-works.txt", "works-by-component", component="Germany").notes
    assert said.startswith("A component is a number")
