"""The HTML report marks the part of the field that is at fault."""

import io

import pytest

import marc2rdf
from marc2rdf.validation.marking import marked
from tests.validation.cases import BUILT_NUMBER, DEWEY_CLASS, ITALIAN_CLASS, typed_record

# A rule, and a record whose last field breaks it. The part to be marked stands between « and ».
MARKS = [
    ("indicator-1", "086 «9»#$aA 1.1:"),
    ("indicator-2", "086 0«9»$aA 1.1:"),
    # What may repeat, and what is defined, differs from field to field.
    ("subfield-repeated", DEWEY_CLASS + "683 0#$iSee$a500$ior$a600$81\\u«$82\\u»"),
    ("subfield-repeated", ITALIAN_CLASS + "686 2#$221$222$81«$82»"),
    ("subfield-repeated", "086 0#$81$82$aA 1.1:«$aA 1.2:»"),
    ("subfield-repeated", BUILT_NUMBER + "085 ##$81$82$6880-01«$6880-02»$b599"),
    ("subfield-undefined", DEWEY_CLASS + "765 0#$b510«$0x»"),
    ("subfield-undefined", BUILT_NUMBER + "085 ##$81$b599$0x«$5y»"),
    # An earlier or later subfield with the same code is in order.
    ("subfield-empty", "086 0#$zA 1.2:«$z»$aA 1.1:"),
    ("span-start", DEWEY_CLASS + "683 0#$iSee$a500$c509$ior«$c600»"),
    ("span-table", DEWEY_CLASS + "683 0#$iAdd$z2$a4«$z2»$c9"),
    ("table-unused", DEWEY_CLASS + "683 0#$iAdd«$z1»$z2$a4"),
    ("uri-invalid", "086 0#$aA 1.1:$0(DLC)123$1http://a.test/b«$1plain»"),
    ("uri-invalid", "086 0#$aA 1.1:$0(uri) http://a.test/b«$0http://a.test/b c»"),
    ("link-syntax", "086 0#$81\\u«$81\\»$aA 1.1:"),
    ("final-period", "086 0#$aA 1.1:V.$aA 1.2:9«.»"),
    ("topic-redundant", ITALIAN_CLASS + "686 3#$tImola«$tBologna»"),
    ("sequence-repeated", BUILT_NUMBER + "085 ##$81.1$b599$z1$s09|085 ##$89\\p«$81.1»$b599.09$z2$s4"),
    # The faulty value also starts another subfield.
    ("source-unknown", "086 ##$aXY 1«$2XY»"),
    ("corresponding-field-tag", DEWEY_CLASS + "683 2#$i25 topics«$p25»"),
    # An empty subfield is no number.
    ("sudoc-spacing", "086 0#$a«$aA1.1:»"),
    ("cancelled-is-current", "086 0#$aA 1.1:$zA 1.2:«$zA 1.1:»"),
    # The result does not say which $2, or names no part at all.
    ("edition-is-primary", ITALIAN_CLASS + "686 0#$b100«$221$220»"),
    ("expansion-hierarchy", DEWEY_CLASS + "«686 1#$b510.1»"),
    ("number-missing", "«086 0#$81»"),
    ("character-invalid", "086 0#$aA 1.1:«\ufffd»"),
]


@pytest.mark.parametrize(("rule", "fields"), MARKS, ids=[rule for rule, _ in MARKS])
def test_the_faulty_part_is_marked(rule, fields):
    record = typed_record(fields.replace("«", "").replace("»", ""))
    (finding,) = marc2rdf.validate(record).findings(rule)
    field = marked(finding)
    assert f"{field.before}«{field.fault}»{field.after}" == fields.split("|")[-1]


def test_the_page_shows_the_mark():
    page = io.BytesIO()
    marc2rdf.validate(typed_record(DEWEY_CLASS + "683 0#$iSee$a500$ior$a600$81$82")).write(page, "html")
    assert b"683 0#$iSee$a500$ior$a600$81<mark>$82</mark>" in page.getvalue()
