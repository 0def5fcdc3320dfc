"""The pages and the validation report in a real browser, on a screen as narrow as a phone's."""

import pytest
from playwright.sync_api import sync_playwright

import marc2rdf
from tests.support.needs import program
from tests.support.records import record
from tests.web.reading import LONG_SHELF

PHONE_SCREEN = {"width": 360, "height": 700}
ONE_PAGE_OF_EACH_KIND = [
    "/",
    "/mammals",
    "/wien-kueche",
    "/annual-report",
    "/class/ddc/20-ita/222.86",
    "/class/ddc/20-ita/",
    "/sparql",
    "/-/shelf",
    "/-/shelf?agency=A",
    "/-/shelf?stem=S 1.1:",
    "/-/questions",
    "/-/questions/documents",
    "/-/ontology",
    "/-/shapes",
    "/-/search?q=forest",
    "/nothing",
]
# The work whose id, title and 086 hold HTML.
WORK_WITH_MARKUP = "/a%20b/%C3%A9%231"


@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])


@pytest.fixture
def page(browser, site):
    context = browser.new_context(base_url=str(site.base_url), viewport=PHONE_SCREEN)
    yield context.new_page()
    context.close()


@pytest.fixture(scope="module")
def report_url(tmp_path_factory):
    """A report on 300 records that name no scheme, and on one record with a repeated and malformed $a."""
    records = [
        record(f"001 r{number}", f"086 ##$aA 1.1:{number}", f"245 10$aTitle {number}")
        for number in range(300)
    ]
    records.append(record("001 slip", "086 0#$aA 1.1:$aA 13/28:AN 4"))
    path = tmp_path_factory.mktemp("report") / "report.html"
    marc2rdf.validate(records).write(path)
    return path.as_uri()


def texts(page, selector):
    return page.locator(selector).all_inner_texts()


def press_button(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def test_every_page_fits_a_phone_and_contacts_no_other_host(page, site):
    requested_urls = []
    page.on("request", lambda request: requested_urls.append(request.url))
    for path in ONE_PAGE_OF_EACH_KIND:
        page.goto(path)
        assert page.locator("h1").count() == 1, path
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE_SCREEN["width"], path
    assert [url for url in requested_urls if not url.startswith(str(site.base_url))] == []


def test_a_work_can_be_found_and_opened_with_the_keyboard_alone(page):
    page.goto("/")
    while page.evaluate("document.activeElement.name") != "q":
        page.keyboard.press("Tab")
    with page.expect_navigation():
        page.keyboard.type("599.0994\n")
    with page.expect_navigation():
        page.get_by_role("link", name="Mammals of Australia").press("Enter")
    assert texts(page, ".built") == ["599.0994"]


def test_each_component_of_a_built_number_has_its_own_colour(page):
    page.goto("/mammals")
    colours = page.locator(".built span").evaluate_all("spans => spans.map(s => getComputedStyle(s).color)")
    assert texts(page, ".built span") == ["599", ".09", "94"]
    assert len(set(colours)) == 3


def test_a_component_leads_to_the_works_that_have_it(page):
    page.goto("/mammals")
    page.locator(".parts").get_by_role("link", name="T2--94").click()
    assert texts(page, "#works td") == ["599.0994", "Mammals of Australia", "23"]


@pytest.mark.parametrize(
    ("path", "stretches", "boxes"),
    [
        pytest.param("/filler", ["5", "03", ".21"], ["5", "03", ".21"], id="a base with filler zeros"),
        pytest.param("/misfit", ["100"], ["100", "–", "–"], id="components that do not show"),
        pytest.param("/wien-kueche", ["641.59", "43613"], ["641.59", "43613"], id="components without steps"),
    ],
)
def test_a_number_is_divided_only_where_its_085_accounts_for_the_digits(page, path, stretches, boxes):
    page.goto(path)
    assert texts(page, ".built span") == stretches
    assert texts(page, ".parts strong") == boxes


def test_a_class_shows_its_place_in_the_hierarchy(page):
    page.goto("/class/ddc/20-ita/T2--454126")
    assert texts(page, ".tree .number") == ["T2--4541", "T2--45412", "T2--454126"]


def test_a_class_shows_its_source_number_beside_its_own(page):
    page.goto("/class/ddc/20-ita/T2--454126")
    assert texts(page, ".beside .number") == ["T2--4541", "T2--454126"]


def test_a_number_in_an_instruction_leads_to_its_class(page):
    page.goto("/class/ddc/20-ita/222.86")
    page.locator("p[lang=it] a").click()
    assert page.locator("h1").inner_text().strip() == "229.22"


def test_the_shelf_leads_from_an_agency_to_all_the_documents_at_a_stem(page):
    page.goto("/-/shelf")
    page.get_by_role("link", name="S", exact=True).click()
    assert "Department of State" in texts(page, "td")
    page.get_by_role("link", name="S 1", exact=True).click()
    page.get_by_role("link", name="S 1.1:").click()
    first_page = texts(page, "td.number")
    page.get_by_role("link", name="Next").click()
    page.wait_for_url("**page=2")
    assert first_page + texts(page, "td.number") == LONG_SHELF


def test_a_question_can_be_asked_in_its_form_and_downloaded(page):
    page.goto("/-/questions/documents")
    page.get_by_label("agency").fill("i")
    press_button(page, "Ask")
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    _headings, *rows = download.value.path().read_text().splitlines()
    assert rows == [
        "river-survey,sudocs,I 19.3:1620,Survey of the lower river,Interior,I 19,Geological Survey,,,"
    ]


def test_the_example_in_the_sparql_form_runs(page):
    page.goto("/sparql")
    press_button(page, "Run")
    assert page.locator("tbody tr").count() == 10


def test_the_sparql_form_shows_an_error_and_keeps_the_query(page):
    page.goto("/sparql")
    page.get_by_label("Query").fill("SELECT </textarea>")
    press_button(page, "Run")
    assert "syntax error at line 1" in page.get_by_role("alert").inner_text()
    assert page.get_by_label("Query").input_value() == "SELECT </textarea>"


def test_markup_in_a_record_stays_text(page):
    page.goto(WORK_WITH_MARKUP)
    assert texts(page, "h1") == ["<script>alert(1)</script>"]
    assert texts(page, ".marc") == ["086 ##$a<b>X$1javascript:alert(1)$1https://a.test/x"]
    assert texts(page, "a.iri") == ["https://a.test/x"]


def test_a_finding_shows_with_its_field(page):
    page.goto(WORK_WITH_MARKUP)
    assert texts(page, ".finding .badge") == ["error: source-missing"]


def test_the_validation_report_opens_with_an_overview(page, report_url):
    page.goto(report_url)
    assert texts(page, "td.count")[:2] == ["300", "300"]
    assert texts(page, "#count") == ["200 of 302 shown"]


def test_the_validation_report_can_be_filtered_by_words_and_then_by_rule(page, report_url):
    page.goto(report_url)
    page.get_by_label("Words").fill("title 1.1:299")
    assert texts(page, "tr.shown .marc") == ["086 ##$aA 1.1:299", "086 0#$aA 1.1:299"]
    page.get_by_label("Words").fill("")
    page.get_by_role("button", name="sudoc-malformed").click()
    assert texts(page, "tr.shown mark") == ["$aA 13/28:AN 4"]
