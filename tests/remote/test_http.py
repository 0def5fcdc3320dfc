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

TRUE = (200, {"Content-Type": "application/json"}, json.dumps({"head": {}, "boolean": True}).encode())


@pytest.fixture(autouse=True)
def no_ambient_proxy(monkeypatch):
    for name in ("HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.lower(), raising=False)
    monkeypatch.setattr("marc2rdf.remote.retries.BACKOFF_SECONDS", ())


def ask(url):
    return marc2rdf.query("ASK {}", endpoint=url).boolean


def test_a_private_authority(tmp_path, monkeypatch):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    with servers.serving(lambda _: TRUE, context) as url:
        with pytest.raises(ServerError, match=r"CERTIFICATE.*SSL_CERT_FILE names"):
            ask(url)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        with pytest.raises(OptionError, match=r"SSL_CERT_FILE.*No such file"):
            ask(url)
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        assert ask(url)


def test_an_http_proxy(monkeypatch):
    url = f"http://127.0.0.1:{servers.free_port()}/query"
    with servers.serving(lambda request: TRUE if request.path == url else None) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy)
        assert ask(url)


class Socks(socketserver.BaseRequestHandler):
    """Agrees to connect, and then answers in the server's place."""

    def handle(self):
        self.request.recv(3, socket.MSG_WAITALL)
        self.request.sendall(b"\5\0")
        self.request.recv(10, socket.MSG_WAITALL)
        self.request.sendall(b"\5\0\0\1" + bytes(6))
        self.request.recv(10_000)
        self.request.sendall(b"HTTP/1.0 200 OK\r\nContent-Type: application/json\r\n\r\n" + TRUE[2])
        self.request.shutdown(socket.SHUT_WR)
        while self.request.recv(10_000):
            pass


def test_a_socks_proxy(monkeypatch):
    url = f"http://127.0.0.1:{servers.free_port()}"
    with socketserver.TCPServer(("127.0.0.1", 0), Socks) as proxy:
        threading.Thread(target=proxy.handle_request, daemon=True).start()
        monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{proxy.server_address[1]}")
        assert ask(url)
    with pytest.raises(ServerError, match="cannot be reached, or the proxy"):
        ask(url)
    monkeypatch.setenv("ALL_PROXY", "socks4://ann:sesame@127.0.0.1:1")
    with pytest.raises(OptionError, match=r"^[^@]*starts with http://, https:// or socks5://$"):
        ask(url)
