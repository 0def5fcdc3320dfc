"""Each mend, and where it holds back. A record is typed with `|` between its fields, the faulty field last."""

import io

import pytest

import marc2rdf
from marc2rdf.mending.mends import MENDS
from tests.support.running import converted, graph_of, lines, values

CLASS = "084 8#$addc$c20$eita|153 ##$z2$a454126$jCrevalcore|"
BEFORE_008_28 = "200101s2020    mou          "
WORK = "082 04$81$a599.09|"

# The rule, a record that breaks it, and the fields that replace the faulty field, a line each.
CERTAIN = [
    ("source-missing", "086 ##$aVA 1.20/2:SE 9", "086 0#$aVA 1.20/2:SE 9"),
    ("source-missing", "086 ##$z94-2:H.doc.364", "086 0#$z94-2:H.doc.364"),
    ("source-missing", "086 #0$aA1.2:F22.$aA 1.3:$z", "086 0#$aA 1.2:F 22\n086 0#$aA 1.3:"),
    ("source-doubtful", "086 1#$aTD 8.2:B 47/8", "086 0#$aTD 8.2:B 47/8"),
    ("source-redundant", "086 0#$aT1300.7$2txdocs", "086 ##$aT1300.7$2txdocs"),
    ("source-unknown", "086 ##$aX$2ordocs.", "086 ##$aX$2ordocs"),
    ("indicator-1", "086 9#$aA 57.38:D 43", "086 0#$aA 57.38:D 43"),
    ("indicator-1", WORK + "085 0#$81$b599$z1$s09", "085 ##$81$b599$z1$s09"),
    ("indicator-2", "086 09$aA 1.1:", "086 0#$aA 1.1:"),
    ("indicator-obsolete", "086 14$aCS13-211", "086 1#$aCS13-211"),
    ("subfield-undefined", "086 0#$AA 1.1:", "086 0#$aA 1.1:"),
    ("subfield-empty", "086 0#$aA 1.1:$z", "086 0#$aA 1.1:"),
    ("subfield-repeated", "086 ##$aX$zY$aW$2ordocs", "086 ##$aX$zY$2ordocs\n086 ##$aW$2ordocs"),
    ("subfield-repeated", "086 0#$aA 1.1:$aA 1.1:", "086 0#$aA 1.1:"),
    ("link-syntax", WORK + "085 ##$81 /U$b599", "085 ##$81\\u$b599"),
    ("linkage-syntax", "880 ##$6086-01$aЖ|086 0#$6880-1$aA 1.1:", "086 0#$6880-01$aA 1.1:"),
    ("span-table", CLASS + "683 0#$iSee$z2$a4$z2$c9", "683 0#$iSee$z2$a4$c9"),
    ("base-not-first", WORK + "085 ##$81$z1$s09$b599", "085 ##$81$b599$z1$s09"),
    ("final-period", "086 0#$aA 1.2:V.1-2.", "086 0#$aA 1.2:V.1-2"),
    ("sudoc-spacing", "086 0#$aGA1.13:T31/", "086 0#$aGA 1.13:T 31/"),
    ("sudoc-spacing", "086 0#$aY 4. AR5/3: R 31 / 20", "086 0#$aY 4.AR 5/3:R 31/20"),
    ("sudoc-spacing", "086 0#$aE9.17: NREL/CP-6A20-1", "086 0#$aE 9.17:NREL/CP-6A20-1"),
    ("sudoc-spacing", "086 0#$aI19.3:OH3/V.1- /DRAFT", "086 0#$aI 19.3:OH 3/V.1- /DRAFT"),
    ("sudoc-malformed", "086 0#$aHE 20.8302:HE 20.8302:AL 1", "086 0#$aHE 20.8302:AL 1"),
    ("source-missing", f"008 {BEFORE_008_28}f|086 ##$aED 1.2:S 5", "086 0#$aED 1.2:S 5"),
    ("canada-spacing", "086 1#$aCS 13-211", "086 1#$aCS13-211"),
    ("corresponding-field-tag", CLASS + "683 2#$iText$p253.", "683 2#$iText$p253"),
    ("edition-is-primary", CLASS + "686 2#$z2$o4541$220", "686 2#$z2$o4541"),
    ("number-redundant", CLASS + "686 1#$z2$a454126$z2$b4541", "686 1#$z2$b4541"),
    ("source-number-redundant", CLASS + "686 2#$o229.22$b229.22", "686 2#$o229.22"),
    ("topic-redundant", CLASS + "686 1#$tCrevalcore$z2$b4541", "686 1#$z2$b4541"),
]

