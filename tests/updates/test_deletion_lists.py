"""`--delete` removes the records that a list names."""

import pytest

import marc2rdf
from tests.support.records import iso2709, record
from tests.support.running import run
from tests.updates.updating import MemoryStore, contents, fresh

GOES = record("001 000123456", "086 0#$aA 1.1:", "245 10$aGoes")
STAYS = record("001 005581524", "086 0#$aA 1.2:", "245 10$aStays")
HEADINGS = [
    "System Number",
    "Sys. No.",
    "Sys No.",
    "SYS #",
    "Doc. No.",
    "CGP System Number",
    "Record ID",
    "001",
]


@pytest.mark.parametrize(
    "deletions",
    [
        *(f"{heading},OCLC No.\r\n123456,5581524\r\n".encode() for heading in HEADINGS),
        b"OCLC Number,System Number\n5581524,123456\n",
        b"Deleted in May\n\nSystem Number\n123456.0\n",
        b"123456\n",
        b"000123456\n",
        b"001 000123456\n",
        b"001\t000123456\n\n001\t9\n",
        iso2709([GOES]),
    ],
)
def test_a_list_removes_the_record_that_it_names(deletions):
    store = MemoryStore([GOES, STAYS])
    summary = store.load(None, delete=deletions)
    assert store.contents() == fresh([STAYS])
    assert summary.removed == 1


def test_an_id_that_fits_no_record_is_reported_with_its_row():
    summary = MemoryStore([GOES]).load(None, delete=b"Sys. No.\n123456\n999\n")
    (finding,) = summary.findings.examples["deletion-unmatched"]
    assert finding.position == 3
    assert finding.record == "999"


def test_an_id_that_fits_several_records_removes_none():
    stored = [GOES, record("001 0123456", "086 0#$aA 1.3:")]
    store = MemoryStore(stored)
    summary = store.load(None, delete=b"123456\n")
    assert store.contents() == fresh(stored)
    assert summary.findings.counts["update-ambiguous"] == 1


def test_a_list_leaves_another_catalogue_alone():
    store = MemoryStore([GOES], base="https://one.test/")
    store.load([GOES], base="https://two.test/")
    store.load(None, delete=b"123456\n", base="https://two.test/")
    assert store.contents() == fresh([GOES], base="https://one.test/")


def test_a_list_is_applied_after_the_records_of_the_same_run():
    store = MemoryStore([STAYS])
    store.load([GOES], delete=b"123456\n")
    assert store.contents() == fresh([STAYS])


@pytest.mark.parametrize("unclear", [b"OCLC Number\n5581524\n", b"123456,5581524\n"])
def test_a_list_whose_ids_cannot_be_told_is_refused(unclear):
    with pytest.raises(marc2rdf.InputError, match="--columns id="):
        MemoryStore([GOES, STAYS]).load(None, delete=unclear)


def test_the_column_of_ids_can_be_named():
    store = MemoryStore([GOES, STAYS])
    store.load(None, delete=b"123456,5581524\n", columns=["id=1"])
    assert store.contents() == fresh([STAYS])


def test_an_id_that_a_spreadsheet_has_rounded_deletes_nothing():
    summary = MemoryStore([GOES]).load(None, delete=b"MMS ID\n9.91214E+15\n123456\n")
    assert summary.removed == 1
    assert not summary.complete


def test_the_command_takes_several_lists_and_no_other_input(tmp_path):
    marc2rdf.load([GOES, STAYS], tmp_path / "store")
    (tmp_path / "may.csv").write_text("Sys. No.\n123456\n")
    (tmp_path / "june.txt").write_text("5581524\n")
    result = run("load", "--delete", "may.csv", "--delete", "june.txt", "--store", "store", cwd=tmp_path)
    assert "0 replaced, 2 removed" in result.message
    assert contents(tmp_path / "store") == set()


def test_a_list_with_only_its_heading_is_a_month_without_deletions(tmp_path):
    marc2rdf.load(b"001 1\n086 0#$aA 1.1:", tmp_path)

    summary = marc2rdf.load([], tmp_path, delete=b"System Number,OCLC Number\r\n")

    assert summary.complete
    assert summary.removed == 0
    assert summary.findings.counts == {"file-skipped": 1}
