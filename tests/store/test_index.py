"""The index says what the graph says, however either came about."""

import shutil
import sqlite3
from contextlib import closing

import pytest

import marc2rdf
from marc2rdf.store import writing
from marc2rdf.store.embedded import open_store
from marc2rdf.store.indexing import index_graph, temporary_index
from tests.release.format_1 import FORMAT_1
from tests.sparql.answers import MORE
from tests.support.catalogues import dewey
from tests.support.needs import EXAMPLES
from tests.support.records import documents, record
from tests.support.running import rows
from tests.updates.nights import Catalogue
from tests.updates.updating import contents, fresh

BLANK_NODES = b"""@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
    <http://example.org/d1#Work> a bf:Work ; bf:title [ a bf:Title ; bf:mainTitle "a \\"b\\"\\tc" ], [ a bf:Title ] ."""
# The triples above, without the work's type, which its MARC record gives too.
BLANK_NODE_TRIPLES = 5
# Row numbers depend on the order of loading, so records and their words are compared by IRI.
QUERY_BY_TABLE = {
    "numbers": "SELECT * FROM numbers",
    "notations": "SELECT * FROM notations",
    "components": "SELECT * FROM components",
    "counts": "SELECT * FROM counts",
    "records": "SELECT iri FROM records",
    "words": "SELECT iri, term, offset FROM terms LEFT JOIN records ON id = doc",
}
ALL_DEWEY = marc2rdf.Options(all_dewey=True)


def tables(path):
    with closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as database:
        database.execute("CREATE VIRTUAL TABLE temp.terms USING fts5vocab(main, words, instance)")
        return {table: set(database.execute(query)) for table, query in QUERY_BY_TABLE.items()}


def assert_index_matches_graph(store):
    """Compare a store's index with one that is built from its whole graph."""
    rebuilt = store.parent / "rebuilt.sqlite"
    with closing(open_store(store)) as data:
        index_graph(rebuilt, data.store, lambda *_: None)
        assert tables(data.index.path) == tables(rebuilt)


def index_file(store, generation):
    (path,) = store.glob(f"generation-{generation}/index-*")
    return path


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


@pytest.mark.parametrize("seed", range(4))
def test_the_index_follows_random_updates(seed, store):
    catalogue = Catalogue(seed)
    for _ in range(6):
        marc2rdf.load(catalogue.night(), store, update=True)
        assert_index_matches_graph(store)


def test_the_index_follows_marc_and_rdf_in_small_pieces(store, monkeypatch):
    monkeypatch.setattr(writing, "_PIECE_BYTES", 10_000)
    first = [EXAMPLES, MORE, *documents(150)]
    few_more = documents(3, start=900)
    many_more = list(dewey(60))
    for sources in (first, BLANK_NODES, few_more, many_more):
        marc2rdf.load(sources, store)
        assert_index_matches_graph(store)
    assert len(contents(store)) == len(fresh(first + few_more + many_more)) + BLANK_NODE_TRIPLES


def test_an_update_takes_over_the_index_of_two_generations_before(store):
    for document in documents(2):
        marc2rdf.load(document, store, update=True)
    first_inode = index_file(store, 1).stat().st_ino
    marc2rdf.load(record("001 d1", "086 0#$aZ 1.1:"), store, update=True)
    assert index_file(store, 3).stat().st_ino == first_inode
    assert_index_matches_graph(store)


def test_a_failed_update_leaves_the_index_right(store):
    for document in documents(3):
        marc2rdf.load(document, store, update=True)
    with pytest.raises(marc2rdf.NotMarcError):
        marc2rdf.load([*documents(5), b"%PDF-1.7"], store, update=True)
    assert_index_matches_graph(store)
    marc2rdf.load(documents(4), store, update=True)
    assert_index_matches_graph(store)


