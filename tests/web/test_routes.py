import re
import shutil

import lxml.html
import pytest
import rdflib

import marc2rdf
from tests.release.format_1 import FORMAT_1
from tests.sparql.answers import MORE
from tests.support.needs import EXAMPLES
from tests.support.running import lines, served

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")
MEDIA_TYPES = ["text/turtle", "application/ld+json", "application/n-triples", "application/rdf+xml"]


def rdf(response):
    return rdflib.Graph().parse(
        data=response.content, format=response.headers["content-type"].partition(";")[0]
    )


@pytest.mark.parametrize("media_type", MEDIA_TYPES)
def test_an_iri_resolves_to_all_that_its_record_says(site, media_type):
    response = site.get("/mammals", headers={"Accept": f"text/html;q=0.5, {media_type}"})
    whole = marc2rdf.to_graph(EXAMPLES, options=marc2rdf.Options(base="https://library.test/data/"))
    assert response.headers["content-type"].startswith(media_type)
    assert "Accept" in response.headers["vary"]
    assert set(rdf(response)) == {triple for triple in whole if "/mammals#" in triple[0]}


@pytest.mark.parametrize(
    "path", ["/-/ontology", "/-/shapes", "/.well-known/void", "/class/ddc/23/", "/class/sudocs/A%201.1%3A"]
)
def test_other_things_resolve_in_every_syntax(site, path):
    (size,) = {len(rdf(site.get(path, headers={"Accept": media_type}))) for media_type in MEDIA_TYPES}
    assert size > 1


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/a%20b/%C3%A9%231", 200),
        ("/a%20b%2F%c3%a9%231", 200),
        ("/class/sudocs/A%201.1:", 200),
        ("/-/shelf?stem=a1.1", 200),
        ("/nothing", 404),
        ("/%FF%00%3E", 404),
        ("/-/resource?iri=a b", 404),
        ("/-/questions/nothing", 404),
        ("/-/shelf?stem=Q", 404),
        ("/-/shelf?stem=S 1.1:&page=3", 404),
        ("/-/shelf?stem=S 1.1:&page=x", 400),
        ("/-/questions/instructions?type=odd", 400),
    ],
)
def test_statuses(site, path, status):
    assert site.get(path).status_code == status


def test_an_unknown_media_type_and_a_writing_method(site):
    assert site.get("/mammals", headers={"Accept": "image/png"}).status_code == 406
    assert site.put("/mammals").status_code == 405


def test_every_link_leads_to_a_page(site):
    waiting, seen = ["/", "/-/search?q=sparql"], set()
    while waiting:
        response = site.get(waiting.pop(), headers={"Accept": "text/html"})
        assert response.status_code == 200, response.url
        links = {href.partition("#")[0] for href in lxml.html.fromstring(response.text).xpath("//a/@href")}
        new = {
            href
            for href in links - seen
            if href.startswith("/") and not href.startswith(("/sparql?", "/-/search", "/s1"))
        }
        waiting += new
        seen |= new
    assert len(seen) > 100


@pytest.mark.parametrize(
    ("typed", "hrefs"),
    [
        ("mammals", {"/mammals", "/class/ddc/23/599"}),
        ("599/.0994", {"/mammals"}),
        ("a13.2:t71", {"/forest-guide"}),
        ("A 13.28", {"/forest-map", "/forest-map-online"}),
        ("WIEN rezepte", {"/wien-kueche"}),
        ("wíen köchen", {"/wien-kueche"}),
        ("w.en", set()),
        pytest.param("o" * 3000, set(), id="a very long word"),
        ('") || true || ("', set()),
    ],
)
def test_search(site, typed, hrefs):
    page = site.get("/-/search", params={"q": typed}).raise_for_status()
    assert set(lxml.html.fromstring(page.text).xpath("//td/a/@href")) == hrefs


def test_works_with_iris_of_their_own_are_served_from_files():
    with served(EXAMPLES, "--work-iri", "https://works.test/{id}", "--class-iri", "dewey.info") as client:
        assert "Mammals of Australia" in client.get("/mammals").text
        assert "Mammals of Australia" in client.get("/-/resource?iri=https://works.test/mammals").text
        assert "Tobia" in client.get("/class/ddc/20-ita/222.86").text


def test_a_load_shows_without_a_restart(tmp_path):
    marc2rdf.load(lines("001 1", "086 0#$aA 1:"), tmp_path)
    with served("--store", tmp_path) as client:
        assert client.get("/2").status_code == 404
        marc2rdf.load(lines("001 2", "086 0#$aA 2:"), tmp_path)
        assert client.get("/2").status_code == 200


def test_a_store_that_is_deleted_and_built_again_shows_too(tmp_path):
    marc2rdf.load(lines("001 1", "086 0#$aA 1:"), tmp_path)
    with served("--store", tmp_path) as client:
        assert client.get("/1").status_code == 200
        shutil.rmtree(tmp_path)
        marc2rdf.load(lines("001 2", "086 0#$aA 2:"), tmp_path)
        assert [client.get(path).status_code for path in ("/1", "/2")] == [404, 200]
        shutil.rmtree(tmp_path)
        assert client.get("/2").status_code == 503


def test_components_captions_and_translations_across_pages(tmp_path):
    narrower = lines("001 bavaria", "082 04$81$a943.3$223/ger", "085 ##$81$b943", "085 ##$81$z2$s433")
    marc2rdf.load([MORE, narrower, EXAMPLES], tmp_path, options=marc2rdf.Options(all_dewey=True))
    with served("--store", tmp_path) as client:

        def words(path):
            return " ".join(re.sub("<[^>]*>", " ", client.get(path).text).split())

        assert "T2--43 Deutschland (edition 21-ger)" in words("/listed")
        assert re.search(
            "1 work with this component.*362.70943.*Narrower.*T2--433 T2--43613",
            words("/class/ddc/23/T2--43"),
        )
        assert re.search("How 641.5956226 was built.*Europe .*T2--49618.*Asia .*T2--563", words("/plain"))
        assert re.search("differs from its source.*Pizza.*Per le torte salate", words("/pizze"))
        assert "differs" not in words("/english")


def test_a_store_of_format_1_still_shows_its_built_numbers(tmp_path):
    shutil.unpack_archive(FORMAT_1 / "store.zip", tmp_path)
    with served("--store", tmp_path) as client:
        assert re.findall(r'<span class="part-.">([^<]*)', client.get("/mammals").text) == [
            "599",
            ".09",
            "94",
        ]
