"""GraphDB, authentication and faults, against a stand-in that takes only what their documentation allows."""

import base64
import json
from contextlib import contextmanager
from functools import partial
from itertools import cycle
from urllib.parse import parse_qs, urlsplit

import pytest
from pyoxigraph import NamedNode, QueryResultsFormat, RdfFormat, Store

import marc2rdf
from marc2rdf import Credentials, OptionError, Server, ServerError
from tests.support import servers
from tests.support.records import documents
from tests.support.running import converted, run
from tests.updates.updating import AFTER, BEFORE, CHANGES

GRAPH = "http://graphs.test/g"
ONE_RECORD = b"001 1\n086 0#$aA 1.1:\n"
# Under the dataset's or the repository's URL: Graph Store, update, query.
LAYOUTS = {
    "fuseki": ("/ds/data", "/ds/update", "/ds/query"),
    "graphdb": ("/ds/rdf-graphs/service", "/ds/statements", "/ds"),
}


class StandIn:
    """A triple store at the URLs of one kind of server. If `authorization` is set, it requires that header."""

    def __init__(self, kind="fuseki", authorization=None):
        self.kind = kind
        self.authorization = authorization
        self.store = Store()

    def __call__(self, request):
        sent_authorization = request.headers.get("authorization")
        if self.authorization and sent_authorization != self.authorization:
            return 401, {"WWW-Authenticate": 'Basic realm="x"'}, f"Not {sent_authorization}".encode()

        path = urlsplit(request.path).path
        graph_store_path, update_path, query_path = LAYOUTS[self.kind]
        if path == graph_store_path and request.is_upload:
            return self._upload(request)
        if (
            request.method == "POST"
            and request.headers["content-type"] == "application/x-www-form-urlencoded"
        ):
            form = parse_qs(request.body.decode())
            if path == update_path and set(form) == {"update"}:
                self.store.update(form["update"][0])
                return 204, {}, b""
            if path == query_path and set(form) - {"default-graph-uri"} == {"query"}:
                return self._query(form)
        return 400, {}, b"Not in the documentation"

    def _upload(self, request):
        graph = NamedNode(request.arguments["graph"])
        if request.method == "PUT":
            self.store.clear_graph(graph)
        self.store.load(request.body, RdfFormat.TURTLE, to_graph=graph)
        return 204, {}, b""

    def _query(self, form):
        graphs = [NamedNode(iri) for iri in form.get("default-graph-uri", [])]
        result = self.store.query(form["query"][0], default_graph=graphs or None)
        body = result.serialize(format=QueryResultsFormat.JSON)
        return 200, {"Content-Type": "application/sparql-results+json"}, body

    def holds_only(self, sources):
        expected = Store()
        expected.load(converted(sources).triples, RdfFormat.N_TRIPLES, to_graph=NamedNode(GRAPH))
        settings = NamedNode(f"{GRAPH}-settings")
        held = {quad for quad in self.store if quad.graph_name != settings}
        return held == set(expected)


@contextmanager
def publisher(respond, kind="fuseki"):
    """Serve `respond`, and yield a function that publishes to it."""
    with servers.serving(respond) as url:
        yield partial(marc2rdf.publish, server=Server.at(f"{url}/ds/", kind), graph=GRAPH)


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr("marc2rdf.remote.uploads.PIECE_BYTES", 2000)


@pytest.mark.parametrize("kind", LAYOUTS)
def test_a_graph_is_replaced_and_then_updated(kind):
    store = StandIn(kind)
    with publisher(store, kind) as publish:
        publish(AFTER)
        publish(BEFORE)
        assert store.holds_only(BEFORE)
        publish(CHANGES, update=True)
    assert store.holds_only(AFTER)


def test_a_description_that_is_left_behind_gets_a_warning():
    with publisher(StandIn()) as publish:
        assert len(publish(BEFORE, dataset=marc2rdf.Dataset()).warnings) == 1
        assert publish(CHANGES, update=True).warnings[-1].startswith(f"<{GRAPH}-description> keeps its old")