@pytest.mark.parametrize("generation", [1, 2], ids=["previous", "current"])
@pytest.mark.parametrize(
    "spoil",
    [lambda path: path.unlink(), lambda path: path.write_bytes(b"junk" * 2000)],
    ids=["lost", "damaged"],
)
def test_an_index_that_is_lost_or_damaged_is_built_again(store, generation, spoil):
    for document in documents(2):
        marc2rdf.load(document, store)
    spoil(index_file(store, generation))
    assert len(marc2rdf.query("documents", store=store, parameters={"agency": "A"})) == 2
    marc2rdf.load(documents(3), store)
    assert_index_matches_graph(store)


def test_a_store_of_format_1_gains_an_index(store):
    shutil.unpack_archive(FORMAT_1 / "store.zip", store)
    marc2rdf.load(documents(1), store, update=True)
    assert_index_matches_graph(store)


def test_a_listeners_error_while_indexing_is_not_blamed_on_the_temporary_folder(store):
    def fail(*_):
        raise BrokenPipeError

    marc2rdf.load(documents(1), store)
    with closing(open_store(store)) as data, pytest.raises(BrokenPipeError):
        temporary_index(data.store, fail)


@pytest.fixture(scope="module")
def twin_stores(tmp_path_factory):
    """A store, and a copy of it without its index."""
    folder = tmp_path_factory.mktemp("twins")
    odd = record("001 odd", "086 0#$aA 13.28/2:950$zI 19.3:1", "086 ##$aA 13.2:X", "086 0#$a86-2:S.doc.1")
    indexed = folder / "indexed"
    marc2rdf.load([EXAMPLES, MORE, odd, *dewey(40)], indexed, options=ALL_DEWEY)
    unindexed = shutil.copytree(indexed, folder / "unindexed")
    index_file(unindexed, 1).unlink()
    return indexed, unindexed


def without_close_values(notes):
    """Cut off the suggestions, for which the index and the graph look in different ways."""
    return [note.partition(" These are close")[0] for note in notes]


@pytest.mark.parametrize(
    ("name", "parameters", "has_rows"),
    [
        ("documents", {"agency": "a"}, True),
        ("documents", {"agency": "Q"}, False),
        ("documents", {"office": "Forest Service"}, True),
        ("documents", {"stem": "a13.28"}, True),
        ("documents", {"stem": "A 13.29"}, False),
        ("documents", {"to": "A 13.28"}, True),
        ("documents", {"from": "A 13.28:F", "to": "I 19"}, True),
        ("documents", {"from": "86-2:"}, True),
        ("documents", {"agency": "I", "office": "A 13"}, False),
        ("cancelled-numbers", {"cancelled": "i19.3:1."}, True),
        ("cancelled-numbers", {"cancelled": "I 1.93:1"}, False),
        ("works-by-component", {"component": "T2--1"}, True),
        ("works-by-component", {"component": "100"}, True),
        ("works-by-component", {"component": "000"}, False),
        ("works-by-component", {"component": "101-103"}, True),
        ("works-by-component", {"component": "599"}, True),
    ],
    ids=str,
)
def test_an_answer_is_the_same_without_the_index(twin_stores, name, parameters, has_rows):
    indexed, unindexed = (marc2rdf.query(name, store=store, parameters=parameters) for store in twin_stores)
    assert bool(indexed) is has_rows
    assert rows(indexed) == rows(unindexed)
    assert without_close_values(indexed.notes) == without_close_values(unindexed.notes)


def test_a_description_is_the_same_without_the_index(twin_stores, tmp_path):
    indexed, unindexed = twin_stores
    marc2rdf.describe(store=indexed, output=tmp_path / "indexed.ttl")
    marc2rdf.describe(store=unindexed, output=tmp_path / "unindexed.ttl")
    assert (tmp_path / "indexed.ttl").read_bytes() == (tmp_path / "unindexed.ttl").read_bytes()


def test_no_question_multiplies_its_patterns(store):
    """A plan that joins two unrelated patterns would not end on this many records."""
    marc2rdf.load(dewey(500), store, options=ALL_DEWEY)
    sizes = {name: len(marc2rdf.query(name, store=store)) for name in marc2rdf.questions()}
    assert sizes["works-by-component"] == 2000
    assert sizes["component-usage"] == 1000
    # Each place has two works, and 49 of the places are also the number that another place moved from.
    assert sizes["works-affected"] == 1000 + 2 * 49
