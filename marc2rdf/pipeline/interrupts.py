"""Work that would keep Ctrl-C and SIGTERM waiting, or that they should not cut off at once."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

_Result = TypeVar("_Result")


def interruptible(work: Callable[[], _Result], patience: float = 0) -> _Result:
    """Wait for work in another thread. An interruption leaves it `patience` seconds, and then abandons it."""
    future: Future[_Result] = Future()
    try:
        _start(work, future)  # On a busy machine, the work may be well under way before this returns.
        return awaited(future)
    except BaseException:
        wait([future], timeout=patience)
        raise


def started(work: Callable[[], _Result]) -> Future[_Result]:
    """Start work in a thread that does not keep the program from ending."""
    future: Future[_Result] = Future()
    _start(work, future)
    return future


def awaited(future: Future[_Result]) -> _Result:
    """Wait for work that was started."""
    while not wait([future], timeout=0.2).done:  # On Windows only a wait with an end hears a signal.
        pass
    return future.result()


def _start(work: Callable[[], _Result], future: Future[_Result]) -> None:
    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
