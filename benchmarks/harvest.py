"""The suite `harvest`: harvesting by OAI-PMH from a server on this machine, as the list of records grows."""

import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from benchmarks import inputs
from benchmarks.measuring import MARC2RDF, measure, print_heading, print_row

_RECORDS_PER_PAGE = 100
_REPLY = b"""<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
<responseDate>2026-01-01T00:00:00Z</responseDate><%s>%s</%s></OAI-PMH>"""
_RECORD = (
    b"<record><header><identifier>oai:benchmark:%d</identifier></header><metadata>%s</metadata></record>"
)


def growth(templates: list[inputs.Template], sizes: list[int], folder: Path) -> None:
    """Print time and memory for each size, without and with a store, and for a plain load of the same replies."""
    print_heading("harvest", "fetching alone", "`load` of the replies", "`harvest --store`", "over their sum")
    for size in sizes:
        with HTTPServer(("127.0.0.1", 0), _handler_for(templates, size)) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            command = [*MARC2RDF, "harvest", f"http://127.0.0.1:{server.server_port}", "--prefix", "marc21"]
            without_store = measure([*command, "--into", folder / f"alone-{size}"])
            with_store = measure([*command, "--into", folder / f"list-{size}", "--store", folder / f"{size}"])
            server.shutdown()
        replies = folder / f"alone-{size}" / "000001"
        load = measure([*MARC2RDF, "load", replies, "--store", folder / f"loaded-{size}"])
        ratio = with_store.seconds / (without_store.seconds + load.seconds)
        print_row(f"{size:,} records", without_store, load, with_store, f"{ratio:.2f}×")


def _handler_for(templates: list[inputs.Template], size: int) -> type[BaseHTTPRequestHandler]:
    """Return the handler of a server that lists `size` records, and answers other verbs with an empty element."""

    class Feed(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            parameters = dict(parse_qsl(urlsplit(self.path).query))
            verb = parameters["verb"].encode()
            body = b""
            if verb == b"ListRecords":
                body = _page(templates, size, start=int(parameters.get("resumptionToken", 0)))
            self.send_response(HTTPStatus.OK)
            self.end_headers()
            self.wfile.write(_REPLY % (verb, body, verb))

        def log_message(self, *_: object) -> None:
            """Keep the requests out of the table that is being printed."""

    return Feed


def _page(templates: list[inputs.Template], size: int, start: int) -> bytes:
    """Return one page of the list. The resumption token is the number of the next record."""
    end = min(start + _RECORDS_PER_PAGE, size)
    elements = []
    for number in range(start, end):
        template = templates[number % len(templates)]
        elements.append(_RECORD % (number, inputs.numbered(template.xml, number)))
    if end < size:
        elements.append(b"<resumptionToken>%d</resumptionToken>" % end)
    return b"".join(elements)