def test_a_blank_node_is_not_split_between_requests():
    stand_in = StandIn()
    # 200 triples of one blank node, mixed with 100 of a named subject that each come twice.
    rdf = "".join(
        f"_:one <urn:p> <urn:{n}> .\n<urn:s> <urn:p> <urn:{n // 2}> .\n" for n in range(200)
    ).encode()
    with publisher(stand_in) as publish:
        assert publish(rdf).triples_sent == 300
    assert len({quad.subject for quad in stand_in.store if quad.graph_name == NamedNode(GRAPH)}) == 2


@pytest.fixture
def ann_in_netrc(tmp_path):
    (tmp_path / "netrc").write_text("machine 127.0.0.1 login ann password sesame")


@pytest.mark.usefixtures("ann_in_netrc")
def test_a_password_is_taken_from_netrc():
    stand_in = StandIn(authorization=f"Basic {base64.b64encode(b'ann:sesame').decode()}")
    with publisher(stand_in) as publish:
        publish(BEFORE)
    assert stand_in.holds_only(BEFORE)


@pytest.mark.usefixtures("ann_in_netrc")
def test_a_password_that_the_server_quotes_back_is_hidden():
    with (
        publisher(StandIn(authorization="Bearer t0ken")) as publish,
        pytest.raises(ServerError, match=r"did not accept the credentials.*Not Basic \*\*\*"),
    ):
        publish(AFTER)


@pytest.mark.usefixtures("ann_in_netrc")
def test_a_token_in_the_environment_wins_over_netrc(monkeypatch):
    monkeypatch.setenv("MARC2RDF_TOKEN", "t0ken")
    stand_in = StandIn(authorization="Bearer t0ken")
    with publisher(stand_in) as publish:
        publish(AFTER)
    assert stand_in.holds_only(AFTER)


def test_a_password_in_a_url_is_refused_and_not_shown():
    with pytest.raises(OptionError, match="must not hold a user or a password") as raised:
        Server.at("http://ann:sesame@127.0.0.1", "fuseki")
    assert "sesame" not in str(raised.value)


def test_credentials_do_not_show_their_secrets():
    assert "sesame" not in repr(Credentials(user="ann", password="sesame", token="sesame"))


def test_a_temporary_failure_is_retried():
    stand_in = StandIn()
    is_busy = cycle([True, True, False])

    def respond(request):
        return (503, {}, b"Busy") if next(is_busy) else stand_in(request)

    with publisher(respond) as publish:
        publish(AFTER)
    assert stand_in.holds_only(AFTER)


def test_triples_dropped_in_silence_are_noticed_before_the_graph_is_touched():
    stand_in = StandIn()

    def drop_first_triple(request):
        if request.method == "PUT":
            request = request._replace(body=request.body.partition(b"\n")[2])
        return stand_in(request)

    with publisher(stand_in) as publish:
        publish(BEFORE)
    with (
        publisher(drop_first_triple) as publish,
        pytest.raises(ServerError, match=r"kept only \d+ of the \d+ triples.*is unchanged"),
    ):
        publish(AFTER)
    assert stand_in.holds_only(BEFORE)


def test_a_commit_without_an_answer_is_reported_as_such():
    stand_in = StandIn()

    def hang_up_on_commit(request):
        is_commit = b"%3B" in request.body  # Only the commit has several operations, joined by ";".
        return None if is_commit else stand_in(request)

    with (
        publisher(hang_up_on_commit) as publish,
        pytest.raises(ServerError, match=r"either unchanged or completely changed.*staging graph <urn:"),
    ):
        publish(AFTER)


def test_a_staging_graph_of_an_unknown_run_is_named_and_left():
    stand_in = StandIn()
    stand_in.store.update("INSERT DATA { GRAPH <urn:marc2rdf:staging:1f> { <urn:s> <urn:p> <urn:o> } }")
    with publisher(stand_in) as publish:
        assert "DROP GRAPH <urn:marc2rdf:staging:1f>" in publish(AFTER).warnings[-1]
    assert any(stand_in.store.quads_for_pattern(NamedNode("urn:s"), None, None))


