"""The site that most tests of the server share."""

import pytest

import marc2rdf
from tests.support.needs import EXAMPLES
from tests.support.running import lines, served
from tests.web.reading import BASE

ODD_RECORDS = [
    # An id that must be escaped in an address, and text that must be escaped in a page.
    lines(
        "001 a b/é#1",
        "086 ##$a<b>X$1javascript:alert(1)$1https://a.test/x",
        "245 10$a<script>alert(1)</script>",
    ),
    # An id that is also one of the site's own paths.
    lines("001 sparql", "086 0#$aA 1.1:"),
    # A base whose filler zeros give way to the added digits.
    lines("001 filler", "082 04$a503.21", "085 ##$b500$z1$s03"),
    # An 085 that does not build the number in 082.
    lines("001 misfit", "082 04$a100", "085 ##$b599$z1$s09"),
    # More than a page of numbers at one stem, loaded in the reverse of shelf order.
    b"".join(lines(f"001 s{number}", f"086 0#$aS 1.1:{number}") for number in range(150, 0, -1)),
]


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A client of a real server with the examples and the odd records. The server must work out the base."""
    store = tmp_path_factory.mktemp("site")
    marc2rdf.load([EXAMPLES, *ODD_RECORDS], store, options=marc2rdf.Options(base=BASE))
    with served("--store", store, "--query-timeout", 3) as client:
        yield client
