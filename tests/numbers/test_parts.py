"""Placing components in a built Dewey number.

In these tables a component is written as its label, with b before a base. A reading is written as its parts,
each with the sign of its role before its digits.
"""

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
    """Read components that are written as "b944 T2--44361"."""
    return [
        parts.Component(dewey.parse(label.removeprefix("b")), is_base=label.startswith("b"))
        for label in written.split()
    ]


@pytest.mark.parametrize(
    ("number", "named", "reading"),
    [
        pytest.param("944.361", "b944 T2--44361", "b944 +361", id="an overlap"),
        pytest.param("363.70944", "T2--44 b363.7", "b3637 j09 +44", id="the base listed last"),
        pytest.param("720.94405", "b720 T1--05 T2--44", "b72 j09 +44 +05", id="a base without its filler"),
        pytest.param("338.476762", "b338.47 676.2", "b33847 +6762", id="a whole number"),
        pytest.param("331.88122", "b331.881 622", "b331881 +22", id="the tail of a number"),
        pytest.param("346.44048", "b346.048 T2--44", "b346 +44 b048", id="a place inside law"),
        pytest.param(
            "944.361083092", "b944.083 T1--092 T2--44361", "b944 +361 b083 +092", id="a place inside history"
        ),
        pytest.param("914.4003", "b910.3 T2--44", "b91 +44 j00 b3", id="a place inside geography"),
        pytest.param("620.005", "b620 T1--05", "b620 j0 +05", id="a joining zero"),
        pytest.param("327.44073", "b327 T2--73 T2--44", "b327 +44 j0 +73", id="two places"),
        pytest.param("510.92", "b510 b510.92 T1--092", "b51092 within within", id="two bases"),
        pytest.param("530.2462", "b530 620 T1--024", "b53 +024 +62", id="a number after a table"),
        pytest.param("759.4", "b759 T2--44", "b759 +4", id="the numbers following T2--4"),
        pytest.param("370.08941", "b370 T5--41", "b370 j089 +41", id="a people"),
        pytest.param("791.43658", "b791.436 T3C--358", "b791436 +58", id="the numbers following T3C--3"),
        pytest.param("305.9081", "b305.908 T1--0871", "b305908 +1", id="the numbers following T1--087"),
        pytest.param("363.70943", "b363.7 T2--433", "b3637 j09 +43", id="a shortened place"),
        pytest.param("843.914", "b843 T1--05", "b843 ?914 absent", id="an unrecorded period"),
        pytest.param("530", "b500 T2--3", "b5 +3 j0", id="a final filler"),
        pytest.param("305.40944", "b305.409 T1--05 T2--44", "b305409 +44 absent", id="the 05 of 305"),
        pytest.param("543.1", "b543.1 T2--43", "b5431 absent", id="the 43 of 543"),
        pytest.param("709.2", "b709.2 T1--092", "b7092 within", id="a subdivision of a main class"),
        pytest.param("943.08", "b943.08 T2--43", "b94308 within", id="a place in a base of history"),
    ],
)
def test_a_sound_number_gets_its_cheapest_reading_and_no_contradiction(number, named, reading):
    placed = parts.place(dewey.digits(number), components(named))
    assert " ".join(SIGNS[part.role] + part.digits for part in placed) == reading
    assert list(parts.displaced(placed, components(named))) == []


@pytest.mark.parametrize(
    ("number", "named"),
    [
        pytest.param("599.0994", "T2--43 b599", id="another place"),
        pytest.param("936.3", "b936.6", id="another base"),
        pytest.param("944.361", "T2--45361 b944", id="another place in history"),
        pytest.param("387.709043", "T1--09044 b387.7", id="another period"),
        pytest.param("338.476762", "677.2 b338.47", id="one digit differs"),
        pytest.param("707.114355", "T2--43155 b700 T1--0711", id="a place with a digit too few"),
        pytest.param("920.0438371", "T2--43371 b920", id="a place with a digit too many"),
        pytest.param("338.959", "T2--519 b338.9", id="a short place with a digit too few"),
    ],
)
def test_the_first_component_is_found_to_contradict_the_number(number, named):
    placed = parts.place(dewey.digits(number), components(named))
    assert [component for component, _ in parts.displaced(placed, components(named))] == [0]


# With only four digits to choose from, components often fit by chance.
odd_numbers = st.text("0149", min_size=1, max_size=60)
odd_components = st.builds(
    dewey.from_digits, st.text("0149", min_size=1, max_size=5), st.sampled_from(["", "", "1", "2", "3C"])
)


@given(odd_numbers, st.lists(odd_components, max_size=10))
def test_the_parts_spell_the_whole_number_however_odd_it_is(number, notations):
    listed = [
        parts.Component(notation, is_base=index < 2 and not notation.table)
        for index, notation in enumerate(notations)
    ]
    placed = parts.place(number, listed)
    assert "".join(part.digits for part in placed) == number
    for part in placed:
        should_have_digits = part.role not in ("absent", "within-base")
        assert bool(part.digits) == should_have_digits
