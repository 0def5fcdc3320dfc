"""The hierarchy of agencies, offices and stems follows the numbers."""

import random

import pytest

import marc2rdf
from tests.support.records import CLASS, DELETED, record
from tests.support.running import converted, graph_of, values
from tests.updates.updating import contents, fresh

NUMBERS = ["A 1.1:", "A 1.2:", "A 13.2:", "A:", "X", "86-2:S", "Y 4.J 89/2:"]


def test_the_hierarchy():
    graph = graph_of(converted(record("001 a", "086 0#$aA 13.2:T 71")).triples)
    office = ("bf:classification", "mc:class", "skos:broader")
    assert values(graph, *office) == ["class/sudocs/office/A%2013"]
    assert values(graph, *office, "skos:prefLabel") == ["Forest Service"]
    assert values(graph, *office, "skos:closeMatch")[0].startswith("http://id.loc.gov/authorities/names/")
    assert (
        values(graph, *office, "skos:broader")
        == values(graph, "skos:hasTopConcept")
        == ["class/sudocs/agency/A"]
    )


@pytest.mark.parametrize(("seed", "kinds"), [(0, "w"), (1, "wr"), (2, "wwc"), (3, "wwc")])
def test_random_nights_leave_what_a_fresh_conversion_has(seed, kinds, tmp_path):
    """Works come as MARC or as RDF, and stems may have Classification records of their own."""
    chance, current = random.Random(seed), {}
    for _ in range(12):
        night = []
        for kind in chance.choices(kinds, k=chance.randint(1, 3)):
            name = chance.choice(NUMBERS[:3] if kind == "c" else "abc")
            if kind == "c":
                fields, leaders = (
                    ["084 0#$asudocs", f"153 ##$a{name.rstrip(':')}$jTitle"],
                    [CLASS, CLASS.replace("n", "d", 1)],
                )
            else:
                fields = [
                    f"001 {name}",
                    f"086 0#$a{chance.choice(NUMBERS)}$z{chance.choice([*NUMBERS, 'A 1.1'])}",
                ]
                leaders = [DELETED.replace("d", "n", 1), DELETED]
            is_deleted = kind != "r" and chance.random() < 0.45
            current[name] = None if is_deleted else record(*fields, leader=leaders[0])
            night.append(
                converted(current[name]).triples
                if kind == "r"
                else record(*fields, leader=leaders[is_deleted])
            )
        marc2rdf.load(night, tmp_path, update=True)
        assert contents(tmp_path) == fresh(list(filter(None, current.values())))
