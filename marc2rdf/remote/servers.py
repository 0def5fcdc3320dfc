"""The addresses of a triple store, and the credentials that a server is given."""

import netrc
import os
import re
from dataclasses import dataclass, field
from typing import NamedTuple, Self
from urllib.parse import unquote, unquote_plus, urlsplit

from marc2rdf.errors import OptionError

# An argument in a URL is taken for a key if it has such a name, or a value of this length.
_NAME_OF_A_KEY = re.compile("key|token|pass|pwd|secret|auth|sig|session|code", re.IGNORECASE)
_MIN_KEY_CHARACTERS = 12
# FOLIO also takes its key as the end of the path: /oai/KEY or /oai/records/KEY. Other systems have a word there.
_KEY_IN_PATH = re.compile(
    r"(?P<before>/oai/(?:records/)?)(?!(?:records|request|repository|provider)/?$)(?P<key>[\w=%+-]+)/?$"
)


class _ServicePaths(NamedTuple):
    """Where a kind of store has its three services, under the URL of the server, dataset or repository."""

    graph_store: str
    update: str
    query: str


_PATHS_BY_KIND = {
    "oxigraph": _ServicePaths(graph_store="/store", update="/update", query="/query"),
    "virtuoso": _ServicePaths(
        graph_store="/sparql-graph-crud-auth", update="/sparql-auth", query="/sparql-auth"
    ),
    "fuseki": _ServicePaths(graph_store="/data", update="/update", query="/query"),
    "graphdb": _ServicePaths(graph_store="/rdf-graphs/service", update="/statements", query=""),
}
SERVER_KINDS = (*_PATHS_BY_KIND, "generic")


@dataclass(frozen=True, kw_only=True)
class Server:
    """A triple store, by the URLs of its Graph Store, update and query services.

    For a store of a known kind, `Server.at("http://localhost:3030/ds", "fuseki")` works the three URLs out.
    `kind` also selects the workarounds that a store needs; a "generic" store gets standard SPARQL only.
    """

    graph_store_url: str
    update_url: str
    query_url: str
    kind: str = "generic"

    def __post_init__(self) -> None:
        for url in (self.graph_store_url, self.update_url, self.query_url):
            checked_url(url)

    @classmethod
    def at(cls, url: str, kind: str) -> Self:
        """Return a store of a known kind.

        `url` is that of the server for "oxigraph" and "virtuoso", of the dataset for "fuseki", and of the
        repository for "graphdb".
        """
        if kind not in _PATHS_BY_KIND:
            raise OptionError(f"the kind of server {kind!r} is not one of {', '.join(_PATHS_BY_KIND)}")
        paths = _PATHS_BY_KIND[kind]
        address, question_mark, arguments = checked_url(url).partition("?")
        root = address.rstrip("/")
        query_string = question_mark + arguments  # A gateway may want a key in every request.
        return cls(
            graph_store_url=root + paths.graph_store + query_string,
            update_url=root + paths.update + query_string,
            query_url=root + paths.query + query_string,
            kind=kind,
        )


@dataclass(frozen=True, kw_only=True)
class Credentials:
    """A user and a password for Basic or Digest authentication, or a bearer token.

    The password and the token are left out of the `repr`, so that they do not end up in a log.
    """

    user: str | None = None
    password: str | None = field(default=None, repr=False)
    token: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.token and not (self.token.isascii() and self.token.isprintable()):
            raise OptionError("the token has characters that no token has")

    @classmethod
    def find(cls, url: str, user: str | None = None) -> "Credentials":
        """Return the credentials for `url` from the environment and the netrc file.

        MARC2RDF_TOKEN is used unless a `user` is given. Otherwise the password is MARC2RDF_PASSWORD, or the one
        that netrc has for the host. What is found nowhere is None.
        """
        token = os.environ.get("MARC2RDF_TOKEN", "").strip()
        if token and user is None:
            return cls(token=token)
        return netrc_credentials(url, user, os.environ.get("MARC2RDF_PASSWORD"))


def netrc_credentials(url: str, user: str | None = None, password: str | None = None) -> Credentials:
    """Return credentials in which the netrc file's entry for the host supplies what is not given.

    An entry for another user is ignored. A faulty file is an error only if a named user's password is needed.
    """
    host = urlsplit(url).hostname or ""
    try:
        entry = netrc.netrc(os.environ.get("NETRC")).authenticators(host)
    except OSError:
        entry = None
    except (netrc.NetrcParseError, UnicodeError):  # The error's own message may quote a password.
        if user and password is None:
            raise OptionError("the netrc file is ill-formed, or others are allowed to read it") from None
        entry = None

    if entry:
        netrc_user, _account, netrc_password = entry
        if user is None or user == netrc_user:
            return Credentials(user=netrc_user, password=password or netrc_password)
    return Credentials(user=user, password=password if user else None)


def checked_url(url: str) -> str:
    """Return `url` if it is an http or https URL without a user or a password, or raise `OptionError`."""
    # This comes first, because the other message quotes the URL.
    if _has_user(url):
        raise OptionError("a URL must not hold a user or a password; use --user and MARC2RDF_PASSWORD")
    if not _is_http_url(url):
        raise OptionError(f"{without_query(url)!r} is not an http or https URL")
    return url


def without_query(url: str) -> str:
    """Return a URL as a message names the server: without its query string or any key in its path."""
    return _KEY_IN_PATH.sub(r"\g<before>***", url.partition("?")[0])


def secrets_of(url: str, credentials: Credentials) -> list[str]:
    """Return what a request to `url` carries and a message must not show, should the server quote it back.

    Pass the result to `wording.redact`. A short, ordinary value such as that of `?set=maps` is no secret when
    it stands alone, because the server's explanation needs the word.
    """
    query_string = urlsplit(url).query
    secrets = [credentials.password or "", credentials.token or "", query_string]
    for argument in query_string.split("&"):
        name, _, value = argument.partition("=")
        secrets.append(argument)
        if _NAME_OF_A_KEY.search(name) or len(value) >= _MIN_KEY_CHARACTERS:
            secrets += [value, unquote(value), unquote_plus(value)]
    in_path = _KEY_IN_PATH.search(urlsplit(url).path)
    if in_path:
        secrets += [in_path["key"], unquote(in_path["key"])]
    return secrets


def _has_user(url: str) -> bool:
    """Recognise both `http://ann:sesame@host/` and `ann:sesame@host/`, however ill-formed the rest is."""
    authority = url.partition("//")[2].partition("/")[0]
    before_first_slash = url.partition("/")[0]
    return "@" in authority or "@" in before_first_slash


def _is_http_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname) and port != 0 and url.isprintable()
