"""Requests to a store: authentication, retries, and errors in the server's own words."""

import html
import re
import time
import urllib.request
from collections.abc import Callable, Mapping
from typing import Any

import httpx
from socksio import SOCKSError

import marc2rdf
from marc2rdf.errors import OptionError, ServerError, cause_of
from marc2rdf.remote.servers import Credentials

_WAITS_SECONDS = (0.5, 1, 2, 4)
_PASSING_STATUSES = (408, 429, 502, 503, 504)
_LONGEST_WAIT_SECONDS = 60
_NOT_CONNECTED = (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError, SOCKSError)
# A large graph takes a store many minutes to copy, during which it says nothing.
_TIMEOUT = httpx.Timeout(connect=10, read=3600, write=300, pool=10)


class RefusedError(ServerError):
    """The server answered that it did not do what was asked."""


class Client:
    """A connection to one server."""

    def __init__(self, credentials: Credentials | None) -> None:
        self._credentials = credentials or Credentials()
        try:
            self._http = httpx.Client(
                timeout=_TIMEOUT, headers={"User-Agent": f"marc2rdf/{marc2rdf.__version__}"}
            )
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
        outcome_is_known = True
        for wait in (*_WAITS_SECONDS, None):
            try:
                response = self._authenticated(
                    lambda: self._http.request(method, target, auth=self._auth, **content)
                )
            except (httpx.HTTPError, SOCKSError) as error:
                outcome_is_known &= isinstance(error, _NOT_CONNECTED)
                problem, asked = f"{_describe(error)}: {cause_of(error)}", ""
                if "CERTIFICATE" in problem:
                    problem += " (SSL_CERT_FILE names the certificate of a private authority)"
                if isinstance(error, httpx.ReadTimeout) or "CERTIFICATE" in problem:
                    break
            else:
                if response.is_success:
                    return response
                # A gateway that gave up cannot say whether the store did.
                outcome_is_known &= response.status_code not in (502, 504)
                problem, asked = self._refusal(response), response.headers.get("Retry-After", "")
                if response.status_code not in _PASSING_STATUSES and "deadlock" not in problem.lower():
                    break
            if wait is not None:
                time.sleep(min(int(asked), _LONGEST_WAIT_SECONDS) if asked.isdecimal() else wait)
        raise (RefusedError if outcome_is_known else ServerError)(f"{url}: {self._without_secrets(problem)}")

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


def _describe(error: Exception) -> str:
    if isinstance(error, _NOT_CONNECTED):
        return "the server cannot be reached" + (", or the proxy" if _has_proxy() else "")
    return (
        "the server did not answer in time"
        if isinstance(error, httpx.TimeoutException)
        else "the connection broke"
    )


def _has_proxy() -> bool:
    return bool(urllib.request.getproxies().keys() & {"http", "https", "all"})
