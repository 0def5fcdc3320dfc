"""A store or a graph knows what it has taken from a folder, and with which settings."""

import json
import shutil

import httpx
import pytest

import marc2rdf
from marc2rdf import OptionError, Options, Server
from tests.harvesting.harvesting import (
    harvest_into_store,
    store_holds,
    store_is_current,
    without_oai_identifiers,
)
from tests.support import servers
from tests.support.records import record
from tests.updates.updating import EVERYTHING, fresh

OWN_RECORD = record("001 own", "086 0#$aB 1.1:")
ONLY_DEWEY = record("001 dewey", "082 04$a599")


@pytest.fixture
def url(feed):
    with servers.serving(feed) as url:
        yield url


def replace_folder(folder, copy):
    shutil.rmtree(folder)
    copy.rename(folder)


def test_a_store_that_could_not_be_written_takes_the_records_next_time(feed, url, tmp_path):
    (tmp_path / "store").write_text("in the way")
    with pytest.raises(marc2rdf.StoreError):
        harvest_into_store(url, tmp_path)
    (tmp_path / "store").unlink()
    assert harvest_into_store(url, tmp_path).summary.converted == 8
    assert store_is_current(tmp_path, feed)


def test_a_store_that_was_built_anew_takes_everything_again(feed, url, tmp_path):
    harvest_into_store(url, tmp_path)
    shutil.rmtree(tmp_path / "store")
    marc2rdf.load(OWN_RECORD, tmp_path / "store")
    harvest_into_store(url, tmp_path)
    assert store_holds(tmp_path, [OWN_RECORD, *feed.current()])


def test_a_store_that_was_restored_takes_only_what_it_lacks(feed, url, tmp_path):
    harvest_into_store(url, tmp_path)
    shutil.copytree(tmp_path / "store", tmp_path / "copy")
    feed.put("d1", None)
    harvest_into_store(url, tmp_path)
    replace_folder(tmp_path / "store", tmp_path / "copy")
    marc2rdf.load(OWN_RECORD, tmp_path / "store")
    assert harvest_into_store(url, tmp_path).summary.records == 1
    assert store_holds(tmp_path, [OWN_RECORD, *feed.current()])


def test_a_folder_that_was_restored_does_not_take_its_new_list_for_one_that_the_store_has(
    feed, url, tmp_path
):
    harvest_into_store(url, tmp_path)
    shutil.copytree(tmp_path / "replies", tmp_path / "copy")
    feed.put("d1", None)
    harvest_into_store(url, tmp_path)
    replace_folder(tmp_path / "replies", tmp_path / "copy")
    feed.put("d2", None)
    harvest_into_store(url, tmp_path)
    assert store_is_current(tmp_path, feed)


def test_a_graph_that_was_replaced_takes_everything_again(feed, url, tmp_path):
    with servers.oxigraph(tmp_path) as server_url:
        server = Server.at(server_url, "oxigraph")

        def harvest_and_read():
            result = marc2rdf.harvest(url, tmp_path / "replies", server=server, graph="urn:g")
            triples = marc2rdf.query(EVERYTHING, endpoint=server.query_url, graph="urn:g").to_graph()
            return result.summary.records, without_oai_identifiers(triples)

        harvest_and_read()
        assert harvest_and_read() == (0, fresh(feed.current()))
        marc2rdf.publish(OWN_RECORD, server, "urn:g")
        assert harvest_and_read() == (8, fresh([OWN_RECORD, *feed.current()]))
        httpx.post(server.update_url, data={"update": "DROP GRAPH <urn:g>"}).raise_for_status()
        assert harvest_and_read() == (8, fresh(feed.current()))


def test_a_later_run_has_the_options_that_it_leaves_out(feed, url, tmp_path):
    settings = {"base": "urn:x:", "work_iri": "urn:work:{id}", "all_dewey": True}
    marc2rdf.load(OWN_RECORD, tmp_path / "store", options=Options(**settings))
    feed.put("dewey", ONLY_DEWEY)
    harvest_into_store(url, tmp_path)
    assert harvest_into_store(url, tmp_path).summary.records == 0
    assert store_holds(tmp_path, [OWN_RECORD, *feed.current()], **settings)


def test_the_folder_says_which_of_several_catalogues_is_meant(feed, url, tmp_path):
    marc2rdf.load(OWN_RECORD, tmp_path / "store", options=Options(base="urn:one:"))
    marc2rdf.load(OWN_RECORD, tmp_path / "store", options=Options(base="urn:two:"))
    with pytest.raises(OptionError, match="several catalogues"):
        harvest_into_store(url, tmp_path)
    assert feed.requests == []
    harvest_into_store(url, tmp_path, options=Options(base="urn:two:"))
    feed.put("d1", None)
    assert harvest_into_store(url, tmp_path).summary.removed == 1


@pytest.mark.parametrize("changed", [{"id_field": "035a"}, {"default_scheme": "ddc/23"}], ids=str)
def test_an_option_that_would_change_iris_is_refused_before_anything_is_done(feed, url, changed, tmp_path):
    marc2rdf.load(OWN_RECORD, tmp_path / "store")
    with pytest.raises(OptionError, match="other IRIs"):
        harvest_into_store(url, tmp_path, options=Options(**changed))
    assert feed.requests == []
    assert not (tmp_path / "replies").exists()


def test_a_changed_setting_applies_the_kept_replies_again(feed, url, tmp_path):
    feed.put("dewey", ONLY_DEWEY)
    harvest_into_store(url, tmp_path)
    result = harvest_into_store(url, tmp_path, options=Options(all_dewey=True))
    assert store_is_current(tmp_path, feed, all_dewey=True)
    assert "applied again" in result.warnings[-1]
    harvest_into_store(url, tmp_path, options=Options(all_dewey=False))
    assert store_is_current(tmp_path, feed)


def make_as_version_1_1_left_them(tmp_path):
    """Take from a folder and a store of one night what version 1.1 did not write, and add what it did."""
    state_file = tmp_path / "replies" / ".marc2rdf-harvest.json"
    state = json.loads(state_file.read_text())
    del state["marks"], state["pruned_lists"]
    state["applied"] = {str((tmp_path / "store").resolve()): [1, 1]}
    state_file.write_text(json.dumps(state))
    (tmp_path / "store" / "generation-1" / "marc2rdf-notes.json").unlink()


def test_a_folder_and_a_store_of_version_1_1_go_on_where_they_were(feed, url, tmp_path):
    harvest_into_store(url, tmp_path)
    make_as_version_1_1_left_them(tmp_path)
    assert harvest_into_store(url, tmp_path).summary.records == 0
    feed.put("d1", None)
    assert harvest_into_store(url, tmp_path).summary.records == 1
    assert store_is_current(tmp_path, feed)


def test_a_folder_of_version_1_1_fills_a_store_that_was_built_anew(feed, url, tmp_path):
    harvest_into_store(url, tmp_path)
    make_as_version_1_1_left_them(tmp_path)
    shutil.rmtree(tmp_path / "store")
    marc2rdf.load(OWN_RECORD, tmp_path / "store")
    assert harvest_into_store(url, tmp_path).summary.converted == 8


def test_a_header_without_marc_is_reported_under_its_identifier():
    reply = b"""<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>
        <record><header><identifier>oai:test:7</identifier></header><metadata/></record></ListRecords></OAI-PMH>"""
    (finding,) = marc2rdf.validate(reply).findings("record-unreadable")
    assert finding.record == "oai:test:7"
