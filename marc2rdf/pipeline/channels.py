"""Messages between a worker process and its parent.

A message is any object that can be pickled. It travels as eight bytes that give its length, and then the
pickle. Both ends run marc2rdf's own code, so a pickle is never read from a stranger.

The parent's side of the conversation is `WorkerProcess.ask`, in `processes.py`. The worker's side is
`answer_requests`, below. This module imports little, so that a `ModuleWorker` starts quickly.
"""

import pickle
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

_LENGTH_BYTES = 8


class Channel(ABC):
    """One end of a two-way connection between two processes.

    When the other process has ended, `send` and `receive` raise `EOFError` or `OSError`. That is how each
    side notices the death of the other. A subclass supplies only the means of moving bytes.
    """

    def send(self, message: object) -> None:
        """Send one message."""
        pickled = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._write(len(pickled).to_bytes(_LENGTH_BYTES))
        self._write(pickled)

    def receive(self) -> Any:
        """Wait for the next message, and return it."""
        length = int.from_bytes(self._read_exactly(_LENGTH_BYTES))
        return pickle.loads(self._read_exactly(length))

    def _read_exactly(self, size: int) -> bytes:
        received = b""
        while len(received) < size:
            piece = self._read(size - len(received))
            if not piece:
                raise EOFError
            received += piece
        return received

    @abstractmethod
    def close(self) -> None:
        """Close this end."""

    @abstractmethod
    def _write(self, content: bytes) -> None:
        """Write all of `content`, and hold nothing back in a buffer."""

    @abstractmethod
    def _read(self, size: int) -> bytes:
        """Return at most `size` bytes, or no bytes once the other end has closed."""


class PipeChannel(Channel):
    """A channel over standard input and output, which every operating system can hand to a new program."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming = incoming
        self._outgoing = outgoing

    def close(self) -> None:
        self._incoming.close()
        with suppress(OSError):  # Closing flushes, which fails if the other process died during a write.
            self._outgoing.close()

    def _write(self, content: bytes) -> None:
        self._outgoing.write(content)
        self._outgoing.flush()

    def _read(self, size: int) -> bytes:
        return self._incoming.read(size)


def answer_requests(channel: Channel, answer: Callable[[Any], object]) -> None:
    """Be a worker: reply to every request with `answer(request)`, until the parent closes the channel."""
    with suppress(EOFError, OSError):
        while True:
            channel.send(answer(channel.receive()))
