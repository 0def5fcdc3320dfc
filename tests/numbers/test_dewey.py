"""Adding to Dewey numbers, and their hierarchy."""

import pytest

from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import split_punctuation


@pytest.mark.parametrize(
    ("base", "added", "results"),
    [
        pytest.param("346.046", "95", ["346.04695"], id="no fillers"),
        pytest.param("500", "03", ["500.03", "500.3", "503"], id="two fillers"),
        pytest.param("330", "011", ["330.011", "330.11"], id="one filler"),
        pytest.param("599", "090", ["599.09"], id="a final zero is dropped"),
        pytest.param("T1--090", "3", ["T1--0903"], id="a table has no fillers"),
    ],
)
def test_a_base_gives_a_result_with_and_without_each_filler_zero(base, added, results):
    assert [result.label for result in dewey.possible_results(dewey.parse(base), added)] == results


@pytest.mark.parametrize(
    ("number", "ancestors"),
    [
        pytest.param("599.09", ["599", "590", "500"], id="decimals"),
        pytest.param("330.011", ["330.01", "330", "300"], id="a zero is skipped"),
        pytest.param("001", ["000"], id="under 000"),
        pytest.param("000", [], id="the top"),
        pytest.param("420-490", ["400"], id="a span"),
        pytest.param("T2--454", ["T2--45", "T2--4"], id="in a table"),
        pytest.param("T1--093-099", ["T1--09"], id="a span in a table"),
    ],
)
def test_ancestors_follow_the_notation_nearest_first(number, ancestors):
    assert [ancestor.label for ancestor in dewey.ancestors(dewey.parse(number))] == ancestors


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        pytest.param("t2—436", "T2--436", id="a table"),
        pytest.param("599/.09", "599.09", id="segmentation"),
        pytest.param("QA76/77", "QA76/77", id="not Dewey"),
    ],
)
def test_typed_numbers_are_tidied(typed, label):
    assert dewey.tidied(typed) == label


@pytest.mark.parametrize(
    "written", ["599 .0994", "599. 0994", "599/ .0994", "599 / .09 / 94", "599.09' 94 s", "j599 . 099 4"]
)
def test_a_blank_beside_the_point_or_a_mark_does_not_cut_a_number_short(written):
    assert dewey.assigned_number(written, names_edition=True) == "599.0994"


@pytest.mark.parametrize("written", ["599. 19", "599/ 19", "599 / 600", "599. 600.1"])
def test_an_edition_or_a_second_number_is_not_taken_for_decimals(written):
    assert dewey.assigned_number(written, names_edition=False) == "599"


def test_a_cited_number_is_closed_up_too():
    assert split_punctuation("641 .82/ 4;", is_dewey=True) == ("", "641.824", ";")
