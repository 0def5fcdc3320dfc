"""Real triple stores, and a proxy that can misbehave in front of one. All listen on loopback."""

import gzip
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple

import httpx

from tests.support.needs import jena, program, require

VIRTUOSO_ROW_LIMIT = 1000


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def _running(command, folder, url):
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        try:
            for _ in range(600):
                with suppress(httpx.TransportError):
                    httpx.get(url, trust_env=False)
                    break
                assert process.poll() is None, f"{command[0]} did not start"
                time.sleep(0.1)
            yield url
        finally:
            process.kill()


def oxigraph(folder):
    address = f"127.0.0.1:{free_port()}"
    return _running(
        [program("oxigraph"), "serve", "--location", "data", "--bind", address], folder, f"http://{address}"
    )


def virtuoso(folder, settings=""):
    command, address = program("virtuoso-t"), f"127.0.0.1:{free_port()}"
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile=v.db\nTransactionFile=v.trx\n"
        f"[Parameters]\nServerPort=127.0.0.1:{free_port()}\nDisableUnixSocket=1\n{settings}\n"
        f"[HTTPServer]\nServerPort={address}\nServerThreads=10\n"
        f"[SPARQL]\nResultSetMaxRows={VIRTUOSO_ROW_LIMIT}\n"
    )
    return _running([command, "-f", "-c", "virtuoso.ini"], folder, f"http://{address}")


def fuseki(folder):
    """Start Jena's TDB2, the engine inside Fuseki, at Fuseki's URLs."""
    port = free_port()
    return _running([jena(), "serve", str(port), "tdb2"], folder, f"http://127.0.0.1:{port}/ds")


def zebra(folder, marcxml):
    """Index records as Zebra's own example for MARCXML does, and serve them by SRU."""
    example, mapping = (
        Path("/usr/share/doc/idzebra-2.0/examples/marcxml"),
        Path("/usr/share/yaz/etc/pqf.properties"),
    )
    require(example.is_dir() and mapping.exists(), "Debian's idzebra-2.0-examples and libyaz-dev")
    for path in example.iterdir():
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        (folder / path.name.removesuffix(".gz")).write_bytes(content)
    (modules,) = Path("/usr/lib").glob("*/idzebra-2.0/modules")
    (folder / "zebra.cfg").write_text(
        f"profilePath: .:/usr/share/idzebra-2.0/tab\nmodulePath: {modules}\nrecordtype: dom.dom-config.xml\nattset: bib1.att\n"
    )
    (folder / "records.xml").write_bytes(marcxml)
    subprocess.run(
        [program("zebraidx"), "update", "records.xml"], cwd=folder, check=True, capture_output=True
    )
    address = f"127.0.0.1:{free_port()}"
    (folder / "server.xml").write_text(
        f"<yazgfs><listen>tcp:{address}</listen><server><config>zebra.cfg</config><cql2rpn>{mapping}</cql2rpn></server></yazgfs>"
    )
    return _running([program("zebrasrv"), "-T", "-f", "server.xml"], folder, f"http://{address}")


class Request(NamedTuple):
    method: str
    path: str
    headers: dict
    body: bytes


@contextmanager
def serving(respond, tls=None):
    """Serve a function from a request to (status, headers, body), or to None, which drops the connection."""

    class Handler(BaseHTTPRequestHandler):
        def handle_any(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            response = respond(
                Request(self.command, self.path, {k.lower(): v for k, v in self.headers.items()}, body)
            )
            if response is not None:
                status, headers, content = response
                self.send_response(status)
                for name, value in (headers | {"Content-Length": len(content)}).items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content)

        do_GET = do_POST = do_PUT = handle_any  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def forward(request, url):
    headers = {
        name: value
        for name, value in request.headers.items()
        if name not in ("host", "content-length", "accept-encoding")
    }
    response = httpx.request(
        request.method, url + request.path, headers=headers, content=request.body, timeout=60
    )
    kept = {
        name: response.headers[name]
        for name in ("Content-Type", "WWW-Authenticate")
        if name in response.headers
    }
    return response.status_code, kept, response.content


def forward_half(request, url):
    """Pass on a request's headers and half of its lines, and hang up."""
    head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    half = request.body[: request.body.rfind(b"\n", 0, len(request.body) // 2) + 1]
    with socket.create_connection(("127.0.0.1", httpx.URL(url).port), timeout=5) as connection:
        connection.sendall(
            f"{request.method} {httpx.URL(url).path.rstrip('/')}{request.path} HTTP/1.1\r\n{head}\r\n".encode()
            + half
        )
        connection.shutdown(socket.SHUT_WR)
        with suppress(OSError):
            connection.recv(1000)
