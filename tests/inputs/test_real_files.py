"""Real exports, beside pymarc and beside the counts that come with them."""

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

SOUND = [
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


def read(path):
    for batch in Inputs(path, Options(), accept_rdf=False, output=None):
        for _, frame in batch.frames:
            is_raw = isinstance(frame, bytes)
            yield (
                form_named(batch.form).parse(frame, ParseSettings(declared=batch.declared_encoding))
                if is_raw
                else frame
            )


def comparable(text):
    """Leave out what marc2rdf removes on purpose: line breaks, control characters and non-filing marks."""
    return unicodedata.normalize("NFC", re.sub(r"[\x00-\x1f\x7f-\x9f]", "", " ".join(text.split())))


@pytest.mark.parametrize("pattern", SOUND)
def test_the_reader_agrees_with_pymarc_field_for_field(real_data, pattern):
    for path in sorted(real_data.glob(pattern)):
        is_xml = path.suffix == ".xml"
        theirs = (
            pymarc.parse_xml_to_array(str(path))
            if is_xml
            else list(pymarc.MARCReader(path.read_bytes().replace(b"\x1d\n", b"\x1d")))
        )
        for own, other in zip(read(path), theirs, strict=True):
            fields = sorted(
                (field for field in other.fields if not field.control_field), key=lambda field: field.tag
            )
            assert [
                (field.tag, field.indicators, [(code, comparable(value)) for code, value in field.subfields])
                for tag in sorted(own.fields)
                for field in own.fields[tag]
            ] == [
                (
                    field.tag,
                    "".join(field.indicators).replace("#", " "),
                    [(c, comparable(v)) for c, v in field.subfields],
                )
                for field in fields
            ]
            assert own.control == {
                field.tag: field.data for field in reversed(other.fields) if field.control_field
            }


def test_counts_agree_with_the_manifest(real_data):
    with (real_data / "MANIFEST.tsv").open(encoding="utf-8") as stream:
        files = [
            row for row in csv.DictReader(stream, delimiter="\t") if not row["file"].startswith("not-ours")
        ]
    assert len(files) > 60
    for row in files:
        summary = converted(real_data / row["file"]).summary
        counted = summary.fields + summary.fields_passed_over
        if summary.passed_over["repeated"]:
            records = read(real_data / row["file"])
            counted = Counter(tag for record in records for tag in ("085", "086") for _ in record.get(tag))
        assert summary.records >= int(row["records"]), row["file"]
        assert [counted[tag] for tag in ("085", "086", "683", "686", "765")] == [
            int(row[tag]) for tag in ("085", "086", "683", "686", "765")
        ], row["file"]


def test_gpo_gives_the_same_086_data_in_three_forms(real_data):
    def without_titles(path):
        triples = re.sub(rb";[0-9a-f]{16}", b"", converted(path).triples)
        return {line for line in triples.splitlines() if not re.match(rb"\S+#Work> \S+#label>", line)}

    first, *others = map(without_titles, sorted(real_data.glob("gpo/cataloging_records_*.zip")))
    assert others == [first, first]


def test_three_forms_of_one_export_give_one_graph(real_data):
    first, *others = (converted(path).triples for path in real_data.glob("forms/Aquaculture.*"))
    assert first
    assert others == [first, first]


def test_mnemonics_give_the_characters_of_the_binary_file(real_data):
    binary, text = (
        next(r for n, r in enumerate(read(real_data / "forms" / f)) if n == 1)
        for f in ("brkrtest.mrc", "brkrtest.mrk")
    )
    phrases = [field.first("a") for field in text.get("500") if not field.first("a").isascii()]
    whole = " ".join(field.first("a") for field in binary.get("500"))
    assert len(phrases) > 40
    assert [phrase for phrase in phrases if phrase not in whole] == []


@pytest.mark.parametrize(
    ("name", "reason"),
    [("ad01x09x.xml", "authority"), ("TEST1.ISO", "unimarc"), ("bnf_anywhere_all_peter.xml", "unimarc")],
)
def test_other_formats_give_no_triples_and_a_reason(real_data, name, reason):
    result = converted(real_data / "not-ours" / name)
    assert (result.triples, list(result.summary.passed_over), result.summary.complete) == (
        b"",
        [reason],
        True,
    )


def test_dublin_core_is_refused(real_data):
    with pytest.raises(NotMarcError, match="Dublin Core"):
        converted(real_data / "not-ours" / "sample-oai-pmh.xml")
