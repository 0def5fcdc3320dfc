"""The search box."""

import pytest

from tests.support.running import lines
from tests.web.reading import get_page, loaded_client, texts


def search(client, typed):
    return get_page(client, "/-/search", q=typed)


@pytest.mark.parametrize(
    ("typed", "paths"),
    [
        pytest.param("mammals", {"/mammals", "/class/ddc/23/599"}, id="an id, a title and a caption"),
        pytest.param("599/.0994", {"/mammals"}, id="a Dewey number with a segmentation mark"),
        pytest.param("a13.2:t71", {"/forest-guide"}, id="a call number without blanks"),
        pytest.param("A 13.28", {"/forest-map", "/forest-map-online"}, id="a stem"),
        pytest.param("9000000001", {"/forest-guide"}, id="an OCLC number"),
        pytest.param("(OCoLC)on09000000001", {"/forest-guide"}, id="an OCLC number as a record has it"),
        pytest.param("OCLC #9000000001", {"/forest-guide"}, id="an OCLC number as people write it"),
        pytest.param("WIEN rezepte", {"/wien-kueche"}, id="words in any case"),
        pytest.param("wíen köchen", {"/wien-kueche"}, id="words with accents that the title lacks"),
        pytest.param("w.en", set(), id="a point is no wildcard"),
        pytest.param("o" * 3000, set(), id="a very long word"),
        pytest.param('") || true || ("', set(), id="the syntax of SPARQL is text"),
        pytest.param("\0 * OR", set(), id="the syntax of the index is text"),
    ],
)
def test_search_finds_exactly_the_matching_records(site, typed, paths):
    assert set(search(site, typed).xpath("//td/a/@href")) == paths


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [
        pytest.param("a13.28:f", ["A 13.28:F 61/2/981", "A 13.28:F 61/2/981"], id="two works share it"),
        pytest.param("a13.2", ["A 13.2:T 71"], id="a whole series is not the start of A 13.28"),
        pytest.param("a 13 2 t", ["A 13.2:T 71"], id="blanks for punctuation"),
        pytest.param("i19.3:16", ["I 19.3:1620"], id="the first digits, where no number is 16"),
        pytest.param("s1.1:15", ["S 1.1:15"], id="a whole number is not the start of 150"),
        pytest.param("q9.9:", [], id="no such stem"),
    ],
)
def test_a_call_number_is_found_by_its_beginning(site, typed, numbers):
    assert texts(search(site, typed), "//td/span[@class='number']") == numbers


@pytest.mark.parametrize("typed", ["forest service", "a13"])
def test_an_office_is_found_by_its_name_or_its_symbol(site, typed):
    assert texts(search(site, typed), "//*[@id='offices']//a") == ["A 13 Forest Service"]


def test_a_dewey_number_is_found_by_its_beginning(site):
    assert "Mammals of Australia" in texts(search(site, "599.099"), "//td/a")


def test_a_work_is_found_by_the_beginning_of_a_component(site):
    assert texts(search(site, "t2-436"), "//td/span") == ["T2--43613"]


def test_words_are_found_in_other_scripts_and_without_their_strokes(tmp_path):
    titles_by_search = {"lodz tromso": "Łódź i Tromsø", "历史": "中国历史", "моск": "Москва"}
    records = [
        lines(f"001 {number}", "086 0#$aA 1.1:", f"245 10$a{title}")
        for number, title in enumerate(titles_by_search.values())
    ]
    with loaded_client(records, tmp_path) as client:
        for typed, title in titles_by_search.items():
            assert texts(search(client, typed), "//td/a") == [title]
