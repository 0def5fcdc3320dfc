"""The hierarchy of agencies, offices and stems follows the numbers."""

import random

import pytest

from tests.support.records import CLASS, DELETED, record
from tests.support.running import converted, graph_of, values
from tests.updates.updating import MemoryStore, fresh

STEMS_WITH_RECORDS = ["A 1.1:", "A 1.2:", "A 13.2:"]
NUMBERS = [*STEMS_WITH_RECORDS, "A:", "X", "86-2:S", "Y 4.J 89/2:"]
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
    return record("084 0#$asudocs", f"153 ##$a{stem.rstrip(':')}$jTitle", leader=leader)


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
