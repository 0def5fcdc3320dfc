"""The built-in table of offices, and the runs of series within an office."""

import itertools
import re

import pytest

from marc2rdf.numbers import offices, sudoc
from marc2rdf.numbers.series_runs import SeriesRun

TABLE = offices.built_in_offices()


def test_every_symbol_is_that_of_an_agency_an_office_or_a_run_of_series():
    odd = [
        symbol
        for symbol in TABLE
        if not (symbol.isalpha() or SeriesRun.parse(symbol) or sudoc.office_of(symbol) == symbol)
    ]
    assert odd == []


def test_every_body_has_a_name_and_no_name_twice():
    for symbol, office in TABLE.items():
        assert office.name, symbol
        assert office.name not in office.other_names, symbol


def test_every_authority_is_a_heading_at_the_library_of_congress():
    for symbol, office in TABLE.items():
        assert re.fullmatch(r"(http://id.loc.gov/authorities/names/n\w+)?", office.authority), symbol


def test_no_two_runs_of_series_partly_overlap():
    runs = filter(None, map(SeriesRun.parse, TABLE))
    assert [pair for pair in itertools.combinations(runs, 2) if pair[0].crosses(pair[1])] == []


@pytest.mark.parametrize("symbol", ["J 1.14", "HE 20.7000-7999", "HE 20.3150-3199", "A 1.7-1203"])
def test_the_pattern_of_a_run_matches_just_its_series(symbol):
    run = SeriesRun.parse(symbol)
    pattern = re.compile(run.series_pattern())
    matched = [series for series in range(1, 9000) if pattern.fullmatch(str(series))]
    assert matched == list(range(run.first, run.last + 1))
