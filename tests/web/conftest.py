import pytest

import marc2rdf
from tests.support.needs import EXAMPLES
from tests.support.running import lines, served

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


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A client of the examples and some odd records, whose base the server must work out."""
    store = tmp_path_factory.mktemp("site")
    marc2rdf.load([EXAMPLES, *ODD_RECORDS], store, options=marc2rdf.Options(base=BASE))
    with served("--store", store, "--query-timeout", 3) as client:
        yield client
