"""Which stored record an update takes for the earlier self of which incoming one."""

from typing import NamedTuple

import pytest

from tests.support.records import CLASS, DELETED, iso2709, record, xml_record
from tests.support.replies import deleted, harvested, oai
from tests.support.running import converted
from tests.updates.updating import DDC, MemoryStore, fresh

DELETED_CLASS = CLASS.replace("nw", "dw")
HOLDINGS = "00000nx  a2200000   4500"
DELETED_HOLDINGS = "00000dx  a2200000   4500"


def class_(record_id, number, leader=CLASS, scheme=DDC):
    return record(f"001 {record_id}", scheme, f"153 ##$a{number}", leader=leader)


def work(title):
    """Make a version of the work whose id is `w`."""
    return record("001 w", "086 0#$aA 1:", f"245 10$a{title}")


def rdf(*records):
    return converted(list(records)).triples


class Case(NamedTuple):
    stored: list
    files: list
    """The update, with one record or one document in each file."""
    left: list


ONE_ID_IN_TWO_SCHEMES = [class_("a", "510"), class_("a", "Q", scheme="084 0#$alcc")]
BARE_DELETION = record("001 a", leader=DELETED_CLASS)
WORK_WITH_HOLDINGS = oai(
    harvested(xml_record(work("B")) + xml_record(record("001 h", leader=HOLDINGS)), "oai:x:1")
)

CASES = {
    "a class that took over a number outlives the deletion of the one that had it": Case(
        stored=[class_("a", "510")],
        files=[class_("b", "510"), class_("a", "510", DELETED_CLASS)],
        left=[class_("b", "510")],
    ),
    "a renumbered class can be replaced under its new number": Case(
        stored=[class_("a", "510")],
        files=[class_("a", "520"), class_("b", "520")],
        left=[class_("b", "520")],
    ),
    "a class that is renumbered twice leaves only its last number": Case(
        stored=[class_("a", "510")],
        files=[class_("a", "520"), class_("a", "530")],
        left=[class_("a", "530")],
    ),
    "an id that two classes share replaces only the one with the same number": Case(
        stored=[class_("a", "510"), class_("a", "520")],
        files=[class_("a", "510")],
        left=[class_("a", "510"), class_("a", "520")],
    ),
    "a deletion with nothing but an id finds its class": Case(
        stored=[class_("a", "510"), work("A")], files=[BARE_DELETION], left=[work("A")]
    ),
    "a deletion that fits two classes removes neither": Case(
        stored=ONE_ID_IN_TWO_SCHEMES, files=[BARE_DELETION], left=ONE_ID_IN_TWO_SCHEMES
    ),
    "a deleted header finds a work that was loaded from a file": Case(
        stored=[work("A")], files=[oai(deleted("oai:x:w"))], left=[]
    ),
    "a deleted header finds a class that was loaded from a file": Case(
        stored=[class_("a", "510")], files=[oai(deleted("http://x.test/a"))], left=[]
    ),
    "a deleted header removes the record that came under it, and no other with that id": Case(
        stored=[work("A")],
        files=[oai(harvested(class_("w", "510"), "oai:x:17")), oai(deleted("oai:x:17"))],
        left=[work("A")],
    ),
    "holdings under the same header do not remove the work": Case(
        stored=[work("A")], files=[WORK_WITH_HOLDINGS], left=[WORK_WITH_HOLDINGS]
    ),
    "deleted holdings do not remove a work": Case(
        stored=[work("A")],
        files=[oai(harvested(record("001 h", leader=DELETED_HOLDINGS), "oai:x:w"))],
        left=[work("A")],
    ),
    "the later part of a long record does not remove its first part": Case(
        stored=[work("A")], files=[work("B"), record("001 w", "035 ##$a1", "999 ##$i2")], left=[work("B")]
    ),
    "a record with a title and items is whole, and removes the work if it has no 086": Case(
        stored=[work("A")], files=[record("001 w", "245 10$aA", "999 ##$i2")], left=[]
    ),
    "a record with an author and items is whole too": Case(
        stored=[work("A")], files=[record("001 w", "100 1#$aA", "999 ##$i2")], left=[]
    ),
    "a scheme does not arrive when its only class is deleted again": Case(
        stored=[work("A")], files=[rdf(class_("a", "500")), BARE_DELETION], left=[work("A")]
    ),
    "MARC replaces RDF": Case(
        stored=[work("A")], files=[rdf(work("B"), work("C")), work("D")], left=[work("D")]
    ),
    "RDF replaces RDF, and brings its duplicates": Case(
        stored=[work("A")], files=[rdf(work("B")), rdf(work("C"), work("D"))], left=[work("C"), work("D")]
    ),
    "a deletion removes a work that came as RDF": Case(
        stored=[work("A")], files=[rdf(work("B")), record("001 w", leader=DELETED)], left=[]
    ),
    "a class can be renumbered in RDF": Case(
        stored=[class_("a", "500")],
        files=[rdf(class_("a", "600")), rdf(class_("a", "510"))],
        left=[class_("a", "510")],
    ),
}


