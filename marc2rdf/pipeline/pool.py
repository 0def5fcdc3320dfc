"""A pool of processes with a pipe for each.

The standard library's pool shares one pipe, and waits for ever when a worker dies while writing to it.
"""

import gc
import multiprocessing
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from marc2rdf.pipeline import GARBAGE_THRESHOLD


class Pool(ThreadPoolExecutor):
    """An executor whose threads each hand a call to a process and wait for its result."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        # A worker idles until its thread gets a turn, which by default comes only every 5 ms.
        self._switch_interval = sys.getswitchinterval()
        sys.setswitchinterval(0.0003)
        context: Any = multiprocessing.get_context(_start_method())
        self._processes: list[multiprocessing.Process] = []
        self._idle: queue.SimpleQueue[Connection] = queue.SimpleQueue()
        for _ in range(size):
            own_end, other_end = context.Pipe()
            self._processes.append(context.Process(target=_work, args=(other_end,), daemon=True))
            self._processes[-1].start()
            other_end.close()
            self._idle.put(own_end)

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        return super().submit(self._call, function, arguments)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        sys.setswitchinterval(self._switch_interval)
        for process in self._processes:
            process.kill()
            process.join()
        super().shutdown(wait, cancel_futures=True)

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        connection = self._idle.get()
        try:
            connection.send_bytes(pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))
            result, error = connection.recv()
        except (EOFError, OSError):
            raise BrokenExecutor("its process ended without an answer") from None
        finally:
            self._idle.put(connection)
        if error:
            raise error
        return result


def _start_method() -> str:
    """Fork, which starts at once, where that is safe and the program has not chosen otherwise; else spawn."""
    threads = Path("/proc/self/task")
    is_alone = threads.is_dir() and len(list(threads.iterdir())) == 1
    return (
        "fork"
        if is_alone and multiprocessing.get_start_method(allow_none=True) in (None, "fork")
        else "spawn"
    )


def _work(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent deals with Ctrl-C.
    gc.set_threshold(GARBAGE_THRESHOLD)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, arguments = connection.recv()
            connection.send(_result_or_error(function, arguments))


def _result_or_error(
    function: Callable[..., Any], arguments: tuple[Any, ...]
) -> tuple[Any, Exception | None]:
    try:
        return function(*arguments), None
    except Exception as error:
        return None, error


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
