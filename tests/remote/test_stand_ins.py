"""GraphDB, authentication and faults, against a stand-in that takes only what their documentation allows."""

import base64
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

import pytest
from pyoxigraph import NamedNode, QueryResultsFormat, RdfFormat, Store

import marc2rdf
from marc2rdf import Credentials, OptionError, Server, ServerError
from tests.support import servers
from tests.support.running import converted
from tests.updates.updating import AFTER, BEFORE, CHANGES

GRAPH = "http://graphs.test/g"
# Under the dataset's or the repository's URL: Graph Store, update, query.
LAYOUTS = {
    "fuseki": ("/ds/data", "/ds/update", "/ds/query"),
    "graphdb": ("/ds/rdf-graphs/service", "/ds/statements", "/ds"),
}


class StandIn:
    def __init__(self, kind="fuseki", authorization=None):
        self.kind, self.authorization, self.store = kind, authorization, Store()

    def __call__(self, request):
        if self.authorization and request.headers.get("authorization") != self.authorization:
            return (
                401,
                {"WWW-Authenticate": 'Basic realm="x"'},
                f"Not {request.headers.get('authorization')}".encode(),
            )
        url, media_type = urlsplit(request.path), request.headers["content-type"]
        graph_store, update, query = LAYOUTS[self.kind]
        if url.path == graph_store and media_type == "text/turtle":
            (graph,) = map(NamedNode, parse_qs(url.query)["graph"])
            if request.method == "PUT":
                self.store.clear_graph(graph)
            self.store.load(request.body, RdfFormat.TURTLE, to_graph=graph)
            return 204, {}, b""
        form = parse_qs(request.body.decode()) if media_type == "application/x-www-form-urlencoded" else {}
        if (request.method, url.path, list(form)) == ("POST", update, ["update"]):
            self.store.update(form["update"][0])
            return 204, {}, b""
        if (request.method, url.path) == ("POST", query) and set(form) - {"default-graph-uri"} == {"query"}:
            graphs = [NamedNode(each) for each in form.get("default-graph-uri", [])]
            result = self.store.query(form["query"][0], **({"default_graph": graphs} if graphs else {}))
            return (
                200,
                {"Content-Type": "application/sparql-results+json"},
                result.serialize(format=QueryResultsFormat.JSON),
            )
        return 400, {}, b"Not in the documentation"

    def holds_only(self, sources):
        expected = Store()
        expected.load(converted(sources).triples, RdfFormat.N_TRIPLES, to_graph=NamedNode(GRAPH))
        return set(self.store) == set(expected)


@contextmanager
def publisher(respond, kind="fuseki"):
    with servers.serving(respond) as url:
        yield lambda sources, **arguments: marc2rdf.publish(
            sources, Server.at(f"{url}/ds/", kind), GRAPH, **arguments
        )


@pytest.fixture(autouse=True)
def small_pieces_and_quick_retries(monkeypatch):
    monkeypatch.setattr("marc2rdf.remote.uploads.PIECE_BYTES", 2000)
    monkeypatch.setattr("marc2rdf.remote.retries.BACKOFF_SECONDS", (0, 0))


@pytest.mark.parametrize("kind", LAYOUTS)
def test_a_replacement_and_an_update(kind):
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
    store = StandIn()
    rdf = "".join(
        f"_:one <urn:p> <urn:{n}> .\n<urn:s> <urn:p> <urn:{n // 2}> .\n" for n in range(200)
    ).encode()
    with publisher(store) as publish:
        assert publish(rdf).triples_sent == 300
    assert len({quad.subject for quad in store.store}) == 2


def test_basic_authentication_from_netrc_and_a_bearer_token(tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("machine 127.0.0.1 login ann password sesame")
    store = StandIn(authorization=f"Basic {base64.b64encode(b'ann:sesame').decode()}")
    with publisher(store) as publish:
        publish(BEFORE)
        store.authorization = "Bearer t0ken"
        with pytest.raises(ServerError, match=r"did not accept the credentials.*Not Basic \*\*\*"):
            publish(AFTER)
        monkeypatch.setenv("MARC2RDF_TOKEN", "t0ken")
        publish(AFTER)
    assert store.holds_only(AFTER)


def test_a_password_is_neither_taken_from_a_url_nor_shown():
    with pytest.raises(OptionError, match="must not hold a user or a password") as raised:
        Server.at("http://ann:sesame@127.0.0.1", "fuseki")
    assert "sesame" not in str(raised.value) + repr(
        Credentials(user="ann", password="sesame", token="sesame")
    )


def test_a_passing_fault_is_retried():
    store, answers = StandIn(), iter([True, True, False] * 100)
    with publisher(lambda request: (503, {}, b"Busy") if next(answers) else store(request)) as publish:
        publish(AFTER)
    assert store.holds_only(AFTER)


def test_triples_dropped_in_silence_are_noticed_before_the_graph_is_touched():
    store = StandIn()
    with publisher(store) as publish:
        publish(BEFORE)
    with (
        publisher(
            lambda r: store(r._replace(body=r.body.partition(b"\n")[2]) if r.method == "PUT" else r)
        ) as publish,
        pytest.raises(ServerError, match=r"kept only \d+ of the \d+ triples.*is unchanged"),
    ):
        publish(AFTER)
    assert store.holds_only(BEFORE)


def test_a_last_step_without_an_answer_is_reported_as_such():
    store = StandIn()
    with (
        publisher(lambda request: None if b"%3B" in request.body else store(request)) as publish,
        pytest.raises(ServerError, match=r"either unchanged or completely changed.*staging graph <urn:"),
    ):
        publish(AFTER)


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
)
def test_an_endpoint_that_fails(response, message):
    with servers.serving(lambda _: response) as url, pytest.raises(ServerError, match=message):
        marc2rdf.query("summary", endpoint=url)


def test_a_server_that_is_not_there():
    with pytest.raises(ServerError, match="cannot be reached"):
        marc2rdf.query("summary", endpoint=f"http://127.0.0.1:{servers.free_port()}")
