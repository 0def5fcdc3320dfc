"""Each mend, and where it holds back."""

import io

import pytest

import marc2rdf
from marc2rdf.mending.mends import MENDS
from tests.support.running import converted, graph_of, lines, values

CLASS = "084 8#$addc$c20$eita|153 ##$z2$a454126$jCrevalcore|"
WORK = "082 04$81$a599.09|"
CASES = [
    ("source-missing", "086 ##$aVA 1.20/2:SE 9", "086 0#$aVA 1.20/2:SE 9"),
    ("source-missing", "086 ##$z94-2:H.doc.364", "086 0#$z94-2:H.doc.364"),
    ("source-missing", "086 #0$aA1.2:F22.$aA 1.3:$z", "086 0#$aA 1.2:F 22\n086 0#$aA 1.3:"),
    ("source-missing", "086 ##$aHEU/G74.3C49", None),
    ("source-missing", "086 ##$aOAG 1.2:F 22", None),
    ("source-missing", "086 ##$aT 1300.7", None),
    ("source-doubtful", "086 1#$aTD 8.2:B 47/8", "086 0#$aTD 8.2:B 47/8"),
    ("source-redundant", "086 0#$aT1300.7$2txdocs", "086 ##$aT1300.7$2txdocs"),
    ("source-redundant", "086 0#$aA 1.1:$2sudoc", None),
    ("source-unknown", "086 ##$aX$2ordocs.", "086 ##$aX$2ordocs"),
    ("source-unknown", "086 ##$aX$2ordoc", None),
    ("indicator-1", "086 9#$aA 57.38:D 43", "086 0#$aA 57.38:D 43"),
    ("indicator-1", WORK + "085 0#$81$b599$z1$s09", "085 ##$81$b599$z1$s09"),
    ("indicator-1", CLASS + "683 ##$iText", None),
    ("indicator-2", "086 09$aA 1.1:", "086 0#$aA 1.1:"),
    ("indicator-2", CLASS + "683 #2$iText", None),
    ("indicator-obsolete", "086 14$aCS13-211", "086 1#$aCS13-211"),
    ("subfield-undefined", "086 0#$AA 1.1:", "086 0#$aA 1.1:"),
    ("subfield-undefined", "086 0#$aA 1.1:$bA 1.2:", None),
    ("subfield-empty", "086 0#$aA 1.1:$z", "086 0#$aA 1.1:"),
    ("subfield-empty", "086 0#$a", None),
    ("subfield-repeated", "086 ##$aX$zY$aW$2ordocs", "086 ##$aX$zY$2ordocs\n086 ##$aW$2ordocs"),
    ("subfield-repeated", "086 0#$aA 1.1:$aA 1.1:", "086 0#$aA 1.1:"),
    ("subfield-repeated", "086 0#$aA 1.1:$aA 1.2:$zA 1.3:", None),
    ("subfield-repeated", "086 0#$aA 1.2:$aF 22", None),
    ("link-syntax", WORK + "085 ##$81 /U$b599", "085 ##$81\\u$b599"),
    ("linkage-syntax", "880 ##$6086-01$aЖ|086 0#$6880-1$aA 1.1:", "086 0#$6880-01$aA 1.1:"),
    ("span-table", CLASS + "683 0#$iSee$z2$a4$z2$c9", "683 0#$iSee$z2$a4$c9"),
    ("span-table", CLASS + "683 0#$iSee$z2$a4$z1$c9", None),
    ("base-not-first", WORK + "085 ##$81$z1$s09$b599", "085 ##$81$b599$z1$s09"),
    ("final-period", "086 0#$aA 1.2:V.1-2.", "086 0#$aA 1.2:V.1-2"),
    ("sudoc-spacing", "086 0#$aGA1.13:T31/", "086 0#$aGA 1.13:T 31/"),
    ("sudoc-spacing", "086 0#$aE 9.16:NREL/TP-6A20", None),
    ("canada-spacing", "086 1#$aCS 13-211", "086 1#$aCS13-211"),
    ("canada-spacing", "086 1#$aCat. no. CS13-211", None),
    ("corresponding-field-tag", CLASS + "683 2#$iText$p253.", "683 2#$iText$p253"),
    ("edition-is-primary", CLASS + "686 2#$z2$o4541$220", "686 2#$z2$o4541"),
    ("edition-is-primary", CLASS + "686 0#$220", None),
    ("number-redundant", CLASS + "686 1#$z2$a454126$z2$b4541", "686 1#$z2$b4541"),
    ("number-redundant", CLASS + "686 3#$z2$a454126$b4541", None),
    ("source-number-redundant", CLASS + "686 2#$o229.22$b229.22", "686 2#$o229.22"),
    ("topic-redundant", CLASS + "686 1#$tCrevalcore$z2$b4541", "686 1#$z2$b4541"),
]


@pytest.mark.parametrize(("rule", "fields", "expected"), CASES)
def test_fix_does_what_validate_suggests(rule, fields, expected):
    given, output = lines("001 1", *fields.split("|")), io.BytesIO()
    assert {each.suggestion for each in marc2rdf.validate(given).findings(rule)} == {expected}
    mending = marc2rdf.fix(given, output)
    printed = set(values(graph_of(converted(output.getvalue()).triples), "mc:marc"))
    assert printed >= set((expected or fields.split("|")[-1]).split("\n"))
    assert (mending.changed, rule in mending.summary.findings.counts) == (bool(expected), not expected)
    assert marc2rdf.validate(output.getvalue()).passed or not expected


def test_every_mend_has_a_case():
    assert {rule for rule, _, expected in CASES if expected} == set(MENDS)


def test_findings_in_rdf_have_suggestions_too():
    (finding,) = marc2rdf.validate(converted(b"001 1\n086 ##$aA 1.1:").triples).findings()
    assert finding.suggestion == "086 0#$aA 1.1:"


def test_a_rule_can_be_left_alone():
    assert marc2rdf.fix(b"001 1\n086 ##$aA 1.1:9.", io.BytesIO(), ignore=["final-period"]).mended == {
        "source-missing": 1
    }
