"""Serving a store that changes, and a store that version 1.0 wrote."""

import shutil

import pytest

import marc2rdf
from tests.release.format_1 import FORMAT_1
from tests.support.running import lines, served
from tests.web.reading import get_page, loaded_client, texts

FIRST_RECORD = lines("001 1", "086 0#$aA 1:")
SECOND_RECORD = lines("001 2", "086 0#$aA 2:")


@pytest.fixture
def store_of_format_1(tmp_path):
    """A store that has neither an index nor the parts of its built numbers."""
    shutil.unpack_archive(FORMAT_1 / "store.zip", tmp_path)
    return tmp_path


def modification_times(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_a_load_shows_without_a_restart(tmp_path):
    with loaded_client(FIRST_RECORD, tmp_path) as client:
        assert client.get("/2").status_code == 404
        marc2rdf.load(SECOND_RECORD, tmp_path)
        assert client.get("/2").status_code == 200


def test_a_store_that_is_deleted_and_built_again_shows_without_a_restart(tmp_path):
    with loaded_client(FIRST_RECORD, tmp_path) as client:
        assert client.get("/1").status_code == 200
        shutil.rmtree(tmp_path)
        marc2rdf.load(SECOND_RECORD, tmp_path)
        assert client.get("/1").status_code == 404
        assert client.get("/2").status_code == 200


def test_the_site_is_unavailable_while_its_store_is_gone(tmp_path):
    with loaded_client(FIRST_RECORD, tmp_path) as client:
        shutil.rmtree(tmp_path)
        assert client.get("/1").status_code == 503


def test_a_store_without_an_index_can_be_searched_and_is_left_unchanged(store_of_format_1):
    times_before = modification_times(store_of_format_1)
    with served("--store", store_of_format_1) as client:
        assert texts(get_page(client, "/-/search", q="a13.2"), "//td/span") == ["A 13.2:T 71"]
    assert modification_times(store_of_format_1) == times_before


def test_building_a_temporary_index_shows_progress(store_of_format_1):
    stages = set()

    class StageListener(marc2rdf.Listener):
        def on_progress(self, stage, done, total):
            stages.add(stage)

    app = marc2rdf.create_app(store_of_format_1, listener=StageListener())
    app.state.site.close()
    assert stages == {"indexing"}


def test_a_built_number_that_was_stored_without_parts_is_still_coloured(store_of_format_1):
    with served("--store", store_of_format_1) as client:
        page = get_page(client, "/mammals")
    assert texts(page, "//p[@class='built']/span[@class!='part-rest']") == ["599", ".09", "94"]
