"""086: government document numbers, and the hierarchy above SuDoc stems."""

import pytest

from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import built_in_offices
from tests.mapping.expected import undated_publication
from tests.support.running import assert_graph, mapped, values

SCHEME_DESCRIPTION = (
    "The agencies, offices and series of the United States government "
    "under which this catalogue's documents are shelved."
)
# What the Turtle of every agency, office and stem starts with, up to its notation.
DIVISION = "a skos:Concept, mc:ShelfDivision ; skos:inScheme <class/sudocs/> ; skos:notation"


def test_current_and_cancelled_sudocs_are_taken_apart_and_shelved():
    assert_graph(
        mapped(
            "LDR 00000nas a2200000 a 4500",
            "001 123",
            "086 0#$aA 1.1:$zA1.1/3:984",
            "245 10$aYearbook /$cStaff.",
        ),
        f"""
        <123#Work> a bf:Work, bf:Serial ; dcterms:identifier "123" ; rdfs:label "Yearbook" ;
            bf:classification <123#086-1-a1>, <123#086-1-z1> .
        {undated_publication("123")}
        <123#086-1> a mc:GovernmentClassification ; mc:about <123#Work> ; mc:marc "086 0#$aA 1.1:$zA1.1/3:984" ;
            mc:indicatedSource classSchemes:sudocs ; mc:number <123#086-1-a1> ; mc:cancelledNumber <123#086-1-z1> .
        <123#086-1-a1> a bf:Classification ; mc:about <123#Work> ; rdfs:label "A 1.1:" ;
            bf:classificationPortion "A 1.1:" ; bf:source classSchemes:sudocs ; mc:class <class/sudocs/A%201.1%3A> ;
            mc:stem "A 1.1:" ; mc:agency "A" ; mc:agencyName "Agriculture" ;
            mc:sortKey "{sudoc.shelf_key("A 1.1:")}" .
        <123#086-1-z1> a bf:Classification ; mc:about <123#Work> ; rdfs:label "A1.1/3:984" ;
            bf:classificationPortion "A1.1/3:" ; bf:itemPortion "984" ; bf:status mstatus:cancinv ;
            bf:source classSchemes:sudocs ; mc:class <class/sudocs/A%201.1%2F3%3A> ;
            mc:stem "A 1.1/3:" ; mc:agency "A" ; mc:agencyName "Agriculture" ;
            mc:sortKey "{sudoc.shelf_key("A 1.1/3:984")}" .
        <class/sudocs/> a skos:ConceptScheme ; bf:source classSchemes:sudocs ; skos:hasTopConcept <class/sudocs/agency/A> ;
            skos:prefLabel "Superintendent of Documents Classification"@en ;
            dcterms:description "{SCHEME_DESCRIPTION}"@en .
        <class/sudocs/agency/A> {DIVISION} "A" ; skos:prefLabel "Agriculture"@en ; skos:altLabel "USDA"@en ;
            skos:topConceptOf <class/sudocs/> .
        <class/sudocs/office/A%201> {DIVISION} "A 1" ; skos:broader <class/sudocs/agency/A> ; skos:altLabel "USDA"@en ;
            skos:prefLabel "Department of Agriculture"@en ; skos:closeMatch <{built_in_offices()["A 1"].authority}> .
        <class/sudocs/A%201.1%3A> {DIVISION} "A 1.1:" ; skos:prefLabel "A 1.1:"@en ; skos:broader <class/sudocs/office/A%201> .
        <class/sudocs/A%201.1%2F3%3A> {DIVISION} "A 1.1/3:" ; skos:prefLabel "A 1.1/3:"@en ; skos:broader <class/sudocs/office/A%201> .
        """,
    )


def test_another_schemes_number_stays_whole_and_control_subfields_are_kept():
    field = "086 ##$6880-01$81.2\\u$aHEU/G74$2ordocs$0(DLC)n 1$0(uri)http://a.test/1$1urn:x:y$1a b$9local"
    field_in_turtle = field.replace("\\", "\\\\")
    assert_graph(
        mapped("001 1", field, "880 ##$6245-02$aОтчёт", "880 ##$6086-01/(N$aЖ 74"),
        f"""
        <1#Work> a bf:Work ; dcterms:identifier "1" ; bf:classification <1#086-1-a1> .
        {undated_publication("1")}
        <1#086-1> a mc:GovernmentClassification ; mc:about <1#Work> ; mc:marc "{field_in_turtle}" ;
            mc:number <1#086-1-a1> ; mc:sourceCode "ordocs" ; mc:otherSubfield "$9local" ;
            mc:linkage "880-01" ; mc:alternateScript <1#880-2> ;
            mc:fieldLink "1.2\\\\u" ; mc:linkNumber 1 ; mc:sequence 2 ;
            mc:authority "(DLC)n 1", <http://a.test/1> ; mc:realWorldObject <urn:x:y>, "a b" .
        <1#086-1-a1> a bf:Classification ; mc:about <1#Work> ; rdfs:label "HEU/G74" ;
            bf:classificationPortion "HEU/G74" ; bf:source classSchemes:ordocs ; mc:class <class/ordocs/HEU%2FG74> ;
            mc:sortKey "{sudoc.natural_key("HEU/G74")}" .
        <1#880-2> a mc:AlternateScript ; mc:about <1#Work> ; mc:marc "880 ##$6086-01/(N$aЖ 74" ; mc:linkage "086-01/(N" .
        """,
    )


@pytest.mark.parametrize(
    ("field", "default", "schemes"),
    [
        pytest.param("086 1#$aCS13-211", None, ["gccn"], id="the indicator"),
        pytest.param("086 0#$aT 1$2 txdocs", None, ["txdocs"], id="$2 before the indicator"),
        pytest.param("086 ##$aEP 1.96:", None, [], id="none"),
        pytest.param("086 ##$aEP 1.96:", "sudocs", ["sudocs"], id="the option"),
        pytest.param("086 1#$aCS13-211", "sudocs", ["gccn"], id="the indicator before the option"),
    ],
)
def test_the_scheme_comes_from_subfield_2_then_the_indicator_then_the_option(field, default, schemes):
    graph = mapped("001 1", field, default_source=default)
    scheme_iris = values(graph, "bf:classification", "bf:source")
    assert [iri.rpartition("/")[2] for iri in scheme_iris] == schemes


def test_a_faulty_field_still_converts():
    graph = mapped("001 1", "086 97$aA 1$a$aB {dollar}2")
    assert values(graph, "mc:marc") == ["086 97$aA 1$a$aB {dollar}2"]
    assert values(graph, "mc:number", "rdfs:label") == ["A 1", "B $2"]
