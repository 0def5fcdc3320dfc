"""The kinds of thing that can be given as input, and what happens to those that cannot be used."""

import io

import pymarc
import pytest

from marc2rdf import InputError, LimitError, NotMarcError
from tests.support.files import zipped
from tests.support.records import documents, iso2709, marcxml, xml_record
from tests.support.running import converted

THREE_RECORDS = iso2709(documents(3))

# Each makes a source from the path of a file that has the three records.
KINDS_OF_SOURCE = {
    "path": lambda path: path,
    "path as text": str,
    "folder": lambda path: path.parent,
    "list": lambda path: [path],
    "iterator": lambda path: iter([path]),
    "stream": lambda path: io.BytesIO(path.read_bytes()),
    "pymarc reader": lambda path: pymarc.MARCReader(path.read_bytes()),
    "pymarc records and bytes": lambda _: [*documents(2), iso2709(documents(1, start=3))],
}


@pytest.mark.parametrize("make_source", KINDS_OF_SOURCE.values(), ids=KINDS_OF_SOURCE)
def test_every_kind_of_source_gives_its_records(make_source, tmp_path):
    path = tmp_path / "misnamed.xml"
    path.write_bytes(THREE_RECORDS)
    assert converted(make_source(path)).ids == ["d1", "d2", "d3"]


def test_a_record_that_pymarc_could_not_read_is_reported():
    assert converted([*documents(1), None]).faults == [("record-unreadable", 2)]


NOT_MARC = {
    "it is empty": b" \n",
    "a PDF document": b"%PDF-1.7",
    "a table": b"id,title\n1,Rivers\n",
    "plain text": b"100 ways to cook\nan egg",
    "an HTML page": b"<!DOCTYPE html><p>Not found",
    "its root is <mods>": b"<mods><title/></mods>",
    "JSON, but not MARC-in-JSON": b'{"title": "Rivers"}',
    "seems to be RDF": b"@prefix a: <urn:a> .",
    "binary data": b"\x00\x01\x02\xff" * 9,
    "holds no MARC records": zipped(readme=b"Hello"),
}


@pytest.mark.parametrize(("description", "content"), NOT_MARC.items(), ids=NOT_MARC)
def test_a_file_without_marc_is_refused_with_what_it_seems_to_be(description, content):
    with pytest.raises(NotMarcError, match=description):
        converted(content)


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        pytest.param(zipped(a=THREE_RECORDS)[:-30], "cut off or damaged", id="cut zip"),
        pytest.param(io.StringIO("086 0#$aA"), "binary mode", id="text stream"),
        pytest.param([7], "not int", id="number"),
        pytest.param(THREE_RECORDS[:70], "no record could be read", id="part of a record"),
    ],
)
def test_an_unusable_input_is_refused_with_the_cause(sources, cause):
    with pytest.raises(InputError, match=cause):
        converted(sources)


def test_the_form_can_be_overridden():
    content = b"Notes on\nthe export\nof today\n\n001 1\n086 0#$aA\n"
    assert converted(content, input_format="lines").ids == ["1"]


# Functions, so that the large inputs exist only while their test runs.
TOO_LARGE = {
    "ISO 2709": lambda: THREE_RECORDS + b"x" * 12_000_000,
    "XML": lambda: xml_record(documents(1)[0]).replace("Title", "x" * 12_000_000).encode(),
    "JSON": lambda: b'{"leader": "' + b"x" * 12_000_000,
    "a line": lambda: b"086 0#$a" + b"x" * 12_000_000,
    "many lines": lambda: (b"086 0#$a" + b"x" * 1000 + b"\n") * 12_000,
}


@pytest.mark.parametrize("make_content", TOO_LARGE.values(), ids=TOO_LARGE)
def test_a_record_that_is_too_large_is_refused(make_content):
    with pytest.raises(LimitError, match=r"^<stream>.*10 MB"):
        converted(make_content())


TOO_DEEP = {
    "XML in a record": b"<record><leader>" + b"<a>" * 300 + b"</a>" * 300 + b"</leader></record>",
    "XML around a record": b"<a>" * 300 + marcxml(documents(1)),
    "JSON": b"[" * 300,
}


@pytest.mark.parametrize("content", TOO_DEEP.values(), ids=TOO_DEEP)
def test_nesting_that_is_too_deep_is_refused(content):
    with pytest.raises(LimitError, match=r"^<stream>.*256 levels"):
        converted(content)
