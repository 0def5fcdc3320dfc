"""What the pages of works and classes show."""

import re

import pytest

from tests.sparql.answers import MORE
from tests.support.needs import EXAMPLES
from tests.support.running import lines
from tests.web.reading import LONG_SHELF, get_page, loaded_client, table_rows, text_of, texts

WORKS = "//table[@id='works']"
NARROWER_COMPONENTS = "//*[@id='narrower']//a"
RECORDS = [
    lines("001 bavaria", "082 04$81$a943.3$223/ger", "085 ##$81$b943", "085 ##$81$z2$s433"),
    lines(
        "001 linked",
        "008 800101s1979",
        "016 7#$2DE-101$a01115619X",
        "022 ##$a0364-100x",
        "035 ##$a(OCoLC)ocm05581524",
        "086 0#$aZ 1:",
        "856 40$uhttps://a.test/copy$uhttps://purl.test/1",
    ),
    # Classes outside Dewey whose notations are also Dewey's.
    lines("084 0#$arvk", "153 ##$a599$jSomething else"),
    lines("084 0#$arvk", "153 ##$a640$jSomething broader"),
    lines("153 ##$a599$jOf no known scheme"),
    # A class of RVK that is known only as this record's parent.
    lines("084 0#$arvk", "153 ##$a9431$e943$jA child"),
    # Two classes of Dewey that make their parents known: 640, and 943 of edition 22.
    lines("084 0#$addc$c23", "153 ##$a641$jFood and drink"),
    lines("084 0#$addc$c22", "153 ##$a943.1$jNortheastern Germany"),
    # A component of another scheme under Dewey's 640, and another that shares a label with Dewey's 641.59.
    lines("084 0#$abliss", "153 ##$a6421", "765 0#$b642$s1"),
    lines("084 0#$abliss", "153 ##$a641.591", "765 0#$b641.59$s1"),
]


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with loaded_client(
        [MORE, *RECORDS, EXAMPLES], tmp_path_factory.mktemp("pages"), all_dewey=True
    ) as client:
        yield client


def words_of(client, path):
    (content,) = get_page(client, path).xpath("//main")
    return text_of(content)


def test_a_work_shows_three_neighbours_on_each_side(site):
    page = get_page(site, "/s10")
    assert texts(page, "//*[@id='shelf']//td[1]") == LONG_SHELF[6:13]
    assert texts(page, "//*[@aria-current]") == ["s10"]


def test_a_work_shows_its_year_and_leads_to_its_copies_and_to_other_catalogues(client):
    page = get_page(client, "/linked")
    assert texts(page, "//*[@id='year']") == ["1979"]
    assert page.xpath("//*[@id='links']//@href") == [
        "https://purl.test/1",
        "https://a.test/copy",
        "http://worldcat.org/oclc/5581524",
        "https://d-nb.info/01115619X",
    ]
    assert "ISSN 0364-100X" in texts(page, "//*[@id='links']/li")


@pytest.mark.parametrize("path", ["/linked", "/class/ddc/23/641", "/class/ddc/23/"])
def test_a_page_names_its_rdf(client, path):
    alternates = get_page(client, path).xpath("//head/link[@rel='alternate']")
    assert len(alternates) == 4
    for link in alternates:
        response = client.get(path + link.get("href"))
        assert response.headers["content-type"].startswith(link.get("type"))


@pytest.mark.parametrize("path", ["/bavaria", "/class/ddc/23/641"])
def test_no_page_links_to_the_site_that_is_gone(client, path):
    assert not get_page(client, path).xpath("//a[contains(@href, 'dewey.info')]")


def test_a_borrowed_caption_names_its_edition(client):
    assert "T2--43 Deutschland (edition 21-ger)" in words_of(client, "/listed")


def test_a_work_without_085_shows_how_its_class_was_built_and_adapted(client):
    assert re.search(
        "How 641.5956226 was built.*Europe .*T2--49618.*Asia .*T2--563", words_of(client, "/plain")
    )


def test_a_work_shows_the_686_and_the_683_of_its_class(client):
    assert re.search("differs from its source.*Pizza.*Per le torte salate", words_of(client, "/pizze"))


def test_a_work_does_not_show_the_686_of_another_edition(client):
    assert "differs" not in words_of(client, "/english")


def test_a_class_lists_the_works_of_every_edition_of_its_scheme(client):
    page = get_page(client, "/class/ddc/23/T2--43")
    assert "1 work with this component" in texts(page, "//h2")
    assert table_rows(page, WORKS) == [["362.70943", "listed", "22-ger"]]


def test_a_class_lists_the_nearest_narrower_components(client):
    assert texts(get_page(client, "/class/ddc/23/T2--43"), NARROWER_COMPONENTS) == ["T2--433", "T2--43613"]


@pytest.mark.parametrize(
    ("path", "titles"),
    [
        pytest.param("/class/ddc/23/599", ["Mammals of Australia"], id="Dewey"),
        pytest.param("/class/rvk/599", [], id="another scheme"),
        pytest.param("/class/unspecified/599", [], id="no scheme"),
        pytest.param("/class/ddc/22/943", ["bavaria"], id="Dewey, known only as a parent"),
        pytest.param("/class/rvk/943", [], id="another scheme, known only as a parent"),
    ],
)
def test_a_class_lists_only_works_of_its_own_scheme(client, path, titles):
    assert texts(get_page(client, path), f"{WORKS}//a") == titles


def test_a_class_of_another_scheme_does_not_list_deweys_narrower_components(client):
    assert texts(get_page(client, "/class/rvk/640"), NARROWER_COMPONENTS) == []


def test_a_dewey_class_lists_only_deweys_narrower_components(client):
    (link,) = get_page(client, "/class/ddc/23/640").xpath(NARROWER_COMPONENTS)
    assert link.text == "641.59"
    assert link.get("href").startswith("/class/ddc/")


def test_a_class_without_a_record_says_so(client):
    assert "its own record is not loaded" in words_of(client, "/class/ddc/23/640")
    assert "its own record is not loaded" not in words_of(client, "/class/ddc/23/641")


@pytest.mark.parametrize(
    ("path", "shelf_path"),
    [
        ("/class/sudocs/agency/A", "/-/shelf?agency=A"),
        ("/class/sudocs/office/A%2013", "/-/shelf?office=A 13"),
        ("/class/sudocs/A%2013.28%3A", "/-/shelf?stem=A 13.28:"),
    ],
)
def test_the_iri_of_a_shelf_division_shows_the_shelf(client, path, shelf_path):
    assert words_of(client, path) == words_of(client, shelf_path)
