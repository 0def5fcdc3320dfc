"""A Bibliographic record's title, id and Dewey numbers."""

import pytest

from tests.support.running import converted, graph_of, lines, mapped, values


@pytest.mark.parametrize(
    ("subfields", "title"),
    [
        pytest.param(
            "$aRivers :$ba survey /$cby staff.", "Rivers : a survey", id="no statement of responsibility"
        ),
        pytest.param(
            "$aRivers$bein Überblick$nTeil 2", "Rivers : ein Überblick. Teil 2", id="marks supplied"
        ),
        pytest.param("$aRivers$h[map] :$ba survey.", "Rivers : a survey", id="no medium"),
        pytest.param("$aRivers$b= Fleuves", "Rivers = Fleuves", id="a parallel title"),
        pytest.param("$aRivers of the U.S.", "Rivers of the U.S.", id="a final initial"),
        pytest.param("$a\x98Die\x9c Flüsse ...", "Die Flüsse ...", id="an article and an ellipsis"),
    ],
)
def test_the_label_is_the_title_with_tidy_punctuation(subfields, title):
    graph = mapped("001 1", "086 0#$aA 1:", f"245 10{subfields}")
    assert values(graph, "rdfs:label", start="1#Work") == [title]


def test_the_id_can_come_from_another_field():
    graph = mapped(
        "LDR 00000nam a2200000 a 4500", "001 1", "035 ##$a (OCoLC)7 ", "086 0#$aA 1:", id_field="035a"
    )
    assert values(graph, "dcterms:identifier", start="(OCoLC)7#Work") == ["(OCoLC)7"]


@pytest.mark.parametrize("written", ["599/.0994 s", "j599.0994", "599.0994*"])
def test_the_marks_of_082_are_no_part_of_the_number(written):
    graph = mapped("001 1", f"082 00$a{written}", "085 ##$b599$z1$s0994")
    assert values(graph, "mc:analyses", "mc:class") == ["class/ddc/599.0994"]


@pytest.mark.parametrize(
    ("written", "numbers"),
    [
        pytest.param("599/.0994 19", ["599.0994"], id="an edition"),
        pytest.param("599/.099 19", ["599.099"], id="an edition after three decimals"),
        pytest.param("599.099 19$223", ["599.09919"], id="decimals, as $2 has the edition"),
        pytest.param("599.099 412 5 B", ["599.0994125"], id="decimals in threes"),
        pytest.param("599.0994 s$a[599.1]", ["599.0994", "599.1"], id="a series"),
        pytest.param("jC813/.54", ["C813.54"], id="a country"),
        pytest.param("J813 SMI", ["813"], id="a collection and an author"),
        pytest.param("REF 599,09", ["599.09"], id="a decimal comma"),
        pytest.param("B$a92$aE$a[Fic]$a920", ["920"], id="letters and 92"),
        pytest.param("599$z2$a92", ["599", "T2--92"], id="92 in a table"),
    ],
)
def test_what_is_written_around_a_dewey_number_is_no_part_of_it(written, numbers):
    graph = mapped("001 1", f"082 04$a{written}", "085 ##$b599")
    assert values(graph, "bf:classification", "rdfs:label") == numbers


DEWEY_WITHOUT_085 = (
    lines("001 1", "082 04$a599$223")
    + lines("001 2", "082 04$aB")
    + lines("001 3", "083 0#$z2$a94", "086 0#$aA 1.1:")
)


def test_an_082_alone_gives_no_work_and_the_summary_suggests_all_dewey():
    result = converted(DEWEY_WITHOUT_085)
    assert result.ids == ["3"]
    assert "With --all-dewey, 1 of those" in str(result.summary)


def test_all_dewey_converts_every_082_and_083_that_has_a_number():
    result = converted(DEWEY_WITHOUT_085, all_dewey=True)
    assert result.ids == ["1", "3"]
    assert "--all-dewey" not in str(result.summary)
    assert values(graph_of(result.triples), "bf:classification", "rdfs:label") == ["599", "A 1.1:", "T2--94"]
