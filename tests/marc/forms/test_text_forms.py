import pytest

from tests.support.records import documents, marcedit
from tests.support.running import converted, graph_of, mapped, values


@pytest.mark.parametrize(
    "line",
    [
        "086 0#$aA 1.1:$zB 2",
        "086 0  $a A 1.1: $z B 2",
        "086 0 $aA 1.1:$zB 2",
        "086 0\\$aA 1.1:$zB 2",
        "086 0_‡aA 1.1:‡zB 2",
        "086 0# $aA 1.1: $zB 2",
        "086\t0#$aA 1.1:$zB 2",
        "  086 0 # ǂa A 1.1: ǂz B 2",
        "086 0  A 1.1: ǂz B 2",
        "0860 $aA 1.1:$zB 2",
        "086 0#$aA\n    1.1:$zB 2",
        "=086  0\\$aA 1.1:$zB 2",
        "000000001 0860  L $$aA 1.1:$$zB 2",
    ],
)
def test_a_field_as_people_type_it(line):
    assert values(mapped(line), "mc:marc") == ["086 0#$aA 1.1:$zB 2"]


def test_a_lone_second_indicator():
    assert values(mapped("086  4 $a X"), "mc:marc") == ["086 #4$aX"]


@pytest.mark.parametrize(
    ("written", "title"),
    [
        ("{Lstrok}{acute}od{acute}z {dollar}5", "Łódź $5"),
        ("{lcub}acute{rcub} {unknown} {12:30}", "{acute} {unknown} {12:30}"),
        ("Caf{eacute} {U+0416} é &#x2013;", "Café Ж é –"),
        ("H{esc}b2{esc}sO", "H₂O"),
    ],
)
def test_mnemonics(written, title):
    assert values(
        mapped("=001  1", "=086  0\\$aA", f"=245  10$a{written}"), "rdfs:label", start="1#Work"
    ) == [title]


@pytest.mark.parametrize("change", [(b"\n\n", b"\n"), (b"\n", b"\n\n")], ids=["no gaps", "double-spaced"])
def test_marcedit_records_start_at_their_leaders(change):
    assert converted(marcedit(documents(2)).replace(*change)).triples == converted(documents(2)).triples


@pytest.mark.parametrize("start", ["", "="])
def test_a_second_id_starts_a_record(start):
    text = "".join(f"{start}{line}\n" for line in ["001  a", "086  0#$aA 1", "001  b", "086  0#$aB 1"])
    assert converted(text.encode()).ids == ["a", "b"]


def test_a_line_that_is_no_field_is_reported():
    result = converted(b"=001  1\n=086  0\\$aA\n=86 oops\n")
    assert result.faults == [("record-malformed", 1)]
    assert "=86 oops" in result.findings[0].message


def test_aleph_gives_ids_and_deletions():
    result = converted(b"000000007 0860  L $$aA\n000000008 0860  L $$aB\n000000008 DEL   L $$aY\n")
    assert (result.ids, result.summary.passed_over) == (["000000007"], {"deleted": 1})
    assert values(graph_of(result.triples), "mc:marc") == ["086 0#$aA"]
