"""What every later release must still do: keep its public names, and read what versions 1.0 and 1.1 wrote."""

import shutil
import subprocess
import sys

import pytest
import rdflib

import marc2rdf
from tests.release import version_1_1
from tests.release.format_1 import FORMAT_1, OLD_QUESTIONS, nights_after_format_1
from tests.release.generated import SURFACE, surface
from tests.support.running import lines, rows, term

OLD_RECORDS = FORMAT_1 / "records.txt"
OLD_GRAPH = FORMAT_1 / "graph.ttl"
NEW_RECORD = lines("001 new", "082 04$a599.0994$223", "085 ##$b599$z1$s09$z2$s94", "086 0#$aA 13.2:T 73")


def rows_from(store, question):
    return rows(marc2rdf.query(question, store=store))


@pytest.fixture
def old_store(tmp_path):
    """Return a copy of the store that version 1.0 made."""
    shutil.unpack_archive(FORMAT_1 / "store.zip", tmp_path / "old")
    return tmp_path / "old"


@pytest.fixture
def mixed_store(old_store):
    """Return the old store with one new record in it."""
    marc2rdf.load(NEW_RECORD, old_store, update=True)
    return old_store


@pytest.fixture
def fresh_store(tmp_path):
    """Return a store that has the same records as `mixed_store`, all loaded by this version."""
    marc2rdf.load([OLD_RECORDS, NEW_RECORD], tmp_path / "fresh")
    return tmp_path / "fresh"


@pytest.fixture(scope="module")
def old_triples():
    return set(rdflib.Graph().parse(OLD_GRAPH))


def test_the_public_names_are_the_pinned_ones():
    pinned = set(SURFACE.read_text("utf-8").splitlines())
    current = set(surface())
    assert pinned - current == set(), "a promise is broken"
    assert current - pinned == set(), "run python -m tests.release.refresh"


@pytest.mark.parametrize("release", [FORMAT_1, version_1_1.FOLDER], ids=["1.0", "1.1"])
def test_a_program_of_an_earlier_release_prints_what_it_did(release, tmp_path):
    printed = subprocess.check_output([sys.executable, release / "program.py"], cwd=tmp_path, text=True)
    assert printed == (release / "program.txt").read_text("utf-8")


def test_an_old_store_opens_with_all_its_triples(old_store, old_triples):
    everything = marc2rdf.query("CONSTRUCT WHERE { ?s ?p ?o }", store=old_store)
    assert set(everything.to_graph()) == old_triples


def test_an_update_replaces_a_record_in_an_old_store(old_store):
    summary = marc2rdf.load(lines("001 forest-guide", "086 0#$aZ 9:"), old_store, update=True)
    assert summary.replaced == 1
    documents = marc2rdf.query("documents", store=old_store, parameters={"agency": "Z"})
    assert [row["record"] for row in documents] == ["forest-guide"]


def test_an_old_graph_is_still_valid():
    assert list(marc2rdf.validate(OLD_GRAPH).findings()) == []


def test_an_old_graph_and_an_old_store_give_the_same_answers(old_store):
    for question in (*OLD_QUESTIONS, "documents-by-office"):
        from_graph = rows(marc2rdf.query(question, OLD_GRAPH))
        assert from_graph != [], question
        assert rows_from(old_store, question) == from_graph, question


def test_a_question_that_an_old_store_cannot_answer_says_what_to_run(old_store):
    assert "--update" in marc2rdf.query("number-parts", store=old_store).notes[-1]


def test_the_old_records_still_give_the_old_triples_and_so_the_old_iris(old_triples):
    sort_key = term("mc:sortKey")  # Its text is not promised.
    promised = {triple for triple in old_triples if triple[1] != sort_key}
    current = set(marc2rdf.to_graph(OLD_RECORDS, listener=marc2rdf.Listener()))
    assert promised - current == set()


@pytest.mark.filterwarnings("ignore:id-")
def test_loading_the_same_records_into_an_old_store_doubles_nothing(old_store):
    marc2rdf.load(OLD_RECORDS, old_store)
    for question in OLD_QUESTIONS:
        assert rows_from(old_store, question) == rows(marc2rdf.query(question, OLD_RECORDS)), question


@pytest.mark.parametrize("seed", [0, 1], ids=["from files", "harvested"])
def test_an_old_store_answers_like_a_fresh_one_after_random_updates(old_store, seed, tmp_path_factory):
    for changes, current_records in nights_after_format_1(seed):
        marc2rdf.load(changes, old_store, update=True)
        expected_store = tmp_path_factory.mktemp("fresh")
        marc2rdf.load(current_records, expected_store)
        for question in OLD_QUESTIONS:
            assert rows_from(old_store, question) == rows_from(expected_store, question), question


def test_every_new_question_is_tested_below_on_a_mixed_store():
    new_questions = marc2rdf.questions().keys() - set(OLD_QUESTIONS)
    assert new_questions == {"documents-by-office", "number-parts", "works-affected"}


@pytest.mark.parametrize("question", ["documents-by-office", "works-affected"])
def test_a_new_question_is_right_on_a_mixed_store(question, mixed_store, fresh_store):
    assert rows_from(mixed_store, question) == rows_from(fresh_store, question)


def test_number_parts_on_a_mixed_store_has_only_new_records_and_says_what_to_run(mixed_store):
    answer = marc2rdf.query("number-parts", store=mixed_store)
    assert {row["record"] for row in answer} == {"new"}
    assert "--update" in answer.notes[0]


def test_number_parts_is_complete_once_the_old_records_are_loaded_again(mixed_store, fresh_store):
    marc2rdf.load(OLD_RECORDS, mixed_store, update=True)
    answer = marc2rdf.query("number-parts", store=mixed_store)
    assert rows(answer) == rows_from(fresh_store, "number-parts")
    assert answer.notes == []


@pytest.fixture
def store_of_1_1(tmp_path):
    """Return a copy of the store that version 1.1 made."""
    shutil.unpack_archive(version_1_1.FOLDER / "store.zip", tmp_path / "1.1")
    return tmp_path / "1.1"


def test_a_store_of_version_1_1_opens_with_all_its_triples(store_of_1_1):
    everything = marc2rdf.query("CONSTRUCT WHERE { ?s ?p ?o }", store=store_of_1_1)
    assert set(everything.to_graph()) == set(rdflib.Graph().parse(version_1_1.STORE_GRAPH))


def test_a_store_of_version_1_1_takes_an_update_and_then_answers_like_a_fresh_one(store_of_1_1, tmp_path):
    changed = lines("001 cdc", "086 0#$aHE 20.7002:D 55")
    new_records = [NEW_RECORD, *version_1_1.LATER_RECORDS, changed]
    fresh = tmp_path / "fresh"
    marc2rdf.load([version_1_1.RECORDS, OLD_RECORDS], fresh)
    marc2rdf.load(new_records, fresh, update=True)

    summary = marc2rdf.load(new_records, store_of_1_1, update=True)

    assert summary.replaced == 1
    for question in marc2rdf.questions():
        assert rows_from(store_of_1_1, question) == rows_from(fresh, question), question
