"""What every later release must still do."""

import shutil
import subprocess
import sys

import pytest
import rdflib

import marc2rdf
from tests.release.format_1 import FORMAT_1, OLD_QUESTIONS, nights_after_format_1
from tests.release.generated import SURFACE, surface
from tests.support.running import lines, rows, term

EVERYTHING = "CONSTRUCT WHERE { ?s ?p ?o }"


@pytest.fixture
def store(tmp_path):
    shutil.unpack_archive(FORMAT_1 / "store.zip", tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def published():
    return rdflib.Graph().parse(FORMAT_1 / "graph.ttl")


def test_the_public_names_are_the_pinned_ones():
    pinned, current = set(SURFACE.read_text("utf-8").splitlines()), set(surface())
    assert pinned - current == set(), "a promise is broken"
    assert current - pinned == set(), "run python -m tests.release.refresh"


def test_a_program_of_the_first_release_prints_what_it_did(tmp_path):
    printed = subprocess.check_output([sys.executable, FORMAT_1 / "program.py"], cwd=tmp_path, text=True)
    assert printed == (FORMAT_1 / "program.txt").read_text("utf-8")


def test_a_store_of_format_1_opens_whole_and_takes_an_update(store, published):
    assert set(marc2rdf.query(EVERYTHING, store=store).to_graph()) == set(published)
    assert marc2rdf.load(lines("001 forest-guide", "086 0#$aZ 9:"), store, update=True).replaced == 1
    assert [
        row["record"] for row in marc2rdf.query("documents", store=store, parameters={"agency": "Z"})
    ] == ["forest-guide"]


def test_a_published_graph_of_format_1_is_valid_and_answers_every_question(store):
    assert list(marc2rdf.validate(FORMAT_1 / "graph.ttl").findings()) == []
    assert "--update" in marc2rdf.query("number-parts", store=store).notes[-1]
    for name in (*OLD_QUESTIONS, "documents-by-office"):
        assert (
            rows(marc2rdf.query(name, FORMAT_1 / "graph.ttl"))
            == rows(marc2rdf.query(name, store=store))
            != []
        )


def test_the_same_records_still_give_its_triples_and_so_its_iris(published):
    current = marc2rdf.to_graph(FORMAT_1 / "records.txt", listener=marc2rdf.Listener())
    assert {triple for triple in published if triple[1] != term("mc:sortKey")} - set(current) == set()


@pytest.mark.filterwarnings("ignore:id-")
def test_loading_the_same_records_into_it_doubles_nothing(store):
    marc2rdf.load(FORMAT_1 / "records.txt", store)
    for name in OLD_QUESTIONS:
        assert rows(marc2rdf.query(name, store=store)) == rows(marc2rdf.query(name, FORMAT_1 / "records.txt"))


@pytest.mark.parametrize("seed", range(2))
def test_a_store_of_format_1_takes_random_updates(store, seed, tmp_path_factory):
    for night, current in nights_after_format_1(seed):
        marc2rdf.load(night, store, update=True)
        marc2rdf.load(current, expected := tmp_path_factory.mktemp("fresh"))
        for name in OLD_QUESTIONS:
            assert rows(marc2rdf.query(name, store=store)) == rows(marc2rdf.query(name, store=expected)), name


def test_each_new_question_on_a_mixture_is_right_or_says_what_to_run(store, tmp_path_factory):
    new = lines("001 new", "082 04$a599.0994$223", "085 ##$b599$z1$s09$z2$s94", "086 0#$aA 13.2:T 73")
    marc2rdf.load(new, store, update=True)
    marc2rdf.load([FORMAT_1 / "records.txt", new], fresh := tmp_path_factory.mktemp("fresh"))
    assert marc2rdf.questions().keys() - set(OLD_QUESTIONS) == {
        "documents-by-office",
        "number-parts",
        "works-affected",
    }
    for name in ("documents-by-office", "works-affected"):
        assert rows(marc2rdf.query(name, store=store)) == rows(marc2rdf.query(name, store=fresh)), name
    parts = marc2rdf.query("number-parts", store=store)
    assert ({row["record"] for row in parts}, "--update" in parts.notes[0]) == ({"new"}, True)

    marc2rdf.load(FORMAT_1 / "records.txt", store, update=True)
    parts = marc2rdf.query("number-parts", store=store)
    assert (rows(parts), parts.notes) == (rows(marc2rdf.query("number-parts", store=fresh)), [])
