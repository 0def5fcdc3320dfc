"""When to repeat a failed request, and which error to raise when it is given up."""

from collections.abc import Callable, Sequence
from http import HTTPStatus
from time import monotonic, sleep

from marc2rdf.errors import ServerError
from marc2rdf.remote.failures import Failure, RefusedError, RequestError
from marc2rdf.wording import redact

# The waits before each further attempt, unless the server says when to come back.
BACKOFF_SECONDS: tuple[float, ...] = (0.5, 1, 2, 4)
# A server that does say so is obeyed this many times for one request, and for up to this long each time.
MAX_REQUESTED_WAITS = 20
MAX_WAIT_SECONDS = 3600
# A server is given this many times as long to finish a change as the connection lasted: an hour for nginx's minute.
PATIENCE_FACTOR = 60
_MAX_SECONDS_BETWEEN_CHECKS = 5


class Retries:
    """The failed attempts at one request. Call `wait_or_give_up` after each.

    `shown_url` begins the message of the error, and `secrets` are kept out of it.
    """

    def __init__(self, shown_url: str, secrets: Sequence[str]) -> None:
        self._shown_url = shown_url
        self._secrets = secrets
        self._backoff = iter(BACKOFF_SECONDS)
        self._requested_waits = 0
        self._server_may_have_acted = False

    def wait_or_give_up(self, failure: Failure) -> None:
        """Sleep until the next attempt is due, or raise if there is to be none.

        The error is a `RefusedError` if no attempt at all can have had an effect, and otherwise a `RequestError`.
        """
        if failure.may_have_acted:
            self._server_may_have_acted = True
        seconds = self._next_wait(failure)
        if seconds is None:
            raise self._error(failure.description, failure.status)
        if seconds > MAX_WAIT_SECONDS:
            description = f"{failure.description} (it asks to wait {seconds:,.0f} seconds)"
            raise self._error(description, failure.status)
        sleep(seconds)

    def wait_for_effect(self, failure: Failure, attempt_seconds: float, is_done: Callable[[], bool]) -> bool:
        """Return whether an attempt at a change takes effect although it has failed.

        A proxy gives up on a long change, but the server goes on with it. Sending it again at once would only give
        the server the same work twice. After the longest wait, the change is given up and an error is raised.
        """
        if not failure.may_have_acted:
            return False
        self._server_may_have_acted = True
        patience = min(attempt_seconds * PATIENCE_FACTOR, MAX_WAIT_SECONDS)
        if failure.status == HTTPStatus.BAD_GATEWAY:  # The server itself has hung up.
            patience = 0
        deadline = monotonic() + patience
        while True:
            try:
                if is_done():
                    return True
            except ServerError as error:
                is_busy = isinstance(error, RequestError) and error.status == HTTPStatus.GATEWAY_TIMEOUT
                if not is_busy:
                    return False
            if monotonic() >= deadline:
                break
            sleep(min(attempt_seconds, _MAX_SECONDS_BETWEEN_CHECKS))
        if patience == MAX_WAIT_SECONDS:
            raise self._error(
                f"{failure.description} (an hour later, the change was not made)", failure.status
            )
        return False

    def _next_wait(self, failure: Failure) -> float | None:
        if not failure.is_temporary:
            return None
        if failure.requested_wait is None:
            return next(self._backoff, None)
        self._requested_waits += 1
        if self._requested_waits > MAX_REQUESTED_WAITS:
            return None
        return failure.requested_wait

    def _error(self, description: str, status: int | None) -> ServerError:
        message = f"{self._shown_url}: {redact(description, self._secrets)}"
        if self._server_may_have_acted:
            return RequestError(message, status)
        return RefusedError(message, status)
