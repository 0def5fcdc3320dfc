import re

import pytest

import marc2rdf
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import built_in_offices
from marc2rdf.numbers.years import series_numbers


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


@pytest.mark.parametrize(
    ("number", "office"),
    [
        ("a13.28:F 6", "A 13"),
        ("Y 4.J 89/2-10:9", "Y 4.J 89/2"),
        ("Y 3.N 88:10", "Y 3.N 88"),
        ("Y 3.2:C 4", "Y 3"),
        ("86-2:S", ""),
        ("X/A.", ""),
    ],
)
def test_offices(number, office):
    assert sudoc.office_of(number) == office


def test_the_public_key_forgives_a_final_mark_and_can_file_a_series():
    assert (
        marc2rdf.shelf_key("A 1.2:S 3.") == marc2rdf.shelf_key("a1.2:s3/") == marc2rdf.shelf_key("A 1.2:S 3")
    )
    series = ["I 19.3:4", "I 19.3:950", "I 19.3:1565", "I 19.3:1950"]
    assert sorted(sorted(series), key=lambda number: marc2rdf.shelf_key(number, numbered=True)) == series


@pytest.mark.parametrize(
    ("book", "dates", "numbering", "numbers"),
    [
        ("950", "s1951    ", "", set()),
        ("950", "", "", set()),
        ("950", "s1938    ", "", {"950"}),
        ("950", "s1951    ", "950", {"950"}),
        ("1950", "s1991    ", "", {"1950"}),
        ("1990", "s1991    ", "no. 1990", {"1990"}),
        ("950-77", "s1980    ", "", set()),
        ("985", "c19399999", "", set()),
        ("985", "s19uu    ", "", set()),
        ("2008-0099", "s2012    ", "HETA 2008-0099", set()),
        ("1950-48", "c19669999", "1950-48", {"1950"}),
        ("25/2014", "s1981    ", "", {"2014"}),
        ("2030/978", "e197802  ", "2030", {"2030"}),
    ],
)
def test_the_record_tells_a_year_from_a_number_in_a_series(book, dates, numbering, numbers):
    assert series_numbers(f"I 19.3:{book}", dates, numbering) == numbers


def test_the_table_of_offices_is_well_formed():
    table = built_in_offices()
    assert len(table) > 250
    assert [
        symbol for symbol, body in table.items() if sudoc.office_of(symbol) != symbol or not body.name
    ] == []
    assert all(
        re.fullmatch(r"(http://id.loc.gov/authorities/names/n\w+)?", body.authority)
        for body in table.values()
    )
