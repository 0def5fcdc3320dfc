"""A pool of processes with a socket for each.

The standard library's pool shares one pipe, and waits for ever when a worker dies while writing to it.
"""

import gc
import multiprocessing
import os
import pickle
import queue
import signal
import socket
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from marc2rdf.pipeline import GARBAGE_THRESHOLD

_LENGTH_BYTES = 8


class Pool(ThreadPoolExecutor):
    """An executor whose threads each hand a call to a process and wait for its result."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        context: Any = multiprocessing.get_context(_start_method())
        self._processes: list[multiprocessing.Process] = []
        self._idle: queue.SimpleQueue[socket.socket] = queue.SimpleQueue()
        for _ in range(size):
            own_end, other_end = socket.socketpair()
            own_end.settimeout(None)  # The program may have set a default.
            self._processes.append(context.Process(target=_work, args=(other_end,), daemon=True))
            self._processes[-1].start()
            other_end.close()
            self._idle.put(own_end)

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        return super().submit(self._call, function, arguments)

    def shutdown(self, *_: Any, **__: Any) -> None:
        """End at once, since nobody is left to want the results."""
        for process in self._processes:
            process.kill()
            process.join()
        super().shutdown(cancel_futures=True)
        while not self._idle.empty():
            self._idle.get().close()

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        channel = self._idle.get()
        try:
            _send(channel, (function, arguments))
            result, error = _receive(channel)
        except (EOFError, OSError):
            raise BrokenExecutor("its process ended without an answer") from None
        finally:
            self._idle.put(channel)
        if error:
            raise error
        return result


def _send(channel: socket.socket, message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    channel.sendall(len(data).to_bytes(_LENGTH_BYTES))
    channel.sendall(data)


def _receive(channel: socket.socket) -> Any:
    return pickle.loads(_exactly(channel, int.from_bytes(_exactly(channel, _LENGTH_BYTES))))


def _exactly(channel: socket.socket, size: int) -> bytes:
    # In one call, unless a signal comes: multiprocessing's own pipes wait for the GIL after every piece.
    data = b""
    while len(data) < size:
        if not (piece := channel.recv(size - len(data), socket.MSG_WAITALL)):
            raise EOFError
        data += piece
    return data


def _start_method() -> str:
    """Fork, which starts at once, where that is safe and the program has not chosen otherwise; else spawn."""
    threads = Path("/proc/self/task")
    is_alone = threads.is_dir() and len(list(threads.iterdir())) == 1
    may_fork = multiprocessing.get_start_method(allow_none=True) in (None, "fork")
    return "fork" if is_alone and may_fork else "spawn"


def _work(channel: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent deals with Ctrl-C.
    gc.set_threshold(GARBAGE_THRESHOLD)
    channel.settimeout(None)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            _send(channel, _result_or_error(*_receive(channel)))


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
