"""Comparing a list with catalogues and other lists."""

import pytest

import marc2rdf
from tests.support.bibframe import catalogue, work
from tests.support.running import converted, lines

CATALOGUE = (
    lines("001 print", "086 0#$aHS 5.102:EN 3", "245 10$aIn print")
    + lines("001 online", "086 0#$aHS 5.102:EN 3", "245 10$aOnline", "856 40$uhttps://purl.test/1")
    + lines("001 moved", "086 0#$aC 3.2:N 2$zC 3.2:N 1", "245 10$aRenumbered")
    + lines("LDR 00000nas a2200000 a 4500", "001 serial", "086 0#$aA 1.1:", "245 10$aYearbook")
    + lines("001 report", "086 0#$aX 94-2:H.RP.862")
    + lines("001 other", "086 0#$aVA 1.2/12:984")
)
MATCH_BY_NUMBER = {
    "hs5.102: en3": ("number", "online", "HS 5.102:EN 3", "Online", "https://purl.test/1"),
    "C 3.2:N 1": ("cancelled", "moved", "C 3.2:N 2", "Renumbered", None),
    "A 1.1:990": ("serial", "serial", "A 1.1:", "Yearbook", None),
    "94-2:H.rp.862": ("number", "report", "X 94-2:H.RP.862", None, None),
    "VA 1.2/1:2984": (None,) * 5,
}
LIST = "\n".join(["SuDoc", *MATCH_BY_NUMBER]).encode()
COLUMNS = ("match", "match_record", "match_number", "match_title", "match_url")


def matches(sheet, against):
    shelving = marc2rdf.shelve(sheet, against=against)
    return {row["SuDoc"]: tuple(row[column] or None for column in COLUMNS) for row in shelving}


@pytest.mark.parametrize("kind", ["MARC", "RDF", "a store"])
def test_every_kind_of_catalogue_gives_the_best_match_for_each_row(kind, tmp_path):
    marc2rdf.load(CATALOGUE, tmp_path)
    source = {"MARC": CATALOGUE, "RDF": converted(CATALOGUE).triples, "a store": tmp_path}[kind]
    assert matches(LIST, source) == MATCH_BY_NUMBER


def test_a_bibframe_catalogue_is_compared_and_each_number_counted_once():
    shelving = marc2rdf.shelve(LIST, against=catalogue(work("w1", "C 3.2:N 1"), work("w2", "Z 1:")))
    assert shelving.matches["number"] == 1
    assert "2 call numbers" in str(shelving)


def test_a_list_with_titles_above_it_and_no_heading_is_compared():
    offers = b"Offers so far,,\nAs of March,,\nC3.2:N1,v.1,Census of nearly everything\nZ 1.2:A 1,v.1,Something else\n"
    match, _, number, title, _ = matches(LIST, offers)["C 3.2:N 1"]
    assert (match, number, title) == ("number", "C3.2:N1", "Census of nearly everything")


def test_a_better_match_in_a_later_source_wins():
    later = lines("001 current", "086 0#$aC 3.2:N 1")
    assert matches(LIST, [CATALOGUE, later])["C 3.2:N 1"][:2] == ("number", "current")


def test_the_summary_counts_each_kind():
    summary = str(marc2rdf.shelve(LIST, against=CATALOGUE))
    assert "2 with the same number, 1 with a cancelled number, 1 under a serial, 1 without a match" in summary


@pytest.mark.parametrize("indexed", [True, False], ids=["a store", "files"])
def test_documents_finds_the_numbers_that_match_as_numbers(indexed, tmp_path):
    marc2rdf.load(CATALOGUE, tmp_path)
    place = {"store": tmp_path} if indexed else {"sources": CATALOGUE}
    for number, (kind, *_) in MATCH_BY_NUMBER.items():
        answer = marc2rdf.query("documents", parameters={"number": number}, **place)
        assert bool(answer) == (kind == "number"), number
