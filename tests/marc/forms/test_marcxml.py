"""MARCXML: wrappers, encodings, and records that are not well-formed."""

import html
import re

import pytest

from marc2rdf import NotMarcError
from tests.support.records import documents, marcxml, xml_record
from tests.support.running import converted, graph_of, values

# Their ids are d1 to d3, their numbers "A 1.1:" to "A 1.3:", and their titles "Title 1" to "Title 3".
FIRST, SECOND, THIRD = map(xml_record, documents(3))


def collection(*records):
    return f"<collection>{''.join(records)}</collection>"


def oai_reply(*items):
    return f"<OAI-PMH><ListRecords>{''.join(items)}</ListRecords></OAI-PMH>"


def oai_item(metadata):
    header = "<header><identifier>oai:x.test:1</identifier></header>"
    return f"<record>{header}<metadata>{metadata}</metadata></record>"


def oai_deletion(after_header=""):
    header = '<header status="deleted"><identifier>oai:x.test:gone</identifier></header>'
    return f"<record>{header}{after_header}</record>"


def sru_reply(data):
    return (
        f"<s:response xmlns:s='urn:s'><s:record><s:recordData>{data}</s:recordData></s:record></s:response>"
    )


def in_marcxchange(record):
    """Return a document in which the record uses two prefixes that only the wrapper declares."""
    prefixed = re.sub("<(/?)", r"<\1mx:", record).replace("<mx:record", '<mx:record o:id="1"')
    return f'<c xmlns:mx="info:lc/xmlns/marcxchange-v2" xmlns:o="urn:o">{prefixed}</c>'


def note_field(text):
    """Return a 500, which conversion does not need."""
    return f'<datafield tag="500" ind1=" " ind2=" "><subfield code="a">{text}</subfield></datafield>'


def with_note(record, text):
    return record.replace("</record>", f"{note_field(text)}</record>")


def first_titles(result):
    return values(graph_of(result.triples), "rdfs:label", start="d1#Work")


@pytest.mark.parametrize(
    "document",
    [
        pytest.param(FIRST, id="no wrapper"),
        pytest.param(in_marcxchange(FIRST), id="MarcXchange with prefixes"),
        pytest.param(sru_reply(FIRST), id="SRU"),
        pytest.param(sru_reply(html.escape(FIRST)), id="SRU, escaped"),
        pytest.param(sru_reply(f"<![CDATA[{FIRST}]]>"), id="SRU, in CDATA"),
        pytest.param(collection(f"<!-- {SECOND} -->", FIRST), id="another record in a comment"),
        pytest.param(
            FIRST.replace("A 1.1:", "A <?pi x?>1.<!-- </record> -->1<![CDATA[:]]>"),
            id="markup within a value",
        ),
        pytest.param(FIRST.replace("A 1.1:", "\n    A 1.1:\n  "), id="indented value"),
        pytest.param(FIRST.replace('ind2=" "', 'ind2="#"'), id="# for a blank"),
        pytest.param(FIRST.replace('ind2=" "', ""), id="missing indicator"),
    ],
)
def test_each_way_to_write_a_record_gives_the_same_graph(document):
    result = converted(document.encode())
    assert result.triples == converted(documents(1)).triples
    assert result.findings == []


@pytest.mark.parametrize(
    ("declared", "actual", "rules"),
    [
        pytest.param("koi8-r", "koi8-r", [], id="KOI8-R"),
        pytest.param("Shift_JIS", "shift_jis", [], id="Shift JIS"),
        pytest.param("UTF-16", "utf-8", [], id="UTF-8 declared as UTF-16"),
        pytest.param("ISO-8859-1", "utf-8", ["encoding-mismatch"], id="UTF-8 declared as Latin-1"),
    ],
)
def test_the_declared_encoding_is_used_unless_the_bytes_are_utf8(declared, actual, rules):
    document = f'<?xml version="1.0" encoding="{declared}"?>' + FIRST.replace("Title 1", "Мир")
    result = converted(document.encode(actual))
    assert first_titles(result) == ["Мир"]
    assert [finding.rule for finding in result.findings] == rules


