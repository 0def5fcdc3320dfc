"""The SPARQL endpoint: the protocol, the downloads, what it refuses, and its limits."""

import io
import time
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore

import marc2rdf
from tests.support import servers
from tests.web.reading import BASE, ENDLESS_QUERY, get_page, table_rows, texts

WORK = f"<{BASE}mammals#Work>"
TITLE_QUERY = f"SELECT ?title {{ {WORK} <http://www.w3.org/2000/01/rdf-schema#label> ?title }}"
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
FORMULA_QUERY = 'SELECT ("=SUM(1)" AS ?a) {}'


@pytest.fixture
def endpoint(site):
    return str(site.base_url.join("/sparql"))


def first_value(response, variable):
    return response.json()["results"]["bindings"][0][variable]["value"]


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        pytest.param("GET", {"params": {"query": TITLE_QUERY}}, id="in the address"),
        pytest.param("POST", {"data": {"query": TITLE_QUERY}}, id="in a form"),
        pytest.param(
            "POST",
            {"content": TITLE_QUERY, "headers": {"Content-Type": "application/sparql-query"}},
            id="as the body",
        ),
    ],
)
def test_a_query_can_be_sent_in_each_of_the_protocols_ways(site, method, arguments):
    assert first_value(site.request(method, "/sparql", **arguments), "title") == "Mammals of Australia"


def test_marc2rdf_can_put_a_question_to_the_endpoint(endpoint):
    answer = marc2rdf.query("works-by-component", endpoint=endpoint, parameters={"component": "T2--9"})
    assert [row["component"] for row in answer] == ["T2--94"]


def test_marc2rdf_can_get_a_graph_from_the_endpoint(endpoint):
    assert len(marc2rdf.query(f"DESCRIBE {WORK}", endpoint=endpoint)) == 5


def test_rdflib_can_query_the_endpoint(endpoint):
    assert [str(row["title"]) for row in SPARQLStore(endpoint).query(TITLE_QUERY)] == ["Mammals of Australia"]


@pytest.mark.parametrize("name", ["", "urn:x-rdflib:default"])
def test_a_clients_name_for_the_default_graph_finds_the_data(site, name):
    response = site.get("/sparql", params={"query": TITLE_QUERY, "default-graph-uri": name})
    assert first_value(response, "title") == "Mammals of Australia"


def test_any_other_graph_is_empty(site):
    response = site.get("/sparql", params={"query": TITLE_QUERY, "default-graph-uri": "urn:x:other"})
    assert response.json()["results"]["bindings"] == []


@pytest.mark.parametrize(
    "accept",
    ["text/turtle", "application/n-quads,application/n-triples;q=0.8,text/html;q=0.2", "application/rdf+xml"],
)
def test_without_a_query_a_client_that_prefers_rdf_gets_the_service_description(site, endpoint, accept):
    response = site.get("/sparql", headers={"Accept": accept})
    graph = rdflib.Graph().parse(data=response.content, format=response.headers["content-type"].split(";")[0])
    service = rdflib.URIRef(endpoint)
    assert graph.value(service, SD.endpoint) == service
    assert str(graph.value(service, SD.defaultDataset / SD.defaultGraph)) == f"{BASE}.well-known/void#Dataset"


@pytest.mark.parametrize("accept", ["*/*", "text/csv", "image/png"])
def test_without_a_query_any_other_client_is_asked_for_one(site, accept):
    assert site.get("/sparql", headers={"Accept": accept}).status_code == 400


@pytest.mark.parametrize("accept", ["text/turtle", "text/csv", "text/html", "image/png"])
@pytest.mark.parametrize(
    "query", ["CONSTRUC WHERE { ?s ?p ?o }", "CONSTRUCT WHERE { ?s }", "SELECT * { ?s }"]
)
def test_a_mistyped_query_is_a_bad_request_whatever_the_client_accepts(site, query, accept):
    assert site.get("/sparql", params={"query": query}, headers={"Accept": accept}).status_code == 400


def test_a_sound_query_in_a_format_that_cannot_hold_its_answer_is_not_acceptable(site):
    assert (
        site.get("/sparql", params={"query": TITLE_QUERY}, headers={"Accept": "text/turtle"}).status_code
        == 406
    )


def test_a_graph_in_json_ld_has_its_types_as_types(site):
    response = site.get("/sparql", params={"query": f"DESCRIBE {WORK}", "format": "jsonld"})
    assert response.json()[0]["@type"] == ["http://id.loc.gov/ontologies/bibframe/Work"]


@pytest.mark.parametrize("path", ["/mammals", f"/sparql?query=DESCRIBE {WORK.replace('#', '%23')}"])
def test_compact_json_ld_is_given_for_its_profile(site, path):
    accept = 'application/ld+json; profile="http://www.w3.org/ns/json-ld#compacted"'
    work = site.get(path, headers={"Accept": accept}).json()["@graph"][0]
    assert work["type"] == ["Work"]
    assert work["label"] == "Mammals of Australia"


def test_a_browser_gets_rows_as_a_page(site):
    assert table_rows(get_page(site, "/sparql", query=TITLE_QUERY), "//table") == [["Mammals of Australia"]]


def test_a_browser_gets_a_graph_as_a_page(site):
    assert len(table_rows(get_page(site, "/sparql", query=f"DESCRIBE {WORK}"), "//table")) == 5


def test_a_browser_gets_the_answer_to_ask_as_a_word(site):
    assert texts(get_page(site, "/sparql", query="ASK {}"), "//p[@class='card built']") == ["true"]