def test_a_run_leaves_the_staging_graphs_of_another_that_is_under_way():
    stand_in = StandIn()
    warnings_of_second_run = []

    def publish_meanwhile(request):
        response = stand_in(request)
        if request.is_upload and not warnings_of_second_run:
            with publisher(stand_in) as publish:
                warnings_of_second_run.extend(publish(BEFORE).warnings)
        return response

    with publisher(publish_meanwhile) as publish:
        publish(AFTER)
    assert stand_in.holds_only(AFTER)
    assert not any("staging" in warning for warning in warnings_of_second_run)


def test_a_replacement_by_less_than_half_is_warned_of_even_in_a_quiet_run():
    with servers.serving(StandIn()) as url:
        server = Server.at(f"{url}/ds", "fuseki")
        marc2rdf.publish(documents(20), server, GRAPH)
        assert not any(
            "half" in warning for warning in marc2rdf.publish(documents(12), server, GRAPH).warnings
        )
        result = run(
            "publish",
            "-",
            "-q",
            "--server",
            "fuseki",
            "--to",
            f"{url}/ds",
            "--graph",
            GRAPH,
            input=ONE_RECORD,
        )
    assert "less than half" in result.message
    assert "--update" in result.message


def test_the_settings_do_not_change_when_the_data_does_not():
    stand_in = StandIn()

    def refuse_commit(request):
        return (500, {}, b"Disk full") if b"%3B" in request.body else stand_in(request)

    with publisher(stand_in) as publish:
        publish(BEFORE)
        with publisher(refuse_commit) as failing_publish, pytest.raises(ServerError, match="is unchanged"):
            failing_publish(CHANGES, update=True, options=marc2rdf.Options(all_dewey=True))
        assert "--all-dewey" not in publish(CHANGES, update=True).summary.settings


def test_a_query_that_timed_out_at_qlever_is_sent_once():
    requests = []

    def time_out(request):
        requests.append(request)
        return (
            429,
            {"Content-Type": "application/json"},
            b'{"exception": "Operation timed out. Last operation: Sort"}',
        )

    with (
        servers.serving(time_out) as url,
        pytest.raises(ServerError, match="took longer than the server allows"),
    ):
        marc2rdf.query("summary", endpoint=url)
    assert len(requests) == 1


def test_qlevers_whole_numbers_are_numbers():
    count = {"type": "literal", "datatype": "http://www.w3.org/2001/XMLSchema#int", "value": "7"}
    body = json.dumps({"head": {"vars": ["n"]}, "results": {"bindings": [{"n": count}]}}).encode()
    with servers.serving(lambda _: (200, {"Content-Type": "application/sparql-results+json"}, body)) as url:
        assert marc2rdf.query("SELECT ?n { ?s ?p ?n }", endpoint=url)[0] == {"n": 7}


def test_a_graph_is_not_replaced_by_nothing():
    with (
        publisher(StandIn()) as publish,
        pytest.raises(marc2rdf.InputError, match="1 record gave no triples"),
    ):
        publish(b"001 1\n245 10$aPlain")


@pytest.mark.parametrize(
    ("response", "message"),
    [
        (
            (200, {"Content-Type": "text/html"}, b"<h1>Welcome</h1>"),
            "is not a SPARQL endpoint; it sent text/html: Welcome",
        ),
        (
            (
                200,
                {"Content-Type": "application/json"},
                b'{"head": {"vars": ["a"]}, "results": {"bindings": [',
            ),
            "cut short",
        ),
        ((500, {}, b"Out of cheese"), "answered 500 Internal Server Error: Out of cheese"),
    ],
    ids=["a web page", "half an answer", "an error"],
)
def test_a_failing_endpoint_is_described(response, message):
    with servers.serving(lambda _: response) as url, pytest.raises(ServerError, match=message):
        marc2rdf.query("summary", endpoint=url)


def test_a_server_that_is_not_there_is_called_unreachable():
    with servers.closed_port() as port, pytest.raises(ServerError, match="cannot be reached"):
        marc2rdf.query("summary", endpoint=f"http://127.0.0.1:{port}")
