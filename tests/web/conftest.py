import subprocess
from contextlib import contextmanager

import httpx
import pytest

import marc2rdf
from tests.support.needs import EXAMPLES
from tests.support.running import COMMAND, lines

BASE = "https://library.test/data/"
ODD_RECORDS = [
    lines(
        "001 a b/é#1",
        "086 ##$a<b>X$1javascript:alert(1)$1https://a.test/x",
        "245 10$a<script>alert(1)</script>",
    ),
    lines("001 sparql", "086 0#$aA 1.1:"),
    lines("001 filler", "082 04$a503.21", "085 ##$b500$z1$s03"),
    lines("001 misfit", "082 04$a100", "085 ##$b599$z1$s09"),
    b"".join(lines(f"001 s{n}", f"086 0#$aS 1.1:{n}") for n in range(150, 0, -1)),
]


@contextmanager
def served(*arguments):
    command = [*COMMAND, "serve", *map(str, arguments), "--port", "0", "-q"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            with httpx.Client(
                base_url=server.stderr.readline().split()[2], timeout=60, trust_env=False
            ) as client:
                yield client
        finally:
            server.terminate()
        assert server.stderr.read() == ""


@pytest.fixture(scope="session")
def serving():
    return served


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A client of the examples and some odd records, whose base the server must work out."""
    store = tmp_path_factory.mktemp("site")
    marc2rdf.load([EXAMPLES, *ODD_RECORDS], store, options=marc2rdf.Options(base=BASE))
    with served("--store", store, "--query-timeout", 3) as client:
        yield client
