"""Harvesting from a server on loopback, as the list grows."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from benchmarks import inputs
from benchmarks.measuring import MARC2RDF, heading, measure, row

_PAGE = 100
_REPLY = b"""<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
<responseDate>2026-01-01T00:00:00Z</responseDate><%s>%s</%s></OAI-PMH>"""
_RECORD = (
    b"<record><header><identifier>oai:benchmark:%d</identifier></header><metadata>%s</metadata></record>"
)


def growth(records: list[inputs.Template], sizes: list[int], folder: Path) -> None:
    """Print time and memory for each size, without and with a store."""
    heading("harvest", "time", "memory", "time with `--store`", "memory")
    for size in sizes:
        with HTTPServer(("127.0.0.1", 0), _feed(records, size)) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            command = [*MARC2RDF, "harvest", f"http://127.0.0.1:{server.server_port}", "--prefix", "marc21"]
            alone = measure([*command, "--into", folder / f"alone-{size}"])
            applied = measure([*command, "--into", folder / f"list-{size}", "--store", folder / f"{size}"])
            server.shutdown()
        row(f"{size:,} records", *alone.cells, *applied.cells)


def _feed(records: list[inputs.Template], size: int) -> type[BaseHTTPRequestHandler]:
    class Feed(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            asked = dict(parse_qsl(urlsplit(self.path).query))
            verb, start = asked["verb"].encode(), int(asked.get("resumptionToken", 0))
            end = min(start + _PAGE, size) if verb == b"ListRecords" else 0
            body = b"".join(
                _RECORD % (n, inputs.numbered(records[n % len(records)].xml, n)) for n in range(start, end)
            )
            body += b"<resumptionToken>%d</resumptionToken>" % end if 0 < end < size else b""
            self.send_response(200)
            self.end_headers()
            self.wfile.write(_REPLY % (verb, body, verb))

        def log_message(self, *_: object) -> None:
            pass

    return Feed
