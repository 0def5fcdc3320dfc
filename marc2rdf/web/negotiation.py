"""Choosing a format from a request's `Accept` header, or from `?format=`."""

from collections.abc import Sequence

from starlette.exceptions import HTTPException
from starlette.requests import Request

RDF_FORMATS = ("ttl", "jsonld", "nt", "rdfxml")
# The first type of each is the one that is sent.
MEDIA_TYPES = {
    "html": ("text/html", "application/xhtml+xml"),
    "ttl": ("text/turtle", "application/x-turtle"),
    "jsonld": ("application/ld+json", "application/json"),
    "nt": ("application/n-triples", "text/plain"),
    "rdfxml": ("application/rdf+xml", "application/xml"),
    "json": ("application/sparql-results+json", "application/json"),
    "xml": ("application/sparql-results+xml", "application/xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values",),
    "xlsx": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",),
}


def negotiate(request: Request, offers: Sequence[str]) -> str:
    """Choose among formats. Where the client has no preference, the first wins."""
    if (named := request.query_params.get("format")) in offers:
        return str(named)
    accepted: dict[str, float] = {}
    for entry in (request.headers.get("accept") or "*/*").lower().split(","):
        media_type, *parameters = (part.strip() for part in entry.split(";"))
        weight = next((each[2:] for each in parameters if each.startswith("q=")), "1")
        accepted[media_type] = float(weight) if weight.replace(".", "", 1).isdecimal() else 1

    def liking(offer: str) -> tuple[float, int]:
        sent, *others = MEDIA_TYPES[offer]
        ranges = [sent, *others, f"{sent.partition('/')[0]}/*", "*/*"]
        matches = ((accepted[each], -each.count("*")) for each in ranges if each in accepted)
        return next(matches, (0, 0))

    best = max(offers, key=liking)
    if liking(best)[0] == 0:
        raise HTTPException(
            406, f"This is available as {', '.join(MEDIA_TYPES[each][0] for each in offers)}."
        )
    return best
