"""Work that would keep Ctrl-C and SIGTERM waiting, or that they should not cut off at once."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

_Result = TypeVar("_Result")


def interruptible(work: Callable[[], _Result], patience: float = 0) -> _Result:
    """Wait for work in another thread. An interruption leaves it `patience` seconds, and then abandons it."""
    return awaited(started(work), patience)


def started(work: Callable[[], _Result]) -> Future[_Result]:
    """Start work in a thread that does not keep the program from ending."""
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def awaited(future: Future[_Result], patience: float = 0) -> _Result:
    """Wait for work that was started."""
    try:
        while not wait([future], timeout=0.2).done:  # On Windows only a wait with an end hears a signal.
            pass
    except BaseException:
        wait([future], timeout=patience)
        raise
    return future.result()
