import json
import subprocess
import sys

import pytest

import marc2rdf
from marc2rdf import StoreError
from marc2rdf.store import writing
from tests.support.needs import EXAMPLES
from tests.support.records import documents, record
from tests.support.running import converted
from tests.updates.updating import AFTER, BEFORE, CHANGES, contents, fresh

SERIAL = "00000nas a2200000 a 4500"
BIBFRAME = b"""@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
    <http://example.org/d1#Work> a bf:Work, bf:Text ; bf:title [ bf:mainTitle "Title 1" ] ."""


@pytest.fixture
def store(tmp_path):
    return tmp_path / "store"


def test_loading_twice_changes_nothing(store):
    for _ in range(3):
        marc2rdf.load([EXAMPLES, *BEFORE], store)
        assert contents(store) == fresh([EXAMPLES, *BEFORE])


def test_other_rdf_loads_beside_the_records_and_only_once(store):
    marc2rdf.load(BIBFRAME, store)
    assert len(contents(store)) == 4
    # Both say that the work is a bf:Work, so the BIBFRAME adds three triples to the record's.
    for sources in (documents(1), [BIBFRAME, *documents(1)]):
        assert not marc2rdf.load(sources, store).findings.counts
        assert len(contents(store)) == len(fresh(documents(1))) + 3


@pytest.mark.parametrize(
    "other", [record("001 1", "086 0#$aZ:"), record("001 1", "086 0#$aA:", leader=SERIAL)]
)
def test_another_record_with_a_stored_id_is_kept_apart(store, other):
    first = record("001 1", "086 0#$aA:")
    marc2rdf.load(first, store)
    assert marc2rdf.load(other, store).findings.counts == {"id-duplicate": 1}
    assert contents(store) == fresh([first, other])


def test_an_update_that_does_not_take_is_noticed_and_changes_nothing(store, monkeypatch):
    marc2rdf.load(BEFORE, store)
    monkeypatch.setattr("marc2rdf.updates.removal.Removal.patterns", lambda _: [])
    with pytest.raises(StoreError, match=r"0 triples are missing and \d+ are left over"):
        marc2rdf.load(CHANGES, store, update=True)
    assert contents(store) == fresh(BEFORE)


def test_an_rdflib_graph_is_a_source(store):
    summary = marc2rdf.load(marc2rdf.to_graph(EXAMPLES), store)
    assert contents(store) == fresh(EXAMPLES)
    assert str(summary) == f"{len(fresh(EXAMPLES))} triples read."


def test_an_update_replaces_changed_records_and_removes_deleted_ones(store):
    marc2rdf.load(BEFORE, store)
    summary = marc2rdf.load(CHANGES, store, update=True)
    assert contents(store) == fresh(AFTER)
    assert summary.converted == 3
    assert summary.passed_over["superseded"] == 1
    assert summary.replaced == 3
    assert summary.removed == 4


def test_an_update_from_rdf_replaces_the_work(store):
    changed = record("001 d1", "086 0#$aZ 1:")
    marc2rdf.load(documents(2), store)
    marc2rdf.load(converted(changed).triples, store, update=True)
    assert contents(store) == fresh([changed, documents(2)[1]])


def test_an_update_leaves_the_same_id_under_another_base(store):
    marc2rdf.load(documents(1), store)
    marc2rdf.load(record("001 d1"), store, update=True, options=marc2rdf.Options(base="http://other.test/"))
    assert contents(store) == fresh(documents(1))


def test_a_failed_load_changes_nothing(store):
    with pytest.raises(marc2rdf.NotMarcError):
        marc2rdf.load([*BEFORE, b"%PDF-1.7"], store)
    assert not store.exists()
    marc2rdf.load(BEFORE, store)
    with pytest.raises(marc2rdf.NotMarcError):
        marc2rdf.load([*CHANGES, b"%PDF-1.7"], store, update=True)
    assert contents(store) == fresh(BEFORE)


def test_a_load_locks_out_other_loads_but_not_readers_and_can_be_killed(store):
    marc2rdf.load(documents(2), store)
    # The load stops when it has written everything, just before it would take effect.
    script = """if True:
        import sys, marc2rdf, marc2rdf.store.embedded as embedded
        embedded.open_output = lambda path: (print(flush=True), sys.stdin.read())
        marc2rdf.load(b"001 d1\\n086 0#$aZ", sys.argv[1], update=True)"""
    with subprocess.Popen(
        [sys.executable, "-c", script, store], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as loading:
        assert loading.stdout.readline().strip() == b""
        with pytest.raises(StoreError, match="locked by another load"):
            marc2rdf.load(documents(3), store)
        assert contents(store) == fresh(documents(2))
        loading.kill()
    assert contents(store) == fresh(documents(2))
    marc2rdf.load(documents(3), store)
    assert contents(store) == fresh(documents(3))


def test_a_missing_store_cannot_be_asked(store):
    with pytest.raises(StoreError, match="there is no such store"):
        contents(store)


def test_a_folder_with_other_files_is_not_made_into_a_store(tmp_path):
    (tmp_path / "notes.txt").write_text("Mine.")
    with pytest.raises(StoreError, match="is not a marc2rdf store, and is not empty"):
        marc2rdf.load(documents(1), tmp_path)


def test_a_damaged_store_is_neither_read_nor_written(store):
    marc2rdf.load(documents(1), store)
    (store / "generation-1" / "CURRENT").unlink()
    with pytest.raises(StoreError, match="damaged"):
        contents(store)
    with pytest.raises(StoreError, match=r"damaged|cannot be written"):
        marc2rdf.load(documents(1), store)


def test_a_store_of_a_later_format_is_neither_read_nor_written(store):
    marc2rdf.load(documents(1), store)
    (store / "marc2rdf-store.json").write_text(json.dumps({"format": 2}))
    with pytest.raises(StoreError, match="format 2, which is newer"):
        contents(store)
    with pytest.raises(StoreError, match="format 2, which is newer"):
        marc2rdf.load(documents(1), store)


@pytest.mark.parametrize("is_first", [True, False], ids=["first update", "later update"])
def test_an_update_that_loses_a_triple_fails_and_changes_nothing(store, monkeypatch, is_first):
    if not is_first:
        marc2rdf.load(documents(1), store)
    before = None if is_first else contents(store)
    load_piece = writing._load_piece
    monkeypatch.setattr(
        writing, "_load_piece", lambda graph, piece: load_piece(graph, piece.partition(b"\n")[2])
    )

    with pytest.raises(StoreError, match="1 triples are missing"):
        marc2rdf.load(documents(2, start=5), store, update=True)

    assert (contents(store) if store.exists() else None) == before
