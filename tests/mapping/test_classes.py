import pytest

from tests.mapping.expected import ITALIAN
from tests.support.running import assert_graph, mapped, term, values


def test_a_class_in_a_table_with_its_notes_and_terms():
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
            dcterms:bibliographicCitation "Décimale"@fr ;
            dcterms:created "1996-01-01"^^xsd:date ; dcterms:modified "2024-02-29"^^xsd:date ;
            owl:deprecated true ; mc:optional true ;
            skos:editorialNote "Voir T2--41"@fr, "Voir aussi 940"@fr, "Manuel à 900"@fr ;
            skos:scopeNote "Y compris les îles"@fr ; skos:definition "Un continent"@fr ;
            skos:historyNote "Europe autrefois à T2--3"@fr ;
            skos:altLabel "Monnet, Jean, 1888-1979"@fr, "Europe--Histoire"@fr ;
            skos:closeMatch <https://d-nb.info/gnd/4015701-5> .
        <class/ddc/23/> a skos:ConceptScheme ; skos:prefLabel "Dewey Decimal Classification, edition 23"@en ;
            dcterms:title "Décimale"@fr ; bf:source classSchemes:ddc .
        <class/ddc/23/table/2/> a skos:ConceptScheme ; dcterms:isPartOf <class/ddc/23/> ;
            skos:prefLabel "Dewey Decimal Classification, edition 23, table 2"@en ;
            skos:hasTopConcept <class/ddc/23/T2--4> .
        """,
    )


@pytest.mark.parametrize(
    ("fields", "parents", "is_top"),
    [
        ([ITALIAN, "153 ##$a599.09"], ["599"], False),
        ([ITALIAN, "153 ##$a500"], [], True),
        ([ITALIAN, "153 ##$a425$e421$f428"], ["421-428"], False),
        ([ITALIAN, "153 ##$z1$a093$c099$e09"], ["T1--09"], False),
        ([ITALIAN, "153 ##$a616.1$c616.9$y1$a061"], ["616.1-616.9%3A06"], False),
        (["084 0#$arvk", "153 ##$aAA 09900$eA$hTop$eAA$hMiddle"], ["AA"], False),
        (["084 0#$arvk", "153 ##$aA$jTop"], [], True),
        (["084 0#$alcc", "153 ##$aQA76$hScience$jComputers"], [], False),
    ],
)
def test_the_hierarchy(fields, parents, is_top):
    graph = mapped(*fields)
    assert [iri.rpartition("/")[2] for iri in values(graph, "skos:broader")] == parents
    assert bool(values(graph, "skos:topConceptOf")) == is_top


@pytest.mark.parametrize(
    ("fields", "default", "tag"),
    [
        ([ITALIAN, "040 ##$bger"], "fre", "it"),
        (["040 ##$bger"], "fre", "de"),
        ([], "fre", "fr"),
        ([], None, None),
    ],
)
def test_the_language(fields, default, tag):
    graph = mapped(*fields, "153 ##$a1$jCaption", default_language=default)
    assert [
        label.language for label in graph.objects(None, term("skos:prefLabel")) if str(label) == "Caption"
    ] == [tag]


def test_an_option_supplies_only_a_missing_scheme():
    assert values(mapped("153 ##$z2$a41", default_scheme="ddc/23/ger"), "skos:broader") == [
        "class/ddc/23-ger/T2--4"
    ]
    assert values(mapped("084 0#$alcc", "153 ##$aQ", default_scheme="ddc/23"), "skos:inScheme") == [
        "class/lcc/"
    ]


@pytest.mark.parametrize("fixed", ["", "9613", "961301aa|", "é" * 14])
def test_a_short_or_odd_008(fixed):
    graph = mapped(f"008 {fixed}", ITALIAN, "153 ##$a500")
    assert (values(graph, "skos:notation"), values(graph, "dcterms:created")) == (["500"], [])


@pytest.mark.parametrize(
    ("scheme", "subfields", "notation"),
    [
        ("ddc", "$z3a$a12", "T3A--12"),
        ("udc", "$a061.2...", "061.2..."),
        ("udc", "$a:", ":"),
        ("udc", "$a06.", "06"),
    ],
)
def test_what_is_part_of_a_notation(scheme, subfields, notation):
    assert values(mapped(f"084 0#$a{scheme}", f"153 ##{subfields}"), "skos:notation") == [notation]
