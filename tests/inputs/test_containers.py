"""Archives and compressed files: whole, damaged, and past the limits."""

import bz2
import gzip
import lzma

import pytest

from marc2rdf import LimitError
from tests.support.files import tarred, zipped
from tests.support.records import documents, iso2709, marcxml
from tests.support.running import converted

THREE_RECORDS = iso2709(documents(3))

WHOLE_ARCHIVES = {
    "gzip": gzip.compress(THREE_RECORDS),
    "bzip2": bz2.compress(THREE_RECORDS),
    "xz": lzma.compress(THREE_RECORDS),
    "tar": tarred(a=THREE_RECORDS),
    "gzip in zip": zipped(a=gzip.compress(THREE_RECORDS)),
    "gzip in zip in tar.xz": lzma.compress(tarred(a=zipped(b=gzip.compress(THREE_RECORDS)))),
}


@pytest.mark.parametrize("content", WHOLE_ARCHIVES.values(), ids=WHOLE_ARCHIVES)
def test_every_kind_of_archive_gives_its_records(content):
    assert converted(content).ids == ["d1", "d2", "d3"]


def test_members_that_are_not_marc_are_reported_and_passed_over():
    result = converted(zipped(readme=b"About these files", a=THREE_RECORDS, b=marcxml(documents(1, start=4))))
    assert result.ids == ["d1", "d2", "d3", "d4"]
    assert [(finding.rule, finding.file) for finding in result.findings] == [
        ("file-skipped", "<stream>/readme")
    ]


def test_a_cut_gzip_gives_the_records_before_the_cut():
    result = converted(gzip.compress(iso2709(documents(300)))[:-300])
    assert 200 < result.summary.converted < 300
    assert result.faults[-1] == ("file-damaged", None)


# The first member ends at byte 1024, and the second member's header at byte 1536.
TWO_MEMBERS = tarred(a=THREE_RECORDS, b=iso2709(documents(20, start=4)))
DAMAGED_ARCHIVES = {
    "tar cut between members": TWO_MEMBERS[:1024],
    "tar cut in a header": TWO_MEMBERS[:1100],
    "tar cut in a member": TWO_MEMBERS[:2000],
    "tar with a garbled header": TWO_MEMBERS[:1030] + b"damage" + TWO_MEMBERS[1036:],
    "two tars joined": tarred(a=THREE_RECORDS) * 2,
    "tar.gz without its end": gzip.compress(TWO_MEMBERS)[:-4],
    "bzip2 cut in its second stream": bz2.compress(THREE_RECORDS) + bz2.compress(THREE_RECORDS)[:-9],
    "xz without its end": lzma.compress(THREE_RECORDS)[:-4],
}


@pytest.mark.parametrize("content", DAMAGED_ARCHIVES.values(), ids=DAMAGED_ARCHIVES)
def test_a_damaged_archive_is_never_taken_for_whole(content):
    result = converted(content)
    assert {"d1", "d2", "d3"} <= set(result.ids)
    assert "file-damaged" in [finding.rule for finding in result.findings]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_the_name_of_a_member_cannot_drive_a_terminal(pack):
    members = {"a": THREE_RECORDS, "m\x1b]0;\x9b\u202e\n.pdf": b"%PDF-1.4"}
    result = converted(pack(**members))
    assert result.findings[0].file == "<stream>/m\\x1b]0;\\x9b\\u202e\\n.pdf"


def padded_records():
    return (THREE_RECORDS + b"\n" * 100_000) * 200


# Functions, so that the 20 MB are compressed only when their test runs.
EXPANDING_TOO_MUCH = {
    "zip": lambda: zipped(a=b"\n" * 20_000_000),
    "gzip": lambda: gzip.compress(padded_records()),
    "bzip2": lambda: bz2.compress(padded_records()),
    "tar.xz": lambda: lzma.compress(tarred(a=bytes(20_000_000)), preset=0),
}


@pytest.mark.parametrize("make_content", EXPANDING_TOO_MUCH.values(), ids=EXPANDING_TOO_MUCH)
def test_an_archive_that_expands_too_much_is_refused(make_content):
    with pytest.raises(LimitError, match=r"^<stream>.*200 times"):
        converted(make_content())


def test_archives_nested_four_deep_are_refused():
    content = gzip.compress(gzip.compress(zipped(a=gzip.compress(THREE_RECORDS))))
    with pytest.raises(LimitError, match=r"^<stream>.*nested deeper"):
        converted(content)
