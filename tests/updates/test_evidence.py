"""An update removes or replaces a stored record only on good evidence."""

import pytest

import marc2rdf
from tests.support.records import CLASS, FORMS, iso2709, marcedit, record
from tests.support.running import converted
from tests.updates.updating import MemoryStore, fresh

STORED = [record("001 w1", "003 DLC", "040 ##$aGPO", "086 0#$aA 1.1:", "245 10$aOne", "500 ##$aA note")]


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "json-lines", "marcedit", "aleph", "flat"])
def test_a_record_that_is_cut_off_before_its_086_never_removes_the_stored_one(form):
    whole = FORMS[form](STORED)
    store = MemoryStore(STORED)
    for length in range(whole.index(b"GPO"), whole.index(b"A 1.1") - 8, 3):
        summary = store.update([iso2709([record("001 other", "245 10$aOther")]), whole[:length]])
        assert store.contents() == fresh(STORED)
        assert not summary.complete


def test_a_record_with_an_unreadable_086_does_not_replace_the_stored_one():
    store = MemoryStore(STORED)
    changed = record("001 w1", "086 0#$aA 2.2:", "086 0#$aA 1.1:", "245 10$aOne")
    summary = store.update(marcedit([changed]).replace(b"=086  0\\$aA 1.1", b"=08 A 1.1"))
    assert store.contents() == fresh(STORED)
    assert summary.findings.counts["update-refused"] == 1
    assert summary.passed_over["damaged"] == 1


def test_damage_that_is_clearly_in_another_field_does_not_hold_an_update_back():
    store = MemoryStore(STORED)
    changed = record("001 w1", "086 0#$aA 2.2:", "245 10$aOne", "500 ##$aA note", "650 #0$aTrees")
    summary = store.update(marcedit([changed]).replace(b"=500  ", b"=500"))
    assert store.contents() == fresh([changed])
    assert summary.complete


@pytest.mark.parametrize("fields", [["245 10$aA novel"], ["086 0#$aB 1.1:"]], ids=["no 086", "another 086"])
def test_another_agencys_record_leaves_the_stored_one(fields):
    store = MemoryStore(STORED)
    summary = store.update([record("001 w1", "003 VendorX", *fields)])
    assert store.contents() == fresh(STORED)
    (finding,) = summary.findings.examples["update-ambiguous"]
    assert "VendorX" in finding.message
    assert "DLC" in finding.message
    assert summary.converted == 0


def test_another_agencys_work_in_rdf_leaves_the_stored_one():
    store = MemoryStore(STORED)
    other = converted([record("001 w1", "003 VendorX", "086 0#$aB 1.1:")]).triples
    summary = store.update(other)
    assert store.contents() == fresh(STORED)
    assert summary.findings.counts["update-ambiguous"] == 1


def test_a_deletion_removes_only_its_own_agencys_duplicate():
    store = MemoryStore([*STORED, record("001 w1", "003 VendorX", "086 0#$aB 1.1:")])
    store.update([record("001 w1", "003 VendorX", "245 10$aNo longer a document")])
    assert store.contents() == fresh(STORED)


def test_another_agencys_class_with_the_same_001_is_not_a_renumbering():
    first = record("001 k", "003 DLC", "084 0#$addc$c23", "153 ##$a500", leader=CLASS)
    second = record("001 k", "003 DE-101", "084 0#$addc$c23", "153 ##$a510", leader=CLASS)
    store = MemoryStore([first])
    store.update([second])
    assert store.contents() == fresh([first, second])


@pytest.mark.parametrize("agency", [[], ["003 dlc"]], ids=["no 003", "the same 003"])
def test_a_record_that_names_no_other_agency_replaces_the_stored_one(agency):
    store = MemoryStore(STORED)
    changed = [record("001 w1", *agency, "086 0#$aB 1.1:")]
    store.update(changed)
    assert store.contents() == fresh(changed)


def test_a_record_that_follows_a_newer_version_of_itself_is_reported(tmp_path):
    for name, day in [("update9", "20251231"), ("update10", "20260101")]:
        (tmp_path / name).write_bytes(iso2709([record("001 w1", f"005 {day}000000.0", "086 0#$aA 1.1:")]))
    (finding,) = MemoryStore(STORED).update(tmp_path).findings.examples["update-out-of-order"]
    assert finding.file.endswith("update9")
    assert "update10" in finding.message


EMPTY_FILES = [
    b"",
    b"\n",
    b"[]\n",
    b'<?xml version="1.0"?>\n<m:collection xmlns:m="urn:x"/>',
    FORMS["marcxml"]([]),
]


@pytest.mark.parametrize("empty", EMPTY_FILES)
def test_an_empty_file_is_a_day_without_changes(empty):
    store = MemoryStore(STORED)
    summary = store.update(empty)
    assert store.contents() == fresh(STORED)
    assert summary.complete
    assert summary.findings.counts["file-skipped"] == 1


@pytest.mark.parametrize("broken", [b"<collection>", b"[", b"<html></html>"])
def test_a_file_that_stops_before_its_first_record_is_no_quiet_day(broken):
    with pytest.raises(marc2rdf.InputError):
        MemoryStore(STORED).update(broken)


def test_an_empty_file_is_an_error_in_a_first_load():
    with pytest.raises(marc2rdf.InputError, match="empty"):
        MemoryStore(b"")
