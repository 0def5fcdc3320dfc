import io
import threading
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from rdflib.plugins.stores.sparqlstore import SPARQLStore

import marc2rdf
from tests.support import servers

TITLE = (
    "SELECT ?t { <https://library.test/data/mammals#Work> <http://www.w3.org/2000/01/rdf-schema#label> ?t }"
)


def test_the_three_ways_to_send_a_query(site):
    responses = [
        site.get("/sparql", params={"query": TITLE}),
        site.post("/sparql", data={"query": TITLE}),
        site.post("/sparql", content=TITLE, headers={"Content-Type": "application/sparql-query"}),
    ]
    assert [each.json()["results"]["bindings"][0]["t"]["value"] for each in responses] == [
        "Mammals of Australia"
    ] * 3


def test_our_own_client_and_rdflibs(site):
    endpoint = str(site.base_url.join("/sparql"))
    assert [
        row["component"]
        for row in marc2rdf.query("works-by-component", endpoint=endpoint, parameters={"component": "T2--9"})
    ] == ["T2--94"]
    assert len(marc2rdf.query("DESCRIBE <https://library.test/data/mammals#Work>", endpoint=endpoint)) == 4
    assert [str(row.t) for row in SPARQLStore(endpoint).query(TITLE)] == ["Mammals of Australia"]


def test_cors(site):
    preflight = site.options(
        "/sparql", headers={"Origin": "https://a.test", "Access-Control-Request-Method": "POST"}
    )
    answer = site.get("/sparql", params={"query": TITLE}, headers={"Origin": "https://a.test"})
    assert [each.headers["access-control-allow-origin"] for each in (preflight, answer)] == ["*", "*"]


def test_no_cell_of_a_download_is_a_formula(site):
    response = site.get(
        "/sparql", params={"query": 'SELECT ("=1+1" AS ?a) {}'}, headers={"Accept": "text/csv"}
    )
    assert response.text == "a\r\n'=1+1\r\n"


def test_people_are_offered_a_workbook_and_programs_the_standards_tsv(site):
    query = {"query": 'SELECT ("=SUM(1)" AS ?a) {}'}
    shown = site.get("/sparql", params=query, headers={"Accept": "text/html"}).text
    assert ("format=xlsx" in shown, "format=tsv" in shown) == (True, False)
    assert "format=xlsx" in site.get("/-/questions/summary").text
    cell = openpyxl.load_workbook(
        io.BytesIO(site.get("/sparql", params=query | {"format": "xlsx"}).content)
    ).active["A2"]
    assert (cell.value, cell.data_type) == ("=SUM(1)", "s")
    assert site.get("/sparql", params=query | {"format": "tsv"}).text == '?a\n"=SUM(1)"\n'


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ({"query": "SELECT *\n{ ?s }"}, "syntax error at line 2"),
        ({"query": "DELETE WHERE { ?s ?p ?o }"}, "only queries"),
        ({"update": "CLEAR ALL"}, "read-only"),
        ({"query": TITLE, "default-graph-uri": "a b"}, "The query failed"),
        ({"other": "1"}, "exactly one query"),
    ],
)
def test_a_bad_query(site, form, cause):
    response = site.post("/sparql", data=form)
    assert response.status_code == 400
    assert cause in response.text


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <{url}> {{ ?s ?p ?o }}",
        "sErViCe SILENT<{url}>{{?s ?p ?o}}",
        "\\u0053ERVICE <{url}> {{ ?s ?p ?o }}",
        "SERVICE:sparql {{ ?s ?p ?o }}",
        "FILTER(1<2)SERVICE#>\n<{url}> {{ ?s ?p ?o }}",
        "BIND (<{url}> AS ?u) FILTER EXISTS {{ SERVICE ?u {{ ?s ?p ?o }} }}",
    ],
)
def test_service_is_refused_however_it_is_spelt(site, pattern):
    calls = []
    with servers.serving(calls.append) as url:
        response = site.post(
            "/sparql", data={"query": f"PREFIX : <{url}/> SELECT * {{ {pattern.format(url=url)} }}"}
        )
    assert (response.status_code, calls) == (400, [])
    assert "SERVICE is not allowed" in response.text


def test_the_word_service_is_allowed_as_text(site):
    query = 'PREFIX service: <urn:service:> SELECT ?service { BIND ("Forest Service" AS ?service) } # SERVICE'
    assert (
        site.get("/sparql", params={"query": query}).json()["results"]["bindings"][0]["service"]["value"]
        == "Forest Service"
    )


def test_an_endless_query_is_stopped_while_others_are_answered(site):
    endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(site.get, "/sparql", params={"query": endless})
        threading.Event().wait(0.3)
        assert site.get("/mammals").is_success
        assert site.get("/sparql", params={"query": TITLE}).is_success
        assert not slow.done()
        assert (slow.result().status_code, slow.result().text) == (
            422,
            "The query was stopped at the limit of 3 seconds.\n",
        )


def test_the_limits_of_size(site):
    huge = f'SELECT ?long {{ ?a ?b ?c . ?d ?e ?f BIND ("{"x" * 100_000}" AS ?long) }}'
    assert "limit of 50 MB" in site.post("/sparql", data={"query": huge}).text
    assert site.post("/sparql", data={"query": "#" * 400_000}).status_code == 413
