"""Work that would keep Ctrl-C and SIGTERM waiting, or that they should not cut off at once."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

_Result = TypeVar("_Result")


def interruptible(work: Callable[[], _Result], patience: float = 0) -> _Result:
    """Wait for work in another thread. An interruption leaves it `patience` seconds, and then abandons it."""
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    try:
        threading.Thread(target=run, daemon=True).start()
        while not wait([future], timeout=0.2).done:  # On Windows only a wait with an end hears a signal.
            pass
    except BaseException:
        wait([future], timeout=patience)
        raise
    return future.result()
