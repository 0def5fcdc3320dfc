"""Worker processes: starting a worker, asking it something, noticing its death, and stopping it.

    worker = FunctionWorker(str.upper)
    try:
        worker.ask("sudoc")  # "SUDOC"
    finally:
        worker.stop()

Two modules keep such workers. `pipeline/pool.py` converts batches in them, and `web/sandbox.py` runs
visitors' queries in them. Every worker has a channel of its own, which closes when the worker dies, so the
parent never waits for a reply that cannot come. The standard library's pool shares one pipe among its
workers, and waits for ever when a worker dies while writing to that pipe.
"""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Any

from marc2rdf.pipeline.channels import Channel, PipeChannel, answer_requests


class WorkerLostError(Exception):
    """A worker's process ended before it had replied."""


class WorkerProcess(ABC):
    """The parent's handle on a process that answers requests one at a time.

    Only one thread at a time may call `ask`, but any thread may call `kill`. The two subclasses differ only
    in how the process is started.
    """

    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def ask(self, request: object) -> Any:
        """Send a request and return the reply. Raise `WorkerLostError` if the process ends first."""
        try:
            self._channel.send(request)
            return self._channel.receive()
        except (EOFError, OSError):
            raise WorkerLostError("its process ended without an answer") from None

    def stop(self) -> None:
        """Kill the process, wait until it has gone, and close the channel. No thread may still be asking."""
        self.kill()
        self._wait()
        self._channel.close()

    @abstractmethod
    def kill(self) -> None:
        """End the process at once. A thread that is waiting in `ask` gets a `WorkerLostError`."""

    @abstractmethod
    def _wait(self) -> None:
        """Wait until the process has ended."""


class FunctionWorker(WorkerProcess):
    """A worker that replies with `answer(request)`, started by `multiprocessing`.

    The process is forked where that is safe, and is then ready at once. Elsewhere it is spawned, and
    `multiprocessing` imports the user's script again, so the script needs its `__main__` guard. `answer`, and
    `prepare`, which the worker calls once at its start, must therefore be importable by name.
    """

    def __init__(self, answer: Callable[[Any], object], prepare: Callable[[], None] | None = None) -> None:
        parent_end, worker_end = socket.socketpair()
        super().__init__(_SocketChannel(parent_end))
        context: Any = multiprocessing.get_context(_start_method())
        self._process = context.Process(target=_work, args=(worker_end, answer, prepare), daemon=True)
        self._process.start()
        worker_end.close()  # While the parent held this end open, the worker's death would go unnoticed.

    def kill(self) -> None:
        self._process.kill()

    def _wait(self) -> None:
        self._process.join()


class ModuleWorker(WorkerProcess):
    """A worker that is a new Python program, `python -m MODULE ARGUMENT...`.

    The module must call `answer_requests` with a `PipeChannel` over its standard input and output. Such a
    worker inherits no memory and never imports the user's script, so a server that is running many threads
    can start it at any time. What it writes to standard error is dropped.
    """

    def __init__(self, module: str, *arguments: str) -> None:
        # -P keeps the working folder, with whatever files it has, off the import path.
        command = [sys.executable, "-P", "-m", module, *arguments]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        assert self._process.stdin
        assert self._process.stdout
        super().__init__(PipeChannel(incoming=self._process.stdout, outgoing=self._process.stdin))

    def is_alive(self) -> bool:
        """Return whether the process is still running."""
        return self._process.poll() is None

    def kill(self) -> None:
        self._process.kill()

    def _wait(self) -> None:
        self._process.wait()


class _SocketChannel(Channel):
    """A channel over one end of a `socket.socketpair()`, which is the fastest way to move large messages."""

    def __init__(self, end: socket.socket) -> None:
        end.settimeout(None)  # The calling program may have set a default timeout for all sockets.
        self._socket = end

    def close(self) -> None:
        self._socket.close()

    def _write(self, content: bytes) -> None:
        self._socket.sendall(content)

    def _read(self, size: int) -> bytes:
        # MSG_WAITALL reads the whole message in one call, unless a signal comes. The pipes of
        # `multiprocessing` read it in pieces, and wait for the GIL after every piece.
        return self._socket.recv(size, socket.MSG_WAITALL)


def _start_method() -> str:
    """Return "fork" if forking is safe and the calling program has not chosen otherwise, or else "spawn"."""
    if multiprocessing.get_start_method(allow_none=True) not in (None, "fork"):
        return "spawn"
    # A fork copies the locks that other threads hold. Linux lists all threads here, native libraries' too.
    threads = Path("/proc/self/task")
    is_only_thread = threads.is_dir() and len(list(threads.iterdir())) == 1
    return "fork" if is_only_thread else "spawn"


def _work(end: socket.socket, answer: Callable[[Any], object], prepare: Callable[[], None] | None) -> None:
    """Run the whole life of a `FunctionWorker`'s process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent deals with Ctrl-C.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if prepare is not None:
        prepare()
    answer_requests(_SocketChannel(end), answer)


def _exit_with_parent() -> None:
    # A forked worker holds a copy of the parent's end of the socket, so it would never see that end close.
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