# The rule, and a record that breaks it but must be left as it is.
UNCERTAIN = [
    # Not like a SuDoc number.
    ("source-missing", "086 ##$aHEU/G74.3C49"),
    # No federal agency has these letters.
    ("source-missing", "086 ##$aOAG 1.2:F 22"),
    # Without a colon it may be a state's number.
    ("source-missing", "086 ##$aT 1300.7"),
    # $2 is itself in doubt.
    ("source-redundant", "086 0#$aA 1.1:$2sudoc"),
    # Only case and a final period are tidied.
    ("source-unknown", "086 ##$aX$2ordoc"),
    # Nothing says which type of note is meant.
    ("indicator-1", CLASS + "683 ##$iText"),
    # The first indicator would still be an error.
    ("indicator-2", CLASS + "683 #2$iText"),
    # Nothing says which code is meant.
    ("subfield-undefined", "086 0#$aA 1.1:$bA 1.2:"),
    # No subfield would be left.
    ("subfield-empty", "086 0#$a"),
    # The $z may belong to either number.
    ("subfield-repeated", "086 0#$aA 1.1:$aA 1.2:$zA 1.3:"),
    # These may be the halves of one number.
    ("subfield-repeated", "086 0#$aA 1.2:$aF 22"),
    # The two tables differ.
    ("span-table", CLASS + "683 0#$iSee$z2$a4$z1$c9"),
    # A letter may stand for a digit.
    ("sudoc-spacing", "086 0#$aA l3.2:T 7"),
    ("sudoc-spacing", "086 0#$aA 1O.2:T 7"),
    ("sudoc-spacing", "086 0#$aA 13.2:l985"),
    # The stem alone would be half a mend.
    ("sudoc-spacing", "086 0#$aW7.2:OH 3/5th ed."),
    # Either stem, or either colon, may be the right one.
    ("sudoc-malformed", "086 0#$aHE 20.8302:HE 20.8308:AL 1"),
    ("sudoc-malformed", "086 0#$aEP 1.8:/9:981"),
    # 008/28 says that a state or a town published it.
    ("source-missing", f"008 {BEFORE_008_28}s|086 ##$aED 1.2:S 5"),
    ("source-doubtful", f"008 {BEFORE_008_28}s|086 1#$aED 1.2:S 5"),
    ("indicator-1", f"008 {BEFORE_008_28}l|086 9#$aED 1.2:S 5"),
    # More than a number.
    ("canada-spacing", "086 1#$aCat. no. CS13-211"),
    # Another edition must be named.
    ("edition-is-primary", CLASS + "686 0#$220"),
    # The table may be meant for $b too.
    ("number-redundant", CLASS + "686 3#$z2$a454126$b4541"),
]


def suggestions_for(record, rule):
    return {finding.suggestion for finding in marc2rdf.validate(record).findings(rule)}


def printed_fields(marc):
    return set(values(graph_of(converted(marc).triples), "mc:marc"))


@pytest.mark.parametrize(("rule", "fields", "mended"), CERTAIN)
def test_fix_makes_the_mend_that_validate_suggests(rule, fields, mended):
    record = lines("001 1", *fields.split("|"))
    assert suggestions_for(record, rule) == {mended}

    output = io.BytesIO()
    mending = marc2rdf.fix(record, output)
    assert printed_fields(output.getvalue()) >= set(mended.split("\n"))
    assert mending.changed == 1
    assert rule not in mending.summary.findings.counts
    assert marc2rdf.validate(output.getvalue()).passed


@pytest.mark.parametrize(("rule", "fields"), UNCERTAIN)
def test_an_uncertain_mend_is_neither_suggested_nor_made(rule, fields):
    record = lines("001 1", *fields.split("|"))
    assert suggestions_for(record, rule) == {None}

    output = io.BytesIO()
    mending = marc2rdf.fix(record, output)
    assert fields.split("|")[-1] in printed_fields(output.getvalue())
    assert mending.changed == 0
    assert rule in mending.summary.findings.counts


def test_every_mend_has_a_case():
    assert {rule for rule, _, _ in CERTAIN} == set(MENDS)


def test_findings_in_rdf_have_suggestions_too():
    graph = converted(lines("001 1", "086 ##$aA 1.1:")).triples
    (finding,) = marc2rdf.validate(graph).findings()
    assert finding.suggestion == "086 0#$aA 1.1:"


def test_an_ignored_rule_is_not_mended():
    mending = marc2rdf.fix(lines("001 1", "086 ##$aA 1.1:9."), io.BytesIO(), ignore=["final-period"])
    assert mending.mended == {"source-missing": 1}
