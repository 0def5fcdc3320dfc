import pytest

from tests.support.running import converted, graph_of, lines, mapped, values


@pytest.mark.parametrize(
    ("subfields", "title"),
    [
        ("$aRivers :$ba survey /$cby staff.", "Rivers : a survey"),
        ("$aRivers$bein Überblick$nTeil 2", "Rivers : ein Überblick. Teil 2"),
        ("$aRivers$h[map] :$ba survey.", "Rivers : a survey"),
        ("$aRivers$b= Fleuves", "Rivers = Fleuves"),
        ("$aRivers of the U.S.", "Rivers of the U.S."),
        ("$a\x98Die\x9c Flüsse ...", "Die Flüsse ..."),
    ],
)
def test_the_title(subfields, title):
    assert values(mapped("001 1", "086 0#$aA 1:", f"245 10{subfields}"), "rdfs:label", start="1#Work") == [
        title
    ]


def test_another_id_field():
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
        ("599/.0994 19", ["599.0994"]),
        ("599/.099 19", ["599.099"]),
        ("599.099 19$223", ["599.09919"]),
        ("599.099 412 5 B", ["599.0994125"]),
        ("599.0994 s$a[599.1]", ["599.0994", "599.1"]),
        ("jC813/.54", ["C813.54"]),
        ("J813 SMI", ["813"]),
        ("REF 599,09", ["599.09"]),
        ("B$a92$aE$a[Fic]$a920", ["920"]),
        ("599$z2$a92", ["599", "T2--92"]),
    ],
)
def test_what_is_written_around_a_dewey_number_is_no_part_of_it(written, numbers):
    graph = mapped("001 1", f"082 04$a{written}", "085 ##$b599")
    assert values(graph, "bf:classification", "rdfs:label") == numbers


def test_an_082_alone_gives_a_work_only_with_the_flag():
    given = (
        lines("001 1", "082 04$a599$223")
        + lines("001 2", "082 04$aB")
        + lines("001 3", "083 0#$z2$a94", "086 0#$aA 1.1:")
    )
    plain, flagged = converted(given), converted(given, all_dewey=True)
    assert (plain.ids, "With --all-dewey, 1 of those" in str(plain.summary)) == (["3"], True)
    assert (flagged.ids, "--all-dewey" in str(flagged.summary)) == (["1", "3"], False)
    assert values(graph_of(flagged.triples), "bf:classification", "rdfs:label") == ["599", "A 1.1:", "T2--94"]
