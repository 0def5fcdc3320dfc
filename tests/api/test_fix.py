"""`fix` writes the mends, and all that is not mended survives."""

import csv
import io
import subprocess
import unicodedata

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

import marc2rdf
from marc2rdf import OutputError
from marc2rdf.marc import marc8
from tests.support.needs import program
from tests.support.records import DELETED, FORMS, documents, iso2709, marcxml, raw_iso2709, record
from tests.support.running import converted, run

FAULTY = record("001 a", "086 ##$aA 1.1:", "245 10$aFarms")

# Text with the characters that some form of MARC escapes, and those that reading would clean away.
awkward_texts = st.text('aZ0 $\\{}&#x;<>"|é\u0301Ж\u200e\x98\n', max_size=9)
control_fields = st.builds(
    pymarc.Field,
    tag=st.sampled_from(["001", "007"]),
    data=st.text("a1 |\\$", min_size=1, max_size=6),
)
data_fields = st.builds(
    pymarc.Field,
    tag=st.sampled_from(["010", "245", "500", "880", "CAT"]),
    indicators=st.sampled_from([("1", " "), (" ", "0")]),
    subfields=st.lists(
        st.builds(pymarc.Subfield, st.sampled_from("ab9"), awkward_texts), min_size=1, max_size=3
    ),
)
other_fields = st.lists(control_fields | data_fields, max_size=5)


def fix_to_bytes(sources, format=None, **arguments):
    """Return what `fix` writes, and its mending."""
    output = io.BytesIO()
    mending = marc2rdf.fix(sources, output, format=format, **arguments)
    return output.getvalue(), mending


def output_of(sources, format=None, **arguments):
    output, _ = fix_to_bytes(sources, format, **arguments)
    return output


def marc8_record(field_086):
    """Return a record in MARC-8 with the title "Café мир"."""
    return raw_iso2709([(b"001", b"1"), (b"086", field_086), (b"245", b"10\x1faCaf\xe2e \x1b(NMIR\x1b(B")])


def record_near_the_size_limit():
    """Return a record of 99,995 bytes, which would outgrow ISO 2709 if each $a got a field of its own."""
    long_notes = [f"500 ##$a{'x' * 9000}"] * 11
    long_record = record("001 long", "086 0#$aA 1.1:$aA 1.2:", *long_notes, "500 ##$a")
    padding = "x" * (99_995 - len(long_record.as_marc()))
    long_record.fields[-1].subfields[0] = pymarc.Subfield("a", padding)
    return long_record


@given(other_fields, other_fields, st.sampled_from(["iso2709", "marcxml", "marcedit"]))
def test_all_else_in_a_record_survives_in_every_form(fields_before, fields_after, form):
    def record_with(field_086, form="iso2709"):
        whole = record("001 1")
        whole.fields += [*fields_before, *record(field_086).fields, *fields_after]
        if form == "marcxml":  # Its schema has the control fields first.
            whole.fields.sort(key=lambda field: not field.is_control_field())
        return whole.as_marc()

    mended = output_of(record_with("086 ##$aA 1.1:$ze\u0301"), form)
    assert output_of(mended, "iso2709") == record_with("086 0#$aA 1.1:$ze\u0301", form)
    assert output_of(mended, form) == mended


@pytest.mark.parametrize("form", FORMS)
def test_every_form_can_be_mended(form):
    records = [FAULTY, *documents(1), record("001 gone", leader=DELETED)]
    output, mending = fix_to_bytes(FORMS[form](records))
    assert mending.changed == 1
    assert mending.written == 3
    assert mending.complete

    mended, _, deleted = pymarc.MARCReader(output)
    assert [str(field) for field in mended.fields] == ["=001  a", "=086  0\\$aA 1.1:", "=245  10$aFarms"]
    assert deleted.leader[5] == "d"


def test_a_mended_marc_8_record_stays_marc_8():
    faulty = marc8_record(b"  \x1faA 1.1:9.\x1fz\xe2e")
    assert output_of(faulty) == marc8_record(b"0 \x1faA 1.1:9\x1fz\xe2e")


def test_a_correction_of_a_marc_8_record_is_written_in_marc_8(tmp_path):
    sheet = tmp_path / "edits.csv"
    sheet.write_text("record,field,suggestion\n1,086 0#$aA 1.1:,086 0#$aA 1.1:Łé Ж", "utf-8")
    output = output_of(marc8_record(b"0 \x1faA 1.1:"), apply=sheet)
    assert output == marc8_record(b"0 \x1faA 1.1:\xa1\xe2e &#x0416;")


