"""686: how a class stands to its source edition."""

import pytest

import marc2rdf
from tests.mapping.expected import TOBIAH, TOBIAH_FIELDS, TOBIAH_GRAPH, dewey_number
from tests.support.running import assert_graph, lines, mapped, values


def test_each_number_is_in_its_own_edition():
    field = "686 2#$iSolo$tTobia greco$a222.87$b229.2$o229.22$221/eng"
    assert_graph(
        mapped(*TOBIAH_FIELDS, field),
        f"""{TOBIAH_GRAPH}
        <{TOBIAH}> mc:sourceRelationship <{TOBIAH}#686-1> ; mc:sourceEdition "20" ; skos:relatedMatch <class/ddc/20/229.2> .
        <{TOBIAH}#686-1> a mc:SourceRelationship, mc:ImplementedOption ; mc:about <{TOBIAH}> ; mc:marc "{field}" ;
            mc:explanation "Solo"@it ; mc:topic "Tobia greco"@it ; mc:editionIdentifier "21/eng" ; mc:otherEdition "21" ;
            mc:localNumber <{TOBIAH}#686-1-a1> ; mc:sourceNumber <{TOBIAH}#686-1-b1> ;
            mc:instructionsAt <{TOBIAH}#686-1-o1> .
        {dewey_number(f"{TOBIAH}#686-1-a1", TOBIAH, "222.87", "20-ita")}
        {dewey_number(f"{TOBIAH}#686-1-b1", TOBIAH, "229.2", "20")}
        {dewey_number(f"{TOBIAH}#686-1-o1", TOBIAH, "229.22", "21")}
        """,
    )


@pytest.mark.parametrize(
    ("fields", "matches"),
    [
        pytest.param(["686 1#$b222.8"], {"broadMatch": ["222.8"]}, id="an expansion"),
        pytest.param(["686 2#$o229.22"], {"closeMatch": ["229.22"]}, id="an option"),
        pytest.param(["686 2#$b494.352$o410"], {"closeMatch": ["494.352"]}, id="$b before $o"),
        pytest.param(["686 3#$tPizza$b641.824"], {"relatedMatch": ["641.824"]}, id="a topic"),
        pytest.param(["686 3#$tPizza$a641.815"], {}, id="no source number"),
        pytest.param(["686 3#$a641.815$b641.824"], {}, id="another local number"),
        pytest.param(
            ["686 3#$b616.1$c616.9$y1$a07"], {"closeMatch": ["616.1-616.9%3A07"]}, id="in an add table"
        ),
        pytest.param(["686 0#$221"], {}, id="no number"),
        pytest.param(
            ["686 1#$b222.8", "686 3#$tAltro$b222"],
            {"broadMatch": ["222.8"]},
            id="an ancestor is not also related",
        ),
    ],
)
def test_a_relationship_is_also_stated_in_plain_skos(fields, matches):
    graph = mapped(*TOBIAH_FIELDS, *fields)
    for relation in ("broadMatch", "closeMatch", "relatedMatch"):
        expected = [f"class/ddc/20/{notation}" for notation in matches.get(relation, [])]
        assert values(graph, f"skos:{relation}") == expected, relation


def test_the_source_edition_comes_from_084_d_rather_than_c():
    graph = mapped("084 8#$addc$c5$d21$enor", "153 ##$a514.2", "686 1#$b510")
    assert values(graph, "skos:broadMatch", start="class/ddc/5-nor/514.2") == ["class/ddc/21/510"]


@pytest.mark.parametrize(
    ("subfields", "pairs"),
    [
        pytest.param("$tX$b1$b2$tY$b3", [("X", "1"), ("X", "2"), ("Y", "3")], id="topics first"),
        pytest.param("$b1$tX$b2$tY", [("X", "1"), ("Y", "2")], id="numbers first"),
        pytest.param("$b1$tX$b2", [("Caption", "1"), ("X", "2")], id="a number before any topic"),
        pytest.param("$b1$tX$a2", [("X", "1")], id="the topic in the middle"),
        pytest.param("$tX$tY$b1", [("X", "1"), ("Y", "1")], id="two topics together"),
        pytest.param("$o9$tX$b1$tY", [("X", "1"), ("Y", "9")], id="one $o for the whole field"),
    ],
)
def test_each_topic_goes_with_its_own_numbers(subfields, pairs):
    record = lines("084 0#$addc$c20", "153 ##$a500$jCaption", f"686 3#{subfields}")
    answer = marc2rdf.query("adaptations", record)
    assert [(row["topic"], row["source_number"]) for row in answer] == pairs


def test_numbers_in_turn_are_paired_without_any_topic():
    answer = marc2rdf.query("crosswalk", lines("084 0#$addc$c20", "153 ##$a500", "686 3#$a1$b2$a3$b4"))
    assert [(row["source_number"], row["number"]) for row in answer] == [("2", "1"), ("4", "3")]
