"""A BIBFRAME catalogue as input: which works are records, and what is taken from them."""

import io
import random
import subprocess

import pytest
import rdflib

import marc2rdf
from tests.support.bibframe import catalogue, work
from tests.support.needs import program
from tests.support.running import converted, graph_of, lines, values

MARC = lines(
    "001 w1", "035 ##$a(OCoLC)7", "086 0#$aA 13.2:T 71", "245 10$aTrees.", "856 40$uhttps://purl.test/w1"
)


def fields_of(classifications, **options):
    source = catalogue(f"<w#Work> a bf:Work ; bf:classification {classifications} .")
    return values(graph_of(converted(source, **options).triples), "mc:marc")


def test_a_work_gets_what_its_marc_would_give_and_is_marked_as_derived():
    from_bibframe = set(graph_of(converted(catalogue(work("w1", "A 13.2:T 71"))).triples))
    from_marc = set(graph_of(converted(MARC).triples))
    assert from_marc - from_bibframe == set()
    assert {(str(subject), str(value)) for subject, _, value in from_bibframe - from_marc} == {
        ("http://example.org/w1#Work", "BIBFRAME"),
        ("http://example.org/w1#086-1", "BIBFRAME"),
    }


@pytest.mark.parametrize(
    ("classifications", "fields"),
    [
        (
            '[ bf:classificationPortion "A 1.1:" ; bf:itemPortion "984" ; bf:source [ bf:code "sudocs" ] ]',
            ["086 0#$aA 1.1:984"],
        ),
        ('[ rdfs:label "CS13-211" ; bf:source classSchemes:cacodoc ]', ["086 1#$aCS13-211"]),
        ('[ rdfs:label "HEU/G74" ; bf:source [ bf:code "ordocs" ] ]', ["086 ##$aHEU/G74$2ordocs"]),
        (
            '[ rdfs:label "A 1:2" ; bf:source classSchemes:sudocs ; bf:status mstatus:cancinv ], '
            '[ rdfs:label "A 1:1" ; bf:source classSchemes:sudocs ]',
            ["086 0#$aA 1:1$zA 1:2"],
        ),
        ('[ a bf:ClassificationLcc ; bf:classificationPortion "SD11" ]', []),
    ],
    ids=["portions", "Canada", "a state", "a cancelled number", "another scheme"],
)
def test_each_shape_of_a_number_gives_its_086(classifications, fields):
    assert fields_of(classifications) == fields


@pytest.mark.parametrize(("all_dewey", "classes"), [(False, []), (True, ["class/ddc/23/634.9"])])
def test_a_dewey_number_is_read_with_all_dewey(all_dewey, classes):
    number = '[ a bf:ClassificationDdc ; bf:classificationPortion "634.9" ; bf:source [ bf:code "23" ] ]'
    result = converted(catalogue(f"<w#Work> a bf:Work ; bf:classification {number} ."), all_dewey=all_dewey)
    assert values(graph_of(result.triples), "mc:class") == classes


def test_a_work_keeps_its_own_iri_and_its_fields_go_under_the_base():
    graph = graph_of(converted(catalogue(work("w1", "A 1:", iri="https://other.test/works/w1"))).triples)
    assert set(values(graph, "mc:about")) == {"https://other.test/works/w1"}
    assert values(graph, "mc:number")[0].startswith("w1;")


def test_neither_the_order_of_the_triples_nor_their_file_matters():
    source = catalogue(work("w1", "A 1:1"), work("w2", "A 1:2"))
    triples = rdflib.Graph().parse(data=source, format="turtle").serialize(format="nt").splitlines()
    triples.sort()
    random.Random(1).shuffle(triples)
    expected = set(converted(source).triples.splitlines())
    assert set(converted("\n".join(triples).encode()).triples.splitlines()) == expected

    works, _, instances = work("w1", "A 1:1").partition("<w1#Instance> a")
    apart = [catalogue(f"<w1#Instance> a {instances}"), catalogue(works)]
    assert converted(apart).triples == converted(catalogue(work("w1", "A 1:1"))).triples


