"""Publishing to, and asking, real Oxigraph and Virtuoso servers."""

import secrets
from typing import NamedTuple

import pytest

import marc2rdf
from marc2rdf import Credentials, Server, ServerError
from tests.questions.answers import ANSWERS, as_text
from tests.support import servers
from tests.support.needs import EXAMPLES
from tests.support.records import documents
from tests.support.running import converted, graph_of, rows
from tests.updates.updating import AFTER, BEFORE, CHANGES, EVERYTHING

ADMINISTRATOR = Credentials(user="dba", password="dba")


class Running(NamedTuple):
    kind: str
    url: str

    def publish(self, sources, graph, through=None, credentials=ADMINISTRATOR, **arguments):
        server = Server.at(through or self.url, self.kind)
        return marc2rdf.publish(sources, server, graph, credentials=credentials, **arguments)

    def ask(self, question, graph=None, **arguments):
        endpoint = self.url + {"oxigraph": "/query", "virtuoso": "/sparql"}[self.kind]
        return marc2rdf.query(question, endpoint=endpoint, graph=graph, **arguments)

    def holds(self, graph, sources):
        return set(self.ask(EVERYTHING, graph).to_graph()) == set(graph_of(converted(sources).triples))

    def staging_graphs(self):
        return rows(
            self.ask(
                'SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } FILTER CONTAINS(STR(?g), ":staging:") } ORDER BY ?g'
            )
        )


@pytest.fixture(scope="module", params=["oxigraph", "virtuoso"])
def server(request, tmp_path_factory):
    with getattr(servers, request.param)(tmp_path_factory.mktemp(request.param)) as url:
        yield Running(request.param, url)


@pytest.fixture
def graph():
    return f"http://graphs.test/{secrets.token_hex(4)}"


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr("marc2rdf.remote.http._WAITS_SECONDS", (0, 0))


def test_a_replacement(server, graph):
    staging = server.staging_graphs()
    first = server.publish(BEFORE, graph)
    second = server.publish(AFTER, graph)
    assert server.holds(graph, AFTER)
    assert (second.triples_before, second.triples_after) == (first.triples_after, second.summary.triples)
    assert second.warnings == ["The base is still http://example.org/; give your own with --base."]
    assert server.staging_graphs() == staging


def test_an_update_replaces_and_deletes(server, graph):
    server.publish(BEFORE, graph)
    summary = server.publish(CHANGES, graph, update=True).summary
    assert server.holds(graph, AFTER)
    assert (summary.replaced, summary.removed) == (3, 4)


def test_an_update_of_only_deletions(server, graph):
    server.publish(documents(2), graph)
    server.publish(b"LDR 00000dam a2200000 a 4500\n001 d2", graph, update=True)
    assert server.holds(graph, documents(1))


def test_a_dry_run_changes_nothing(server, graph):
    before = server.publish(BEFORE, graph).triples_after
    planned = server.publish(CHANGES, graph, update=True, dry_run=True)
    assert (planned.triples_before, planned.triples_after, planned.summary.removed) == (before, None, 4)
    assert server.holds(graph, BEFORE)


@pytest.mark.parametrize("update", [False, True])
def test_a_connection_cut_midway_leaves_the_old_graph(server, graph, update):
    def cut_uploads(request):
        is_upload = request.headers.get("content-type") == "text/turtle"
        return (servers.forward_half if is_upload else servers.forward)(request, server.url)

    server.publish(BEFORE, graph)
    with (
        servers.serving(cut_uploads) as proxy,
        pytest.raises(ServerError, match=r"the connection broke.*unchanged"),
    ):
        server.publish(CHANGES, graph, through=proxy, update=update)
    assert server.holds(graph, BEFORE)


def test_a_refused_body_gives_the_servers_words(server, graph):
    def spoil_uploads(request):
        is_upload = request.headers.get("content-type") == "text/turtle"
        return servers.forward(request._replace(body=request.body + b"oops ." * is_upload), server.url)

    server.publish(BEFORE, graph)
    with (
        servers.serving(spoil_uploads) as proxy,
        pytest.raises(ServerError, match=r"answered [45]00 .*(oops|line \d+: syntax error).* is unchanged"),
    ):
        server.publish(AFTER, graph, through=proxy)
    assert server.holds(graph, BEFORE)


def test_every_answer_lost_once_does_no_harm(server, graph):
    seen = set()

    def lose_first_answers(request):
        response = servers.forward(request, server.url)
        if response[0] == 401 or (request.path, request.body) in seen:
            return response
        seen.add((request.path, request.body))
        return None

    with servers.serving(lose_first_answers) as proxy:
        server.publish(BEFORE, graph, through=proxy)
        server.publish(CHANGES, graph, through=proxy, update=True)
    assert server.holds(graph, AFTER)


def test_a_wrong_url(server, graph):
    with pytest.raises(ServerError, match=r"404.*check the URL.*is unchanged"):
        server.publish(AFTER, graph, through=f"{server.url}/nowhere")


def test_the_named_questions_give_the_rows_of_the_embedded_store(server, graph):
    server.publish(EXAMPLES, graph)
    for name, parameters, expected in ANSWERS:
        assert as_text(rows(server.ask(name, graph, parameters=parameters))) == expected, name


def test_the_description_and_the_ontology_have_graphs_of_their_own(server, graph):
    published = server.publish(
        EXAMPLES, graph, dataset=marc2rdf.Dataset(title="Examples"), with_ontology=True
    )
    ontology, description = published.other_graphs
    count = "SELECT ?n { ?d a <http://rdfs.org/ns/void#Dataset> ; <http://rdfs.org/ns/void#triples> ?n }"
    assert rows(server.ask(count, description)) == [[published.triples_after]]
    assert server.ask("ASK { <https://w3id.org/marc2rdf/ns#marc> ?p ?o }", ontology).boolean
    assert server.holds(graph, EXAMPLES)


def test_virtuoso_with_a_wrong_password_a_row_limit_and_a_small_transaction_log(tmp_path, graph, monkeypatch):
    monkeypatch.setattr("marc2rdf.remote.graph._PIECE_BYTES", 50_000)
    with servers.virtuoso(tmp_path, "TransactionAfterImageLimit=100000") as url:
        server = Running("virtuoso", url)
        with pytest.raises(ServerError, match=r"401.*did not accept the credentials.*is unchanged") as raised:
            server.publish(AFTER, graph, credentials=Credentials(user="dba", password="not-this"))
        assert "not-this" not in str(raised.value)

        server.publish(documents(60), graph)
        with pytest.raises(ServerError, match="seems to be cut short at 1,000 rows"):
            server.ask("SELECT * { ?s ?p ?o }", graph)
        assert len(server.ask(f"SELECT * {{ ?s ?p ?o }} LIMIT {servers.VIRTUOSO_ROW_LIMIT}", graph)) == 1000

        server.publish(BEFORE, graph)
        for update in (False, True):
            with pytest.raises(ServerError, match=r"SR325.*is unchanged"):
                server.publish([*CHANGES, *documents(500)], graph, update=update)
            assert server.holds(graph, BEFORE)
