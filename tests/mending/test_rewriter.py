"""What `fix` writes from damaged or unusual records can be read by other programs, and lacks nothing in silence."""

import io
import json
import re

import pymarc
import pytest
from lxml import etree

import marc2rdf
from tests.support.records import raw_iso2709
from tests.support.running import run

OUTPUT_FORMS = ["iso2709", "marcxml", "marcedit"]
LEADER = "00000nam a2200000 a 4500"
MARCEDIT_START = f"=LDR  {LEADER}\n=001  w1\n=040  \\\\$aGPO\n"
# What the schema of MARCXML allows.
VALID_LEADER = r"[\d ]{5}[\w ]\w[\w ]{3}[2 ]{2}[\d ]{5}[\w ]{3}4500"
VALID_ORDER = "(leader)(controlfield)*(datafield(subfield)+)*"


def fixed(source, form):
    output = io.BytesIO()
    mending = marc2rdf.fix(source, output, format=form)
    return output.getvalue(), mending


def as_pymarc_reads(source, form):
    """Return the only record that `fix` writes. pymarc has no reader of MarcEdit text, which is compiled first."""
    output, _ = fixed(source, form)
    if form == "marcxml":
        (record,) = pymarc.parse_xml_to_array(io.BytesIO(output))
    else:
        (record,) = pymarc.MARCReader(fixed(output, "iso2709")[0])
    return record


def marcxml_with(fields, leader=LEADER):
    return (
        f'<record><leader>{leader}</leader><controlfield tag="001">a</controlfield>{fields}</record>'.encode()
    )


def assert_valid_marcxml(output):
    for record in etree.fromstring(output):
        names = "".join(etree.QName(element).localname for element in record.iterdescendants())
        assert re.fullmatch(VALID_ORDER, names)
        assert re.fullmatch(VALID_LEADER, record[0].text, re.ASCII)
        for field in record.iter("{*}controlfield"):
            assert re.fullmatch("00[1-9A-Za-z]", field.get("tag"))
        for field in record.iter("{*}datafield"):
            assert re.fullmatch("(?!00)([0-9A-Z]{3}|[0-9a-z]{3})", field.get("tag"))
            assert re.fullmatch("[0-9a-z ]{2}", field.get("ind1") + field.get("ind2"))
            assert not field.text
            assert all(re.fullmatch("[!-?A-{}~]", subfield.get("code")) for subfield in field)


@pytest.mark.parametrize(
    "source",
    [
        MARCEDIT_START + "086  0\\$aA 13.2:T 73\n",
        MARCEDIT_START + "-086  0\\$aA 13.2:T 73\n",
        MARCEDIT_START + "086 0\\$aA 13.2:T 73\n",
        MARCEDIT_START + "=0860\\$aA 13.2:T 73\n",
        "000000794 001   L d1\n000000794 040   L $$aGPO\n00000794 0860  L $$aA 13.2:T 73\n",
        "*** DOCUMENT BOUNDARY ***\n.001. |ad1\n.040.   |aGPO\n086. 0 |aA 13.2:T 73\n",
        marcxml_with(
            '<datafield tag="086" ind1="0"><subfield code="a">A 13.2:</subfield>T 73</datafield>'
        ).decode(),
    ],
)
def test_text_that_is_no_field_is_reported_and_makes_the_run_incomplete(source):
    (finding,) = marc2rdf.validate(source.encode()).findings("record-malformed")
    assert "T 73" in finding.message

    output, mending = fixed(source.encode(), "marcedit")
    assert b"T 73" not in output
    assert not mending.complete


def test_a_wrapped_line_of_marcedit_text_is_no_loss():
    output, mending = fixed(f"{MARCEDIT_START}=245  10$aThe first\n100 years$cby us\n".encode(), "marcedit")
    assert b"$aThe first 100 years$cby us" in output
    assert mending.complete


def test_the_command_names_a_lost_line_even_when_quiet(tmp_path):
    (tmp_path / "in.mrk").write_text(MARCEDIT_START + "=24510$aTrees.\n")
    done = run("fix", "in.mrk", "-o", "out.mrk", "-q", cwd=tmp_path)
    assert done.returncode == 1
    assert "=24510$aTrees." in done.message


@pytest.mark.parametrize("form", OUTPUT_FORMS)
@pytest.mark.parametrize("body", ["BK", {"ind1": " ", "ind2": " ", "subfields": [{"a": "BK"}]}])
def test_fmt_is_written_with_a_subfield_however_it_came(body, form):
    source = json.dumps({"leader": LEADER, "fields": [{"001": "1"}, {"FMT": body}]}).encode()
    assert as_pymarc_reads(source, form)["FMT"].subfields == [("a", "BK")]


@pytest.mark.parametrize("form", OUTPUT_FORMS)
@pytest.mark.parametrize(
    ("source", "tag", "text"),
    [
        (marcxml_with('<controlfield tag="035">local-77</controlfield>'), "035", "local-77"),
        (f"{MARCEDIT_START}=035  local-77\n".encode(), "035", "local-77"),
        (f"{MARCEDIT_START}=500  \\\\A note\n".encode(), "500", "A note"),
        (
            marcxml_with('<datafield tag="5 0"><subfield code="a">A</subfield></datafield>'),
            "887",
            "5 0 ##$aA",
        ),
    ],
)
def test_pymarc_finds_text_that_had_no_code_or_no_tag(source, tag, text, form):
    assert as_pymarc_reads(source, form)[tag]["a"] == text


def test_a_mend_does_not_turn_the_first_letter_of_loose_text_into_a_code():
    source = raw_iso2709([(b"001", b"1"), (b"086", b"  shelved\x1faA 1.1:")])
    assert as_pymarc_reads(source, "iso2709")["086"].subfields == [("9", "shelved"), ("a", "A 1.1:")]


@pytest.mark.parametrize("form", OUTPUT_FORMS)
@pytest.mark.parametrize(
    "source",
    [
        b"00068nam a22000497\xef\xbf\xbdc4500001000200000086001600002\x1ea\x1e  \x1faA 13.2:T 71\x1e\x1d",
        marcxml_with("", leader="00000nam a22000007\xef\xbf\xbdc4500"),
        marcxml_with("", leader="*****nam#a22*****7#c4500"),
    ],
)
def test_a_leader_keeps_its_positions_and_loses_its_placeholders(source, form):
    leader = str(as_pymarc_reads(source, form).leader)
    assert leader[5:12] == "nam a22"
    assert leader[17:] == "7 c4500"


def test_marcxml_is_valid_whatever_the_fields_were():
    fields = """
        <datafield tag="245" ind1="|" ind2="A"><subfield code="é">Farms</subfield></datafield>
        <datafield tag="500"/> <controlfield tag="008">x</controlfield> <controlfield tag="LDR">y</controlfield>"""
    output, mending = fixed(marcxml_with(fields, leader="     n|m ?2200000 a 45e0"), "marcxml")
    assert_valid_marcxml(output)
    assert "éFarms" in output.decode()
    assert mending.summary.findings.counts["record-malformed"] == 3


def test_real_damaged_records_give_valid_marcxml(real_data):
    sources = [real_data / "damaged", real_data / "classification", *real_data.glob("forms/*.json.gz")]
    output, mending = fixed(sources, "marcxml")
    assert_valid_marcxml(output)
    assert mending.written > 400
