"""Publishing to, and asking, real Oxigraph, Virtuoso and Jena servers."""

import os
import re
import secrets
import signal
import subprocess
import threading
import time
from typing import NamedTuple
from urllib.parse import unquote_plus

import pytest

import marc2rdf
from marc2rdf import Credentials, Server, ServerError
from marc2rdf.remote import uploads
from tests.release import version_1_1
from tests.release.format_1 import FORMAT_1, OLD_QUESTIONS, nights_after_format_1
from tests.sparql.answers import ANSWERS, MORE, MORE_ANSWERS, as_text
from tests.support import servers
from tests.support.joins import JOINED_SOURCES, ROWS_BY_JOIN
from tests.support.needs import EXAMPLES
from tests.support.records import CLASS, DELETED, documents, record
from tests.support.running import COMMAND, converted, graph_of, rows
from tests.updates import test_descriptions
from tests.updates.nights import Catalogue
from tests.updates.updating import AFTER, BEFORE, CHANGES, EVERYTHING

ADMINISTRATOR = Credentials(user="dba", password="dba")
QUERY_PATHS = {"oxigraph": "/query", "fuseki": "/query", "virtuoso": "/sparql"}
STAGING_GRAPHS = (
    'SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } FILTER CONTAINS(STR(?g), ":staging:") } ORDER BY ?g'
)


class RunningStore(NamedTuple):
    """A real triple store. The tests share it, and each has a graph of its own."""

    kind: str
    url: str

    def publish(self, sources, graph, through=None, credentials=ADMINISTRATOR, **arguments):
        """Publish to the store, directly or `through` the URL of a proxy."""
        server = Server.at(through or self.url, self.kind)
        return marc2rdf.publish(sources, server, graph, credentials=credentials, **arguments)

    def ask(self, question, graph=None, **arguments):
        return marc2rdf.query(question, endpoint=self.url + QUERY_PATHS[self.kind], graph=graph, **arguments)

    def holds(self, graph, sources):
        """Tell whether a graph equals a fresh conversion of `sources`."""
        return set(self.ask(EVERYTHING, graph).to_graph()) == set(graph_of(converted(sources).triples))

    def staging_graphs(self):
        return rows(self.ask(STAGING_GRAPHS))

    def altering_uploads(self, alter):
        """Return a proxy that passes the body of each upload through the function `alter`."""

        def respond(request):
            if request.is_upload:
                request = request._replace(body=alter(request.body))
            return servers.forward(request, self.url)

        return servers.serving(respond)


@pytest.fixture(scope="module", params=["oxigraph", "virtuoso", "fuseki"])
def server(request, tmp_path_factory):
    with getattr(servers, request.param)(tmp_path_factory.mktemp(request.param)) as url:
        yield RunningStore(request.param, url)


@pytest.fixture
def graph():
    return f"http://graphs.test/{secrets.token_hex(4)}"


def test_a_replacement_leaves_only_the_new_triples(server, graph):
    staging = server.staging_graphs()
    first = server.publish(BEFORE, graph)
    second = server.publish(AFTER, graph)
    assert server.holds(graph, AFTER)
    assert second.triples_before == first.triples_after
    assert second.triples_after == second.summary.triples
    assert second.warnings[0] == "The base is still http://example.org/; give your own with --base."
    assert server.staging_graphs() == staging


def test_an_update_replaces_and_deletes(server, graph):
    server.publish(BEFORE, graph)
    summary = server.publish(CHANGES, graph, update=True).summary
    assert server.holds(graph, AFTER)
    assert summary.replaced == 3
    assert summary.removed == 4


def test_an_update_replaces_a_bibframe_description_with_its_blank_nodes(server, graph):
    server.publish(test_descriptions.OLD, graph)
    server.publish(test_descriptions.MARC, graph, update=True)
    published = server.publish(test_descriptions.CHANGED, graph, update=True)
    fresh = server.publish([test_descriptions.CURRENT, test_descriptions.MARC], graph, dry_run=True)
    assert published.triples_after == fresh.triples_sent


