"""The written form of numbers, and the punctuation around them."""

import pytest

from marc2rdf.numbers.notation import Notation, split_punctuation


def dewey(start):
    return Notation(start, is_dewey=True)


@pytest.mark.parametrize(
    ("notation", "label"),
    [
        pytest.param(dewey("62").in_table("2"), "T2--62", id="a table"),
        pytest.param(dewey("454.126").in_table("T2"), "T2--454126", id="T and a point are dropped"),
        pytest.param(Notation("75.7").in_table("N1"), "N1--75.7", id="a table outside Dewey"),
        pytest.param(dewey("420").until("490"), "420-490", id="a span"),
        pytest.param(dewey("616.1").until(".9"), "616.1-616.9", id="a short end"),
        pytest.param(dewey("01").in_table("4").until("8"), "T4--01-8", id="a span in a table"),
        pytest.param(
            dewey("06").in_add_table(dewey("616.1").until("616.9"), "1"),
            "616.1-616.9:06",
            id="the first add table",
        ),
        pytest.param(
            dewey("1").in_add_table(dewey("820.1").until("828"), "4"), "820.1-828:4;1", id="a later add table"
        ),
    ],
)
def test_the_label_shows_the_table_the_span_and_the_add_table(notation, label):
    assert notation.label == label


@pytest.mark.parametrize(
    ("text", "is_dewey", "parts"),
    [
        pytest.param("970.5)", True, ("", "970.5", ")"), id="a closing bracket"),
        pytest.param("639/.375/5", True, ("", "639.3755", ""), id="segmentation"),
        pytest.param("[621.3]; ", True, ("[", "621.3", "];"), id="on both sides"),
        pytest.param("—62.", True, ("", "62", "."), id="a dash"),
        pytest.param("94(450)", False, ("", "94(450)", ""), id="paired brackets in UDC"),
        pytest.param("94(450)).", False, ("", "94(450)", ")."), id="an unpaired closing bracket"),
        pytest.param("(QA76", False, ("(", "QA76", ""), id="an unpaired opening bracket"),
        pytest.param("622/669", False, ("", "622/669", ""), id="a slash in UDC"),
    ],
)
def test_punctuation_is_no_part_of_a_number(text, is_dewey, parts):
    assert split_punctuation(text, is_dewey) == parts
