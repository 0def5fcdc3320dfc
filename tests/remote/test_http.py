"""Proxies and private certificate authorities."""

import json
import socket
import socketserver
import ssl
import threading

import pytest
import trustme

import marc2rdf
from marc2rdf import OptionError, ServerError
from tests.support import servers

TRUE_AS_JSON = json.dumps({"head": {}, "boolean": True}).encode()
ANSWER_TRUE = (200, {"Content-Type": "application/json"}, TRUE_AS_JSON)


@pytest.fixture(autouse=True)
def no_ambient_proxy(monkeypatch):
    for name in ("HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.lower(), raising=False)


def ask(url):
    return marc2rdf.query("ASK {}", endpoint=url).boolean


@pytest.fixture(scope="module")
def authority():
    return trustme.CA()


@pytest.fixture(scope="module")
def https_url(authority):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    with servers.serving(lambda _: ANSWER_TRUE, context) as url:
        yield url


@pytest.fixture
def unreachable_url():
    with servers.closed_port() as port:
        yield f"http://127.0.0.1:{port}/query"


def test_an_unknown_authority_is_refused_with_advice(https_url):
    with pytest.raises(ServerError, match=r"CERTIFICATE.*SSL_CERT_FILE names"):
        ask(https_url)


def test_a_missing_certificate_file_is_named(https_url, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    with pytest.raises(OptionError, match=r"SSL_CERT_FILE.*No such file"):
        ask(https_url)


def test_a_private_authority_is_trusted_when_it_is_named(https_url, authority, tmp_path, monkeypatch):
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    assert ask(https_url)


def test_requests_go_through_an_http_proxy(unreachable_url, monkeypatch):
    with servers.serving(lambda request: ANSWER_TRUE if request.path == unreachable_url else None) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy)
        assert ask(unreachable_url)


class SocksProxy(socketserver.BaseRequestHandler):
    """Agrees to connect, and then answers in the server's place."""

    def handle(self):
        connection = self.request
        connection.recv(3, socket.MSG_WAITALL)  # The greeting.
        connection.sendall(b"\5\0")  # Version 5, no authentication.
        connection.recv(10, socket.MSG_WAITALL)  # The address to connect to.
        connection.sendall(b"\5\0\0\1" + bytes(6))  # Connected.
        connection.recv(10_000)
        connection.sendall(b"HTTP/1.0 200 OK\r\nContent-Type: application/json\r\n\r\n" + TRUE_AS_JSON)
        connection.shutdown(socket.SHUT_WR)
        while connection.recv(10_000):  # Closing with unread data would reset the connection.
            pass


def test_requests_go_through_a_socks_proxy(unreachable_url, monkeypatch):
    with socketserver.TCPServer(("127.0.0.1", 0), SocksProxy) as proxy:
        threading.Thread(target=proxy.handle_request, daemon=True).start()
        monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{proxy.server_address[1]}")
        assert ask(unreachable_url)


def test_a_proxy_that_is_down_is_mentioned(unreachable_url, monkeypatch):
    with servers.closed_port() as port:
        monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{port}")
        with pytest.raises(ServerError, match="cannot be reached, or the proxy"):
            ask(unreachable_url)


def test_an_unusable_proxy_is_refused_without_showing_its_password(unreachable_url, monkeypatch):
    with servers.closed_port() as port:
        monkeypatch.setenv("ALL_PROXY", f"socks4://ann:sesame@127.0.0.1:{port}")
        with pytest.raises(OptionError, match=r"^[^@]*starts with http://, https:// or socks5://$"):
            ask(unreachable_url)