def test_an_update_may_hold_only_deletions(server, graph):
    server.publish(documents(2), graph)
    server.publish(b"LDR 00000dam a2200000 a 4500\n001 d2", graph, update=True)
    assert server.holds(graph, documents(1))


def test_a_dry_run_changes_nothing(server, graph):
    before = server.publish(BEFORE, graph).triples_after
    planned = server.publish(CHANGES, graph, update=True, dry_run=True)
    assert planned.triples_before == before
    assert planned.triples_after is None
    assert planned.summary.removed == 4
    assert server.holds(graph, BEFORE)


@pytest.mark.parametrize("update", [False, True], ids=["replacement", "update"])
def test_a_connection_cut_midway_leaves_the_old_graph(server, graph, update):
    def cut_uploads(request):
        if request.is_upload:
            return servers.forward_half(request, server.url)
        return servers.forward(request, server.url)

    server.publish(BEFORE, graph)
    with (
        servers.serving(cut_uploads) as proxy,
        pytest.raises(ServerError, match=r"the connection broke.*unchanged"),
    ):
        server.publish(CHANGES, graph, through=proxy, update=update)
    assert server.holds(graph, BEFORE)


def test_a_refused_body_gives_the_servers_words(server, graph):
    server.publish(BEFORE, graph)
    with (
        server.altering_uploads(lambda body: body + b"oops .") as proxy,
        pytest.raises(ServerError, match=r"answered [45]00 .*(oops|line \d+: syntax error).* is unchanged"),
    ):
        server.publish(AFTER, graph, through=proxy)
    assert server.holds(graph, BEFORE)


def test_every_answer_lost_once_does_no_harm(server, graph):
    seen = set()

    def lose_first_answers(request):
        response = servers.forward(request, server.url)
        is_challenge = response[0] == 401
        if is_challenge or (request.path, request.body) in seen:
            return response
        seen.add((request.path, request.body))
        return None

    with servers.serving(lose_first_answers) as proxy:
        server.publish(BEFORE, graph, through=proxy)
        server.publish(CHANGES, graph, through=proxy, update=True)
    assert server.holds(graph, AFTER)


def test_a_wrong_url_is_reported_with_advice(server, graph):
    with pytest.raises(ServerError, match=r"404.*check the URL.*is unchanged"):
        server.publish(AFTER, graph, through=f"{server.url}/nowhere")


@pytest.mark.parametrize(
    ("sources", "answers"), [(EXAMPLES, ANSWERS), (MORE, MORE_ANSWERS)], ids=["examples", "more"]
)
def test_the_named_questions_give_the_rows_of_the_embedded_store(server, graph, sources, answers):
    server.publish(sources, graph, options=marc2rdf.Options(all_dewey=sources is MORE))
    for name, parameters, expected in answers:
        assert as_text(rows(server.ask(name, graph, parameters=parameters))) == expected, name


def test_the_manuals_joins_give_their_rows(server, graph):
    server.publish(JOINED_SOURCES, graph)
    for query_file, expected in ROWS_BY_JOIN.items():
        assert rows(server.ask(query_file, graph)) == expected, query_file.name


def test_a_graph_equals_a_fresh_conversion_after_random_nights(server, graph):
    catalogue = Catalogue(seed=list(QUERY_PATHS).index(server.kind))  # Other nights for each server.
    for _ in range(4):
        server.publish(catalogue.night(), graph, update=True)
        assert server.holds(graph, catalogue.current())


def test_a_graph_of_format_1_takes_random_updates(server, graph, tmp_path):
    server.publish(FORMAT_1 / "graph.ttl", graph)
    nights = list(nights_after_format_1(1))
    for night, _ in nights:
        server.publish(night, graph, update=True)
    _, final_records = nights[-1]
    marc2rdf.load(final_records, tmp_path)
    for name in OLD_QUESTIONS:
        remote_rows = rows(server.ask(name, graph))
        embedded_rows = rows(marc2rdf.query(name, store=tmp_path))
        assert as_text(remote_rows) == as_text(embedded_rows), name


