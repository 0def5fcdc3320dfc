"""SuDoc numbers: their parts, their shelf order, and the table of offices."""

import pytest

import marc2rdf
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.years import series_numbers


@pytest.mark.parametrize(
    ("number", "parts"),
    [
        pytest.param("I 29.6/3:IN 2/6", ("I", "I 29.6/3:", "IN 2/6"), id="usual"),
        pytest.param("Y 4.J 89/2:S.HRG.104-374", ("Y", "Y 4.J 89/2:", "S.HRG.104-374"), id="a committee"),
        pytest.param("PrEx3.10/4: B 92", ("PREX", "PREX 3.10/4:", "B 92"), id="odd case and spacing"),
        pytest.param("T 22.57", ("T", "T 22.57", ""), id="no colon"),
        pytest.param("86-2:S.RP.1943", ("X", "86-2:", "S.RP.1943"), id="a Congress"),
    ],
)
def test_a_number_has_an_agency_a_stem_and_a_book_number(number, parts):
    agency, stem, book_number = parts
    assert sudoc.agency_of(number) == agency
    assert sudoc.stem_of(number) == stem
    assert sudoc.split(number)[1] == book_number


@pytest.mark.parametrize(
    "shelf",
    [
        pytest.param(["E 1.2:", "E 1.9:", "E 1.10:", "E 1.100:"], id="whole numbers"),
        pytest.param(["S 1.1:", "SBA 1.1:", "SI 1.1:", "86-2:A"], id="agencies, then Congresses"),
        pytest.param(
            ["A 1.5:Z", "A 1.5/A:", "A 1.5/2:", "A 1.5/2-3:", "A 1.5/3:"], id="a shorter stem first"
        ),
        pytest.param(
            ["C 1.2:", "C 1.2:1996", "C 1.2:998", "C 1.2:2019", "C 1.2:B 7", "C 1.2:12-5"],
            id="years, letters, numbers",
        ),
        pytest.param(
            ["D 2.2:M 3", "D 2.2:M 3/985", "D 2.2:M 3/CORR.", "D 2.2:M 3/2", "D 2.2:M 3/2/985", "D 2.2:M 21"],
            id="editions",
        ),
        pytest.param(["Y 4.B 2:104-99", "Y 4.B 2:104-950", "Y 4.B 2:104-1001"], id="no year after a hyphen"),
    ],
)
def test_keys_sort_in_shelf_order(shelf):
    out_of_order = shelf[1:] + shelf[:1]
    assert sorted(out_of_order, key=sudoc.shelf_key) == shelf


def test_the_form_of_a_stored_key_never_changes():
    assert sudoc.sort_key("A 13.28:F 6/985") == "2A 3c13 3c28 0 2F 3b6 11985 0 A13.28:F6/985"


def test_keys_ignore_case_and_spacing_but_not_punctuation():
    assert sudoc.shelf_key("PrEx3.10:b92") == sudoc.shelf_key("PREX 3.10: B 92")
    assert sudoc.shelf_key("A 1.1/3:") != sudoc.shelf_key("A 1.1-3:")


def test_case_matters_in_other_schemes():
    assert sudoc.natural_key("En40-9") != sudoc.natural_key("EN40-9")
    assert sudoc.natural_key("En40-9") < sudoc.natural_key("En40-10")


@pytest.mark.parametrize(
    ("number", "office"),
    [
        pytest.param("a13.28:F 6", "A 13", id="odd case and spacing"),
        pytest.param("Y 4.J 89/2-10:9", "Y 4.J 89/2", id="a committee"),
        pytest.param("Y 3.N 88:10", "Y 3.N 88", id="a commission"),
        pytest.param("Y 3.2:C 4", "Y 3", id="Y 3 itself"),
        pytest.param("86-2:S", "X", id="a Congress"),
        pytest.param("X/A.", "X", id="X without a number"),
        pytest.param("X 1.1:", "X 1", id="the Congressional Record"),
        pytest.param("X 1-1:S.RP.2", "X", id="the first Congress"),
        pytest.param("Y 4.SCI 2/11:115", "Y 4.SCI 2", id="a committee's series"),
        pytest.param("Y 4.P 96/11:9", "Y 4.P 96/11", id="a committee that looks like a series"),
        pytest.param("IN PROCESS 2024", "", id="words"),
    ],
)
def test_the_office_is_read_from_the_stem(number, office):
    assert sudoc.office_of(number) == office


@pytest.mark.parametrize("number", ["A 1.2:S 3.", "a1.2:s3/"])
def test_the_public_key_ignores_a_final_period_or_slash(number):
    assert marc2rdf.shelf_key(number) == marc2rdf.shelf_key("A 1.2:S 3")


def test_the_public_key_can_file_seeming_years_as_numbers():
    series = ["I 19.3:4", "I 19.3:950", "I 19.3:1565", "I 19.3:1950"]
    assert sorted(sorted(series), key=lambda number: marc2rdf.shelf_key(number, numbered=True)) == series


@pytest.mark.parametrize(
    ("book", "dates", "numbering", "numbers"),
    [
        pytest.param("950", "s1951    ", "", set(), id="near the date"),
        pytest.param("950", "", "", set(), id="no dates"),
        pytest.param("950", "s1938    ", "", {"950"}, id="long after the date"),
        pytest.param("950", "s1951    ", "950", {"950"}, id="three digits in the series"),
        pytest.param("1950", "s1991    ", "", {"1950"}, id="long before the date"),
        pytest.param("1990", "s1991    ", "no. 1990", {"1990"}, id="called a number"),
        pytest.param("950-77", "s1980    ", "", set(), id="with a further part"),
        pytest.param("985", "c19399999", "", set(), id="within a range"),
        pytest.param("985", "s19uu    ", "", set(), id="unknown digits in the date"),
        pytest.param("2008-0099", "s2012    ", "HETA 2008-0099", set(), id="a series numbered by year"),
        pytest.param("1950-48", "c19669999", "1950-48", {"1950"}, id="in the series and far from the start"),
        pytest.param("25/2014", "s1981    ", "", {"2014"}, id="too late for an edition"),
        pytest.param("2030/978", "e197802  ", "2030", {"2030"}, id="a number and an edition"),
    ],
)
def test_the_record_tells_a_year_from_a_number_in_a_series(book, dates, numbering, numbers):
    assert series_numbers(f"I 19.3:{book}", dates, numbering) == numbers
