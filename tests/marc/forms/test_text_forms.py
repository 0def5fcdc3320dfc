import pytest

from tests.support.records import SERIAL, documents, marcedit
from tests.support.running import converted, graph_of, mapped, term, values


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
        "086 0_ |a A 1.1: |z B 2",
        "086 0 |aA 1.1:|zB 2",
        "086 0  A 1.1:|zB 2",
        "086 0 A 1.1: |z B 2",
        "086 0  A 1.1:\n       |zB 2",
        "086\t0\t\tA 1.1: ǂz B 2",
        "g 086 0  A 1.1:|zB 2",
        "001 1\n0860 A 1.1: ǂz B 2",
        "\u200e086\xa00\xa0\xa0|a\xa0A 1.1:\u200b\xa0|z\xa0B 2\xa0",
        "=086\xa0\xa00\\\u200e$aA 1.1:$\u200ezB 2",
        ".086. 0 |aA 1.1:|zB 2",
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
        ("Qur{alif}an {amp} {ayn}Ali{spundscr}{A}{7}{space}{frac12}", "Qurʼan & ʻAli_A7 ½"),
        ("{acute}ø {acute}&#x00F8; {macr}{aelig} {Ehookr}{scommab}", "ǿ ǿ ǣ Ęș"),
        ("{ZHuacy}{djecy}{acy} {esc}{cyril}mir{esc}{latin} {agr}", "Жђа МИР α"),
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


@pytest.mark.parametrize(
    ("fields", "title"),
    [
        (["086 0  A 1.1:|zB 2", "245 10 $5 a day /|cby us"], "$5 a day"),
        (["086 0  A 1.1:|zB 2", "245 10 $ave money /|cby us"], "$ave money"),
        (["086 0  A 1.1:", "245 10 The $5 bill"], "The $5 bill"),
        (["086 0  A 1.1:", "245 10 $5 bills"], "$5 bills"),
        (["086 0#$aA 1.1:", "245 10$aEither|or|not|this"], "Either|or|not|this"),
        (["086 0_ |a A 1.1:", "245 10 |a This | that for $5"], "This | that for $5"),
        (["086 0  A 1.1:", "245 10 The first\n       100 00 years /|cby us"], "The first 100 00 years"),
        (["086 0  A 1.1:", "245 10 The first\n100 Years"], "The first 100 Years"),
        (["086 0 A 1.1:", "245 10 Trees", "500 A note without its blanks"], "Trees"),
    ],
)
def test_a_record_keeps_to_one_delimiter(fields, title):
    graph = mapped("001 1", *fields)
    assert values(graph, "rdfs:label", start="1#Work") == [title]
    assert values(graph, "mc:number", "rdfs:label") == ["A 1.1:"]


def test_a_staff_view_that_has_lost_its_blank_indicators():
    assert values(mapped("001 1", "035 (OCoLC)7", "086 A 1.1:|zB 2"), "mc:marc") == ["086 ##$aA 1.1:$zB 2"]


@pytest.mark.parametrize("start", ["", "="])
@pytest.mark.parametrize(
    "typed",
    [
        "LDR|001 a|001 5|086|LDR|001 b|086",
        "LDR|001 a|000 10$aStray|086||LDR|001 b|086",
        "LDR|001 a|000|086|LDR|001 b|086",
        "001 a|000|086|001 b|000|086",
        "001 a|086|LDR||001 b|086|LDR",
        "001 a|086|LDR|001 b|086",
        "LDR||001 a||086||||LDR||001 b||086",
    ],
)
def test_where_records_part(typed, start):
    whole = {"LDR": f"LDR  {SERIAL}", "000": f"000  {SERIAL}", "086": "086  0#$aA 1"}
    text = "\n".join(line and start + whole.get(line, line) for line in typed.split("|"))
    result = converted(text.encode())
    assert (result.ids, result.summary.records, result.findings) == (["a", "b"], 2, [])
    assert str(term("bf:Serial")) in values(graph_of(result.triples), "rdf:type", start="b#Work")


def test_a_second_id_after_the_fields_of_a_record_with_a_leader_is_reported():
    result = converted(f"=LDR  {SERIAL}\n=001  a\n=086  0#$aA 1\n=001  b\n=086  0#$aB 1\n".encode())
    assert (result.ids, result.faults) == (["a"], [("record-malformed", 1)])