@pytest.mark.parametrize(
    "second",
    [
        pytest.param(SECOND.replace("Title", "R&D"), id="bare ampersand"),
        pytest.param(SECOND.replace("</datafield>", "", 1), id="missing end tag"),
        pytest.param(SECOND[:150], id="cut off in a field"),
        pytest.param(SECOND[:12], id="cut off in its first tag"),
    ],
)
def test_an_ill_formed_record_is_lost_alone(second):
    result = converted(collection(FIRST, second, THIRD).encode())
    assert result.ids == ["d1", "d3"]
    assert result.faults == [("record-unreadable", 2)]


@pytest.mark.parametrize("control", ["\x19", "&#x19;", "&#25;"], ids=["literal", "hexadecimal", "decimal"])
def test_a_control_character_costs_only_itself(control):
    [finding] = converted(FIRST.replace("Title", f"Tit{control}le").encode()).findings
    assert finding.rule == "character-invalid"
    assert finding.record == "d1"
    assert finding.field == "245 10$aTitle 1"


def test_a_file_that_stops_between_records_is_reported():
    result = converted(marcxml(documents(2)).removesuffix(b"</collection>\n"))
    assert result.ids == ["d1", "d2"]
    assert result.faults == [("file-damaged", None)]
    assert result.summary.complete is False


@pytest.mark.parametrize("metadata", ["", f"<metadata>{SECOND}</metadata>"], ids=["alone", "with the record"])
def test_a_deleted_oai_header_counts_as_one_deletion(metadata):
    result = converted(oai_reply(oai_deletion(metadata), oai_item(FIRST)).encode())
    assert result.ids == ["d1"]
    assert result.summary.passed_over == {"deleted": 1}


def test_an_sru_diagnostic_in_place_of_a_record_is_reported():
    diagnostic = "<record><recordData><uri>info:srw/diagnostic/1/130</uri></recordData></record>"
    result = converted(collection(FIRST, diagnostic).encode())
    assert result.faults == [("record-undelivered", None)]


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    other_file = tmp_path / "other"
    other_file.write_text("hidden")
    doctype = f'<!DOCTYPE collection [<!ENTITY a "hidden"><!ENTITY b SYSTEM "{other_file.as_uri()}">]>'
    records = collection(FIRST, SECOND.replace("Title", "&a;"), THIRD.replace("Title", "&b;"))

    result = converted((doctype + records).encode())

    assert result.ids == ["d1"]
    about_internal, about_external = result.findings
    assert "entities are never expanded" in about_internal.message
    assert "entities are never expanded" in about_external.message


def test_a_reply_in_dublin_core_is_refused_by_name():
    reply = oai_reply(oai_deletion(), oai_item('<dc xmlns="http://purl.org/dc/elements/1.1/"/>'))
    with pytest.raises(NotMarcError, match="seems to be Dublin Core XML"):
        converted(reply.encode())


# For speed, fields that are not needed are cut out before parsing. The next three tests check that this never shows.


@pytest.mark.parametrize("text", ["A note", "A &amp; B"])
def test_an_unneeded_field_changes_nothing(text):
    result = converted(collection(with_note(FIRST, text), SECOND).encode())
    assert result.triples == converted(documents(2)).triples


@pytest.mark.parametrize("text", ["A & B", "A <b> B"])
def test_an_unneeded_field_must_still_be_well_formed(text):
    result = converted(collection(with_note(FIRST, text), SECOND).encode())
    assert result.faults == [("record-unreadable", 1)]


def test_text_that_looks_like_an_unneeded_field_is_kept():
    title = note_field("A")
    result = converted(FIRST.replace("Title 1", f"<![CDATA[{title}]]>").encode())
    assert first_titles(result) == [title]
