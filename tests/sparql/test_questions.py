"""The named questions give the right rows, and users' own queries take parameters."""

import pytest

import marc2rdf
from marc2rdf import QueryError
from tests.sparql.answers import ANSWERS, MORE, MORE_ANSWERS, as_text
from tests.support.needs import EXAMPLES
from tests.support.running import lines, rows

ALL_DEWEY = marc2rdf.Options(all_dewey=True)


def each_case(cases):
    ids = [" ".join([name, *parameters.values()]) for name, parameters, _ in cases]
    return pytest.mark.parametrize(("name", "parameters", "expected"), cases, ids=ids)


@pytest.fixture(scope="module")
def example_graph():
    return marc2rdf.to_graph(EXAMPLES)


@each_case(ANSWERS)
def test_oxigraph_and_rdflib_give_the_exact_rows(example_store, example_graph, name, parameters, expected):
    assert as_text(rows(marc2rdf.query(name, store=example_store, parameters=parameters))) == expected
    assert as_text(example_graph.query(marc2rdf.questions()[name].sparql(parameters))) == expected


@each_case(MORE_ANSWERS)
def test_parts_pairings_and_works_with_only_an_082_give_the_exact_rows(name, parameters, expected):
    answer = marc2rdf.query(name, MORE, parameters=parameters, options=ALL_DEWEY)
    assert as_text(rows(answer)) == expected
    graph = marc2rdf.to_graph(MORE, options=ALL_DEWEY)
    assert as_text(graph.query(marc2rdf.questions()[name].sparql(parameters))) == expected


@pytest.mark.parametrize("name", marc2rdf.questions())
def test_every_question_and_parameter_has_a_case(name):
    cases = [parameters for case_name, parameters, _ in ANSWERS + MORE_ANSWERS if case_name == name]
    assert cases
    assert set().union(*cases) == set(marc2rdf.questions()[name].parameters)


@pytest.mark.parametrize(
    ("classes", "caption", "edition"),
    [
        pytest.param([("$c22$eger", "$jOwn"), ("$c23$eger", "$jNewer")], "Own", "22-ger", id="own edition"),
        pytest.param(
            [("$c21$eger", "$jGerman"), ("$c23", "$jEnglish")], "German", "21-ger", id="own language"
        ),
        pytest.param([("$c21", "$jOlder"), ("$c23", "$jNewer")], "Newer", "23", id="newest of all"),
        pytest.param([("$c22$eger", ""), ("$c21", "$jOther")], "Other", "21", id="own class has no caption"),
    ],
)
def test_the_three_questions_with_captions_choose_the_same(classes, caption, edition, tmp_path):
    records = [lines(f"084 0#$addc{in_084}", f"153 ##$z2$a94{in_153}") for in_084, in_153 in classes]
    records.append(lines("001 w", "082 04$81$a599.94$222/ger", "085 ##$81.1$b599$z2$s94"))
    marc2rdf.load(b"".join(records), tmp_path)
    for name, number_column, caption_column in [
        ("component-usage", "component", "caption"),
        ("works-by-component", "component", "caption"),
        ("number-building", "source", "source_caption"),
    ]:
        (row,) = (row for row in marc2rdf.query(name, store=tmp_path) if row[number_column] == "T2--94")
        assert row[caption_column] == caption, name
        assert row["caption_edition"] == edition, name


@pytest.mark.parametrize(
    ("span", "expected"),
    [
        ("420-490", ["420", "421.5", "499"]),
        ("610-612", ["610", "612.3"]),
        ("612.3-613", ["612.3", "613"]),
        ("T2--4-9", ["T2--44"]),
    ],
)
def test_a_span_finds_the_components_under_it(span, expected):
    components = ["$s410", "$s420", "$s421.5", "$s499", "$s610", "$s612.3", "$s613", "$z2$s3", "$z2$s44"]
    work = lines("001 1", *(f"085 ##$81{component}" for component in components))
    answer = marc2rdf.query("works-by-component", work, parameters={"component": span})
    assert [row["component"] for row in answer] == expected


@pytest.mark.parametrize("value", ['A" } UNION { ?s ?p ?number } #', "A\\", "A\n}", "\\u0022 }", r"\g<0>"])
def test_a_parameter_stays_text(example_store, value):
    assert len(marc2rdf.query("documents", store=example_store, parameters={"agency": value})) == 0
    assert rows(marc2rdf.query("SELECT ?x { }", store=example_store, parameters={"x": value})) == [[value]]


def test_a_query_file_of_ones_own_takes_text_and_iris_as_parameters(example_store, tmp_path):
    path = tmp_path / "mine.rq"
    text = "# {\nCONSTRUCT { ?s ?p ?o } WHERE { ?s ?p ?o FILTER (STRSTARTS(STR(?o), ?start)) }"
    path.write_text(text, "utf-16")
    parameters = {"s": "<http://example.org/mammals#Work>", "start": "Mam"}
    answer = marc2rdf.query(path, store=example_store, parameters=parameters)
    assert [str(value) for value in answer.to_graph().objects()] == ["Mammals of Australia"]


def test_an_exported_question_takes_its_parameters(example_store, tmp_path):
    marc2rdf.export(tmp_path)
    path = tmp_path / "queries" / "works-by-component.rq"
    answer = marc2rdf.query(path, store=example_store, parameters={"component": "500"})
    assert [row["record"] for row in answer] == ["mammals"]


@pytest.mark.parametrize(
    ("question", "parameters", "message"),
    [
        ("expansion", {}, "try adaptations, .*expansions"),
        ("missing.rq", {}, "missing.rq: No such file"),
        ("documents", {"title": "1"}, "its parameters are agency, stem"),
        ("summary", {"number": "1"}, "it has none"),
        ("instructions", {"type": "odd"}, "not one of general, arrangement, option"),
        ("SELECT ?s { ?s ?p ?o }", {"x": "1"}, "has no variable .x; it has o, p, s"),
        ("SELECT *\n{ ?s ?p }", {}, "syntax error at line 2"),
        ("SELECT * { ?s mc:marc ?o }", {}, "a prefix is not declared"),
        ("DELETE WHERE { ?s ?p ?o }", {}, "only queries can be run"),
    ],
)
def test_a_wrong_question_is_refused_with_its_cause(example_store, question, parameters, message):
    with pytest.raises(QueryError, match=message):
        marc2rdf.query(question, store=example_store, parameters=parameters)
