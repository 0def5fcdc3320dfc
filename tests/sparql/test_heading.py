"""Python knows of a query only what its heading declares."""

import dataclasses
import re

import pytest

import marc2rdf
from marc2rdf import QueryError
from marc2rdf.sparql import questions as questions_module
from marc2rdf.sparql.heading import read_declarations
from marc2rdf.sparql.parameters import ParameterResolver
from marc2rdf.sparql.questions import BoundQuestion, read_question
from marc2rdf.store.embedded import open_store
from tests.release.format_1 import FORMAT_1
from tests.sparql.answers import ANSWERS
from tests.support.running import lines, rows

DOCUMENTS = marc2rdf.questions()["documents"].text
# These give no rows, and so have notes.
UNANSWERED = [
    ("documents", {"office": "Forrest Service"}),
    ("documents", {"from": "I", "to": "A"}),
    ("cancelled-numbers", {"cancelled": "A 1.1/3:985"}),
    ("works-by-component", {"component": "Germany"}),
    ("number-building", {"record": "mammal"}),
]
CASES = [(name, parameters) for name, parameters, _ in ANSWERS] + UNANSWERED
EVERY_CASE = pytest.mark.parametrize(("name", "parameters"), CASES, ids=str)


@pytest.fixture
def renamed(monkeypatch):
    """Add a copy of each named question, in which the question and every variable have another name."""
    originals = list(marc2rdf.questions().values())
    copies = [
        dataclasses.replace(
            question, name=f"other-{question.name}", text=re.sub(r"\?(?=[A-Za-z])", "?other_", question.text)
        )
        for question in originals
    ]
    monkeypatch.setattr(questions_module, "_packaged_questions", lambda: originals + copies)


def without_declarations(text):
    return re.sub(r"#\n# For marc2rdf:\n(#.*\n)+", "", text)


@EVERY_CASE
@pytest.mark.usefixtures("renamed")
def test_renaming_variables_changes_no_row_and_no_note(example_store, name, parameters):
    expected = marc2rdf.query(name, store=example_store, parameters=parameters)
    answer = marc2rdf.query(f"other-{name}", store=example_store, parameters=parameters)
    assert answer.columns == [f"other_{column}" for column in expected.columns]
    assert rows(answer) == rows(expected)
    assert answer.notes == expected.notes


@pytest.mark.usefixtures("renamed")
def test_the_index_selects_the_nodes_of_a_renamed_question(example_store):
    data = open_store(example_store)
    question = marc2rdf.questions()["other-documents"]
    bound = BoundQuestion(question, {"stem": "A 13.2:"}, ParameterResolver(data, index=data.index))
    sparql = bound.indexed_sparql()
    assert "    VALUES ?other_node { <http://example.org/forest-guide#086-1-a1> }" in sparql
    assert "    # stem: VALUES" in sparql


@pytest.mark.parametrize(
    "name", ["documents-by-office", "documents-by-agency", "number-parts", "works-affected"]
)
@pytest.mark.usefixtures("renamed")
def test_a_renamed_question_keeps_its_hints(name):
    records = [lines("001 unschemed", "086 ##$aA 1.1:")]
    if name != "works-affected":  # Its hint is for data without Dewey numbers.
        records.append(FORMAT_1 / "graph.ttl")
    notes = marc2rdf.query(name, records).notes
    assert any("--" in note for note in notes)
    assert marc2rdf.query(f"other-{name}", records).notes == notes


def test_a_renamed_column_is_still_checked_for_offices_without_names():
    text = DOCUMENTS.replace("?office_name", "?label_of_office")
    notes = marc2rdf.query(text, FORMAT_1 / "graph.ttl").notes
    assert notes[0].startswith("Some offices have no name")


def test_a_renamed_parameter_keeps_its_kind(example_store):
    text = DOCUMENTS.replace(" office:", " bureau:")
    answer = marc2rdf.query(text, store=example_store, parameters={"bureau": "geological survey"})
    assert [row["number"] for row in answer] == ["I 19.3:1620"]