def written(files, folder):
    paths = []
    for number, content in enumerate(files):
        paths.append(folder / str(number))
        paths[-1].write_bytes(content if isinstance(content, bytes) else iso2709([content]))
    return paths


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_files_given_together_leave_the_right_records(case, tmp_path):
    store = MemoryStore(case.stored)
    store.update(written(case.files, tmp_path))
    assert store.contents() == fresh(case.left)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_files_given_one_at_a_time_leave_the_same_records(case, tmp_path):
    store = MemoryStore(case.stored)
    for path in written(case.files, tmp_path):
        store.update(path)
    assert store.contents() == fresh(case.left)


def test_two_classes_with_one_id_in_one_file_are_a_slip_and_both_stay():
    both = [class_("a", "510"), class_("a", "520")]
    store = MemoryStore([work("A")])
    summary = store.update(iso2709(both))
    assert store.contents() == fresh([work("A"), *both])
    assert summary.findings.counts == {"update-ambiguous": 1}


class Doubt(NamedTuple):
    stored: list
    deletion: object
    rule: str


HEADER_FOR_W = oai(deleted("oai:x:w"))
DOUBTS = {
    "nothing fits": Doubt([work("A")], oai(deleted("oai:x:none")), "deletion-unmatched"),
    "the work came under another identifier": Doubt(
        [oai(harvested(work("A"), "oai:x:1"))], HEADER_FOR_W, "deletion-unmatched"
    ),
    "the deletion has no id": Doubt([work("A")], record("245 10$aA", leader=DELETED), "deletion-unmatched"),
    "a work and a class fit": Doubt([work("A"), class_("w", "510")], HEADER_FOR_W, "update-ambiguous"),
    "two works fit": Doubt([work("A"), work("B")], HEADER_FOR_W, "update-ambiguous"),
    "two classes fit": Doubt(ONE_ID_IN_TWO_SCHEMES, BARE_DELETION, "update-ambiguous"),
    "the repository's identifiers do not end in ids": Doubt(
        [work("A"), oai(harvested(class_("a", "510"), "oai:x:17"))], HEADER_FOR_W, "update-ambiguous"
    ),
}


@pytest.mark.parametrize("doubt", DOUBTS.values(), ids=DOUBTS)
def test_a_deletion_that_finds_no_certain_record_removes_nothing_and_says_so(doubt):
    store = MemoryStore(doubt.stored)
    summary = store.update(doubt.deletion)
    assert summary.findings.counts == {doubt.rule: 1}
    assert store.contents() == fresh(doubt.stored)


def test_a_record_that_displaces_a_different_one_says_so():
    store = MemoryStore(oai(harvested(work("A"), "oai:x:1")))
    summary = store.update(oai(harvested(work("B"), "oai:x:2")))
    assert "took the place of oai:x:1" in summary.findings.examples["update-ambiguous"][0].message


def test_the_night_that_the_architecture_page_follows():
    """Keep this in step with "One night's update" in docs/architecture.md."""
    store = MemoryStore(
        [
            record("001 w1", "086 0#$aA 13.2:T 71"),
            record("001 w2", "086 0#$aI 19.3:1500"),
            class_("k1", "510"),
        ]
    )
    left = [record("001 w1", "086 0#$aA 13.28:T 72"), class_("k1", "519")]
    monday = iso2709([record("001 w1", "086 0#$aA 13.2:T 72"), class_("k1", "519")])
    tuesday = iso2709([left[0], record("001 w2", leader=DELETED)])

    summary = store.update([monday, tuesday])

    assert store.contents() == fresh(left)
    assert summary.replaced == 2
    assert summary.removed == 1
    assert summary.passed_over == {"superseded": 1, "deleted": 1}
