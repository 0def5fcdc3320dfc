"""The pages in a real browser."""

import pytest
from playwright.sync_api import sync_playwright

import marc2rdf
from tests.support.needs import program
from tests.support.records import record

PAGES = [
    "/",
    "/mammals",
    "/wien-kueche",
    "/annual-report",
    "/class/ddc/20-ita/222.86",
    "/class/ddc/20-ita/",
    "/sparql",
]
PAGES += ["/-/shelf", "/-/shelf?agency=A", "/-/shelf?stem=S 1.1:", "/-/questions", "/-/questions/documents"]
PAGES += ["/-/ontology", "/-/shapes", "/-/search?q=forest", "/nothing"]


@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])


@pytest.fixture
def page(browser, site):
    context = browser.new_context(base_url=str(site.base_url), viewport={"width": 360, "height": 700})
    yield context.new_page()
    context.close()


def texts(page, selector):
    return page.locator(selector).all_inner_texts()


def test_every_page_fits_a_phone_and_asks_no_other_host(page, site):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    for path in PAGES:
        page.goto(path)
        assert page.locator("h1").count() == 1, path
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
    assert [url for url in requested if not url.startswith(str(site.base_url))] == []


def test_from_the_keyboard_to_a_built_number_and_on_to_other_works(page):
    page.goto("/")
    while page.evaluate("document.activeElement.name") != "q":
        page.keyboard.press("Tab")
    with page.expect_navigation():
        page.keyboard.type("599.0994\n")
    with page.expect_navigation():
        page.get_by_role("link", name="Mammals of Australia").press("Enter")
    assert texts(page, ".built span") == ["599", ".09", "94"]
    assert (
        len(set(page.locator(".built span").evaluate_all("all => all.map(e => getComputedStyle(e).color)")))
        == 3
    )
    page.locator(".parts").get_by_role("link", name="T2--94").click()
    assert texts(page, "#works td") == ["599.0994", "Mammals of Australia", "23"]


@pytest.mark.parametrize(
    ("path", "coloured", "parts"),
    [
        ("/filler", ["5", "03", ".21"], ["5", "03", ".21"]),
        ("/misfit", ["100"], ["100", "–", "–"]),
        ("/wien-kueche", ["641.59", "43613"], ["641.59", "43613"]),
    ],
)
def test_only_digits_that_the_steps_spell_are_coloured(page, path, coloured, parts):
    page.goto(path)
    assert (texts(page, ".built span"), texts(page, ".parts strong")) == (coloured, parts)


def test_a_class_with_its_place_its_notes_and_its_source(page):
    page.goto("/class/ddc/20-ita/T2--454126")
    assert texts(page, ".tree .number") == ["T2--4541", "T2--45412", "T2--454126"]
    assert texts(page, ".beside .number") == ["T2--4541", "T2--454126"]
    page.goto("/class/ddc/20-ita/222.86")
    page.locator("p[lang=it] a").click()
    assert texts(page, "h1")[0].strip() == "229.22"


def test_the_shelf_from_agency_to_documents(page):
    page.goto("/-/shelf")
    page.get_by_role("link", name="S", exact=True).click()
    assert "Department of State" in texts(page, "td")
    page.get_by_role("link", name="S 1", exact=True).click()
    page.get_by_role("link", name="S 1.1:").click()
    first = texts(page, "td.number")
    page.get_by_role("link", name="Next").click()
    page.wait_for_url("**page=2")
    assert first + texts(page, "td.number") == [f"S 1.1:{n}" for n in range(1, 151)]


def test_a_question_as_a_form_with_a_download(page):
    page.goto("/-/questions/documents")
    page.get_by_label("agency").fill("i")
    with page.expect_navigation():
        page.get_by_role("button", name="Ask").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert download.value.path().read_text().splitlines()[1:] == [
        "river-survey,sudocs,I 19.3:1620,Survey of the lower river,Interior,I 19,Geological Survey"
    ]


def test_the_sparql_box(page):
    page.goto("/sparql")
    with page.expect_navigation():
        page.get_by_role("button", name="Run").click()
    assert page.locator("tbody tr").count() == 10
    page.get_by_label("Query").fill("SELECT </textarea>")
    with page.expect_navigation():
        page.get_by_role("button", name="Run").click()
    assert "syntax error at line 1" in page.get_by_role("alert").inner_text()
    assert page.get_by_label("Query").input_value() == "SELECT </textarea>"


def test_record_text_stays_text_and_findings_show_with_their_field(page):
    page.goto("/a%20b/%C3%A9%231")
    assert texts(page, "h1") == ["<script>alert(1)</script>"]
    assert texts(page, ".marc") == ["086 ##$a<b>X$1javascript:alert(1)$1https://a.test/x"]
    assert texts(page, "a.iri") == ["https://a.test/x"]
    assert texts(page, ".finding .badge") == ["error: source-missing"]


def test_the_validation_report_opens_with_an_overview_and_can_be_filtered(page, tmp_path):
    faulty = [record(f"001 r{n}", f"086 ##$aA 1.1:{n}", f"245 10$aTitle {n}") for n in range(300)]
    marc2rdf.validate([*faulty, record("001 slip", "086 0#$aA 1.1:$aA 13/28:AN 4")]).write(
        tmp_path / "report.html"
    )
    page.goto((tmp_path / "report.html").as_uri())
    assert texts(page, "td.count")[:2] == ["300", "300"]
    assert texts(page, "#count") == ["200 of 302 shown"]
    page.get_by_label("Words").fill("title 1.1:299")
    assert texts(page, "tr.shown .marc") == ["086 ##$aA 1.1:299", "086 0#$aA 1.1:299"]
    page.get_by_label("Words").fill("")
    page.get_by_role("button", name="sudoc-malformed").click()
    assert texts(page, "tr.shown mark") == ["$aA 13/28:AN 4"]
