"""Web addresses as records write them, turned into IRIs that every RDF syntax and every page can hold."""

import re
from urllib.parse import quote

# An address that needs no change, as nearly all do. It is tried first, for speed.
PLAIN_ADDRESS = re.compile(r"https?://[a-z0-9][a-z0-9.-]*+/[A-Za-z0-9_.~!$&'()*+,;=:@/?-]*+")
_ADDRESS = re.compile(
    r"""
    (?P<scheme> (?ai: https? ) ) ://
    (?P<host>
        (?: \w [\w.-]* )            # with a name and password before the host, an address does not match
        (?: : [0-9]{1,5} )?
    )
    (?P<path> [/?] [^#]* )?         # with the query
    (?: \# (?P<fragment> .* ) )?
    """,
    re.VERBOSE,
)
# A character that an IRI cannot hold after its host, or a percent sign that starts no escape.
_NEEDS_ESCAPING = re.compile(r"[^\w.~!$&'()*+,;=:@/?%-]|%(?![0-9A-Fa-f]{2})")
_UNDECODABLE = "\N{REPLACEMENT CHARACTER}"


def web_address(written: str) -> str:
    """Return an HTTP or HTTPS address as a valid IRI, or an empty string for any other text.

    Characters that an IRI cannot hold are escaped, as a browser would do before it sent the request:
    `http://example.org/annual report.pdf` becomes `http://example.org/annual%20report.pdf`.
    """
    if PLAIN_ADDRESS.fullmatch(written):
        return written
    match = _ADDRESS.fullmatch(written.strip())
    if not match or _UNDECODABLE in written:
        return ""
    address = f"{match['scheme'].lower()}://{match['host']}{escaped(match['path'] or '')}"
    if match["fragment"] is not None:
        address += f"#{escaped(match['fragment'])}"
    return address


def escaped(text: str) -> str:
    """Return a part of an IRI with each character escaped that it cannot hold."""
    return _NEEDS_ESCAPING.sub(lambda match: quote(match[0], safe=""), text)
