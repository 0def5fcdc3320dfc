"""Servers for tests, all on loopback.

`oxigraph`, `virtuoso`, `fuseki`, `nginx` and `zebra` start the real programs. `serving` makes a server of a Python
function, which can stand in for one, or misbehave in front of one by way of `forward`. Each is a context manager
that yields the server's URL.
"""

import gzip
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import httpx

from tests.support.needs import jena, program, require

VIRTUOSO_ROW_LIMIT = 1000
_START_SECONDS = 60
_POLL_SECONDS = 0.05
# These requests are plain http. With `verify`, httpx would load all the certificate authorities for each.
_PLAIN_HTTP = {"verify": False, "trust_env": False}


def free_port():
    """Return a port that a server can listen on."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def closed_port():
    """Yield a port that refuses connections, and that no other program can take meanwhile."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


def make_clients_quick(monkeypatch, empty_folder):
    """Let marc2rdf retry twice without waiting, and spare each of its clients the certificate authorities."""
    monkeypatch.setattr("marc2rdf.remote.retries.BACKOFF_SECONDS", (0, 0))
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    monkeypatch.setenv("SSL_CERT_DIR", str(empty_folder))


def oxigraph(folder):
    address = f"127.0.0.1:{free_port()}"
    command = [program("oxigraph"), "serve", "--location", "data", "--bind", address]
    return _running(command, folder, f"http://{address}")


def virtuoso(folder, settings=""):
    """Start Virtuoso, whose user and password are both "dba". `settings` go into its [Parameters]."""
    command = [program("virtuoso-t"), "-f", "-c", "virtuoso.ini"]
    address = f"127.0.0.1:{free_port()}"
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile=v.db\nTransactionFile=v.trx\n"
        f"[Parameters]\nServerPort=127.0.0.1:{free_port()}\nDisableUnixSocket=1\n{settings}\n"
        f"[HTTPServer]\nServerPort={address}\nServerThreads=10\n"
        f"[SPARQL]\nResultSetMaxRows={VIRTUOSO_ROW_LIMIT}\n"
    )
    return _running(command, folder, f"http://{address}")


def fuseki(folder):
    """Start Jena's TDB2, the engine inside Fuseki, at Fuseki's URLs."""
    port = free_port()
    return _running([jena(), "serve", str(port), "tdb2"], folder, f"http://127.0.0.1:{port}/ds")


def nginx(folder, url, settings=""):
    """Start nginx in front of the server at `url`, with its defaults unless `settings` has other directives."""
    target = urlsplit(url)
    address = f"127.0.0.1:{free_port()}"
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary_paths = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log access.log; {temporary_paths} {settings}\n"
        f"  server {{ listen {address}; location / {{ proxy_pass http://{target.netloc}; }} }} }}\n"
    )
    command = [program("nginx"), "-p", folder, "-e", "error.log", "-c", "nginx.conf"]
    return _running(command, folder, f"http://{address}{target.path}")


def zebra(folder, marcxml):
    """Index records as Zebra's own example for MARCXML does, and serve them by SRU."""
    example = Path("/usr/share/doc/idzebra-2.0/examples/marcxml")
    cql_mapping = Path("/usr/share/yaz/etc/pqf.properties")
    require(example.is_dir() and cql_mapping.exists(), "Debian's idzebra-2.0-examples and libyaz-dev")
    _copy_decompressed(example, folder)
    (modules,) = Path("/usr/lib").glob("*/idzebra-2.0/modules")
    (folder / "zebra.cfg").write_text(
        "profilePath: .:/usr/share/idzebra-2.0/tab\n"
        f"modulePath: {modules}\n"
        "recordtype: dom.dom-config.xml\n"
        "attset: bib1.att\n"
    )
    (folder / "records.xml").write_bytes(marcxml)
    indexing = [program("zebraidx"), "update", "records.xml"]
    subprocess.run(indexing, cwd=folder, check=True, capture_output=True)

    address = f"127.0.0.1:{free_port()}"
    (folder / "server.xml").write_text(
        f"<yazgfs><listen>tcp:{address}</listen>"
        f"<server><config>zebra.cfg</config><cql2rpn>{cql_mapping}</cql2rpn></server></yazgfs>"
    )
    return _running([program("zebrasrv"), "-T", "-f", "server.xml"], folder, f"http://{address}")


def _copy_decompressed(source_folder, target_folder):
    for path in source_folder.iterdir():
        content = path.read_bytes()
        if path.suffix == ".gz":
            content = gzip.decompress(content)
        (target_folder / path.name.removesuffix(".gz")).write_bytes(content)


@contextmanager
def _running(command, folder, url):
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet) as process:
        try:
            deadline = time.monotonic() + _START_SECONDS
            while not _answers(url):
                assert process.poll() is None, f"{command[0]} did not start"
                assert time.monotonic() < deadline, f"{command[0]} does not answer"
                time.sleep(_POLL_SECONDS)
            yield url
        finally:
            process.kill()


def _answers(url):
    try:
        httpx.get(url, **_PLAIN_HTTP)
    except httpx.TransportError:
        return False
    return True


class Request(NamedTuple):
    """What a function that is being served receives. The names of the headers are in lower case."""

    method: str
    path: str
    headers: dict
    body: bytes

    @property
    def arguments(self):
        return dict(parse_qsl(urlsplit(self.path).query))

    @property
    def is_upload(self):
        return self.headers.get("content-type") == "text/turtle"

    @property
    def is_update(self):
        return self.body.startswith(b"update=")


@contextmanager
def serving(respond, tls=None):
    """Serve a function from a `Request` to (status, headers, body), or to None, which drops the connection."""

    class Handler(BaseHTTPRequestHandler):
        def handle_request(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            headers = {name.lower(): value for name, value in self.headers.items()}
            response = respond(Request(self.command, self.path, headers, body))
            if response is not None:
                with suppress(ConnectionError):  # Some tests kill or interrupt the client.
                    self.send_whole_response(*response)

        def send_whole_response(self, status, headers, body):
            self.send_response(status)
            for name, value in (headers | {"Content-Length": len(body)}).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_GET = do_POST = do_PUT = handle_request  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        scheme = "http"
        if tls:
            scheme = "https"
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
        try:
            yield f"{scheme}://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def forward(request, url):
    """Pass a request on to the server at `url`, and return its (status, headers, body)."""
    set_by_httpx = ("host", "content-length", "accept-encoding")
    headers = {name: value for name, value in request.headers.items() if name not in set_by_httpx}
    response = httpx.request(
        request.method, url + request.path, headers=headers, content=request.body, timeout=60, **_PLAIN_HTTP
    )
    passed_back = ("Content-Type", "WWW-Authenticate")
    response_headers = {name: response.headers[name] for name in passed_back if name in response.headers}
    return response.status_code, response_headers, response.content


def forward_half(request, url):
    """Pass on a request's headers and half of its lines, and hang up on both sides."""
    target = httpx.URL(url)
    request_line = f"{request.method} {target.path.rstrip('/')}{request.path} HTTP/1.1\r\n"
    header_lines = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    last_line_feed = request.body.rfind(b"\n", 0, len(request.body) // 2)
    with socket.create_connection(("127.0.0.1", target.port), timeout=5) as connection:
        connection.sendall(f"{request_line}{header_lines}\r\n".encode() + request.body[: last_line_feed + 1])
        connection.shutdown(socket.SHUT_WR)
        with suppress(OSError):  # Wait until the server has dealt with it.
            connection.recv(1000)
