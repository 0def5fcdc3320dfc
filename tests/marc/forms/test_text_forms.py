"""The forms that have one field a line: how a line is read, and where one record ends."""

import pytest

from tests.support.records import SERIAL, documents, marcedit
from tests.support.running import converted, graph_of, mapped, term, values

# Typed lines and MarcEdit text are framed alike, and differ in what a line starts with.
in_typed_lines_and_marcedit = pytest.mark.parametrize("line_start", ["", "="], ids=["typed", "MarcEdit"])


def as_file(lines, line_start=""):
    """Return lines as a file, with `line_start` before each that is not empty."""
    return "\n".join(line_start + line if line else "" for line in lines).encode()


def titles_in(graph):
    return values(graph, "rdfs:label", start="1#Work")


@pytest.mark.parametrize(
    "line",
    [
        pytest.param("086 0#$aA 1.1:$zB 2", id="as in the standard"),
        pytest.param("086 0  $a A 1.1: $z B 2", id="yaz-marcdump"),
        pytest.param("086 0 $aA 1.1:$zB 2", id="space for a blank"),
        pytest.param("086 0\\$aA 1.1:$zB 2", id="backslash for a blank"),
        pytest.param("086 0_‡aA 1.1:‡zB 2", id="double dagger"),
        pytest.param("086 0# $aA 1.1: $zB 2", id="space before each subfield"),
        pytest.param("086\t0#$aA 1.1:$zB 2", id="tab after the tag"),
        pytest.param("  086 0 # ǂa A 1.1: ǂz B 2", id="indented and spaced out"),
        pytest.param("086 0  A 1.1: ǂz B 2", id="Connexion"),
        pytest.param("0860 $aA 1.1:$zB 2", id="no space after the tag"),
        pytest.param("086 0#$aA\n    1.1:$zB 2", id="wrapped within a value"),
        pytest.param("086 0_ |a A 1.1: |z B 2", id="bars with padded codes"),
        pytest.param("086 0 |aA 1.1:|zB 2", id="bars"),
        pytest.param("086 0  A 1.1:|zB 2", id="Sierra"),
        pytest.param("086 0 A 1.1: |z B 2", id="implied $a after one indicator"),
        pytest.param("086 0  A 1.1:\n       |zB 2", id="wrapped before a subfield"),
        pytest.param("086\t0\t\tA 1.1: ǂz B 2", id="cells of a table"),
        pytest.param("g 086 0  A 1.1:|zB 2", id="Sierra with its group letter"),
        pytest.param("001 1\n0860 A 1.1: ǂz B 2", id="implied $a and no space after the tag"),
        pytest.param(
            "\u200e086\xa00\xa0\xa0|a\xa0A 1.1:\u200b\xa0|z\xa0B 2\xa0", id="copied from a web page"
        ),
        pytest.param("=086\xa0\xa00\\\u200e$aA 1.1:$\u200ezB 2", id="MarcEdit copied from a web page"),
        pytest.param(".086. 0 |aA 1.1:|zB 2", id="Symphony"),
        pytest.param("=086  0\\$aA 1.1:$zB 2", id="MarcEdit"),
        pytest.param("000000001 0860  L $$aA 1.1:$$zB 2", id="Aleph"),
    ],
)
def test_each_way_to_type_a_field_gives_the_same_field(line):
    assert values(mapped(line), "mc:marc") == ["086 0#$aA 1.1:$zB 2"]


def test_a_lone_indicator_in_the_second_column_is_the_second():
    assert values(mapped("086  4 $a X"), "mc:marc") == ["086 #4$aX"]


def test_a_staff_view_that_has_lost_its_blank_indicators_is_read():
    graph = mapped("001 1", "035 (OCoLC)7", "086 A 1.1:|zB 2")
    assert values(graph, "mc:marc") == ["086 ##$aA 1.1:$zB 2"]


@pytest.mark.parametrize(
    ("field_086", "field_245", "title"),
    [
        pytest.param(
            "086 0  A 1.1:|zB 2", "245 10 $5 a day /|cby us", "$5 a day", id="price first, among bars"
        ),
        pytest.param("086 0  A 1.1:|zB 2", "245 10 $ave money /|cby us", "$ave money", id="$a among bars"),
        pytest.param("086 0  A 1.1:", "245 10 The $5 bill", "The $5 bill", id="price, and no delimiter"),
        pytest.param("086 0  A 1.1:", "245 10 $5 bills", "$5 bills", id="price first, and no delimiter"),
        pytest.param(
            "086 0#$aA 1.1:", "245 10$aEither|or|not|this", "Either|or|not|this", id="bars among dollars"
        ),
        pytest.param(
            "086 0_ |a A 1.1:", "245 10 |a This | that for $5", "This | that for $5", id="bar without a code"
        ),
    ],
)
def test_a_sign_that_is_not_the_records_delimiter_is_data(field_086, field_245, title):
    graph = mapped("001 1", field_086, field_245)
    assert titles_in(graph) == [title]
    assert values(graph, "mc:number", "rdfs:label") == ["A 1.1:"]


