"""Where a triple store takes data, updates and queries, and who is asking."""

import netrc
import os
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import urlsplit

from marc2rdf.errors import OptionError

# Under the server's or the dataset's own URL: Graph Store, update, query.
_PATHS = {
    "oxigraph": ("/store", "/update", "/query"),
    "virtuoso": ("/sparql-graph-crud-auth", "/sparql-auth", "/sparql-auth"),
    "fuseki": ("/data", "/update", "/query"),
    "graphdb": ("/rdf-graphs/service", "/statements", ""),
}
SERVER_KINDS = (*_PATHS, "generic")


@dataclass(frozen=True, kw_only=True)
class Server:
    """The three URLs of a triple store."""

    graph_store_url: str
    update_url: str
    query_url: str
    kind: str = "generic"

    def __post_init__(self) -> None:
        for url in (self.graph_store_url, self.update_url, self.query_url):
            checked_url(url)

    @classmethod
    def at(cls, url: str, kind: str) -> Self:
        """Find a known kind of store by the URL of the server, the dataset or the repository."""
        if kind not in _PATHS:
            raise OptionError(f"the kind of server {kind!r} is not one of {', '.join(_PATHS)}")
        graph_store, update, query = (checked_url(url).rstrip("/") + path for path in _PATHS[kind])
        return cls(graph_store_url=graph_store, update_url=update, query_url=query, kind=kind)


@dataclass(frozen=True, kw_only=True)
class Credentials:
    """A user and a password for Basic or Digest authentication, or a bearer token."""

    user: str | None = None
    password: str | None = field(default=None, repr=False)
    token: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.token and not (self.token.isascii() and self.token.isprintable()):
            raise OptionError("the token has characters that no token has")

    @classmethod
    def find(cls, url: str, user: str | None = None) -> "Credentials":
        """Look in MARC2RDF_TOKEN, then MARC2RDF_PASSWORD, then netrc. The password may still be None."""
        if user is None and (token := os.environ.get("MARC2RDF_TOKEN", "").strip()):
            return cls(token=token)
        return stored_credentials(url, user, os.environ.get("MARC2RDF_PASSWORD"))


def stored_credentials(url: str, user: str | None = None, password: str | None = None) -> Credentials:
    """Take from netrc what is not given."""
    try:
        entry = netrc.netrc(os.environ.get("NETRC")).authenticators(urlsplit(url).hostname or "")
    except OSError:
        entry = None
    except (netrc.NetrcParseError, UnicodeError):  # Its message may quote a password.
        if user and password is None:
            raise OptionError("the netrc file is ill-formed, or others are allowed to read it") from None
        entry = None
    if entry and user in (None, entry[0]):
        return Credentials(user=entry[0], password=password or entry[2])
    return Credentials(user=user, password=password if user else None)


def checked_url(url: str) -> str:
    """Accept the URL of a server."""
    if "@" in url.partition("//")[2].partition("/")[0] or "@" in url.partition("/")[0]:
        raise OptionError("a URL must not hold a user or a password; use --user and MARC2RDF_PASSWORD")
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and url.isprintable():
            return url
    raise OptionError(f"{url!r} is not an http or https URL")
