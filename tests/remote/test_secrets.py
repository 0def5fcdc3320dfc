"""No message shows a URL's query string or a password, whoever puts it there."""

from urllib.parse import quote

import pytest

import marc2rdf
from marc2rdf import OptionError, Server, ServerError
from marc2rdf.wording import redact
from tests.support import servers
from tests.support.records import documents
from tests.support.running import run

QUERY_STRING = "?access-token=SESAME%2F1&set=maps"
HTML = {"Content-Type": "text/html"}
# What a server may do with the address that it was asked for.
ECHOES = {
    "the path": lambda path: (404, {}, f"Cannot POST {path}".encode()),
    "the key alone": lambda path: (403, {}, b"SESAME/1 has expired"),
    "the key where the excerpt ends": lambda path: (403, {}, b"." * 294 + b"SESAME/1"),
    "a redirect": lambda path: (308, {"Location": path}, b""),
    "a sign-in page": lambda path: (200, HTML, f"Sign in, then go to {quote(path, safe='')}".encode()),
    "an OAI-PMH error": lambda path: (
        200,
        {},
        b'<OAI-PMH><error code="badArgument">SESAME/1</error></OAI-PMH>',
    ),
    "an SRU diagnostic": lambda path: (
        200,
        {},
        b"<diagnostics><diagnostic><details>SESAME/1</details></diagnostic></diagnostics>",
    ),
}
COMMANDS = {
    "query": lambda url, folder: marc2rdf.query("summary", endpoint=url),
    "publish": lambda url, folder: marc2rdf.publish(documents(1), Server.at(url, "fuseki"), "urn:g"),
    "OAI-PMH": lambda url, folder: marc2rdf.harvest(url, folder),
    "SRU": lambda url, folder: marc2rdf.harvest(url, folder, query="all"),
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("echo", ECHOES)
def test_a_key_is_not_shown_when_the_server_quotes_it(command, echo, tmp_path):
    with (
        servers.serving(lambda request: ECHOES[echo](request.path)) as url,
        pytest.raises(ServerError) as raised,
    ):
        COMMANDS[command](f"{url}/service{QUERY_STRING}", tmp_path / "replies")
    assert str(raised.value).startswith(f"{url}/service")
    assert "SESAM" not in str(raised.value)


@pytest.mark.parametrize("path", ["/oai/SESAME%2F1", "/oai/records/SESAME%2F1/"])
@pytest.mark.parametrize("echo", ECHOES)
def test_folios_key_in_the_path_is_not_shown(path, echo, tmp_path):
    with (
        servers.serving(lambda request: ECHOES[echo](request.path)) as url,
        pytest.raises(ServerError) as raised,
    ):
        marc2rdf.harvest(url + path, tmp_path)
    assert str(raised.value).startswith(f"{url}/oai/")
    assert "SESAM" not in str(raised.value)


def test_an_ordinary_value_stays_in_the_servers_explanation():
    with (
        servers.serving(lambda _: (400, {}, b"There is no set maps")) as url,
        pytest.raises(ServerError, match="There is no set maps"),
    ):
        marc2rdf.query("summary", endpoint=url + QUERY_STRING)


def test_a_key_in_the_servers_url_goes_to_each_of_its_services():
    server = Server.at("http://127.0.0.1/ds/?key=1", "fuseki")
    assert server.update_url == "http://127.0.0.1/ds/update?key=1"
    assert server.graph_store_url == "http://127.0.0.1/ds/data?key=1"


def test_an_ill_formed_url_is_quoted_without_its_key():
    with pytest.raises(OptionError, match=r"^'localhost/query' is not an http"):
        marc2rdf.query("summary", endpoint=f"localhost/query{QUERY_STRING}")


def test_a_url_in_the_place_of_a_file_is_shown_without_its_secrets():
    message = run("convert", f"http://ann:SESAME@127.0.0.1/oai{QUERY_STRING}").message
    assert "***@127.0.0.1/oai?***: " in message
    assert "SESAME" not in message


@pytest.mark.parametrize(
    "text",
    ["'https://library.example/record?id={id}'", "Is it https://library.example/?", "ann@library.example"],
)
def test_a_text_without_secrets_is_left_alone(text):
    assert redact(text) == text
