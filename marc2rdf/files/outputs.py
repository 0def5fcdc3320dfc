"""Writing output so that it appears whole or not at all.

A file is written under a hidden name beside its destination, and renamed once it is complete. So a run that
fails or is interrupted never leaves half a file that looks finished, and never harms an earlier output.
"""

import gzip
import io
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias, cast

from marc2rdf.errors import OutputError, cause_of, is_from_listener

# Where a command writes: a path, or a stream that is open in binary mode.
Output: TypeAlias = str | os.PathLike[str] | IO[bytes]

# The file that marks a folder as an embedded store.
STORE_MANIFEST = "marc2rdf-store.json"

_GZIP_LEVEL = 6  # As the gzip program has it. Python's default of 9 is slower, for little gain.


def output_path(output: Output | None) -> Path | None:
    """Return the path of an output, or None if it is a stream or there is no output."""
    return Path(output) if isinstance(output, str | os.PathLike) else None


def refuse_to_replace(output: Output | None, inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Raise `OutputError` if the output is the same file as one of the inputs, under whatever name."""
    path = output_path(output)
    if path is None or not path.is_file():
        return
    for input_path in inputs:
        if Path(input_path).exists() and path.samefile(input_path):
            raise OutputError(f"{path}: is an input, so it cannot be the output as well")


@contextmanager
def open_output(output: Output, *, make_folder: bool = False) -> Iterator[IO[bytes]]:
    """Open an output for writing bytes.

        with open_output("catalogue.nt.gz") as stream:
            stream.write(triples)

    A file appears only when the `with` block ends without an error, and is compressed if its name ends in
    `.gz`. `make_folder` creates its folder first. A stream is flushed at the end, and left open.

    Any `OSError` in the block becomes an `OutputError` that names the output. The exception is a broken pipe,
    which only means that a reader such as `head` has seen enough.
    """
    if isinstance(output, io.TextIOBase):
        raise OutputError("the output stream takes text; open it in binary mode")
    path = output_path(output)
    try:
        if path is None:
            stream = cast(IO[bytes], output)
            yield stream
            stream.flush()
        else:
            if make_folder:
                path.parent.mkdir(parents=True, exist_ok=True)
            with _open_atomically(path) as file, _compressed_if_named_so(file, path) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        if is_from_listener(error):
            raise
        raise OutputError(f"{path or 'the output'}: cannot be written: {cause_of(error)}") from error


@contextmanager
def _open_atomically(path: Path) -> Iterator[IO[bytes]]:
    if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
        with path.open("wb") as file:
            yield file
        return

    destination = path.resolve()  # If the path is a link, the link stays and its target is replaced.
    draft = destination.with_name(f".marc2rdf-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            yield file
        if destination.exists():
            shutil.copymode(destination, draft)
        draft.replace(destination)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _compressed_if_named_so(file: IO[bytes], path: Path) -> Iterator[IO[bytes]]:
    if path.suffix.lower() != ".gz":
        yield file
        return
    # No name and no time in the header, so that the same input gives the same bytes.
    with gzip.GzipFile(filename="", mode="wb", compresslevel=_GZIP_LEVEL, fileobj=file, mtime=0) as stream:
        yield cast(IO[bytes], stream)


@contextmanager
def locked(path: Path, refusal: Exception) -> Iterator[None]:
    """Hold the lock file at `path` during a `with` block, or raise `refusal` at once if it is taken.

    The operating system releases the lock when the process ends, so a crash leaves nothing to clean up.
    """
    import filelock  # Only loading and harvesting need it.

    lock = filelock.FileLock(path)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise refusal from None
    try:
        yield
    finally:
        lock.release()
