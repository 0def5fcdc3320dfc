import pytest

from marc2rdf.numbers.notation import Notation, split_punctuation


def dewey(start):
    return Notation(start, is_dewey=True)


@pytest.mark.parametrize(
    ("notation", "label"),
    [
        (dewey("62").in_table("2"), "T2--62"),
        (dewey("454.126").in_table("T2"), "T2--454126"),
        (Notation("75.7").in_table("N1"), "N1--75.7"),
        (dewey("420").until("490"), "420-490"),
        (dewey("616.1").until(".9"), "616.1-616.9"),
        (dewey("01").in_table("4").until("8"), "T4--01-8"),
        (dewey("06").in_add_table(dewey("616.1").until("616.9"), "1"), "616.1-616.9:06"),
        (dewey("1").in_add_table(dewey("820.1").until("828"), "4"), "820.1-828:4;1"),
    ],
)
def test_label(notation, label):
    assert notation.label == label


@pytest.mark.parametrize(
    ("text", "is_dewey", "parts"),
    [
        ("970.5)", True, ("", "970.5", ")")),
        ("639/.375/5", True, ("", "639.3755", "")),
        ("[621.3]; ", True, ("[", "621.3", "];")),
        ("—62.", True, ("", "62", ".")),
        ("94(450)", False, ("", "94(450)", "")),
        ("94(450)).", False, ("", "94(450)", ").")),
        ("(QA76", False, ("(", "QA76", "")),
        ("622/669", False, ("", "622/669", "")),
    ],
)
def test_punctuation_is_no_part_of_a_number(text, is_dewey, parts):
    assert split_punctuation(text, is_dewey) == parts
