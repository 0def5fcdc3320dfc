"""All that is not mended survives."""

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
from tests.support import records
from tests.support.needs import program
from tests.support.records import DELETED, FORMS, documents, iso2709, raw_iso2709, record
from tests.support.running import converted, run

FAULTY = record("001 a", "086 ##$aA 1.1:", "245 10$aFarms")
texts = st.text('aZ0 $\\{}&#x;<>"|é\u0301Ж\u200e\x98\n', max_size=9)
other_fields = st.lists(
    st.builds(
        lambda tag, data: pymarc.Field(tag, data=data),
        st.sampled_from(["001", "007"]),
        st.text("a1 |\\$", min_size=1, max_size=6),
    )
    | st.builds(
        pymarc.Field,
        st.sampled_from(["010", "245", "500", "880", "CAT"]),
        st.sampled_from([("1", " "), (" ", "0")]),
        st.lists(st.builds(pymarc.Subfield, st.sampled_from("ab9"), texts), min_size=1, max_size=3),
    ),
    max_size=5,
)


def fixed(sources, format=None, **arguments):
    output = io.BytesIO()
    mending = marc2rdf.fix(sources, output, format=format, **arguments)
    return output.getvalue(), mending


def around(before, field, after):
    made = record("001 1")
    made.fields += [*before, *record(field).fields, *after]
    return made.as_marc()


@given(other_fields, other_fields, st.sampled_from(["iso2709", "marcxml", "marcedit"]))
def test_all_else_in_a_record_survives_in_every_form(before, after, form):
    once, _ = fixed(around(before, "086 ##$aA 1.1:$ze\u0301", after), form)
    assert fixed(once)[0] == around(before, "086 0#$aA 1.1:$ze\u0301", after)
    assert fixed(once, form)[0] == once


@pytest.mark.parametrize("form", FORMS)
def test_every_form_can_be_mended(form):
    output, mending = fixed(FORMS[form]([FAULTY, *documents(1), record("001 gone", leader=DELETED)]))
    assert (mending.changed, mending.written, mending.complete) == (1, 3, True)
    read = list(pymarc.MARCReader(output))
    assert [str(field) for field in read[0].fields] == ["=001  a", "=086  0\\$aA 1.1:", "=245  10$aFarms"]
    assert read[2].leader[5] == "d"


def test_marc_8_stays_marc_8(tmp_path):
    def raw(field):
        return raw_iso2709([(b"001", b"1"), (b"086", field), (b"245", b"10\x1faCaf\xe2e \x1b(NMIR\x1b(B")])

    assert fixed(raw(b"  \x1faA 1.1:9.\x1fz\xe2e"))[0] == raw(b"0 \x1faA 1.1:9\x1fz\xe2e")
    (tmp_path / "edits.csv").write_text(
        "record,field,suggestion\n1,086 0#$aA 1.1:,086 0#$aA 1.1:Łé Ж", "utf-8"
    )
    assert fixed(raw(b"0 \x1faA 1.1:"), apply=tmp_path / "edits.csv")[0] == raw(
        b"0 \x1faA 1.1:\xa1\xe2e &#x0416;"
    )
    assert "Café мир" in converted(fixed(raw(b"0 \x1faA 1.1:"), "marcxml")[0]).triples.decode()


@given(st.text("aZ Łéǿệơ\u0308Ж𝄞", max_size=8).map("a{}".format))
def test_marc_8_is_encoded_as_it_is_decoded(text):
    assert unicodedata.normalize("NFC", marc8.decode(marc8.encode(text))) == unicodedata.normalize(
        "NFC", text
    )


def test_damage_filler_and_an_unordered_directory_are_copied():
    def content(indicator):
        whole = record("001 b", f"086 {indicator}#$aA 1.1:", "245 10$aFarms").as_marc()
        unordered = whole[:36] + whole[48:60] + whole[36:48] + whole[60:]
        return (
            b"\xef\xbb\xbf"
            + unordered
            + b"\r\n"
            + documents(1)[0].as_marc()[:50]
            + b"\x1d"
            + whole
            + b"\n\x1a"
        )

    output, mending = fixed(content("#"))
    assert (output, mending.changed, mending.complete) == (content("0"), 2, False)


def test_a_record_that_does_not_fit_is_reported():
    long = record("001 long", "086 0#$aA 1.1:$aA 1.2:", *[f"500 ##$a{'x' * 9000}"] * 11, "500 ##$a")
    long.fields[-1].subfields[0] = pymarc.Subfield("a", "x" * (99_995 - len(long.as_marc())))
    output, mending = fixed(long.as_marc())
    assert (output, mending.changed, mending.complete) == (long.as_marc(), 0, False)
    output, mending = fixed(records.marcxml([long, FAULTY]))
    assert (converted(output).ids, mending.complete) == (["a"], False)
    assert "99,999" in mending.summary.findings.examples["record-unwritable"][0].message


def test_only_the_changed_records_and_the_log(tmp_path):
    (tmp_path / "in.mrc").write_bytes(iso2709([*documents(2), FAULTY, FAULTY]))
    done = run("fix", "in.mrc", "-o", "out.mrk", "--only-changed", "--log", "log.csv", "-j2", cwd=tmp_path)
    assert (done.returncode, "4 records read: 2 changed, 2 written." in done.message) == (0, True)
    assert (tmp_path / "out.mrk").read_text().count("=086  0\\$aA 1.1:") == 2
    assert list(csv.reader((tmp_path / "log.csv").read_text().splitlines()))[1] == [
        "in.mrc", "3", "a", "source-missing", "086 ##$aA 1.1:", "086 0#$aA 1.1:",
    ]  # fmt: skip
    assert run("fix", "in.mrc", "-o", "out.mrk", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("role", ["output", "log"])
def test_an_input_is_never_overwritten(role, tmp_path):
    (tmp_path / "in").write_bytes(FAULTY.as_marc())
    with pytest.raises(OutputError, match="is an input"):
        marc2rdf.fix(tmp_path, **{"output": tmp_path / "out.mrc", role: tmp_path / "in"})
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("in", FAULTY.as_marc())]


def test_real_records(real_data, tmp_path):
    given = real_data / "gpo" / "Ohio_match_records.zip"
    errors = marc2rdf.validate(given).summary.findings.severities["error"]
    mending = marc2rdf.fix(given, tmp_path / "out.mrc")
    assert mending.summary.findings.severities["error"] <= errors * 0.02 < errors
    dumped = subprocess.run(
        [program("yaz-marcdump"), "-n", tmp_path / "out.mrc"], capture_output=True, check=True
    )
    assert dumped.stdout + dumped.stderr == b""