def test_numbers_that_version_1_1_filed_are_found_and_ordered_among_new_ones(server, graph, tmp_path):
    server.publish(version_1_1.GRAPH, graph)
    server.publish(version_1_1.LATER_RECORDS, graph, update=True)
    marc2rdf.load([version_1_1.RECORDS, *version_1_1.LATER_RECORDS], tmp_path)
    for name, parameters in [
        ("documents", {}),
        ("documents", {"agency": "X"}),
        ("documents", {"office": "CDC"}),
        ("documents-by-agency", {}),
        ("documents-by-office", {}),
        ("shared-numbers", {}),
    ]:
        expected = rows(marc2rdf.query(name, store=tmp_path, parameters=parameters))
        assert rows(server.ask(name, graph, parameters=parameters)) == expected, (name, parameters)


def test_an_update_may_concern_more_rows_than_a_server_sends_at_once(server, graph):
    count = servers.VIRTUOSO_ROW_LIMIT + 10 if server.kind == "virtuoso" else 10  # The others have no limit.
    top_classes = [record(f"001 k{n}", "084 0#$alcc", f"153 ##$aQ{n}", leader=CLASS) for n in range(count)]
    server.publish([*documents(90), *top_classes], graph)
    changed = [record(f"001 d{n}", "086 0#$aZ 1:") for n in range(1, 91)]
    published = server.publish([*changed, *top_classes[:2]], graph, update=True)
    assert published.triples_after == converted([*changed, *top_classes]).summary.triples


def test_literals_of_equal_value_and_blank_nodes_are_no_failure(server, graph):
    rdf = b"""@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
        <urn:s> <urn:p> 1, 01, +1, "2"^^xsd:int, 1.50, 1.23456789e3, "a\\tb"@en-GB, [ <urn:p> 3, 03 ], [] ;
            <urn:q> true, "1"^^xsd:boolean, "2020-01-01T10:00:00.000+00:00"^^xsd:dateTime, "x"^^<urn:t> ."""
    assert server.publish(rdf, graph).triples_sent == 11


def test_an_update_of_a_graph_that_is_not_there_says_so(server, graph):
    assert f"<{graph}> was empty or not there" in server.publish(AFTER, graph, update=True).warnings[0]
    assert "was empty" not in server.publish(AFTER, graph, update=True).warnings[0]


SIGN_IN = (200, {"Content-Type": "text/html"}, b"<h1>Sign in</h1>")
RETITLED = [record("001 d1", "086 0#$aA 1.1:", "245 10$aOther")]


@pytest.mark.parametrize(
    ("sources", "update"),
    [(RETITLED, False), (RETITLED, True), (record("001 d1", leader=DELETED), True)],
    ids=["the same count", "an update", "a removal"],
)
def test_a_commit_that_is_accepted_but_not_done_is_noticed(server, graph, sources, update):
    def swallow_commit(request):
        sent = unquote_plus(request.path + request.body.decode())
        changes_graph = re.search(rf"graph={graph}|TO <{graph}>|(INSERT|DELETE) {{ GRAPH <{graph}>", sent)
        return SIGN_IN if changes_graph else servers.forward(request, server.url)

    server.publish(documents(1), graph)
    with (
        servers.serving(swallow_commit) as proxy,
        pytest.raises(ServerError, match=r"not what was sent.*left over"),
    ):
        server.publish(sources, graph, through=proxy, update=update)


