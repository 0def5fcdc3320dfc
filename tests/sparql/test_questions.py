import csv
import io
import json

import pytest

import marc2rdf
from marc2rdf import QueryError
from tests.sparql.answers import ANSWERS, MORE, MORE_ANSWERS, as_text
from tests.support.needs import EXAMPLES
from tests.support.running import lines, rows

TITLES = "SELECT ?id ?title { ?w <http://purl.org/dc/terms/identifier> ?id ; <http://www.w3.org/2000/01/rdf-schema#label> ?title }"
RISKY = lines("001 1", "086 0#$aA 1:", '245 10$a=HYPERLINK("x"), é')


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    marc2rdf.load(EXAMPLES, folder)
    return folder


@pytest.fixture(scope="module")
def graph():
    return marc2rdf.to_graph(EXAMPLES)


def written(answer, format=None):
    output = io.BytesIO()
    answer.write(output, format)
    return output.getvalue().decode()


@pytest.mark.parametrize(("name", "parameters", "expected"), ANSWERS)
def test_oxigraph_and_rdflib_give_the_exact_rows(store, graph, name, parameters, expected):
    assert as_text(rows(marc2rdf.query(name, store=store, parameters=parameters))) == expected
    assert as_text(graph.query(marc2rdf.questions()[name].sparql(parameters))) == expected


@pytest.mark.parametrize(("name", "parameters", "expected"), MORE_ANSWERS)
def test_parts_pairings_and_works_with_only_an_082(name, parameters, expected):
    options = marc2rdf.Options(all_dewey=True)
    assert as_text(rows(marc2rdf.query(name, MORE, parameters=parameters, options=options))) == expected
    assert (
        as_text(marc2rdf.to_graph(MORE, options=options).query(marc2rdf.questions()[name].sparql(parameters)))
        == expected
    )


def test_every_question_and_parameter_has_an_answer_above():
    tested = {
        (name, parameter)
        for name, parameters, _ in ANSWERS + MORE_ANSWERS
        for parameter in (None, *parameters)
    }
    assert tested == {
        (name, each) for name, q in marc2rdf.questions().items() for each in (None, *q.parameters)
    }


@pytest.mark.parametrize("value", ['A" } UNION { ?s ?p ?number } #', "A\\", "A\n}", "\\u0022 }", r"\g<0>"])
def test_a_parameter_stays_text(store, value):
    assert len(marc2rdf.query("documents", store=store, parameters={"agency": value})) == 0
    assert rows(marc2rdf.query("SELECT ?x { }", store=store, parameters={"x": value})) == [[value]]


def test_a_query_file_of_ones_own_with_parameters(store, tmp_path):
    path = tmp_path / "mine.rq"
    path.write_text(
        "# {\nCONSTRUCT { ?s ?p ?o } WHERE { ?s ?p ?o FILTER (STRSTARTS(STR(?o), ?start)) }", "utf-16"
    )
    answer = marc2rdf.query(
        path, store=store, parameters={"s": "<http://example.org/mammals#Work>", "start": "Mam"}
    )
    assert [str(value) for value in answer.to_graph().objects()] == ["Mammals of Australia"]
    assert written(answer).endswith('#Work> rdfs:label "Mammals of Australia" .\n')


def test_an_exported_question_takes_its_parameters(store, tmp_path):
    marc2rdf.export(tmp_path)
    answer = marc2rdf.query(
        tmp_path / "queries" / "works-by-component.rq", store=store, parameters={"component": "500"}
    )
    assert [row["record"] for row in answer] == ["mammals"]


def test_formats():
    answer = marc2rdf.query(TITLES, RISKY)
    title = '=HYPERLINK("x"), é'
    assert written(answer) == f"id  title\n--  ------------------\n1   {title}\n"
    assert list(csv.reader(io.StringIO(written(answer, "csv")))) == [["id", "title"], ["1", f"'{title}"]]
    assert list(csv.reader(io.StringIO(written(answer, "tsv")), "excel-tab")) == [
        ["id", "title"],
        ["1", f"'{title}"],
    ]
    assert json.loads(written(answer, "json"))["results"]["bindings"][0]["title"] == {
        "type": "literal",
        "value": title,
    }


def test_ask(store):
    answer = marc2rdf.query("ASK { ?s <urn:none> ?o }", store=store)
    assert (answer.boolean, written(answer), json.loads(written(answer, "json"))["boolean"]) == (
        False,
        "false\n",
        False,
    )


@pytest.mark.parametrize(
    ("question", "parameters", "message"),
    [
        ("expansion", {}, "try adaptations, .*expansions"),
        ("missing.rq", {}, "missing.rq: No such file"),
        ("documents", {"number": "1"}, "its parameters are agency, stem"),
        ("summary", {"number": "1"}, "it has none"),
        ("instructions", {"type": "odd"}, "not one of general, arrangement, option"),
        ("SELECT ?s { ?s ?p ?o }", {"x": "1"}, "has no variable .x; it has o, p, s"),
        ("SELECT *\n{ ?s ?p }", {}, "syntax error at line 2"),
        ("SELECT * { ?s mc:marc ?o }", {}, "a prefix is not declared"),
        ("DELETE WHERE { ?s ?p ?o }", {}, "only queries can be run"),
    ],
)
def test_a_wrong_question(store, question, parameters, message):
    with pytest.raises(QueryError, match=message):
        marc2rdf.query(question, store=store, parameters=parameters)


@pytest.mark.parametrize(
    ("span", "found"),
    [
        ("420-490", ["420", "421.5", "499"]),
        ("610-612", ["610", "612.3"]),
        ("612.3-613", ["612.3", "613"]),
        ("T2--4-9", ["T2--44"]),
    ],
)
def test_a_span_finds_the_components_under_it(span, found):
    sources = ["$s410", "$s420", "$s421.5", "$s499", "$s610", "$s612.3", "$s613", "$z2$s3", "$z2$s44"]
    work = "\n".join(["001 1", *(f"085 ##$81{source}" for source in sources)]).encode()
    answer = marc2rdf.query("works-by-component", work, parameters={"component": span})
    assert [row["component"] for row in answer] == found
