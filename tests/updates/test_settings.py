"""A store remembers the options that decide what a record becomes."""

import dataclasses
import io
import pickle

import pytest

import marc2rdf
from marc2rdf import Options
from tests.support.records import CLASS, record
from tests.support.running import run
from tests.updates.updating import MemoryStore, contents, fresh

BASE = "https://library.test/"
OTHER_BASE = "https://other.test/"
RECORDS = [
    record("001 w1", "035 ##$a(X)1", "086 0#$aA 13.2:T 1", "245 10$aOne"),
    record("001 w2", "035 ##$a(X)2", "082 04$a599$223", "245 10$aTwo"),
    record("001 w3", "035 ##$a(X)3", "082 04$a510$223", "086 ##$aI 19.3:1", "245 10$aThree"),
    record("001 k1", "035 ##$a(X)4", "153 ##$a599$jMammals", leader=CLASS),
]
NAMING = {
    "id_field": "035a",
    "work_iri": "urn:w:{id}",
    "class_iri": "urn:c:{notation}",
    "default_scheme": "ddc/23",
}
CHANGEABLE = {"all_dewey": True, "default_source": "sudocs", "default_language": "ger"}


@pytest.fixture
def offices(tmp_path):
    file = tmp_path / "offices.csv"
    file.write_text("A 13,Our foresters\n")
    return file


def test_options_tell_a_value_that_was_left_out_from_a_default():
    assert Options().given == ()
    assert Options(all_dewey=False, jobs=2).given == ("all_dewey",)


@pytest.mark.parametrize(
    "copy",
    [
        lambda options: dataclasses.replace(options, jobs=2),
        lambda options: pickle.loads(pickle.dumps(options)),
    ],
)
def test_a_copy_of_options_knows_what_was_given(copy):
    assert copy(Options(id_field="001")).given == ("id_field",)


@pytest.mark.parametrize("update", [True, False])
@pytest.mark.parametrize(("name", "value"), [("base", BASE), *NAMING.items(), *CHANGEABLE.items()])
def test_an_option_that_is_left_out_has_its_remembered_value(name, value, update):
    store = MemoryStore(RECORDS, **{name: value})
    summary = store.load(RECORDS, update=update)
    assert store.contents() == fresh(RECORDS, **{name: value})
    assert summary.warnings == []


def test_the_names_of_offices_are_remembered_when_their_file_has_gone(offices):
    store = MemoryStore(RECORDS, offices=str(offices))
    expected = store.contents()
    offices.unlink()
    store.update(RECORDS)
    assert store.contents() == expected


def test_new_names_of_offices_reach_the_records_that_are_not_loaded_again(offices):
    store = MemoryStore(RECORDS)
    summary = store.update(RECORDS[3:], offices=str(offices))
    assert store.contents() == fresh(RECORDS, offices=str(offices))
    assert "--offices" in summary.warnings[0]


@pytest.mark.parametrize("update", [True, False])
@pytest.mark.parametrize(("name", "value"), NAMING.items())
def test_an_option_that_decides_iris_cannot_be_added(name, value, update):
    store = MemoryStore(RECORDS)
    with pytest.raises(marc2rdf.OptionError, match="build the store again") as refusal:
        store.load(RECORDS, update=update, **{name: value})
    assert value in str(refusal.value)


def test_a_refusal_shows_both_values_and_changes_nothing(tmp_path):
    marc2rdf.load(RECORDS, tmp_path, options=Options(id_field="035a"))
    with pytest.raises(marc2rdf.OptionError, match=r"--id-field 035a.*--id-field 001"):
        marc2rdf.load(RECORDS, tmp_path, update=True, options=Options(id_field="001"))
    assert contents(tmp_path) == fresh(RECORDS, id_field="035a")


def test_another_spelling_of_the_same_value_is_no_change():
    store = MemoryStore(RECORDS, id_field="035a", default_language="ger")
    assert store.update(RECORDS, id_field="035", default_language="de").warnings == []


@pytest.mark.parametrize(("name", "value"), CHANGEABLE.items())
def test_a_changed_option_is_announced_and_then_remembered(name, value):
    store = MemoryStore(RECORDS)
    (warning,) = store.update(RECORDS[:1], **{name: value}).warnings
    assert "keep their old form" in warning
    store.update(RECORDS)
    assert store.contents() == fresh(RECORDS, **{name: value})


@pytest.mark.parametrize(("name", "value"), CHANGEABLE.items())
def test_a_plain_load_with_a_changed_option_stores_no_record_twice(name, value):
    store = MemoryStore(RECORDS)
    summary = store.load(RECORDS, **{name: value})
    assert not summary.findings.counts["id-duplicate"]
    store.update(RECORDS)
    assert store.contents() == fresh(RECORDS, **{name: value})


def test_all_dewey_can_be_turned_off():
    store = MemoryStore(RECORDS, all_dewey=True)
    store.update(RECORDS, all_dewey=False)
    assert store.contents() == fresh(RECORDS)


def test_each_base_has_settings_of_its_own():
    store = MemoryStore(RECORDS, base=BASE, all_dewey=True)
    store.load(RECORDS, base=OTHER_BASE, id_field="035a")
    store.update(RECORDS, base=BASE)
    store.update(RECORDS, base=OTHER_BASE)
    first = fresh(RECORDS, base=BASE, all_dewey=True)
    assert store.contents() == first | fresh(RECORDS, base=OTHER_BASE, id_field="035a")


def test_a_store_with_several_catalogues_needs_a_base():
    store = MemoryStore(RECORDS, base=BASE)
    store.load(RECORDS, base=OTHER_BASE)
    with pytest.raises(marc2rdf.OptionError, match="several catalogues"):
        store.update(RECORDS)


@pytest.mark.parametrize(("first", "second"), [(BASE, f"{BASE}cat/"), (f"{BASE}cat/", BASE)])
def test_a_base_that_begins_with_the_stored_one_is_another_catalogue(first, second):
    (warning,) = MemoryStore(RECORDS, base=first).update(RECORDS, base=second).warnings
    assert "another catalogue" in warning


def test_a_store_without_settings_remembers_what_its_next_run_was_given():
    store = MemoryStore(RECORDS, base=BASE, all_dewey=True).forget_settings()
    store.update(RECORDS[:1], base=BASE, all_dewey=True)
    store.update(RECORDS)
    assert store.contents() == fresh(RECORDS, base=BASE, all_dewey=True)


def test_the_summary_and_the_description_show_the_settings(tmp_path):
    summary = marc2rdf.load(RECORDS, tmp_path, options=Options(base=BASE, all_dewey=True))
    description = io.BytesIO()
    marc2rdf.describe(store=tmp_path, output=description)
    assert summary.settings == f"--base {BASE} --all-dewey"
    assert summary.settings in description.getvalue().decode()


def test_damaged_settings_stop_a_load(tmp_path):
    marc2rdf.load(RECORDS, tmp_path, options=Options(all_dewey=True))
    (notes,) = tmp_path.glob("*/marc2rdf-notes.json")
    notes.write_text("[]")
    with pytest.raises(marc2rdf.StoreError, match="settings cannot be read"):
        marc2rdf.load(RECORDS, tmp_path, update=True)


def test_a_question_to_a_store_says_that_a_loading_option_has_no_effect(tmp_path):
    marc2rdf.load(RECORDS, tmp_path)
    result = run("query", "summary", "--store", tmp_path, "--all-dewey", "-q")
    assert "--all-dewey applies only when loading" in result.message
