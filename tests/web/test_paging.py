"""Lists that are longer than a page."""

import pytest

from tests.support.running import lines
from tests.web.reading import LONG_SHELF, get_page, loaded_client, texts

CHILDREN = "//*[@id='children']//a"
WORKS = "//*[@id='works']//td[1]"
# The class 599 has more works than narrower classes, and 598 has more narrower classes than works.
MORE_WORKS = "/class/ddc/23/599"
MORE_CHILDREN = "/class/ddc/23/598"


def numbers_under(notation, count):
    return [f"{notation}.{digits}" for digits in range(101, 101 + count)]


def class_with_two_lists(notation, child_count, work_count):
    records = [lines("084 0#$addc$c23", f"153 ##$a{notation}$jAnimals")]
    for number in numbers_under(notation, child_count):
        records.append(lines("084 0#$addc$c23", f"153 ##$a{number}$e{notation}"))
    for number in numbers_under(notation, work_count):
        added_digits = number.partition(".")[2]
        records.append(
            lines(f"001 w{number}", f"082 04$a{number}$223", f"085 ##$b{notation}$s{added_digits}")
        )
    return b"".join(records)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    records = [
        class_with_two_lists("599", child_count=110, work_count=220),
        class_with_two_lists("598", child_count=220, work_count=110),
    ]
    with loaded_client(records, tmp_path_factory.mktemp("two-lists")) as client:
        yield client


def next_page(client, path, page, pager_label):
    """Follow "Next" under one of a class's lists."""
    (query_string,) = page.xpath(f"//nav[@aria-label='{pager_label}']/a[@rel='next']/@href")
    return get_page(client, path + query_string)


def test_the_narrower_classes_have_a_second_page_beside_a_longer_list_of_works(client):
    page = next_page(client, MORE_WORKS, get_page(client, MORE_WORKS), "Pages of narrower classes")
    assert texts(page, CHILDREN) == numbers_under("599", 110)[100:]
    assert texts(page, WORKS) == numbers_under("599", 100)


def test_the_works_have_a_second_page_beside_a_longer_list_of_narrower_classes(client):
    page = next_page(client, MORE_CHILDREN, get_page(client, MORE_CHILDREN), "Pages of works")
    assert texts(page, WORKS) == numbers_under("598", 110)[100:]
    assert texts(page, CHILDREN) == numbers_under("598", 100)


@pytest.mark.parametrize(
    ("notation", "longer_list", "shorter_list"),
    [
        pytest.param("599", WORKS, CHILDREN, id="more works"),
        pytest.param("598", CHILDREN, WORKS, id="more narrower classes"),
    ],
)
def test_the_plain_parameter_turns_the_longer_list(client, notation, longer_list, shorter_list):
    page = get_page(client, f"/class/ddc/23/{notation}", page=3)
    assert texts(page, longer_list) == numbers_under(notation, 220)[200:]
    assert texts(page, shorter_list) == numbers_under(notation, 100)


def test_both_lists_can_be_turned_from_an_address_with_the_plain_parameter(client):
    page = get_page(client, MORE_WORKS, page=2)
    page = next_page(client, MORE_WORKS, page, "Pages of narrower classes")
    assert texts(page, WORKS) == numbers_under("599", 220)[100:200]
    page = next_page(client, MORE_WORKS, page, "Pages of works")
    assert texts(page, WORKS) == numbers_under("599", 220)[200:]
    assert texts(page, CHILDREN) == numbers_under("599", 110)[100:]


@pytest.mark.parametrize(
    ("query_string", "status"),
    [("narrower_page=3", 404), ("works_page=0", 404), ("page=4", 404), ("works_page=x", 400)],
)
def test_a_page_that_a_list_does_not_have_is_refused(client, query_string, status):
    assert client.get(f"{MORE_WORKS}?{query_string}").status_code == status


def test_search_has_pages_in_shelf_order(site):
    first = texts(get_page(site, "/-/search", q="s1.1"), "//td/span")
    second = texts(get_page(site, "/-/search", q="s1.1", page=2), "//td/span")
    assert first + second == LONG_SHELF


def test_search_counts_the_hits_of_all_its_pages(site):
    assert texts(get_page(site, "/-/search", q="s1.1"), "//main/p[@class='muted']") == ["150 found."]


@pytest.mark.parametrize(
    "typed",
    [
        pytest.param({"agency": "S"}, id="an agency"),
        pytest.param({"agency": ""}, id="an empty form"),
        pytest.param({"from": "S 1.1:20", "to": "S 1.1:130"}, id="a stretch of shelf"),
    ],
)
def test_a_long_answer_has_pages_and_downloads_whole(site, typed):
    path = "/-/questions/documents"
    first = texts(get_page(site, path, page=1, **typed), "//tbody/tr/td[1]")
    second = texts(get_page(site, path, page=2, **typed), "//tbody/tr/td[1]")
    _headings, *downloaded = site.get(path, params=typed | {"format": "csv", "page": "2"}).text.splitlines()
    assert len(first) == 100
    assert first + second == [line.partition(",")[0] for line in downloaded]
