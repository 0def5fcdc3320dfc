import html
import re

import pytest

from marc2rdf import NotMarcError
from tests.support.records import documents, marcxml, xml_record
from tests.support.running import converted, graph_of, values

ONE, TWO, THREE = map(xml_record, documents(3))
DELETION = '<record><header status="deleted"><identifier>oai:x.test:gone</identifier></header>{}</record>'


def oai(*items):
    return f"<OAI-PMH><ListRecords>{''.join(items)}</ListRecords></OAI-PMH>"


def harvested(record):
    return f"<record><header><identifier>oai:x.test:1</identifier></header><metadata>{record}</metadata></record>"


def sru(data):
    return (
        f"<s:response xmlns:s='urn:s'><s:record><s:recordData>{data}</s:recordData></s:record></s:response>"
    )


@pytest.mark.parametrize(
    "document",
    [
        ONE,
        '<c xmlns:mx="info:lc/xmlns/marcxchange-v2" xmlns:o="urn:o">'
        + re.sub("<(/?)", r"<\1mx:", ONE).replace("<mx:record", '<mx:record o:id="1"')
        + "</c>",
        sru(ONE),
        sru(html.escape(ONE)),
        sru(f"<![CDATA[{ONE}]]>"),
        f"<c><!-- {TWO} -->{ONE}</c>",
        ONE.replace("A 1.1:", "A <?pi x?>1.<!-- </record> -->1<![CDATA[:]]>"),
        ONE.replace("A 1.1:", "\n    A 1.1:\n  "),
        ONE.replace('ind2=" "', 'ind2="#"'),
        ONE.replace('ind2=" "', ""),
    ],
)
def test_the_same_record(document):
    result = converted(document.encode())
    assert (result.triples, result.findings) == (converted(documents(1)).triples, [])


@pytest.mark.parametrize(
    ("declared", "actual", "rules"),
    [
        ("koi8-r", "koi8-r", []),
        ("Shift_JIS", "shift_jis", []),
        ("UTF-16", "utf-8", []),
        ("ISO-8859-1", "utf-8", ["encoding-mismatch"]),
    ],
)
def test_declared_encodings(declared, actual, rules):
    result = converted(
        f'<?xml version="1.0" encoding="{declared}"?>{ONE.replace("Title 1", "Мир")}'.encode(actual)
    )
    assert values(graph_of(result.triples), "rdfs:label", start="d1#Work") == ["Мир"]
    assert [finding.rule for finding in result.findings] == rules


@pytest.mark.parametrize(
    "second", [TWO.replace("Title", "R&D"), TWO.replace("</datafield>", "", 1), TWO[:150], TWO[:12]]
)
def test_an_ill_formed_record_is_lost_alone(second):
    result = converted(f"<c>{ONE}{second}{THREE}</c>".encode())
    assert (result.ids, result.faults) == (["d1", "d3"], [("record-unreadable", 2)])


@pytest.mark.parametrize("control", ["\x19", "&#x19;", "&#25;"])
def test_a_control_character_costs_only_itself(control):
    (finding,) = converted(ONE.replace("Title", f"Tit{control}le").encode()).findings
    assert (finding.rule, finding.record, finding.field) == ("character-invalid", "d1", "245 10$aTitle 1")


def test_a_file_cut_between_records():
    result = converted(marcxml(documents(2)).removesuffix(b"</collection>\n"))
    assert (result.ids, result.faults, result.summary.complete) == (
        ["d1", "d2"],
        [("file-damaged", None)],
        False,
    )


@pytest.mark.parametrize("metadata", ["", f"<metadata>{TWO}</metadata>"])
def test_a_deleted_header(metadata):
    result = converted(oai(DELETION.format(metadata), harvested(ONE)).encode())
    assert (result.ids, result.summary.passed_over) == (["d1"], {"deleted": 1})


def test_an_sru_diagnostic_is_reported():
    diagnostic = "<record><recordData><uri>info:srw/diagnostic/1/130</uri></recordData></record>"
    assert converted(f"<c>{ONE}{diagnostic}</c>".encode()).faults == [("record-undelivered", None)]


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("hidden")
    doctype = f'<!DOCTYPE c [<!ENTITY a "hidden"><!ENTITY b SYSTEM "{secret.as_uri()}">]>'
    result = converted(
        f"{doctype}<c>{ONE}{TWO.replace('Title', '&a;')}{THREE.replace('Title', '&b;')}</c>".encode()
    )
    assert result.ids == ["d1"]
    assert ["entities are never expanded" in finding.message for finding in result.findings] == [True, True]


def test_dublin_core_is_named():
    with pytest.raises(NotMarcError, match="seems to be Dublin Core XML"):
        converted(
            oai(DELETION.format(""), harvested('<dc xmlns="http://purl.org/dc/elements/1.1/"/>')).encode()
        )


def test_a_field_that_is_not_needed_must_still_be_well_formed_and_is_only_a_field_outside_text():
    note = '<datafield tag="500" ind1=" " ind2=" "><subfield code="a">{}</subfield></datafield>'

    def with_note(text):
        return converted(f"<c>{ONE.replace('</record>', note.format(text) + '</record>')}{TWO}</c>".encode())

    assert with_note("A note").triples == with_note("A &amp; B").triples == converted(documents(2)).triples
    assert with_note("A & B").faults == with_note("A <b> B").faults == [("record-unreadable", 1)]
    quoting = converted(ONE.replace("Title 1", f"<![CDATA[{note.format('A')}]]>").encode())
    assert values(graph_of(quoting.triples), "rdfs:label", start="d1#Work") == [note.format("A")]
