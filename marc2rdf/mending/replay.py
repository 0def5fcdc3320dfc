"""Reading a stream twice, as `fix --apply` must, even if the stream is a pipe."""

import io
import shutil
from contextlib import ExitStack
from typing import IO, Any

from marc2rdf.errors import InputError, cause_of
from marc2rdf.files.scratch import scratch_file
from marc2rdf.wording import printable


def readable_twice(source: Any, stack: ExitStack) -> Any:
    """Return a source that gives the same records whenever it is read.

    A binary stream is copied to a scratch file, which lasts until `stack` is closed. Paths, bytes and records
    are returned as they are. So is a text stream, which reading refuses with a clear message.
    """
    if not hasattr(source, "read") or isinstance(source, io.TextIOBase):
        return source
    name = str(getattr(source, "name", "<stream>"))
    copy = stack.enter_context(scratch_file())
    try:
        shutil.copyfileobj(source, copy)
    except OSError as error:
        raise InputError(f"{printable(name)}: {cause_of(error)}") from error
    copy.seek(0)
    return _ReplayedStream(name, copy)


class _ReplayedStream:
    """The copy of a stream, which starts again whenever it has been read to its end."""

    def __init__(self, name: str, copy: IO[bytes]) -> None:
        self.name = name
        self._copy = copy

    def read(self, size: int) -> bytes:
        block = self._copy.read(size)
        if not block:
            self._copy.seek(0)
        return block
