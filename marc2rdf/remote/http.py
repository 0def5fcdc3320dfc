"""The HTTP client that every request to a triple store, an endpoint or a catalogue goes through."""

import time
from collections.abc import Callable, Mapping
from contextlib import closing
from http import HTTPStatus
from typing import Any

import httpx

from marc2rdf.errors import OptionError, ServerError, cause_of
from marc2rdf.remote.failures import (
    CREDENTIAL_STATUSES,
    REQUEST_ERRORS,
    failure_of_error,
    failure_of_response,
)
from marc2rdf.remote.retries import Retries
from marc2rdf.remote.servers import Credentials, secrets_of, without_query
from marc2rdf.version import __version__

# The limits of `Client.fetch`.
MAX_REDIRECTS = 5
MAX_REPLY_BYTES = 100_000_000
MAX_REPLY_SECONDS = 600

_FETCH_TIMEOUT = httpx.Timeout(MAX_REPLY_SECONDS, connect=10)
# A large graph takes a store many minutes to copy, during which it says nothing.
_REQUEST_TIMEOUT = httpx.Timeout(connect=10, read=3600, write=300, pool=10)
# Some catalogues send an ordinary reply of their protocol, such as "no records match", with one of these.
_STATUSES_WITH_A_REPLY = (HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_FOUND, HTTPStatus.UNPROCESSABLE_ENTITY)


class Client:
    """A connection to one server, which authenticates, repeats after temporary failures, and words errors.

    Use `request` for triple stores and `fetch` for catalogues. Both raise `ServerError` when they give up, or its
    subclass `RefusedError` when the request certainly had no effect. Proxies and certificate authorities are taken
    from the usual environment variables.

        with closing(Client(Credentials.find(url))) as client:
            response = client.request("POST", url, data={"query": "ASK {}"})
    """

    def __init__(self, credentials: Credentials | None) -> None:
        self._credentials = credentials or Credentials()
        self._http = _new_httpx_client()
        self._password_auth: httpx.Auth | None = None  # Chosen when the server first asks for a password.
        if self._credentials.token:
            self._http.headers["Authorization"] = f"Bearer {self._credentials.token}"

    def close(self) -> None:
        """Close the connection."""
        self._http.close()

    def secrets_sent_to(self, url: str) -> list[str]:
        """Return what to `redact` from anything that the server at `url` says."""
        return secrets_of(url, self._credentials)

    def request(
        self,
        method: str,
        url: str,
        params: Mapping[str, str] | None = None,
        *,
        is_done: Callable[[], bool] | None = None,
        **httpx_arguments: Any,
    ) -> httpx.Response:
        """Send a request and return its successful response. Redirects are reported, not followed.

        The request may be sent several times, so it must be safe to repeat. `params` are added to any that `url`
        has, and `httpx_arguments` are `data`, `content` or `headers`.

        `is_done` asks the server whether a change has been made. If the answer to the request is lost, the change
        is awaited before it is sent again, and an empty response stands in for the lost one.
        """
        target = httpx.URL(url).copy_merge_params(params or {})

        def send() -> httpx.Response:
            return self._http.request(method, target, auth=self._password_auth, **httpx_arguments)

        return self._send_until_accepted(url, send, lambda response: response.is_success, is_done)

    def fetch(self, url: str, params: Mapping[str, str], is_reply: Callable[[bytes], bool]) -> httpx.Response:
        """GET a catalogue's reply, following redirects, within the limits of size and time.

        A response with the status 400, 404 or 422 is returned like a success if `is_reply` recognises its body.
        """
        target = httpx.URL(url).copy_merge_params(params)
        shown_url = without_query(url)

        def send() -> httpx.Response:
            return self._get_following_redirects(target, shown_url)

        def is_accepted(response: httpx.Response) -> bool:
            if response.status_code in _STATUSES_WITH_A_REPLY:
                return is_reply(response.content)
            return response.is_success

        return self._send_until_accepted(url, send, is_accepted)

    def _send_until_accepted(
        self,
        url: str,
        send: Callable[[], httpx.Response],
        is_accepted: Callable[[httpx.Response], bool],
        is_done: Callable[[], bool] | None = None,
    ) -> httpx.Response:
        secrets = self.secrets_sent_to(url)
        retries = Retries(without_query(url), secrets)
        while True:
            start = time.monotonic()
            try:
                response = self._send_authenticated(send)
            except REQUEST_ERRORS as error:
                failure = failure_of_error(error)
            else:
                if is_accepted(response):
                    return response
                failure = failure_of_response(response, self._credentials, secrets)
            if is_done and retries.wait_for_effect(failure, time.monotonic() - start, is_done):
                return httpx.Response(HTTPStatus.NO_CONTENT)
            retries.wait_or_give_up(failure)

    def _send_authenticated(self, send: Callable[[], httpx.Response]) -> httpx.Response:
        """Send no password until the server has said whether it wants Basic or Digest authentication."""
        response = send()
        user = self._credentials.user
        has_untried_password = self._password_auth is None
        if response.status_code in CREDENTIAL_STATUSES and user and has_untried_password:
            wants_digest = "digest " in response.headers.get("WWW-Authenticate", "").lower()
            scheme = httpx.DigestAuth if wants_digest else httpx.BasicAuth
            self._password_auth = scheme(user, self._credentials.password or "")
            return send()
        return response

    def _get_following_redirects(self, first_url: httpx.URL, shown_url: str) -> httpx.Response:
        """Follow redirects by hand, so that credentials go only to the server that they are meant for."""
        url = first_url
        for _ in range(MAX_REDIRECTS):
            request = self._http.build_request("GET", url, timeout=_FETCH_TIMEOUT)
            auth = self._password_auth
            if not _is_same_server(first_url, url):
                request.headers.pop("Authorization", None)
                auth = None
            with closing(self._http.send(request, auth=auth, stream=True)) as response:
                if not response.has_redirect_location:
                    return _read_within_limits(response, shown_url)
                url = url.join(response.headers["Location"])
        raise ServerError(f"{shown_url}: the server redirects more than {MAX_REDIRECTS} times")


