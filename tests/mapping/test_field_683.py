"""683: a note as a sentence, and the numbers that it cites."""

import pytest

from tests.mapping.expected import TOBIAH, TOBIAH_FIELDS, TOBIAH_GRAPH, dewey_number
from tests.support.running import assert_graph, mapped, values


def test_an_option_gives_a_note_and_an_instruction():
    field = "683 2#$i(Opzione: usare$a229.22$iper$tTobia)$p253$5ItFiC"
    assert_graph(
        mapped(*TOBIAH_FIELDS, field),
        f"""{TOBIAH_GRAPH}
        <{TOBIAH}> skos:editorialNote "(Opzione: usare 229.22 per Tobia)"@it ; mc:instruction <{TOBIAH}#683-1> .
        <{TOBIAH}#683-1> a mc:ApplicationInstruction, mc:OptionalClassification ; mc:about <{TOBIAH}> ;
            mc:marc "{field}" ; rdf:value "(Opzione: usare 229.22 per Tobia)"@it ; mc:cites <{TOBIAH}#683-1-a1> ;
            mc:explanation "(Opzione: usare"@it, "per"@it ; mc:topic "Tobia)"@it ;
            mc:correspondingField "253" ; mc:institution "ItFiC" .
        {dewey_number(f"{TOBIAH}#683-1-a1", TOBIAH, "229.22", "20-ita")}
        """,
    )


@pytest.mark.parametrize(
    ("subfields", "sentence", "cited"),
    [
        pytest.param(
            "$iAdd $z2$a62; $ithen$a621)",
            "Add T2--62; then 621)",
            ["621", "T2--62"],
            id="punctuation after numbers",
        ),
        pytest.param(
            "$iUse$z4$a01$c8$i, or$a420$c490.",
            "Use T4--01-8, or 420-490.",
            ["420-490", "T4--01-8"],
            id="spans",
        ),
        pytest.param(
            "$iSee$a616.1$c616.9$y1$a06", "See 616.1-616.9:06", ["616.1-616.9:06"], id="the first add table"
        ),
        pytest.param(
            "$iSee$a820.1$c828$y4$a1", "See 820.1-828:4;1", ["820.1-828:4;1"], id="a later add table"
        ),
        pytest.param(
            "$iAdd$f0$i, e.g.$z1$e0973$9ess=nop",
            "Add 0, e.g. T1--0973",
            ["T1--0973"],
            id="an example from WebDewey",
        ),
        pytest.param(
            "$iSee ($a639/.375/5$i)", "See (639.3755)", ["639.3755"], id="brackets and segmentation"
        ),
        pytest.param("$iUse notation$y1$a06", "Use notation 06", ["06"], id="an add table without a host"),
        pytest.param("$iPrefer$c788", "Prefer 788", [], id="an end without a start"),
    ],
)
def test_subfields_are_joined_into_a_sentence_that_cites_its_numbers(subfields, sentence, cited):
    graph = mapped(*TOBIAH_FIELDS, f"683 0#{subfields}")
    assert values(graph, "rdf:value") == [sentence]
    assert values(graph, "mc:cites", "rdfs:label") == cited


def test_a_table_outside_dewey_has_no_t():
    graph = mapped("084 0#$alcc", "153 ##$zN1$a75.7$c75.9", "683 0#$iUse$zN1$a56$ietc.")
    assert values(graph, "mc:cites", "mc:class") == ["class/lcc/N1--56"]
    assert values(graph, "skos:notation") == ["N1--75.7-75.9"]


def test_an_880_gives_the_note_in_another_script():
    graph = mapped(*TOBIAH_FIELDS, "683 0#$6880-01$iSm.$a229", "880 0#$6683-01/(N$iСм.$a229")
    assert values(graph, "mc:alternateScript", "rdf:value") == ["См. 229"]