def test_a_sign_in_page_at_the_update_url_is_noticed_first(server, graph):
    def sign_in(request):
        return SIGN_IN if request.is_update else servers.forward(request, server.url)

    with servers.serving(sign_in) as proxy, pytest.raises(ServerError, match=r"sign-in page.*is unchanged"):
        server.publish(AFTER, graph, through=proxy)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda body: body.replace(b"Title 1", b"Title ?"), "1 triples are missing and 1 are left over"),
        (lambda body: body + b"<urn:s> <urn:p> <urn:o> .", "where it should have"),
    ],
    ids=["altered", "added"],
)
def test_data_that_changes_on_its_way_is_noticed(server, graph, spoil, message):
    with server.altering_uploads(spoil) as proxy, pytest.raises(ServerError, match=message):
        server.publish(documents(1), graph, through=proxy)


def is_commit(request):
    """Recognise the update that changes one of the tests' graphs, whose IRIs start with http."""
    return request.is_update and re.search(
        r"DELETE|ADD|INSERT \{ GRAPH <http", unquote_plus(request.body.decode())
    )


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("is_the_moment", "state", "contents"),
    [(lambda request: request.is_upload, "is unchanged", []), (is_commit, "has been changed", EXAMPLES)],
    ids=["during the upload", "during the commit"],
)
def test_an_interruption_leaves_no_staging_graph(server, graph, is_the_moment, state, contents):
    terminated = threading.Event()

    def terminate_once(request):
        if is_the_moment(request) and not terminated.is_set():
            terminated.set()
            process.terminate()
            time.sleep(0.3)  # The signal must be handled while this request is still under way.
        return servers.forward(request, server.url)

    staging_before = server.staging_graphs()
    with servers.serving(terminate_once) as proxy:
        command = ["publish", EXAMPLES, "--update", "--server", server.kind, "--to", proxy, "--graph", graph]
        environment = os.environ | {"MARC2RDF_PASSWORD": "dba"}
        process = subprocess.Popen(
            [*COMMAND, *command, "--user", "dba"], stderr=subprocess.PIPE, env=environment
        )
        _, message = process.communicate(timeout=60)
    assert process.returncode == 128 + signal.SIGTERM
    assert server.staging_graphs() == staging_before
    assert state in message.decode()
    assert server.holds(graph, contents)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_the_next_run_drops_the_staging_graph_of_a_run_that_was_killed(server, graph):
    def kill_after_upload(request):
        response = servers.forward(request, server.url)
        if request.is_upload:
            process.kill()
        return response

    staging_before = server.staging_graphs()
    with servers.serving(kill_after_upload) as proxy:
        command = [
            "publish",
            EXAMPLES,
            "--server",
            server.kind,
            "--to",
            proxy,
            "--graph",
            graph,
            "--user",
            "dba",
        ]
        process = subprocess.Popen([*COMMAND, *command], env=os.environ | {"MARC2RDF_PASSWORD": "dba"})
        process.wait(60)
    assert len(server.staging_graphs()) > len(staging_before)
    server.publish(documents(1), graph)
    assert server.staging_graphs() == staging_before


