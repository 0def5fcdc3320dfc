"""Which record an update takes for which, alike when its files come together and one at a time."""

import pytest

import marc2rdf
from tests.support.records import CLASS, DELETED, iso2709, record, xml_record
from tests.support.replies import deleted, harvested, oai
from tests.support.running import converted
from tests.updates.updating import DDC, contents, fresh

GONE = CLASS.replace("nw", "dw")


def class_(record_id, number, leader=CLASS, scheme=DDC):
    return record(f"001 {record_id}", scheme, f"153 ##$a{number}", leader=leader)


def work(title):
    return record("001 w", "086 0#$aA 1:", f"245 10$a{title}")


def rdf(*records):
    return converted(list(records)).triples


IN_TWO_SCHEMES = [class_("a", "510"), class_("a", "Q", scheme="084 0#$alcc")]
HOLDINGS = "00000dx  a2200000   4500"
UNDER_17 = oai(harvested(class_("w", "510"), "oai:x:17"))
WITH_HOLDINGS = oai(
    harvested(
        xml_record(work("B")) + xml_record(record("001 h", leader=HOLDINGS.replace("d", "n"))), "oai:x:1"
    )
)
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
    "a header for a work without an identifier": ([work("A")], [oai(deleted("oai:x:w"))], []),
    "a header for a class without one": ([class_("a", "510")], [oai(deleted("http://x.test/a"))], []),
    "a header after its record": ([work("A")], [UNDER_17, oai(deleted("oai:x:17"))], [work("A")]),
    "holdings under the same header": ([work("A")], [WITH_HOLDINGS], [WITH_HOLDINGS]),
    "deleted holdings": (
        [work("A")],
        [oai(harvested(record("001 h", leader=HOLDINGS), "oai:x:w"))],
        [work("A")],
    ),
    "a later part with items": (
        [work("A")],
        [work("B"), record("001 w", "035 ##$a1", "999 ##$i2")],
        [work("B")],
    ),
    "a whole version with items": ([work("A")], [record("001 w", "245 10$aA", "999 ##$i2")], []),
    "a version without a title": ([work("A")], [record("001 w", "100 1#$aA", "999 ##$i2")], []),
    "a scheme that only superseded RDF has": (
        [work("A")],
        [rdf(class_("a", "500")), record("001 a", leader=GONE)],
        [work("A")],
    ),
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
    marc2rdf.load(stored, tmp_path / "store")
    for sources in [paths] if together else paths:
        marc2rdf.load(sources, tmp_path / "store", update=True)
    assert contents(tmp_path / "store") == fresh(left)


HEADER = oai(deleted("oai:x:w"))
# What is stored, the update, and the findings. The stored records stay.
DOUBTS = {
    "nothing fits": ([work("A")], oai(deleted("oai:x:none")), "deletion-unmatched"),
    "it came under another identifier": (
        [oai(harvested(work("A"), "oai:x:1"))],
        HEADER,
        "deletion-unmatched",
    ),
    "a work and a class fit": ([work("A"), class_("w", "510")], HEADER, "update-ambiguous"),
    "two works fit": ([work("A"), work("B")], HEADER, "update-ambiguous"),
    "identifiers do not end in ids": (
        [work("A"), oai(harvested(class_("a", "510"), "oai:x:17"))],
        HEADER,
        "update-ambiguous",
    ),
    "a bare deletion fits two": (IN_TWO_SCHEMES, record("001 a", leader=GONE), "update-ambiguous"),
    "a deletion has no id": ([work("A")], record("245 10$aA", leader=DELETED), "deletion-unmatched"),
}


@pytest.mark.parametrize(("stored", "update", "rule"), DOUBTS.values(), ids=DOUBTS)
def test_a_deletion_that_finds_no_certain_record_says_so(stored, update, rule, tmp_path):
    marc2rdf.load(stored, tmp_path)
    assert marc2rdf.load(update, tmp_path, update=True).findings.counts == {rule: 1}
    assert contents(tmp_path) == fresh(stored)


def test_a_record_that_displaces_another_says_so(tmp_path):
    marc2rdf.load(oai(harvested(work("A"), "oai:x:1")), tmp_path)
    summary = marc2rdf.load(oai(harvested(work("B"), "oai:x:2")), tmp_path, update=True)
    assert "took the place of oai:x:1" in summary.findings.examples["update-ambiguous"][0].message
