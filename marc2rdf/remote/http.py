"""Requests to a server: authentication, retries, and errors in the server's own words."""

import html
import re
import time
import urllib.request
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any

import httpx
from socksio import SOCKSError

from marc2rdf.errors import OptionError, ServerError, cause_of
from marc2rdf.remote.servers import Credentials
from marc2rdf.version import __version__

_WAITS_SECONDS = (0.5, 1, 2, 4)
_PASSING_STATUSES = (408, 429, 502, 503, 504)
# A server that says when to come back is believed, so often and up to so long.
_MAX_DELAYS, _LONGEST_DELAY_SECONDS = 20, 3600
_MAX_REDIRECTS = 5
REPLY_BYTES, REPLY_SECONDS = 100_000_000, 600
_NOT_CONNECTED = (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError, SOCKSError)
# A large graph takes a store many minutes to copy, during which it says nothing.
_TIMEOUT = httpx.Timeout(connect=10, read=3600, write=300, pool=10)
_FETCH_TIMEOUT = httpx.Timeout(REPLY_SECONDS, connect=10)


class RefusedError(ServerError):
    """The server answered that it did not do what was asked."""


class Client:
    """A connection to one server."""

    def __init__(self, credentials: Credentials | None) -> None:
        self._credentials = credentials or Credentials()
        try:
            self._http = httpx.Client(timeout=_TIMEOUT, headers={"User-Agent": f"marc2rdf/{__version__}"})
        except (ValueError, httpx.InvalidURL):  # Its message may quote a password.
            raise OptionError(
                "HTTP_PROXY, HTTPS_PROXY, ALL_PROXY or NO_PROXY cannot be used; "
                "a proxy's URL starts with http://, https:// or socks5://"
            ) from None
        except OSError as error:
            raise OptionError(f"SSL_CERT_FILE or SSL_CERT_DIR cannot be used: {cause_of(error)}") from error
        self._auth: httpx.Auth | None = None
        if self._credentials.token:
            self._http.headers["Authorization"] = f"Bearer {self._credentials.token}"

    def close(self) -> None:
        """Hang up."""
        self._http.close()

    def request(
        self, method: str, url: str, params: Mapping[str, str] | None = None, **content: Any
    ) -> httpx.Response:
        """Send a request that is safe to repeat, and repeat it after a passing fault."""
        target = httpx.URL(url).copy_merge_params(params or {})
        return self._repeated(url, lambda: self._http.request(method, target, auth=self._auth, **content))

    def fetch(
        self, url: str, params: Mapping[str, str], is_answer: Callable[[bytes], object]
    ) -> httpx.Response:
        """Get a reply of limited size, following redirects. `is_answer` knows one that comes with an error's status."""
        target = httpx.URL(url).copy_merge_params(params)
        shown = url.partition("?")[0]  # The query may hold a key.
        return self._repeated(shown, lambda: self._followed(target, shown), is_answer)

    def _repeated(
        self,
        url: str,
        send: Callable[[], httpx.Response],
        is_answer: Callable[[bytes], object] = lambda _: False,
    ) -> httpx.Response:
        waits, delays, outcome_is_known = iter(_WAITS_SECONDS), 0, True
        while True:
            asked = None
            try:
                response = self._authenticated(send)
            except (httpx.HTTPError, httpx.InvalidURL, SOCKSError) as error:
                outcome_is_known &= isinstance(error, _NOT_CONNECTED)
                problem = _describe(error)
                if isinstance(error, httpx.ReadTimeout) or "CERTIFICATE" in problem:
                    break
            else:
                may_be_answer = response.status_code in (400, 404, 422)
                if response.is_success or (may_be_answer and is_answer(response.content)):
                    return response
                # A gateway that gave up cannot say whether the store did.
                outcome_is_known &= response.status_code not in (502, 504)
                problem, asked = self._refusal(response), _delay(response)
                if response.status_code not in _PASSING_STATUSES and "deadlock" not in problem.lower():
                    break
            delays += asked is not None
            if (wait := next(waits, None) if asked is None else asked) is None or delays > _MAX_DELAYS:
                break
            if wait > _LONGEST_DELAY_SECONDS:
                problem += f" (it asks to wait {wait:,.0f} seconds)"
                break
            time.sleep(wait)
        raise (RefusedError if outcome_is_known else ServerError)(f"{url}: {self._without_secrets(problem)}")

    def _followed(self, first: httpx.URL, shown: str) -> httpx.Response:
        target = first
        for _ in range(_MAX_REDIRECTS):
            request = self._http.build_request("GET", target, timeout=_FETCH_TIMEOUT)
            auth = self._auth
            if not _is_same_server(first, target):
                request.headers.pop("Authorization", None)
                auth = None
            with closing(self._http.send(request, auth=auth, stream=True)) as response:
                if not response.has_redirect_location:
                    return _limited(response, shown)
                target = target.join(response.headers["Location"])
        raise ServerError(f"{shown}: the server redirects more than {_MAX_REDIRECTS} times")

    def _authenticated(self, send: Callable[[], httpx.Response]) -> httpx.Response:
        """Send no password until the server has said which way it wants it."""
        response = send()
        user, password = self._credentials.user, self._credentials.password or ""
        if response.status_code in (401, 403) and user and self._auth is None:
            wants_digest = "digest " in response.headers.get("WWW-Authenticate", "").lower()
            self._auth = (httpx.DigestAuth if wants_digest else httpx.BasicAuth)(user, password)
            return send()
        return response

    def _refusal(self, response: httpx.Response) -> str:
        problem = f"the server answered {response.status_code} {response.reason_phrase}".rstrip()
        if response.status_code in (401, 403):
            given = self._credentials.user or self._credentials.token
            problem += (
                " (it did not accept the credentials)" if given else " (it needs a user name or a token)"
            )
        elif response.is_redirect:
            problem += f" (use its new address, {response.headers.get('Location')})"
        elif response.status_code in (404, 405):
            problem += " (check the URL and the kind of server)"
        words = words_of(response)
        return f"{problem}: {words}" if words else problem

    def _without_secrets(self, text: str) -> str:
        # A server may quote the request's headers back.
        text = re.sub(r"\b(Basic|Bearer) [\w+/=.~-]{8,}", r"\1 ***", text)
        for secret in filter(None, (self._credentials.password, self._credentials.token)):
            text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", text)
        return text


