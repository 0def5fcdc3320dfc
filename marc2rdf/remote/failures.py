"""What a failed request means: how to describe it, whether to try again, and whether the server acted on it.

A request fails either without a response (`failure_of_error`) or with an error's status (`failure_of_response`).
Code that must react to a failure looks at the fields of `Failure` or at `RequestError.status`, never at the wording.
"""

import html
import re
import urllib.request
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus

import httpx
from socksio import SOCKSError

from marc2rdf.errors import ServerError, cause_of
from marc2rdf.remote.servers import Credentials, without_query
from marc2rdf.wording import redact

# All that httpx raises for a request. It lets the errors of a SOCKS proxy through as they are.
REQUEST_ERRORS = (httpx.HTTPError, httpx.InvalidURL, SOCKSError)
_CONNECTION_ERRORS = (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError, SOCKSError)

CREDENTIAL_STATUSES = (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN)
# A gateway that gave up cannot say whether the server behind it did.
_GATEWAY_STATUSES = (HTTPStatus.BAD_GATEWAY, HTTPStatus.GATEWAY_TIMEOUT)
_TEMPORARY_STATUSES = (
    HTTPStatus.REQUEST_TIMEOUT,
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.SERVICE_UNAVAILABLE,
    *_GATEWAY_STATUSES,
)

# An excerpt is made from the start of a body, which is enough to get past the head of an error page.
_EXAMINED_CHARACTERS = 5000
_EXCERPT_CHARACTERS = 300
# An element that a browser does not show, with its content, or else any one tag.
_HTML_MARKUP = re.compile(r"<(head|style|script)\b.*?</\1>|<[^>]*>", re.IGNORECASE | re.DOTALL)


class RequestError(ServerError):
    """A request was given up. `status` is that of the last response, if the failure was an HTTP error."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class RefusedError(RequestError):
    """A request was certainly not carried out: the server said so, or was never reached.

    Any other `ServerError` leaves that open.
    """


@dataclass(frozen=True, kw_only=True)
class Failure:
    """One failed attempt at a request."""

    description: str
    """For the user. It may quote the server, so pass it through `redact`."""
    is_temporary: bool
    """Whether another attempt may succeed."""
    may_have_acted: bool
    """Whether the server may have carried the request out all the same."""
    status: int | None = None
    requested_wait: float | None = None
    """The seconds after which the server asks to be tried again."""


def failure_of_error(error: Exception) -> Failure:
    """Return the failure of a request that got no response, given one of the `REQUEST_ERRORS`."""
    never_connected = isinstance(error, _CONNECTION_ERRORS)
    if never_connected:
        event = "the server cannot be reached"
        if _has_proxy():
            event += ", or the proxy"
    elif isinstance(error, httpx.TimeoutException):
        event = "the server did not answer in time"
    else:
        event = "the connection broke"
    description = f"{event}: {cause_of(error)}"

    # httpx has no class for this, but passes on OpenSSL's code, such as CERTIFICATE_VERIFY_FAILED.
    concerns_certificate = "CERTIFICATE" in str(error)
    if concerns_certificate:
        description += " (SSL_CERT_FILE names the certificate of a private authority)"
    # The time allowed for reading is already long, so it is not spent twice.
    is_lasting = concerns_certificate or isinstance(error, httpx.ReadTimeout)
    return Failure(description=description, is_temporary=not is_lasting, may_have_acted=not never_connected)


def failure_of_response(
    response: httpx.Response, credentials: Credentials, secrets: Sequence[str]
) -> Failure:
    """Return the failure that a response with an error's status stands for, described in the server's words."""
    status = response.status_code
    description = f"the server answered {status} {response.reason_phrase}".rstrip()
    advice = _advice(response, credentials)
    if advice:
        description += f" ({advice})"
    excerpt = excerpt_of(response, secrets)
    if excerpt:
        description += f": {excerpt}"

    # A store has no status of its own for a transaction that it rolled back to end a deadlock.
    is_deadlock = "deadlock" in f"{response.reason_phrase} {excerpt}".lower()
    is_temporary = status in _TEMPORARY_STATUSES or is_deadlock
    return Failure(
        description=description,
        is_temporary=is_temporary and not _is_query_timeout(response),
        may_have_acted=status in _GATEWAY_STATUSES,
        status=status,
        requested_wait=_requested_wait(response),
    )


def excerpt_of(response: httpx.Response, secrets: Sequence[str]) -> str:
    """Return the start of a response's body as one line of plain text, without `secrets`, to quote in a message."""
    text = response.text[:_EXAMINED_CHARACTERS]
    if "html" in response.headers.get("Content-Type", ""):
        text = html.unescape(_HTML_MARKUP.sub(" ", text))
    line = redact(" ".join(text.split()), secrets)
    return "".join(filter(str.isprintable, line))[:_EXCERPT_CHARACTERS]


def _advice(response: httpx.Response, credentials: Credentials) -> str:
    if response.status_code in CREDENTIAL_STATUSES:
        if credentials.user or credentials.token:
            return "it did not accept the credentials"
        return "it needs a user name or a token"
    if response.is_redirect:
        return f"use its new address, {without_query(response.headers.get('Location', ''))}"
    if response.status_code in (HTTPStatus.NOT_FOUND, HTTPStatus.METHOD_NOT_ALLOWED):
        return "check the URL and the kind of server"
    if response.status_code == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
        return "let it take larger requests; in nginx, client_max_body_size sets the limit"
    if response.status_code == HTTPStatus.GATEWAY_TIMEOUT:
        return "a proxy did not wait for the answer; in nginx, proxy_read_timeout sets how long it waits"
    if _is_query_timeout(response):
        return "the query took longer than the server allows; narrow the question"
    return ""


def _is_query_timeout(response: httpx.Response) -> bool:
    """Recognise QLever's answer to a query that ran out of time, whose status would mean "try again later"."""
    return response.status_code == HTTPStatus.TOO_MANY_REQUESTS and "Operation timed out" in response.text


def _requested_wait(response: httpx.Response) -> float | None:
    """Read Retry-After, which is a number of seconds, or a time by the server's own clock."""
    retry_after = response.headers.get("Retry-After", "").strip()
    if retry_after.isdecimal():
        return float(retry_after)
    server_date = response.headers.get("Date")
    try:
        now = parsedate_to_datetime(server_date) if server_date else datetime.now(UTC)
        wait = parsedate_to_datetime(retry_after) - now
    except (ValueError, TypeError):
        return None
    return max(wait.total_seconds(), 0)


def _has_proxy() -> bool:
    proxies = urllib.request.getproxies()
    return any(scheme in proxies for scheme in ("http", "https", "all"))