def test_a_catalogue_is_published_and_updated_through_a_proxy_that_limits_requests(
    server, graph, tmp_path, monkeypatch
):
    # nginx's default is a megabyte. Both limits are scaled down here, so that the test is quick.
    assert uploads.PIECE_BYTES <= 1024 * 1024
    monkeypatch.setattr(uploads, "PIECE_BYTES", uploads.PIECE_BYTES // 16)
    changed = [record(f"001 d{n}", "086 0#$aZ 1:") for n in range(1, 51)]
    with servers.nginx(tmp_path, server.url, "client_max_body_size 64k;") as proxy:
        server.publish(documents(50), graph, through=proxy)
        server.publish(changed, graph, through=proxy, update=True)
        monkeypatch.setattr(uploads, "PIECE_BYTES", 10**6)
        with pytest.raises(ServerError, match=r"413.*client_max_body_size.*is unchanged"):
            server.publish(documents(50), graph, through=proxy)
    assert server.publish(changed, graph, dry_run=True).triples_before == converted(changed).summary.triples


@pytest.fixture
def ctrl_c():
    # A process that was started in the background ignores the signal.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)


def test_a_staging_graph_is_named_when_its_upload_is_abandoned(server, graph, monkeypatch, ctrl_c):
    def hold_upload(request):
        if not request.is_upload:
            return servers.forward(request, server.url)
        ctrl_c()
        abandoned.wait(60)
        return 500, {}, b""

    monkeypatch.setattr("marc2rdf.remote.staging.PATIENCE_SECONDS", 0)
    abandoned = threading.Event()
    with servers.serving(hold_upload) as proxy:
        with pytest.raises(KeyboardInterrupt) as interruption:
            server.publish(documents(1), graph, through=proxy, update=True)
        abandoned.set()
    assert re.search("is unchanged. The staging graph <.+> may be left", interruption.value.__notes__[0])


def test_the_description_and_the_ontology_have_graphs_of_their_own(server, graph):
    published = server.publish(
        EXAMPLES, graph, dataset=marc2rdf.Dataset(title="Examples"), with_ontology=True
    )
    ontology, description = published.other_graphs
    count = "SELECT ?n { ?d a <http://rdfs.org/ns/void#Dataset> ; <http://rdfs.org/ns/void#triples> ?n }"
    assert rows(server.ask(count, description)) == [[published.triples_after]]
    assert server.ask("ASK { <https://w3id.org/marc2rdf/ns#marc> ?p ?o }", ontology).boolean
    assert server.holds(graph, EXAMPLES)


# These need a Virtuoso with settings of its own.


@pytest.fixture(scope="module")
def small_virtuoso(tmp_path_factory):
    """A Virtuoso whose transaction log is too small for a large change."""
    with servers.virtuoso(tmp_path_factory.mktemp("small"), "TransactionAfterImageLimit=100000") as url:
        yield RunningStore("virtuoso", url)


@pytest.fixture
def virtuoso(small_virtuoso, monkeypatch):
    monkeypatch.setattr("marc2rdf.remote.uploads.PIECE_BYTES", 50_000)  # Each upload must fit the log.
    return small_virtuoso


def test_a_wrong_password_is_reported_and_not_shown(virtuoso, graph):
    with pytest.raises(ServerError, match=r"401.*did not accept the credentials.*is unchanged") as raised:
        virtuoso.publish(AFTER, graph, credentials=Credentials(user="dba", password="not-this"))
    assert "not-this" not in str(raised.value)


def test_an_answer_that_the_row_limit_cuts_short_is_refused(virtuoso, graph):
    virtuoso.publish(documents(60), graph)
    with pytest.raises(ServerError, match="seems to be cut short at 1,000 rows"):
        virtuoso.ask("SELECT * { ?s ?p ?o }", graph)
    for query in (EVERYTHING, "CONSTRUCT { ?s ?p ?o . ?s <urn:p> ?o } WHERE { ?s ?p ?o } LIMIT 600"):
        with pytest.raises(ServerError, match="seems to be cut short at 1,001 rows"):
            virtuoso.ask(query, graph)


def test_a_query_may_ask_for_as_many_rows_as_the_row_limit(virtuoso, graph):
    limit = servers.VIRTUOSO_ROW_LIMIT
    virtuoso.publish(documents(60), graph)
    assert len(virtuoso.ask(f"CONSTRUCT {{ ?s ?p ?o }} WHERE {{ ?s ?p ?o }} LIMIT {limit}", graph)) == limit
    assert len(virtuoso.ask(f"SELECT * {{ ?s ?p ?o }} LIMIT {limit}", graph)) == limit


@pytest.mark.parametrize("update", [False, True], ids=["replacement", "update"])
def test_a_commit_too_large_for_the_transaction_log_changes_nothing(virtuoso, graph, update):
    virtuoso.publish(BEFORE, graph)
    with pytest.raises(ServerError, match=r"SR325.*is unchanged"):
        virtuoso.publish([*CHANGES, *documents(500)], graph, update=update)
    assert virtuoso.holds(graph, BEFORE)
