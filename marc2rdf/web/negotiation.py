"""Choosing the format of a response from the request's `Accept` header, or from `?format=`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from starlette.exceptions import HTTPException
from starlette.requests import Request

RDF_FORMATS = ("ttl", "jsonld", "jsonld-compact", "nt", "rdfxml")
# The media types by which a client may ask for each format. The response is labelled with the first.
MEDIA_TYPES = {
    "html": ("text/html", "application/xhtml+xml"),
    "ttl": ("text/turtle", "application/x-turtle"),
    "jsonld": ("application/ld+json", "application/json"),
    "jsonld-compact": ("application/ld+json",),
    "nt": ("application/n-triples", "text/plain"),
    "rdfxml": ("application/rdf+xml", "application/xml"),
    "json": ("application/sparql-results+json", "application/json"),
    "xml": ("application/sparql-results+xml", "application/xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values",),
    "xlsx": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",),
}
# The two kinds of JSON-LD have one media type. A client asks for the compact kind by this `profile` parameter.
_COMPACT_PROFILE = "http://www.w3.org/ns/json-ld#compacted"


class _Preference(NamedTuple):
    """How much a client wants a format. The greater tuple wins."""

    weight: float
    exactness: int
    """0 for a match with `text/turtle`, -1 with `text/*`, and -2 with `*/*`."""


def negotiate(request: Request, offers: Sequence[str]) -> str:
    """Return the one of the offered formats that the client wants most.

    The offers are keys of `MEDIA_TYPES`. A `?format=` that names an offer overrules the header, and where
    the client has no preference the first offer wins. For example, `Accept: text/html;q=0.5, text/turtle`
    chooses `ttl` from `("html", "ttl")`. If the client accepts no offer, the request ends with status 406.
    """
    named_format = request.query_params.get("format", "")
    if named_format in offers:
        return named_format

    header = request.headers.get("accept") or "*/*"
    weights = _parse_accept(header)
    best = max(offers, key=lambda offer: _preference(offer, weights))
    if _preference(best, weights).weight == 0:
        available = ", ".join(dict.fromkeys(MEDIA_TYPES[offer][0] for offer in offers))
        raise HTTPException(406, f"This is available as {available}.")
    if best == "jsonld" and _COMPACT_PROFILE in header:
        return "jsonld-compact"
    return best


def _parse_accept(header: str) -> dict[str, float]:
    """Return the weight of each media type in an `Accept` header."""
    weights = {}
    for entry in header.lower().split(","):
        media_type, *parameters = (piece.strip() for piece in entry.split(";"))
        weights[media_type] = _weight(parameters)
    return weights


def _weight(parameters: list[str]) -> float:
    """Return the number in `q=0.5`. A weight that is missing or is no number counts as 1."""
    for parameter in parameters:
        if parameter.startswith("q="):
            value = parameter.removeprefix("q=")
            is_number = value.replace(".", "", 1).isdecimal()
            return float(value) if is_number else 1
    return 1


def _preference(format: str, weights: Mapping[str, float]) -> _Preference:
    """Return the client's preference for a format, from the most exact media type that matches."""
    media_types = MEDIA_TYPES[format]
    main_type = media_types[0].partition("/")[0]
    for media_type in (*media_types, f"{main_type}/*", "*/*"):
        if media_type in weights:
            return _Preference(weight=weights[media_type], exactness=-media_type.count("*"))
    return _Preference(weight=0, exactness=0)
