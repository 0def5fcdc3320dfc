import pytest

from marc2rdf.numbers import dewey


@pytest.mark.parametrize(
    ("base", "added", "results"),
    [
        ("346.046", "95", ["346.04695"]),
        ("500", "03", ["500.03", "500.3", "503"]),
        ("330", "011", ["330.011", "330.11"]),
        ("599", "090", ["599.09"]),
        ("T1--090", "3", ["T1--0903"]),
    ],
)
def test_readings(base, added, results):
    assert [each.label for each in dewey.readings(dewey.parse(base), added)] == results


@pytest.mark.parametrize(
    ("number", "ancestors"),
    [
        ("599.09", ["599", "590", "500"]),
        ("330.011", ["330.01", "330", "300"]),
        ("001", ["000"]),
        ("000", []),
        ("420-490", ["400"]),
        ("T2--454", ["T2--45", "T2--4"]),
        ("T1--093-099", ["T1--09"]),
    ],
)
def test_ancestors(number, ancestors):
    assert [each.label for each in dewey.ancestors(dewey.parse(number))] == ancestors


@pytest.mark.parametrize(
    ("typed", "label"), [("t2—436", "T2--436"), ("599/.09", "599.09"), ("QA76/77", "QA76/77")]
)
def test_typed_numbers_are_tidied(typed, label):
    assert dewey.tidied(typed) == label
