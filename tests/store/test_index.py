"""The index says what the graph says, however either came about."""

import io
import shutil
import sqlite3
from contextlib import closing

import pytest

import marc2rdf
from marc2rdf.store import writing
from marc2rdf.store.embedded import open_store
from marc2rdf.store.indexing import index_graph
from tests.release.format_1 import FORMAT_1
from tests.sparql.answers import MORE
from tests.support.catalogues import dewey
from tests.support.needs import EXAMPLES
from tests.support.records import documents, record
from tests.support.running import rows
from tests.updates.nights import Catalogue
from tests.updates.updating import contents, fresh

BLANK = b"""@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
    <http://example.org/d1#Work> a bf:Work ; bf:title [ a bf:Title ; bf:mainTitle "a \\"b\\"\\tc" ], [ a bf:Title ] ."""


def tables(path):
    with closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as database:
        database.execute("CREATE VIRTUAL TABLE temp.terms USING fts5vocab(main, words, instance)")
        queries = [f"SELECT * FROM {table}" for table in ("numbers", "notations", "components", "counts")]
        queries += [
            "SELECT iri FROM records",
            "SELECT iri, term, offset FROM terms LEFT JOIN records ON id = doc",
        ]
        return [set(database.execute(query)) for query in queries]


def is_right(store):
    with closing(open_store(store)) as data:
        index_graph(rebuilt := store.parent / "rebuilt.sqlite", data.store, lambda *_: None)
        return tables(data.index.path) == tables(rebuilt)


def without_index(store):
    for each in store.glob("*/index-*"):
        each.unlink()
    return store


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


@pytest.mark.parametrize("seed", range(4))
def test_it_follows_random_nights(seed, store):
    catalogue = Catalogue(seed)
    for _ in range(6):
        marc2rdf.load(catalogue.night(), store, update=True)
        assert is_right(store)


def test_it_follows_marc_and_rdf_in_small_pieces(store, monkeypatch):
    monkeypatch.setattr(writing, "_PIECE_BYTES", 10_000)
    for sources in ([EXAMPLES, MORE, *documents(600)], BLANK, documents(3, start=900), list(dewey(300))):
        marc2rdf.load(sources, store)
        assert is_right(store)
    assert (
        len(contents(store))
        == len(fresh([EXAMPLES, MORE, *documents(600), *documents(3, start=900), *dewey(300)])) + 5
    )


def test_an_update_takes_over_an_index_and_copies_none(store, monkeypatch):
    for each in documents(2):
        marc2rdf.load(each, store, update=True)
    (oldest,) = store.glob("generation-1/index-*")
    file = oldest.stat().st_ino
    marc2rdf.load(record("001 d1", "086 0#$aZ 1.1:"), store, update=True)
    assert ([each.stat().st_ino for each in store.glob("generation-3/index-*")], is_right(store)) == (
        [file],
        True,
    )


def test_a_failed_update_leaves_it_right(store):
    for each in documents(3):
        marc2rdf.load(each, store, update=True)
    with pytest.raises(marc2rdf.NotMarcError):
        marc2rdf.load([*documents(5), b"%PDF-1.7"], store, update=True)
    assert is_right(store)
    marc2rdf.load(documents(4), store, update=True)
    assert is_right(store)


@pytest.mark.parametrize("generation", ["generation-1", "generation-2"])
@pytest.mark.parametrize("spoil", [lambda path: path.unlink(), lambda path: path.write_bytes(b"junk" * 2000)])
def test_one_that_is_lost_or_damaged_is_built_again(store, generation, spoil):
    for each in documents(2):
        marc2rdf.load(each, store)
    spoil(*(store / generation).glob("index-*"))
    assert len(marc2rdf.query("documents", store=store, parameters={"agency": "A"})) == 2
    marc2rdf.load(documents(3), store)
    assert is_right(store)


def test_a_store_of_format_1_gains_one(store):
    shutil.unpack_archive(FORMAT_1 / "store.zip", store)
    marc2rdf.load(documents(1), store, update=True)
    assert is_right(store)


def test_answers_and_counts_are_the_same_without_it(store):
    numbers = [
        record("001 odd", "086 0#$aA 13.28/2:950$zI 19.3:1", "086 ##$aA 13.2:X", "086 0#$a86-2:S.doc.1")
    ]
    marc2rdf.load([EXAMPLES, MORE, *numbers, *dewey(40)], store, options=marc2rdf.Options(all_dewey=True))
    asked = [("documents", each) for each in (
        {"agency": "a"}, {"agency": "Q"}, {"office": "Forest Service"}, {"stem": "a13.28"}, {"stem": "A 13.29"}, {"to": "A 13.28"},
        {"from": "A 13.28:F", "to": "I 19"}, {"from": "86-2:"}, {"agency": "I", "office": "A 13"},
    )]  # fmt: skip
    asked += [("cancelled-numbers", {"cancelled": each}) for each in ("i19.3:1.", "I 1.93:1")]
    asked += [
        ("works-by-component", {"component": each}) for each in ("T2--1", "100", "000", "101-103", "599")
    ]

    def answers():
        marc2rdf.describe(store=store, output=(description := io.BytesIO()))
        found = [marc2rdf.query(name, store=store, parameters=parameters) for name, parameters in asked]
        return [
            (rows(each), [note.partition(" These")[0] for note in each.notes]) for each in found
        ], description.getvalue()

    with_it = answers()
    without_index(store)
    assert with_it == answers()
    assert sum(bool(found) for found, _ in with_it[0]) == 11


def test_no_question_multiplies_its_patterns(store):
    """A plan that joins two unrelated patterns would not end on this many records."""
    marc2rdf.load(dewey(500), store, options=marc2rdf.Options(all_dewey=True))
    sizes = {name: len(marc2rdf.query(name, store=store)) for name in marc2rdf.questions()}
    assert [sizes[name] for name in ("works-by-component", "component-usage", "works-affected")] == [
        2000,
        1000,
        1000,
    ]