def _new_httpx_client() -> httpx.Client:
    try:
        return httpx.Client(timeout=_REQUEST_TIMEOUT, headers={"User-Agent": f"marc2rdf/{__version__}"})
    except (ValueError, httpx.InvalidURL):  # The error's own message may quote a proxy's password.
        raise OptionError(
            "HTTP_PROXY, HTTPS_PROXY, ALL_PROXY or NO_PROXY cannot be used; "
            "a proxy's URL starts with http://, https:// or socks5://"
        ) from None
    except OSError as error:
        raise OptionError(f"SSL_CERT_FILE or SSL_CERT_DIR cannot be used: {cause_of(error)}") from error


def _is_same_server(original: httpx.URL, redirected: httpx.URL) -> bool:
    """Tell whether a redirect stays on one server. Going from http to https on the default ports does."""
    if redirected.host != original.host or redirected.port != original.port:
        return False
    is_upgrade = original.scheme == "http" and redirected.scheme == "https" and original.port is None
    return is_upgrade or redirected.scheme == original.scheme


def _read_within_limits(streamed: httpx.Response, shown_url: str) -> httpx.Response:
    """Return a copy of a streamed response with its whole body, unless that is too large or too slow."""
    content = bytearray()
    deadline = time.monotonic() + MAX_REPLY_SECONDS
    for block in streamed.iter_bytes():
        content += block
        if len(content) > MAX_REPLY_BYTES or time.monotonic() > deadline:
            limits = f"{MAX_REPLY_BYTES // 1_000_000} MB or {MAX_REPLY_SECONDS} seconds"
            raise ServerError(f"{shown_url}: a reply was cut off at the limit of {limits}")
    # The content is decompressed already, and the copy must not try that again.
    headers = [(name, value) for name, value in streamed.headers.raw if name.lower() != b"content-encoding"]
    return httpx.Response(streamed.status_code, headers=headers, content=bytes(content))
