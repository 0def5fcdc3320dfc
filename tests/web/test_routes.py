"""Which addresses resolve, and in which formats."""

import pytest
import rdflib

import marc2rdf
from tests.support.needs import EXAMPLES
from tests.support.running import served
from tests.web.reading import BASE, get_page

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

RDF_MEDIA_TYPES = ["text/turtle", "application/ld+json", "application/n-triples", "application/rdf+xml"]


def graph_in(response):
    media_type = response.headers["content-type"].partition(";")[0]
    return rdflib.Graph().parse(data=response.content, format=media_type)


@pytest.mark.parametrize("media_type", RDF_MEDIA_TYPES)
def test_an_iri_resolves_to_all_that_its_record_says(site, media_type):
    response = site.get("/mammals", headers={"Accept": f"text/html;q=0.5, {media_type}"})
    whole_graph = marc2rdf.to_graph(EXAMPLES, options=marc2rdf.Options(base=BASE))
    assert response.headers["content-type"].startswith(media_type)
    assert "Accept" in response.headers["vary"]
    assert set(graph_in(response)) == {triple for triple in whole_graph if "/mammals#" in triple[0]}


@pytest.mark.parametrize(
    "path", ["/-/ontology", "/-/shapes", "/.well-known/void", "/class/ddc/23/", "/class/sudocs/A%201.1%3A"]
)
def test_what_is_no_record_has_as_many_triples_in_every_syntax(site, path):
    sizes = {len(graph_in(site.get(path, headers={"Accept": media_type}))) for media_type in RDF_MEDIA_TYPES}
    assert len(sizes) == 1
    assert sizes.pop() > 1


@pytest.mark.parametrize(
    "path",
    [
        pytest.param("/a%20b/%C3%A9%231", id="an id as marc2rdf escapes it"),
        pytest.param("/a%20b%2F%c3%a9%231", id="the same id with its slash escaped, in lower case"),
        pytest.param("/class/sudocs/A%201.1:", id="a stem with a plain colon"),
        pytest.param("/-/shelf?stem=a1.1", id="a stem as a visitor types it"),
    ],
)
def test_an_address_resolves_however_it_is_written(site, path):
    assert site.get(path).status_code == 200


@pytest.mark.parametrize(
    "path",
    [
        pytest.param("/nothing", id="no such record"),
        pytest.param("/%FF%00%3E", id="bytes that are no text"),
        pytest.param("/-/resource?iri=a b", id="no IRI"),
        pytest.param("/-/questions/nothing", id="no such question"),
        pytest.param("/-/shelf?stem=Q", id="no such stem"),
        pytest.param("/-/shelf?stem=S 1.1:&page=3", id="past the last page"),
    ],
)
def test_an_address_that_names_nothing_is_not_found(site, path):
    assert site.get(path).status_code == 404


@pytest.mark.parametrize("path", ["/-/shelf?stem=S 1.1:&page=x", "/-/questions/instructions?type=odd"])
def test_a_bad_parameter_is_refused(site, path):
    assert site.get(path).status_code == 400


def test_an_unknown_media_type_is_refused(site):
    assert site.get("/mammals", headers={"Accept": "image/png"}).status_code == 406


def test_a_method_that_writes_is_refused(site):
    assert site.put("/mammals").status_code == 405


def test_every_link_leads_to_a_page(site):
    # Queries, searches and the works s1, s10... would only repeat pages of the same kind.
    skipped_prefixes = ("/sparql?", "/-/search", "/s1")
    unvisited = ["/", "/-/search?q=sparql"]
    found = set()
    while unvisited:
        for href in get_page(site, unvisited.pop()).xpath("//a/@href"):
            path = href.partition("#")[0]
            if path.startswith("/") and not path.startswith(skipped_prefixes) and path not in found:
                found.add(path)
                unvisited.append(path)
    assert len(found) > 100


def test_a_question_with_parameters_shows_only_its_form_at_first(site):
    assert get_page(site, "/-/questions/documents").xpath("//table") == []


def test_a_question_without_parameters_is_answered_at_once(site):
    assert len(get_page(site, "/-/questions/summary").xpath("//table")) == 1


def test_records_with_iris_outside_the_base_are_served_from_files():
    with served(EXAMPLES, "--work-iri", "https://works.test/{id}", "--class-iri", "dewey.info") as client:
        assert "Mammals of Australia" in client.get("/mammals").text
        assert "Mammals of Australia" in client.get("/-/resource?iri=https://works.test/mammals").text
        assert "Tobia" in client.get("/class/ddc/20-ita/222.86").text
