"""Which record an update takes for which, alike when its files come together and one at a time."""

import pytest

import marc2rdf
from tests.support.records import CLASS, DELETED, iso2709, record
from tests.support.running import converted, graph_of
from tests.updates.updating import DDC, EVERYTHING

GONE = CLASS.replace("nw", "dw")


def class_(record_id, number, leader=CLASS, scheme=DDC):
    return record(f"001 {record_id}", scheme, f"153 ##$a{number}", leader=leader)


def work(title):
    return record("001 w", "086 0#$aA 1:", f"245 10$a{title}")


def rdf(*records):
    return converted(list(records)).triples


IN_TWO_SCHEMES = [class_("a", "510"), class_("a", "Q", scheme="084 0#$alcc")]
# What is stored, the files of the update, and what is left.
CASES = {
    "a number is taken over": (
        [class_("a", "510")],
        [class_("b", "510"), class_("a", "510", GONE)],
        [class_("b", "510")],
    ),
    "renumbered, then replaced": (
        [class_("a", "510")],
        [class_("a", "520"), class_("b", "520")],
        [class_("b", "520")],
    ),
    "renumbered twice": (
        [class_("a", "510")],
        [class_("a", "520"), class_("a", "530")],
        [class_("a", "530")],
    ),
    "a shared id": (
        [class_("a", "510"), class_("a", "520")],
        [class_("a", "510")],
        [class_("a", "510"), class_("a", "520")],
    ),
    "a bare deletion": ([class_("a", "510"), work("A")], [record("001 a", leader=GONE)], [work("A")]),
    "a bare deletion that fits two": (IN_TWO_SCHEMES, [record("001 a", leader=GONE)], IN_TWO_SCHEMES),
    "MARC after RDF": ([work("A")], [rdf(work("B"), work("C")), work("D")], [work("D")]),
    "RDF after RDF": ([work("A")], [rdf(work("B")), rdf(work("C"), work("D"))], [work("C"), work("D")]),
    "a deletion after RDF": ([work("A")], [rdf(work("B")), record("001 w", leader=DELETED)], []),
    "renumbered in RDF": (
        [class_("a", "500")],
        [rdf(class_("a", "600")), rdf(class_("a", "510"))],
        [class_("a", "510")],
    ),
}


@pytest.mark.parametrize("together", [True, False], ids=["together", "apart"])
@pytest.mark.parametrize(("stored", "updates", "left"), CASES.values(), ids=CASES)
def test_an_update(stored, updates, left, together, tmp_path):
    paths = [tmp_path / str(at) for at in range(len(updates))]
    for path, update in zip(paths, updates, strict=True):
        path.write_bytes(update if isinstance(update, bytes) else iso2709([update]))
    # Another class keeps the scheme's description in the expected graph.
    other = class_("other", "999")
    marc2rdf.load([other, *stored], tmp_path / "store")
    for sources in [paths] if together else paths:
        marc2rdf.load(sources, tmp_path / "store", update=True)
    found = marc2rdf.query(EVERYTHING, store=tmp_path / "store").to_graph()
    assert set(found) == set(graph_of(rdf(other, *left)))
