"""Search, the shelf and the questions, where they have more than a page."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import lxml.html
import pytest

import marc2rdf
from tests.release.format_1 import FORMAT_1
from tests.support.running import lines, served

ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
SHELF = [f"S 1.1:{n}" for n in range(1, 151)]


def shown(client, path, xpath, **parameters):
    page = lxml.html.fromstring(client.get(path, params=parameters).raise_for_status().text)
    return [" ".join(each.text_content().split()) for each in page.xpath(xpath)]


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [
        ("a13.28:f", ["A 13.28:F 61/2/981", "A 13.28:F 61/2/981"]),
        ("a13.2", ["A 13.2:T 71"]),
        ("a 13 2 t", ["A 13.2:T 71"]),
        ("i19.3:16", ["I 19.3:1620"]),
        ("s1.1:15", ["S 1.1:15"]),
        ("q9.9:", []),
    ],
)
def test_a_call_number_is_found_by_its_beginning(site, typed, numbers):
    assert shown(site, "/-/search", "//td/span[@class='number']", q=typed) == numbers


def test_search_says_how_many_and_has_pages_in_shelf_order(site):
    pages = [shown(site, "/-/search", "//td/span", q="s1.1", page=page) for page in (1, 2)]
    assert (pages[0] + pages[1], shown(site, "/-/search", "//main/p[@class='muted']", q="s1.1")) == (
        SHELF,
        ["150 found."],
    )


@pytest.mark.parametrize("typed", ["forest service", "a13"])
def test_an_office_is_found(site, typed):
    assert shown(site, "/-/search", "//*[@id='offices']//a", q=typed) == ["A 13 Forest Service"]


def test_dewey_numbers_are_found_by_their_beginning_and_their_components(site):
    assert "Mammals of Australia" in shown(site, "/-/search", "//td/a", q="599.099")
    assert shown(site, "/-/search", "//td/span", q="t2-436") == ["T2--43613"]


def test_words_in_other_scripts_and_with_strokes(tmp_path):
    titles = ["Łódź i Tromsø", "中国历史", "Москва"]
    marc2rdf.load(
        [lines(f"001 {n}", "086 0#$aA 1.1:", f"245 10$a{each}") for n, each in enumerate(titles)], tmp_path
    )
    with served("--store", tmp_path) as client:
        found = [
            shown(client, "/-/search", "//td/a", q=each)
            for each in ("lodz tromso", "历史", "моск", "\0 * OR")
        ]
    assert found == [*([each] for each in titles), []]


def test_a_work_shows_its_neighbours(site):
    assert shown(site, "/s10", "//*[@id='shelf']//td[1]") == SHELF[6:13]
    assert shown(site, "/s10", "//*[@aria-current]") == ["s10"]


def test_a_question_with_parameters_shows_its_form_first(site):
    assert [len(shown(site, f"/-/questions/{name}", "//table")) for name in ("documents", "summary")] == [
        0,
        1,
    ]


@pytest.mark.parametrize("typed", [{"agency": "S"}, {"agency": ""}, {"from": "S 1.1:20", "to": "S 1.1:130"}])
def test_a_long_answer_has_pages_and_downloads_whole(site, typed):
    pages = [shown(site, "/-/questions/documents", "//tbody/tr/td[1]", page=page, **typed) for page in (1, 2)]
    whole = site.get(
        "/-/questions/documents", params=typed | {"format": "csv", "page": "2"}
    ).text.splitlines()[1:]
    assert (len(pages[0]), pages[0] + pages[1]) == (100, [line.partition(",")[0] for line in whole])


def test_pages_and_questions_are_answered_while_queries_take_all_their_places(site):
    with ThreadPoolExecutor(60) as pool:
        heavy = [pool.submit(site.get, "/sparql", params={"query": ENDLESS}) for _ in range(12)]
        paths = [
            "/mammals",
            "/-/search?q=forest",
            "/-/questions/expansions",
            "/-/questions/documents?agency=A",
        ] * 10
        assert {each.status_code for each in pool.map(site.get, paths)} == {200}
        assert {each.result().status_code for each in heavy} == {422, 503}


def test_a_store_without_an_index_is_served_and_left_as_it_is(tmp_path):
    shutil.unpack_archive(FORMAT_1 / "store.zip", tmp_path)
    before = {each: each.stat().st_mtime_ns for each in tmp_path.rglob("*")}
    with served("--store", tmp_path) as client:
        assert shown(client, "/-/search", "//td/span", q="a13.2") == ["A 13.2:T 71"]
    assert {each: each.stat().st_mtime_ns for each in tmp_path.rglob("*")} == before


def test_building_that_index_shows_progress(tmp_path):
    class Stages(marc2rdf.Listener, set):
        def on_progress(self, stage, done, total):
            self.add(stage)

    shutil.unpack_archive(FORMAT_1 / "store.zip", tmp_path)
    marc2rdf.create_app(tmp_path, listener=(stages := Stages())).state.site.close()
    assert stages == {"indexing"}
