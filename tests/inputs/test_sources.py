import bz2
import gzip
import io
import lzma

import pymarc
import pytest

import marc2rdf
from marc2rdf import InputError, LimitError, NotMarcError, OutputError
from tests.support.files import tarred, zipped
from tests.support.records import documents, iso2709, marcxml, xml_record
from tests.support.running import converted

THREE = iso2709(documents(3))


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "misnamed.xml"
    path.write_bytes(THREE)
    kinds = [path, str(path), tmp_path, [path], iter([path]), io.BytesIO(THREE), pymarc.MARCReader(THREE)]
    kinds += [
        [*documents(2), iso2709(documents(1, start=3))],
        gzip.compress(THREE),
        zipped(a=gzip.compress(THREE)),
        bz2.compress(THREE),
        lzma.compress(THREE),
        tarred(a=THREE),
        lzma.compress(tarred(a=zipped(b=gzip.compress(THREE)))),
    ]
    assert [converted(kind).ids for kind in kinds] == [["d1", "d2", "d3"]] * len(kinds)


def test_what_pymarc_could_not_read_is_reported():
    assert converted([*documents(1), None]).faults == [("record-unreadable", 2)]


def test_members_that_are_not_marc_are_named_and_passed_over():
    result = converted(zipped(readme=b"About these files", a=THREE, b=marcxml(documents(1, start=4))))
    assert result.ids == ["d1", "d2", "d3", "d4"]
    assert [(each.rule, each.file) for each in result.findings] == [("file-skipped", "<stream>/readme")]


def test_a_cut_gzip_gives_what_it_has():
    result = converted(gzip.compress(iso2709(documents(300)))[:-300])
    assert 200 < result.summary.converted < 300
    assert result.faults[-1] == ("file-damaged", None)


TAR = tarred(a=THREE, b=iso2709(documents(20, start=4)))


@pytest.mark.parametrize(
    "content",
    [
        TAR[:1024],
        TAR[:1100],
        TAR[:2000],
        TAR[:1030] + b"damage" + TAR[1036:],
        tarred(a=THREE) * 2,
        gzip.compress(TAR)[:-4],
        bz2.compress(THREE) + bz2.compress(THREE)[:-9],
        lzma.compress(THREE)[:-4],
    ],
    ids=range(8),
)
def test_a_damaged_archive_is_never_taken_for_whole(content):
    result = converted(content)
    assert {"d1", "d2", "d3"} <= set(result.ids)
    assert "file-damaged" in dict(result.faults)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_the_name_of_a_member_cannot_drive_a_terminal(pack):
    result = converted(pack(**{"a": THREE, "m\x1b]0;\x9b\u202e\n.pdf": b"%PDF-1.4"}))
    assert result.findings[0].file == "<stream>/m\\x1b]0;\\x9b\\u202e\\n.pdf"


@pytest.mark.parametrize(
    ("content", "seems"),
    [
        (b" \n", "it is empty"),
        (b"%PDF-1.7", "a PDF document"),
        (b"id,title\n1,Rivers\n", "a table"),
        (b"100 ways to cook\nan egg", "plain text"),
        (b"<!DOCTYPE html><p>Not found", "an HTML page"),
        (b"<mods><title/></mods>", "its root is <mods>"),
        (b'{"title": "Rivers"}', "JSON, but not MARC-in-JSON"),
        (b"@prefix a: <urn:a> .", "seems to be RDF"),
        (b"\x00\x01\x02\xff" * 9, "binary data"),
        (zipped(readme=b"Hello"), "holds no MARC records"),
    ],
)
def test_a_file_without_marc_is_named_for_what_it_is(content, seems):
    with pytest.raises(NotMarcError, match=seems):
        converted(content)


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        (zipped(a=THREE)[:-30], "cut off or damaged"),
        (io.StringIO("086 0#$aA"), "binary mode"),
        ([7], "not int"),
        (THREE[:70], "no record could be read"),
    ],
)
def test_an_unusable_input(sources, cause):
    with pytest.raises(InputError, match=cause):
        converted(sources)


def test_the_form_can_be_overridden():
    content = b"Notes on\nthe export\nof today\n\n001 1\n086 0#$aA\n"
    assert converted(content, input_format="lines").ids == ["1"]


PAST_LIMITS = {
    "ISO 2709": (lambda: THREE + b"x" * 12_000_000, "10 MB"),
    "XML": (lambda: xml_record(documents(1)[0]).replace("Title", "x" * 12_000_000).encode(), "10 MB"),
    "JSON": (lambda: b'{"leader": "' + b"x" * 12_000_000, "10 MB"),
    "a line": (lambda: b"086 0#$a" + b"x" * 12_000_000, "10 MB"),
    "many lines": (lambda: (b"086 0#$a" + b"x" * 1000 + b"\n") * 12_000, "10 MB"),
    "XML in a record": (
        lambda: b"<record><leader>" + b"<a>" * 300 + b"</a>" * 300 + b"</leader></record>",
        "256 levels",
    ),
    "XML around one": (lambda: b"<a>" * 300 + marcxml(documents(1)), "256 levels"),
    "nested JSON": (lambda: b"[" * 300, "256 levels"),
    "zip": (lambda: zipped(a=b"\n" * 20_000_000), "200 times"),
    "gzip": (lambda: gzip.compress((THREE + b"\n" * 100_000) * 200), "200 times"),
    "bzip2": (lambda: bz2.compress((THREE + b"\n" * 100_000) * 200), "200 times"),
    "tar.xz": (lambda: lzma.compress(tarred(a=bytes(20_000_000)), preset=0), "200 times"),
    "archives in archives": (
        lambda: gzip.compress(gzip.compress(zipped(a=gzip.compress(THREE)))),
        "nested deeper",
    ),
}


@pytest.mark.parametrize(("make", "limit"), PAST_LIMITS.values(), ids=PAST_LIMITS)
def test_limits(make, limit):
    with pytest.raises(LimitError, match=f"^<stream>.*{limit}"):
        converted(make())


def test_an_output_that_takes_text():
    with pytest.raises(OutputError, match="binary mode"):
        marc2rdf.convert(THREE, io.StringIO())


def test_an_output_never_replaces_an_input(tmp_path):
    (tmp_path / "in.mrc").write_bytes(THREE)
    with pytest.raises(OutputError, match="is an input"):
        marc2rdf.convert(tmp_path, tmp_path / "in.mrc", format="nt")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("in.mrc", THREE)]


@pytest.mark.parametrize("name", ["out.mrc", "out.MRK.gz", "out.tar"])
def test_rdf_is_not_written_under_a_name_that_promises_marc(name, tmp_path):
    with pytest.raises(marc2rdf.OptionError, match="cannot be"):
        marc2rdf.convert(THREE, tmp_path / name)
