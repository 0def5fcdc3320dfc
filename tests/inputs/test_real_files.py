"""Real exports, compared with what pymarc reads in them and with the counts that come with them."""

import csv
import re
import unicodedata
from collections import Counter

import pymarc
import pytest

from marc2rdf import NotMarcError, Options
from marc2rdf.inputs.sources import Inputs
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.forms.common import ParseSettings
from tests.support.running import converted

# Files without damage, which pymarc can read too.
SOUND_FILES = [
    "gpo/new_records_202601_807_utf8.mrc",
    "gpo/changed_records_202602_1596_utf8.mrc",
    "gpo/nbs_monograph.xml",
    "dnb/*.mrc",
    "classification/*",
    "forms/Aquaculture.mrc",
    "forms/Aquaculture.xml",
    "forms/brkrtest.mrc",
    "forms/specTestRecs_withBOM.xml",
]
TAGS_IN_MANIFEST = ("085", "086", "683", "686", "765")


def read_records(path):
    for batch in Inputs(path, Options(), accept_rdf=False, output=None):
        settings = ParseSettings(declared_encoding=batch.declared_encoding)
        for _position, frame in batch.frames:
            yield form_named(batch.form).parse(frame, settings) if isinstance(frame, bytes) else frame


def read_with_pymarc(path):
    if path.suffix == ".xml":
        return pymarc.parse_xml_to_array(str(path))
    without_line_feeds = path.read_bytes().replace(b"\x1d\n", b"\x1d")
    return list(pymarc.MARCReader(without_line_feeds))


def comparable(subfields):
    """Leave out what marc2rdf removes on purpose: line breaks, control characters and non-filing marks."""
    cleaned = []
    for code, value in subfields:
        printable = re.sub(r"[\x00-\x1f\x7f-\x9f]", "", " ".join(value.split()))
        cleaned.append((code, unicodedata.normalize("NFC", printable)))
    return cleaned


def data_fields(record):
    fields = []
    for tag in sorted(record.fields):
        fields += [(field.tag, field.indicators, comparable(field.subfields)) for field in record.fields[tag]]
    return fields


def pymarc_data_fields(record):
    fields = []
    for field in sorted(record.fields, key=lambda field: field.tag):
        if not field.control_field:
            indicators = "".join(field.indicators).replace("#", " ")
            fields.append((field.tag, indicators, comparable(field.subfields)))
    return fields


def pymarc_control_fields(record):
    """Return the control fields by tag. Of a repeated tag, the first counts."""
    return {field.tag: field.data for field in reversed(record.fields) if field.control_field}


@pytest.mark.parametrize("pattern", SOUND_FILES)
def test_the_reader_agrees_with_pymarc_field_for_field(real_data, pattern):
    paths = sorted(real_data.glob(pattern))
    assert paths
    for path in paths:
        for record, pymarc_record in zip(read_records(path), read_with_pymarc(path), strict=True):
            assert data_fields(record) == pymarc_data_fields(pymarc_record)
            assert record.control == pymarc_control_fields(pymarc_record)


def field_counts(path, summary):
    if not summary.passed_over["repeated"]:
        return summary.fields + summary.fields_passed_over
    # The summary leaves out the fields of a repeated record, but the manifest has them.
    counts = Counter()
    for record in read_records(path):
        counts["085"] += len(record.get("085"))
        counts["086"] += len(record.get("086"))
    return counts


def test_counts_agree_with_the_manifest(real_data):
    with (real_data / "MANIFEST.tsv").open(encoding="utf-8") as stream:
        manifest = list(csv.DictReader(stream, delimiter="\t"))
    entries = [entry for entry in manifest if not entry["file"].startswith("not-ours")]
    # Another test shows that these two have the same data as the third form of that export.
    entries = [
        entry for entry in entries if not entry["file"].endswith(("202406_xml.zip", "202406_marc8.zip"))
    ]
    assert len(entries) > 60

    for entry in entries:
        path = real_data / entry["file"]
        summary = converted(path).summary
        counts = field_counts(path, summary)
        assert summary.records >= int(entry["records"]), entry["file"]
        for tag in TAGS_IN_MANIFEST:
            assert counts[tag] == int(entry[tag]), f"{tag} in {entry['file']}"


def triples_without_titles(path):
    """Return a file's triples without titles, and without the digests of variants, which depend on titles."""
    triples = re.sub(rb";[0-9a-f]{16}", b"", converted(path).triples)
    return {line for line in triples.splitlines() if not re.match(rb"\S+#Work> \S+#label>", line)}


def test_gpo_gives_the_same_086_data_in_three_forms(real_data):
    paths = sorted(real_data.glob("gpo/cataloging_records_*.zip"))
    first, second, third = (triples_without_titles(path) for path in paths)
    assert second == first
    assert third == first


def test_three_forms_of_one_export_give_one_graph(real_data):
    first, second, third = (converted(path).triples for path in real_data.glob("forms/Aquaculture.*"))
    assert first
    assert second == first
    assert third == first


def notes_of_second_record(path):
    record = list(read_records(path))[1]
    return [field.first("a") for field in record.get("500")]


def test_mnemonics_give_the_characters_of_the_binary_file(real_data):
    binary_notes = " ".join(notes_of_second_record(real_data / "forms" / "brkrtest.mrc"))
    mnemonic_notes = notes_of_second_record(real_data / "forms" / "brkrtest.mrk")
    accented_notes = [note for note in mnemonic_notes if not note.isascii()]
    assert len(accented_notes) > 40
    assert [note for note in accented_notes if note not in binary_notes] == []


@pytest.mark.parametrize(
    ("name", "reason"),
    [("ad01x09x.xml", "authority"), ("TEST1.ISO", "unimarc"), ("bnf_anywhere_all_peter.xml", "unimarc")],
)
def test_other_formats_give_no_triples_and_a_reason(real_data, name, reason):
    result = converted(real_data / "not-ours" / name)
    assert result.triples == b""
    assert list(result.summary.passed_over) == [reason]
    assert result.summary.complete


def test_dublin_core_is_refused(real_data):
    with pytest.raises(NotMarcError, match="Dublin Core"):
        converted(real_data / "not-ours" / "sample-oai-pmh.xml")
