"""The hierarchy of agencies, offices and stems follows the numbers."""

import random

import pytest

import marc2rdf
from marc2rdf.updates.notes import StoreNotes
from tests.release import version_1_1
from tests.support.records import CLASS, DELETED, record
from tests.support.running import converted, graph_of, values
from tests.updates.updating import MemoryStore, contents, fresh

STEMS_WITH_RECORDS = ["A 1.1:", "A 1.2:", "A 13.2:"]
NUMBERS = [*STEMS_WITH_RECORDS, "A:", "X", "86-2:S", "Y 4.J 89/2:", "HE 20.2:", "HE 20.7102:", "NONE"]
SHARE_OF_DELETIONS = 0.45


def test_a_number_leads_to_its_named_office_and_its_agency():
    graph = graph_of(converted(record("001 a", "086 0#$aA 13.2:T 71")).triples)
    office = ("bf:classification", "mc:class", "skos:broader")
    assert values(graph, *office) == ["class/sudocs/office/A%2013"]
    assert values(graph, *office, "skos:prefLabel") == ["Forest Service"]
    assert values(graph, *office, "skos:closeMatch")[0].startswith("http://id.loc.gov/authorities/names/")
    assert values(graph, *office, "skos:broader") == ["class/sudocs/agency/A"]
    assert values(graph, "skos:hasTopConcept") == ["class/sudocs/agency/A"]


def change_a_work(chance, current):
    name = chance.choice("abc")
    if chance.random() < SHARE_OF_DELETIONS:
        current.pop(name, None)
        return record(f"001 {name}", leader=DELETED)
    return _new_version_of_work(name, chance, current)


def change_a_work_in_rdf(chance, current):
    return converted(_new_version_of_work(chance.choice("abc"), chance, current)).triples


def change_the_record_of_a_stem(chance, current):
    stem = chance.choice(STEMS_WITH_RECORDS)
    if chance.random() < SHARE_OF_DELETIONS:
        current.pop(stem, None)
        return stem_record(stem, leader=CLASS.replace("nw", "dw"))
    current[stem] = stem_record(stem)
    return current[stem]


def stem_record(stem, leader=CLASS):
    return record("084 0#$asudocs", f"153 ##$a{stem}$jTitle", leader=leader)


def _new_version_of_work(name, chance, current):
    cancelled = chance.choice([*NUMBERS, "A 1.1"])
    current[name] = record(f"001 {name}", f"086 0#$a{chance.choice(NUMBERS)}$z{cancelled}")
    return current[name]


KINDS_OF_CHANGE = {
    "works": [change_a_work],
    "works as MARC and as RDF": [change_a_work, change_a_work_in_rdf],
    "works and stems": [change_a_work, change_a_work, change_the_record_of_a_stem],
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kinds", KINDS_OF_CHANGE.values(), ids=KINDS_OF_CHANGE)
def test_random_nights_leave_the_hierarchy_of_a_fresh_conversion(kinds, seed):
    chance = random.Random(seed)
    current = {}
    store = MemoryStore()
    for _ in range(12):
        changes = chance.choices(kinds, k=chance.randint(1, 3))
        store.update([change(chance, current) for change in changes])
        assert store.contents() == fresh(list(current.values()))


def test_the_record_of_a_stem_that_is_on_the_shelf_already_is_no_duplicate():
    work = record("001 a", "086 0#$aA 13.2:T 71")
    store = MemoryStore(work)
    for _ in range(2):
        summary = store.load(stem_record("A 13.2:"))
        assert not summary.findings.counts
        assert store.contents() == fresh([work, stem_record("A 13.2:")])


def test_a_plain_load_gives_no_second_label_to_a_stem_that_has_a_record():
    work = record("001 a", "086 0#$aA 13.2:T 71")
    store = MemoryStore(stem_record("A 13.2:"))
    store.load(work)
    assert store.contents() == fresh([stem_record("A 13.2:"), work])


def test_an_update_of_every_record_leaves_nothing_of_the_hierarchy_of_version_1_1():
    store = MemoryStore(version_1_1.GRAPH).forget_settings()
    store.update(version_1_1.RECORDS)
    assert store.contents() == fresh(version_1_1.RECORDS)


SHELVED = [
    record("001 map", "086 0#$aA 13.28:F 6"),
    record("001 report", "086 0#$aA 13.2:T 71"),
    record("001 safety", "086 0#$aHE 20.7102:D 54"),
]
OWN_NAMES = "A 13.20-29,Map Room\nHE 20.7000-7499,Our name for part of the CDC\n"
LIST_OF_CLASSES = "Stem,Title\nA 13.28:,Maps and Charts\nA 13.28:,Atlases\nA 13.2:,General Publications\n"


def test_a_list_of_classes_is_remembered_for_stems_that_arrive_later(tmp_path):
    file = tmp_path / "classes.csv"
    file.write_text(LIST_OF_CLASSES)
    expected = fresh(SHELVED, offices=str(file))
    marc2rdf.load(SHELVED[1:], tmp_path / "store", options=marc2rdf.Options(offices=str(file)))
    file.unlink()
    marc2rdf.load(SHELVED[:1], tmp_path / "store", update=True)
    assert contents(tmp_path / "store") == expected


def test_the_same_list_of_classes_is_no_change_of_settings(tmp_path):
    file = tmp_path / "classes.csv"
    file.write_text(LIST_OF_CLASSES)
    store = MemoryStore(SHELVED, offices=str(file))
    store.notes = StoreNotes.from_text(store.notes.to_text())
    assert store.update(SHELVED[:1], offices=str(file)).warnings == []


@pytest.mark.parametrize("update", [True, False])
def test_another_sheet_leaves_no_earlier_title_or_body_behind(tmp_path, update):
    file = tmp_path / "offices.csv"
    store = MemoryStore(SHELVED)
    for sheet in (OWN_NAMES, LIST_OF_CLASSES, "A 13.28:,Charts\n"):
        file.write_text(sheet)
        store.load(SHELVED[1], update=update, offices=str(file))
        assert store.contents() == fresh(SHELVED, offices=str(file))
