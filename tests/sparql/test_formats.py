"""An answer as a sequence, and in each format."""

import csv
import io
import json

import pytest

import marc2rdf
from tests.support.running import lines

TITLES = """
    SELECT ?id ?title {
        ?work <http://purl.org/dc/terms/identifier> ?id ; <http://www.w3.org/2000/01/rdf-schema#label> ?title
    }"""
FORMULA = '=HYPERLINK("x"), é'


def written(answer, format=None):
    output = io.BytesIO()
    answer.write(output, format)
    return output.getvalue().decode()


@pytest.fixture(scope="module")
def formula_answer():
    return marc2rdf.query(TITLES, lines("001 1", "086 0#$aA 1:", f"245 10$a{FORMULA}"))


def test_the_default_format_is_an_aligned_table(formula_answer):
    assert written(formula_answer) == f"id  title\n--  ------------------\n1   {FORMULA}\n"


@pytest.mark.parametrize(("format", "dialect"), [("csv", "excel"), ("tsv", "excel-tab")])
def test_a_formula_gets_an_apostrophe_in_a_spreadsheet(formula_answer, format, dialect):
    table = csv.reader(io.StringIO(written(formula_answer, format)), dialect)
    assert list(table) == [["id", "title"], ["1", f"'{FORMULA}"]]


def test_json_keeps_a_formula_as_it_is(formula_answer):
    (binding,) = json.loads(written(formula_answer, "json"))["results"]["bindings"]
    assert binding["title"] == {"type": "literal", "value": FORMULA}


def test_triples_are_written_as_turtle(example_store):
    query = "CONSTRUCT WHERE { ?work ?predicate 'Mammals of Australia' }"
    turtle = written(marc2rdf.query(query, store=example_store))
    assert turtle.endswith('#Work> rdfs:label "Mammals of Australia" .\n')


def test_ask_gives_a_boolean(example_store):
    answer = marc2rdf.query("ASK { ?s <urn:none> ?o }", store=example_store)
    assert answer.boolean is False
    assert written(answer) == "false\n"
    assert json.loads(written(answer, "json"))["boolean"] is False


def test_an_answer_is_searched_as_a_list_is(example_store):
    answer = marc2rdf.query("SELECT ?n { VALUES ?n { 1 2 1 3 } }", store=example_store)
    assert answer.count({"n": 1}) == 2
    assert answer.index({"n": 1}) == 0
    assert answer.index({"n": 1}, 1) == 2
    assert answer.index({"n": 1}, -2) == 2
    assert {"n": 3} in answer
    assert next(reversed(answer)) == {"n": 3}
    with pytest.raises(ValueError, match="not a row"):
        answer.index({"n": 3}, 0, -1)