def test_a_blank_in_an_iri_from_lcs_converter_is_escaped_with_a_warning(tmp_path):
    source = b"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
        xmlns:bf="http://id.loc.gov/ontologies/bibframe/"><bf:Work rdf:about="http://example.org/w#Work">
        <bf:classification rdf:resource="http://a.test/G4032.A 6"/><bf:classification rdf:parseType="Resource">
        <bf:classificationPortion>A 1.1:</bf:classificationPortion><bf:source>sudocs</bf:source>
        </bf:classification></bf:Work></rdf:RDF>"""
    summary = marc2rdf.load(source, tmp_path)
    assert summary.converted == 1
    assert "<http://a.test/G4032.A 6>" in summary.warnings[0]
    assert marc2rdf.query("ASK { ?work ?p <http://a.test/G4032.A%206> }", store=tmp_path)


def test_a_series_is_no_record():
    source = catalogue(work("w1", "A 1:"))
    assert marc2rdf.validate(source).summary.records == 1
    assert marc2rdf.query("summary", source)[0] == {"kind": "works", "count": 1}


def test_a_slip_is_found_and_fix_is_not_advised():
    report = marc2rdf.validate(catalogue(work("w1", "a 13.2:T71")))
    assert {finding.record for finding in report.findings()} == {"w1"}
    text = io.BytesIO()
    report.write(text)
    assert b"marc2rdf fix" not in text.getvalue()


@pytest.mark.parametrize("order", [1, -1], ids=["MARC first", "BIBFRAME first"])
def test_a_work_that_comes_as_marc_too_is_one_document(order):
    result = converted([MARC, catalogue(work("w1", "A 13.2:T 99"))][::order])
    assert result.triples == converted(MARC).triples
    assert result.summary.passed_over == {"also-marc": 1}


def test_a_work_with_the_id_of_a_marc_record_under_another_base_is_pointed_out():
    sources = [MARC, catalogue(work("w1", "A 13.2:T 71"))]
    (warning,) = converted(sources, base="https://other.example/").summary.warnings
    assert "<http://example.org/w1#Work> has the id of a MARC record" in warning
    assert converted(sources).summary.warnings == []


def test_the_output_of_convert_can_be_loaded_beside_its_catalogue():
    source = catalogue(work("w1", "A 13.2:T 71"))
    assert len(marc2rdf.query("documents", [source, converted(source).triples])) == 1


def test_rdf_with_nothing_to_use_says_what_was_looked_for(tmp_path):
    other_rdf = catalogue('<x> rdfs:label "X" .')
    with pytest.raises(marc2rdf.NotMarcError, match=r"looked for a bf:Work"):
        converted(other_rdf)
    with pytest.raises(marc2rdf.InputError, match=r"looked for its own triples, and for a bf:Work"):
        marc2rdf.validate(other_rdf)
    assert "looked for" in marc2rdf.load(other_rdf, tmp_path).warnings[0]


def test_a_catalogue_without_numbers_says_what_was_looked_for():
    summary = converted(catalogue('<w#Work> a bf:Work ; bf:title [ bf:mainTitle "A novel" ] .')).summary
    assert summary.passed_over == {"without-fields": 1}
    assert "looked for a bf:Work" in summary.warnings[0]


def test_real_records_give_the_same_numbers_offices_and_slips_through_lcs_converter(real_data, tmp_path):
    source = real_data / "forms" / "Aquaculture.mrc"
    bibframe = tmp_path / "bibframe.ttl"
    subprocess.run([program("marc-bibframe"), source, "-o", bibframe], check=True, capture_output=True)

    def slips(path):
        findings = marc2rdf.validate(path).findings()
        return sorted(
            (finding.record, finding.rule) for finding in findings if finding.rule.startswith("sudoc")
        )

    def shelf(path):
        answer = marc2rdf.query("documents", path, listener=marc2rdf.Listener())
        return [[row[column] for column in ("record", "number", "office", "office_name")] for row in answer]

    assert shelf(bibframe) == shelf(source) != []
    assert slips(bibframe) == slips(source)
