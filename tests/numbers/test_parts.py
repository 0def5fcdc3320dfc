import pytest
from hypothesis import given
from hypothesis import strategies as st

from marc2rdf.numbers import dewey, parts

SIGNS = {
    "base": "b",
    "added": "+",
    "joining": "j",
    "unrecorded": "?",
    "absent": "absent",
    "within-base": "within",
}


def components(written):
    return [parts.Component(dewey.parse(each.lstrip("b")), each[0] == "b") for each in written.split()]


@pytest.mark.parametrize(
    ("number", "named", "reading"),
    [
        ("944.361", "b944 T2--44361", "b944 +361"),
        ("363.70944", "T2--44 b363.7", "b3637 j09 +44"),
        ("720.94405", "b720 T1--05 T2--44", "b72 j09 +44 +05"),
        ("338.476762", "b338.47 676.2", "b33847 +6762"),
        ("331.88122", "b331.881 622", "b331881 +22"),
        ("346.44048", "b346.048 T2--44", "b346 +44 b048"),
        ("944.361083092", "b944.083 T1--092 T2--44361", "b944 +361 b083 +092"),
        ("914.4003", "b910.3 T2--44", "b91 +44 j00 b3"),
        ("620.005", "b620 T1--05", "b620 j0 +05"),
        ("327.44073", "b327 T2--73 T2--44", "b327 +44 j0 +73"),
        ("510.92", "b510 b510.92 T1--092", "b51092 within within"),
        ("530.2462", "b530 620 T1--024", "b53 +024 +62"),
        ("759.4", "b759 T2--44", "b759 +4"),
        ("370.08941", "b370 T5--41", "b370 j089 +41"),
        ("791.43658", "b791.436 T3C--358", "b791436 +58"),
        ("305.9081", "b305.908 T1--0871", "b305908 +1"),
        ("363.70943", "b363.7 T2--433", "b3637 j09 +43"),
        ("843.914", "b843 T1--05", "b843 ?914 absent"),
        ("530", "b500 T2--3", "b5 +3 j0"),
    ],
)
def test_the_plainest_reading(number, named, reading):
    placed = parts.place(dewey.digits(number), components(named))
    assert " ".join(SIGNS[part.role] + part.digits for part in placed) == reading
    assert list(parts.displaced(placed, components(named))) == []


@pytest.mark.parametrize(
    ("number", "named"),
    [
        ("599.0994", "T2--43 b599"),
        ("936.3", "b936.6"),
        ("944.361", "T2--45361 b944"),
        ("387.709043", "T1--09044 b387.7"),
        ("338.476762", "677.2 b338.47"),
    ],
)
def test_a_component_that_contradicts_its_number(number, named):
    placed = parts.place(dewey.digits(number), components(named))
    assert [component for component, _ in parts.displaced(placed, components(named))] == [0]


digits = st.text("0149", min_size=1, max_size=5)


@given(
    st.text("0149", min_size=1, max_size=60),
    st.lists(st.builds(dewey.from_digits, digits, st.sampled_from(["", "", "1", "2", "3C"])), max_size=10),
)
def test_the_parts_spell_the_whole_number_however_odd_it_is(number, numbers):
    placed = parts.place(
        number, [parts.Component(each, not each.table and at < 2) for at, each in enumerate(numbers)]
    )
    assert "".join(part.digits for part in placed) == number
    assert all(bool(part.digits) == (part.role not in ("absent", "within-base")) for part in placed)
