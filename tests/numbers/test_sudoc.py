import pytest

from marc2rdf.numbers import sudoc


@pytest.mark.parametrize(
    ("number", "parts"),
    [
        ("I 29.6/3:IN 2/6", ("I", "I 29.6/3:", "IN 2/6")),
        ("Y 4.J 89/2:S.HRG.104-374", ("Y", "Y 4.J 89/2:", "S.HRG.104-374")),
        ("PrEx3.10/4: B 92", ("PREX", "PREX 3.10/4:", "B 92")),
        ("T 22.57", ("T", "T 22.57", "")),
        ("86-2:S.RP.1943", ("", "86-2:", "S.RP.1943")),
    ],
)
def test_parts(number, parts):
    assert (sudoc.agency_of(number), sudoc.stem_of(number), sudoc.split(number)[1]) == parts


@pytest.mark.parametrize(
    "shelf",
    [
        ["E 1.2:", "E 1.9:", "E 1.10:", "E 1.100:"],
        ["S 1.1:", "SBA 1.1:", "SI 1.1:", "86-2:A"],
        ["A 1.5:Z", "A 1.5/A:", "A 1.5/2:", "A 1.5/2-3:", "A 1.5/3:"],
        ["C 1.2:", "C 1.2:1996", "C 1.2:998", "C 1.2:2019", "C 1.2:B 7", "C 1.2:12-5"],
        ["D 2.2:M 3", "D 2.2:M 3/985", "D 2.2:M 3/CORR.", "D 2.2:M 3/2", "D 2.2:M 3/2/985", "D 2.2:M 21"],
        ["Y 4.B 2:104-99", "Y 4.B 2:104-950", "Y 4.B 2:104-1001"],
    ],
)
def test_shelf_order(shelf):
    assert sorted(shelf[1:] + shelf[:1], key=sudoc.shelf_key) == shelf


def test_keys_ignore_case_and_spacing_but_not_punctuation():
    assert sudoc.shelf_key("PrEx3.10:b92") == sudoc.shelf_key("PREX 3.10: B 92")
    assert sudoc.shelf_key("A 1.1/3:") != sudoc.shelf_key("A 1.1-3:")


def test_case_matters_in_other_schemes():
    assert sudoc.natural_key("En40-9") != sudoc.natural_key("EN40-9")
    assert sudoc.natural_key("En40-9") < sudoc.natural_key("En40-10")