def test_a_page_on_another_host_may_send_queries(site):
    origin = {"Origin": "https://a.test"}
    preflight = site.options("/sparql", headers=origin | {"Access-Control-Request-Method": "POST"})
    answer = site.get("/sparql", params={"query": TITLE_QUERY}, headers=origin)
    assert preflight.headers["access-control-allow-origin"] == "*"
    assert answer.headers["access-control-allow-origin"] == "*"


def test_no_cell_of_a_csv_download_is_a_formula(site):
    response = site.get(
        "/sparql", params={"query": 'SELECT ("=1+1" AS ?a) {}'}, headers={"Accept": "text/csv"}
    )
    assert response.text == "a\r\n'=1+1\r\n"


def test_no_cell_of_a_workbook_is_a_formula(site):
    response = site.get("/sparql", params={"query": FORMULA_QUERY, "format": "xlsx"})
    cell = openpyxl.load_workbook(io.BytesIO(response.content)).active["A2"]
    assert cell.value == "=SUM(1)"
    assert cell.data_type == "s"


def test_a_program_gets_the_standards_tsv(site):
    assert site.get("/sparql", params={"query": FORMULA_QUERY, "format": "tsv"}).text == '?a\n"=SUM(1)"\n'


def test_the_form_offers_a_workbook_and_no_tsv(site):
    html = site.get("/sparql", params={"query": FORMULA_QUERY}, headers={"Accept": "text/html"}).text
    assert "format=xlsx" in html
    assert "format=tsv" not in html


def test_a_question_offers_a_workbook(site):
    assert "format=xlsx" in site.get("/-/questions/summary").text


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        pytest.param({"query": "SELECT *\n{ ?s }"}, "syntax error at line 2", id="bad syntax"),
        pytest.param({"query": "DELETE WHERE { ?s ?p ?o }"}, "only queries", id="an update sent as a query"),
        pytest.param({"update": "CLEAR ALL"}, "read-only", id="an update"),
        pytest.param(
            {"query": TITLE_QUERY, "default-graph-uri": "a b"}, "The query failed", id="a bad graph"
        ),
        pytest.param({"other": "1"}, "exactly one query", id="no query"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(site, form, cause):
    response = site.post("/sparql", data=form)
    assert response.status_code == 400
    assert cause in response.text


@pytest.mark.parametrize(
    "pattern",
    [
        pytest.param("SERVICE <{url}> {{ ?s ?p ?o }}", id="plainly"),
        pytest.param("sErViCe SILENT<{url}>{{?s ?p ?o}}", id="in mixed case without blanks"),
        pytest.param("\\u0053ERVICE <{url}> {{ ?s ?p ?o }}", id="with an escaped letter"),
        pytest.param("SERVICE:sparql {{ ?s ?p ?o }}", id="like a prefixed name"),
        pytest.param("FILTER(1<2)SERVICE#>\n<{url}> {{ ?s ?p ?o }}", id="inside what looks like an IRI"),
        pytest.param("BIND (<{url}> AS ?u) FILTER EXISTS {{ SERVICE ?u {{ ?s ?p ?o }} }}", id="in a filter"),
    ],
)
def test_service_is_refused_however_it_is_spelt(site, pattern):
    requests_to_other_server = []
    with servers.serving(requests_to_other_server.append) as url:
        query = f"PREFIX : <{url}/> SELECT * {{ {pattern.format(url=url)} }}"
        response = site.post("/sparql", data={"query": query})
    assert response.status_code == 400
    assert "SERVICE is not allowed" in response.text
    assert requests_to_other_server == []


def test_the_word_service_is_allowed_as_text(site):
    query = 'PREFIX service: <urn:service:> SELECT ?service { BIND ("Forest Service" AS ?service) } # SERVICE'
    assert first_value(site.get("/sparql", params={"query": query}), "service") == "Forest Service"


def test_an_endless_query_is_stopped_while_others_are_answered(site):
    with ThreadPoolExecutor() as pool:
        endless = pool.submit(site.get, "/sparql", params={"query": ENDLESS_QUERY})
        time.sleep(0.3)  # Let the endless query start first.
        assert site.get("/mammals").is_success
        assert site.get("/sparql", params={"query": TITLE_QUERY}).is_success
        assert not endless.done()
        response = endless.result()
    assert response.status_code == 422
    assert response.text == "The query was stopped at the limit of 3 seconds.\n"


def test_pages_and_questions_are_answered_while_queries_fill_the_sandbox(site):
    paths = ["/mammals", "/-/search?q=forest", "/-/questions/expansions", "/-/questions/documents?agency=A"]
    with ThreadPoolExecutor(60) as pool:
        endless = [pool.submit(site.get, "/sparql", params={"query": ENDLESS_QUERY}) for _ in range(12)]
        assert {response.status_code for response in pool.map(site.get, paths * 10)} == {200}
        # Some ran until their time was up, and the others waited too long for their turn.
        assert {future.result().status_code for future in endless} == {422, 503}


def test_too_large_an_answer_is_refused(site):
    long_text = "x" * 100_000
    query = f'SELECT ?long {{ ?a ?b ?c . ?d ?e ?f BIND ("{long_text}" AS ?long) }}'
    assert "limit of 50 MB" in site.post("/sparql", data={"query": query}).text


def test_too_long_a_query_is_refused(site):
    query = "#" * 400_000  # In a form each # takes three bytes.
    assert site.post("/sparql", data={"query": query}).status_code == 413