def test_marc_8_is_decoded_for_marcxml():
    output = output_of(marc8_record(b"0 \x1faA 1.1:"), "marcxml")
    assert "Café мир" in converted(output).triples.decode()


@given(st.text("aZ Łéǿệơ\u0308Ж𝄞", max_size=8))
def test_marc_8_is_encoded_as_it_is_decoded(characters):
    text = f"a{characters}"  # A combining mark needs a letter before it.
    decoded = marc8.decode(marc8.encode(text))
    assert unicodedata.normalize("NFC", decoded) == unicodedata.normalize("NFC", text)


def test_damage_filler_and_an_unordered_directory_are_copied():
    def file_with(first_indicator):
        whole = record("001 b", f"086 {first_indicator}#$aA 1.1:", "245 10$aFarms").as_marc()
        # The directory's entries for the 086 and the 245 change places.
        unordered = whole[:36] + whole[48:60] + whole[36:48] + whole[60:]
        cut_off = documents(1)[0].as_marc()[:50] + b"\x1d"
        byte_order_mark = b"\xef\xbb\xbf"
        return b"".join([byte_order_mark, unordered, b"\r\n", cut_off, whole, b"\n\x1a"])

    output, mending = fix_to_bytes(file_with("#"))
    assert output == file_with("0")
    assert mending.changed == 2
    assert not mending.complete


def test_a_record_that_would_outgrow_iso_2709_is_copied_unmended():
    original = record_near_the_size_limit().as_marc()
    output, mending = fix_to_bytes(original)
    assert output == original
    assert mending.changed == 0
    assert not mending.complete


def test_a_record_from_marcxml_that_does_not_fit_iso_2709_is_left_out_and_reported():
    output, mending = fix_to_bytes(marcxml([record_near_the_size_limit(), FAULTY]))
    assert converted(output).ids == ["a"]
    assert not mending.complete
    assert "99,999" in mending.summary.findings.examples["record-unwritable"][0].message


def test_the_command_writes_only_the_changed_records_and_logs_the_changes(tmp_path):
    (tmp_path / "in.mrc").write_bytes(iso2709([*documents(2), FAULTY, FAULTY]))
    done = run("fix", "in.mrc", "-o", "out.mrk", "--only-changed", "--log", "log.csv", "-j2", cwd=tmp_path)
    assert done.returncode == 0
    assert "4 records read: 2 changed, 2 written." in done.message
    assert (tmp_path / "out.mrk").read_text().count("=086  0\\$aA 1.1:") == 2

    _heading, first_change, _second_change = csv.reader((tmp_path / "log.csv").read_text().splitlines())
    assert first_change == ["in.mrc", "3", "a", "source-missing", "086 ##$aA 1.1:", "086 0#$aA 1.1:"]


def test_the_command_may_replace_its_earlier_output(tmp_path):
    (tmp_path / "in.mrc").write_bytes(FAULTY.as_marc())
    marc2rdf.fix(tmp_path / "in.mrc", tmp_path / "out.mrk")
    assert run("fix", "in.mrc", "-o", "out.mrk", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("role", ["output", "log"])
def test_an_input_is_never_overwritten(role, tmp_path):
    input_file = tmp_path / "in"
    input_file.write_bytes(FAULTY.as_marc())
    outputs = {"output": tmp_path / "out.mrc"}
    outputs[role] = input_file
    with pytest.raises(OutputError, match="is an input"):
        marc2rdf.fix(tmp_path, **outputs)
    assert list(tmp_path.iterdir()) == [input_file]
    assert input_file.read_bytes() == FAULTY.as_marc()


def test_nearly_all_errors_in_real_records_are_mended_and_yaz_reads_the_result(real_data, tmp_path):
    archive = real_data / "gpo" / "Ohio_match_records.zip"
    errors_before = marc2rdf.validate(archive).summary.findings.severities["error"]
    errors_after = marc2rdf.fix(archive, tmp_path / "out.mrc").summary.findings.severities["error"]
    assert errors_before > 0
    assert errors_after <= errors_before * 0.02

    # With -n, yaz-marcdump prints only its complaints.
    command = [program("yaz-marcdump"), "-n", tmp_path / "out.mrc"]
    dumped = subprocess.run(command, capture_output=True, check=True)
    assert dumped.stdout + dumped.stderr == b""