@pytest.mark.parametrize(
    ("lines", "title"),
    [
        pytest.param(
            ["086 0  A 1.1:", "245 10 The first", "       100 00 years /|cby us"],
            "The first 100 00 years",
            id="an indented line is wrapped text",
        ),
        pytest.param(
            ["086 0  A 1.1:", "245 10 The first", "100 Years"],
            "The first 100 Years",
            id="a number out of order is wrapped text",
        ),
        pytest.param(
            ["086 0 A 1.1:", "245 10 Trees", "500 A note without its blanks"],
            "Trees",
            id="a number in order is a tag",
        ),
    ],
)
def test_a_wrapped_line_that_starts_with_a_number_is_told_from_a_field(lines, title):
    graph = mapped("001 1", *lines)
    assert titles_in(graph) == [title]
    assert values(graph, "mc:number", "rdfs:label") == ["A 1.1:"]


@pytest.mark.parametrize(
    ("written", "title"),
    [
        pytest.param("{Lstrok}{acute}od{acute}z {dollar}5", "Łódź $5", id="letters and diacritics"),
        pytest.param("{lcub}acute{rcub} {unknown} {12:30}", "{acute} {unknown} {12:30}", id="braces as text"),
        pytest.param("Caf{eacute} {U+0416} é &#x2013;", "Café Ж é –", id="code points"),
        pytest.param(
            "Qur{alif}an {amp} {ayn}Ali{spundscr}{A}{7}{space}{frac12}",
            "Qurʼan & ʻAli_A7 ½",
            id="synonyms and signs",
        ),
        pytest.param(
            "{acute}ø {acute}&#x00F8; {macr}{aelig} {Ehookr}{scommab}",
            "ǿ ǿ ǣ Ęș",
            id="diacritics on any letter",
        ),
        pytest.param(
            "{ZHuacy}{djecy}{acy} {esc}{cyril}mir{esc}{latin} {agr}", "Жђа МИР α", id="other scripts"
        ),
        pytest.param("H{esc}b2{esc}sO", "H₂O", id="subscript"),
    ],
)
def test_marcedit_mnemonics_become_their_characters(written, title):
    graph = mapped("=001  1", "=086  0\\$aA", f"=245  10$a{written}")
    assert titles_in(graph) == [title]


def test_a_line_that_is_no_field_is_reported():
    result = converted(b"=001  1\n=086  0\\$aA\n=86 oops\n")
    assert result.faults == [("record-malformed", 1)]
    assert "=86 oops" in result.findings[0].message


def test_an_aleph_record_without_an_001_goes_by_its_system_number():
    result = converted(b"000000007 0860  L $$aA\n")
    assert result.ids == ["000000007"]


def test_an_aleph_record_with_del_is_passed_over():
    lines = ["000000007 0860  L $$aA", "000000008 0860  L $$aB", "000000008 DEL   L $$aY"]
    result = converted(as_file(lines))
    assert result.ids == ["000000007"]
    assert result.summary.passed_over == {"deleted": 1}
    assert values(graph_of(result.triples), "mc:marc") == ["086 0#$aA"]


@pytest.mark.parametrize(
    ("old", "new"),
    [pytest.param(b"\n\n", b"\n", id="no empty lines"), pytest.param(b"\n", b"\n\n", id="double-spaced")],
)
def test_marcedit_records_part_at_their_leaders_however_they_are_spaced(old, new):
    content = marcedit(documents(2)).replace(old, new)
    assert converted(content).triples == converted(documents(2)).triples


@in_typed_lines_and_marcedit
def test_without_leaders_a_second_id_starts_a_record(line_start):
    content = as_file(["001  a", "086  0#$aA 1", "001  b", "086  0#$aB 1"], line_start)
    assert converted(content).ids == ["a", "b"]


def test_after_a_leader_a_second_id_starts_no_record_and_is_reported():
    result = converted(as_file([f"=LDR  {SERIAL}", "=001  a", "=086  0#$aA 1", "=001  b", "=086  0#$aB 1"]))
    assert result.ids == ["a"]
    assert result.faults == [("record-malformed", 1)]


@in_typed_lines_and_marcedit
@pytest.mark.parametrize(
    "outline",
    # A bar stands for a line end, and a bare tag for a whole line.
    [
        pytest.param("LDR|001 a|001 5|086|LDR|001 b|086", id="repeated 001"),
        pytest.param("LDR|001 a|000 10$aStray|086||LDR|001 b|086", id="000 that is no leader"),
        pytest.param("LDR|001 a|000|086|LDR|001 b|086", id="leader under both tags"),
        pytest.param("001 a|000|086|001 b|000|086", id="leader after the 001"),
        pytest.param("001 a|086|LDR||001 b|086|LDR", id="leader last"),
        pytest.param("001 a|086|LDR|001 b|086", id="first record without a leader"),
        pytest.param("LDR||001 a||086||||LDR||001 b||086", id="double-spaced"),
    ],
)
def test_two_records_are_parted_in_the_right_place(outline, line_start):
    whole_lines = {"LDR": f"LDR  {SERIAL}", "000": f"000  {SERIAL}", "086": "086  0#$aA 1"}
    lines = [whole_lines.get(line, line) for line in outline.split("|")]

    result = converted(as_file(lines, line_start))

    assert result.ids == ["a", "b"]
    assert result.summary.records == 2
    assert result.findings == []
    # Only a leader can say that the work is a serial, so the second record has got its leader.
    assert str(term("bf:Serial")) in values(graph_of(result.triples), "rdf:type", start="b#Work")