@pytest.mark.parametrize("question", marc2rdf.questions().values(), ids=lambda question: question.name)
def test_a_named_question_with_parameters_declares_them(question):
    declarations = read_declarations(question.name, question.text, question.parameters)
    declared = declarations.kinds if declarations else {}
    assert declared.keys() == question.parameters.keys()


# Only versions 1.0 and 1.1 wrote such files, and their `documents` had no parameter `number`.
OLD_CASES = [(name, given) for name, given in CASES if not (name == "documents" and "number" in given)]


@pytest.mark.parametrize(("name", "parameters"), OLD_CASES, ids=str)
def test_a_file_without_declarations_goes_by_the_names_of_its_parameters(example_store, name, parameters):
    text = without_declarations(marc2rdf.questions()[name].text)
    assert "For marc2rdf" not in text
    expected = marc2rdf.query(name, store=example_store, parameters=parameters)
    answer = marc2rdf.query(text, store=example_store, parameters=parameters)
    assert rows(answer) == rows(expected)
    assert answer.notes[:1] == expected.notes[:1]


def test_a_file_without_declarations_is_told_of_offices_without_names():
    (note,) = marc2rdf.query(without_declarations(DOCUMENTS), FORMAT_1 / "graph.ttl").notes
    assert note.startswith("Some offices have no name")


def test_a_shown_query_runs_and_takes_the_parameters_that_are_not_set_in_it(example_store):
    shown = marc2rdf.questions()["documents"].sparql({"agency": "A"})
    assert len(marc2rdf.query(shown, store=example_store)) == 4
    assert len(marc2rdf.query(shown, store=example_store, parameters={"stem": "A 13.2:"})) == 1
    with pytest.raises(QueryError, match="'agency' cannot be set, because no line starts with '# agency:'"):
        marc2rdf.query(shown, store=example_store, parameters={"agency": "I"})


def test_an_edited_copy_is_not_narrowed_by_the_index(example_store):
    text = DOCUMENTS.replace("?field mc:number ?node", "?field mc:cancelledNumber ?node")
    answer = marc2rdf.query(text, store=example_store, parameters={"agency": "A"})
    assert [row["number"] for row in answer] == ["A 1.1/3:984"]


@pytest.mark.parametrize(
    ("line", "faulty_line", "message"),
    [
        ("# Example:", "# For example:", "it must start with a title"),
        ("stem: sudoc-stem", "stem: stalk", "'stalk' is not one of sudoc-agency"),
        ("stem: sudoc-stem", "stem: sudoc-office", "only one parameter can be of the kind sudoc-office"),
        ("#   parameter stem: sudoc-stem\n", "", "the line 'parameter stem: KIND' is missing"),
        ("replaces: agency stem", "replaces: stalk", "'stalk' is not listed under 'Parameters'"),
        ("selects: shelved-numbers", "selects: all", "'all' is not one of shelved-numbers"),
        ("#   index selects: shelved-numbers\n", "", "need 'index selects'"),
        ("index pages: yes", "index page: yes", "'index page: yes' is not a declaration"),
        ("offices ?office ?office_name", "offices ?office", "takes 2 columns, not 1"),
        ("offices ?office ?office_name", "offices ?office ?lost", "the query has no variable .lost"),
    ],
)
def test_a_faulty_heading_is_refused_with_its_file_and_cause(
    example_store, line, faulty_line, message, tmp_path
):
    path = tmp_path / "mine.rq"
    path.write_text(DOCUMENTS.replace(line, faulty_line), "utf-8")
    with pytest.raises(QueryError, match=f"mine.rq: faulty heading: .*{message}"):
        marc2rdf.query(path, store=example_store)


def test_a_heading_with_windows_line_ends_is_read_alike():
    assert read_question("documents", DOCUMENTS.replace("\n", "\r\n")) == marc2rdf.questions()["documents"]
