"""Keeping Ctrl-C and SIGTERM effective during long calls.

Python handles a signal only in the main thread, and only between two steps of Python code. A long call into
native code, such as a query in Oxigraph, would keep the signal waiting. So the work goes to another thread,
and the main thread only waits for it. The same device lets work that should not be cut off, such as a
request that changes a triple store, finish after the signal has come.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

_Result = TypeVar("_Result")

# On Windows, a signal is heard only by a wait that has a time limit.
_WAIT_SECONDS = 0.2


def interruptible(work: Callable[[], _Result], patience: float = 0) -> _Result:
    """Return the result of `work()`, which runs in another thread so that the wait can be interrupted.

    After an interruption, the work has `patience` more seconds to finish. Then the interruption is raised
    again, and a thread that is still running is abandoned.
    """
    future: Future[_Result] = Future()
    try:
        # Starting belongs inside the `try`: on a busy machine the work may be well under way before it returns.
        _start_thread(work, future)
        return wait_for(future)
    except BaseException:
        wait([future], timeout=patience)
        raise


def start_in_thread(work: Callable[[], _Result]) -> Future[_Result]:
    """Start `work()` in a thread that does not keep the program from ending, and return its future."""
    future: Future[_Result] = Future()
    _start_thread(work, future)
    return future


def wait_for(future: Future[_Result]) -> _Result:
    """Wait for work that `start_in_thread` began, and return its result or raise its exception."""
    while not future.done():
        wait([future], timeout=_WAIT_SECONDS)
    return future.result()


def _start_thread(work: Callable[[], _Result], future: Future[_Result]) -> None:
    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