def words_of(response: httpx.Response) -> str:
    """Give the start of what a server said, on one line."""
    text = response.text[:5000]
    if "html" in response.headers.get("Content-Type", ""):
        text = html.unescape(re.sub(r"(?is)<(head|style|script)\b.*?</\1>|<[^>]*>", " ", text))
    return "".join(filter(str.isprintable, " ".join(text.split())))[:300]


def _is_same_server(first: httpx.URL, then: httpx.URL) -> bool:
    is_upgrade = (first.scheme, then.scheme) == ("http", "https") and first.port is None
    return (then.host, then.port) == (first.host, first.port) and (is_upgrade or then.scheme == first.scheme)


def _limited(response: httpx.Response, url: str) -> httpx.Response:
    content, deadline = bytearray(), time.monotonic() + REPLY_SECONDS
    for block in response.iter_bytes():
        content += block
        if len(content) > REPLY_BYTES or time.monotonic() > deadline:
            raise ServerError(
                f"{url}: a reply was cut off at the limit of {REPLY_BYTES // 10**6} MB or {REPLY_SECONDS} seconds"
            )
    headers = [(name, value) for name, value in response.headers.raw if name.lower() != b"content-encoding"]
    return httpx.Response(response.status_code, headers=headers, content=bytes(content))


def _delay(response: httpx.Response) -> float | None:
    """Read Retry-After, which is seconds or a time by the server's own clock."""
    asked, now = response.headers.get("Retry-After", "").strip(), response.headers.get("Date")
    if asked.isdecimal():
        return float(asked)
    with suppress(ValueError, TypeError):
        clock = parsedate_to_datetime(now) if now else datetime.now(UTC)
        return max((parsedate_to_datetime(asked) - clock).total_seconds(), 0)
    return None


def _describe(error: Exception) -> str:
    if isinstance(error, _NOT_CONNECTED):
        kind = "the server cannot be reached" + (", or the proxy" if _has_proxy() else "")
    elif isinstance(error, httpx.TimeoutException):
        kind = "the server did not answer in time"
    else:
        kind = "the connection broke"
    hint = " (SSL_CERT_FILE names the certificate of a private authority)" * ("CERTIFICATE" in str(error))
    return f"{kind}: {cause_of(error)}{hint}"


def _has_proxy() -> bool:
    return bool(urllib.request.getproxies().keys() & {"http", "https", "all"})
