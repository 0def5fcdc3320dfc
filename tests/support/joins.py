"""The joins that the manual shows, with their rows, to be run in every store."""

from tests.support.needs import EXAMPLES, ROOT

_FOLDER = ROOT / "docs" / "joins"
JOINED_SOURCES = [EXAMPLES, _FOLDER / "union-catalogue.ttl", _FOLDER / "places.ttl"]
ROWS_BY_JOIN = {
    _FOLDER / "by-oclc.rq": [["A 13.2:T 71", "https://union.example/resources/4711"]],
    _FOLDER / "by-dewey.rq": [["Wien", "Kochen in Wien : Rezepte aus drei Jahrhunderten"]],
}
