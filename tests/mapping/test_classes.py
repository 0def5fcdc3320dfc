"""A Classification record as a SKOS concept."""

import pytest

from tests.mapping.expected import ITALIAN
from tests.support.running import assert_graph, mapped, term, values


def test_a_class_in_a_table_is_mapped_with_its_notes_and_terms():
    assert_graph(
        mapped(
            "001 c1",
            "005 20240229101500.0",
            "008 960101baebaaaa",
            "040 ##$bfre",
            "084 0#$addc$bDécimale$c23",
            "153 ##$z2$a4$jEurope",
            "253 0#$iVoir$z2$a41",
            "353 ##$iVoir aussi$a940",
            "680 0#$iY compris$tles îles",
            "680 0#$iUn continent$9ess=ndf",
            "684 0#$iManuel à$a900",
            "685 00$tEurope$iautrefois à$z2$b3$d19890306$220",
            "700 1#$aMonnet, Jean,$d1888-1979",
            "750 #7$aEurope$xHistoire$0(DE-588)4015701-5$2gnd",
            "753 ##$aEurope",
        ),
        """
        <class/ddc/23/T2--4> a skos:Concept ; skos:notation "T2--4" ; skos:prefLabel "Europe"@fr ;
            dcterms:identifier "c1" ; mc:edition "23" ; bf:source classSchemes:ddc ;
            skos:inScheme <class/ddc/23/>, <class/ddc/23/table/2/> ; skos:topConceptOf <class/ddc/23/table/2/> ;
            dcterms:bibliographicCitation "Décimale"@fr ; rdfs:seeAlso <http://dewey.info/class/2--4/> ;
            dcterms:created "1996-01-01"^^xsd:date ; dcterms:modified "2024-02-29"^^xsd:date ;
            owl:deprecated true ; mc:optional true ;
            skos:editorialNote "Voir T2--41"@fr, "Voir aussi 940"@fr, "Manuel à 900"@fr ;
            skos:scopeNote "Y compris les îles"@fr ; skos:definition "Un continent"@fr ;
            skos:historyNote "Europe autrefois à T2--3"@fr ;
            skos:altLabel "Monnet, Jean, 1888-1979"@fr, "Europe--Histoire"@fr ;
            skos:closeMatch <https://d-nb.info/gnd/4015701-5> .
        <class/ddc/23/> a skos:ConceptScheme ; skos:prefLabel "Dewey Decimal Classification, edition 23"@en ;
            dcterms:description "The classes that this catalogue describes in Dewey Decimal Classification, edition 23."@en ;
            dcterms:title "Décimale"@fr ; bf:source classSchemes:ddc .
        <class/ddc/23/table/2/> a skos:ConceptScheme ; dcterms:isPartOf <class/ddc/23/> ;
            skos:prefLabel "Dewey Decimal Classification, edition 23, table 2"@en ;
            dcterms:description "The classes that this catalogue describes in Dewey Decimal Classification, edition 23, table 2."@en ;
            skos:hasTopConcept <class/ddc/23/T2--4> .
        """,
    )


@pytest.mark.parametrize(
    ("fields", "parents", "is_top"),
    [
        pytest.param([ITALIAN, "153 ##$a599.09"], ["599"], False, id="by notation"),
        pytest.param([ITALIAN, "153 ##$a500"], [], True, id="a main class"),
        pytest.param([ITALIAN, "153 ##$a425$e421$f428"], ["421-428"], False, id="a stated span"),
        pytest.param(
            [ITALIAN, "153 ##$z1$a093$c099$e09"], ["T1--09"], False, id="the table is left out of $e"
        ),
        pytest.param(
            [ITALIAN, "153 ##$a616.1$c616.9$y1$a061"], ["616.1-616.9%3A06"], False, id="in an add table"
        ),
        pytest.param(
            ["084 0#$arvk", "153 ##$aAA 09900$eA$hTop$eAA$hMiddle"],
            ["AA"],
            False,
            id="the last of several $e",
        ),
        pytest.param(["084 0#$arvk", "153 ##$aA$jTop"], [], True, id="no parent outside Dewey"),
        pytest.param(
            ["084 0#$alcc", "153 ##$aQA76$hScience$jComputers"],
            [],
            False,
            id="a parent that is only a caption",
        ),
    ],
)
def test_a_class_has_its_nearest_parent_or_is_a_top_concept(fields, parents, is_top):
    graph = mapped(*fields)
    assert [iri.rpartition("/")[2] for iri in values(graph, "skos:broader")] == parents
    assert bool(values(graph, "skos:topConceptOf")) == is_top


@pytest.mark.parametrize(
    ("fields", "default", "tag"),
    [
        pytest.param([ITALIAN, "040 ##$bger"], "fre", "it", id="084 first"),
        pytest.param(["040 ##$bger"], "fre", "de", id="then 040"),
        pytest.param([], "fre", "fr", id="then the option"),
        pytest.param([], None, None, id="none"),
    ],
)
def test_a_caption_takes_the_best_known_language(fields, default, tag):
    graph = mapped(*fields, "153 ##$a1$jCaption", default_language=default)
    labels = graph.objects(None, term("skos:prefLabel"))
    assert [label.language for label in labels if str(label) == "Caption"] == [tag]


def test_the_default_scheme_stands_in_for_a_missing_084():
    graph = mapped("153 ##$z2$a41", default_scheme="ddc/23/ger")
    assert values(graph, "skos:broader") == ["class/ddc/23-ger/T2--4"]


def test_the_default_scheme_lends_no_edition_to_a_stated_scheme():
    graph = mapped("084 0#$alcc", "153 ##$aQ", default_scheme="ddc/23")
    assert values(graph, "skos:inScheme") == ["class/lcc/"]


@pytest.mark.parametrize(
    "fixed",
    [
        pytest.param("", id="empty"),
        pytest.param("9613", id="short"),
        pytest.param("961301aa|", id="month 13"),
        pytest.param("é" * 14, id="not digits"),
    ],
)
def test_a_short_or_odd_008_gives_no_date_and_still_converts(fixed):
    graph = mapped(f"008 {fixed}", ITALIAN, "153 ##$a500")
    assert values(graph, "skos:notation") == ["500"]
    assert values(graph, "dcterms:created") == []


@pytest.mark.parametrize(
    ("scheme", "subfields", "notation"),
    [
        pytest.param("ddc", "$z3a$a12", "T3A--12", id="a table in capitals"),
        pytest.param("udc", "$a061.2...", "061.2...", id="an ellipsis in UDC"),
        pytest.param("udc", "$a:", ":", id="a relation sign in UDC"),
        pytest.param("udc", "$a06.", "06", id="a final period"),
    ],
)
def test_a_notation_keeps_its_schemes_signs_and_drops_punctuation(scheme, subfields, notation):
    assert values(mapped(f"084 0#$a{scheme}", f"153 ##{subfields}"), "skos:notation") == [notation]
