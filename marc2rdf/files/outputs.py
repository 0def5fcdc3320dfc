"""Output that appears whole or not at all."""

import gzip
import io
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias, cast

from marc2rdf.errors import OutputError, cause_of

Output: TypeAlias = str | os.PathLike[str] | IO[bytes]

STORE_MANIFEST = "marc2rdf-store.json"


def output_path(output: Output | None) -> Path | None:
    """Give the path of an output, or None for a stream."""
    return Path(output) if isinstance(output, str | os.PathLike) else None


def refuse_to_replace(output: Output | None, inputs: Iterable[str | os.PathLike[str]]) -> None:
    """Refuse an output that is one of some files which are read."""
    path = output_path(output)
    if path and path.is_file() and any(Path(each).exists() and path.samefile(each) for each in inputs):
        raise OutputError(f"{path}: is an input, so it cannot be the output as well")


@contextmanager
def open_output(output: Output, *, make_folder: bool = False) -> Iterator[IO[bytes]]:
    """Open a path or take a binary stream. A name that ends in `.gz` is compressed."""
    path = output_path(output)
    if isinstance(output, io.TextIOBase):
        raise OutputError("the output stream takes text; open it in binary mode")
    try:
        if path is None:
            stream = cast(IO[bytes], output)
            yield stream
            stream.flush()
            return
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        with _whole_file(path) as stream:
            if path.suffix.lower() == ".gz":
                # No name and no time in the header, so that the same input gives the same bytes.
                with gzip.GzipFile("", "wb", 6, stream, mtime=0) as compressed:
                    yield cast(IO[bytes], compressed)
            else:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"{path or 'the output'}: cannot be written: {cause_of(error)}") from error


@contextmanager
def _whole_file(path: Path) -> Iterator[IO[bytes]]:
    if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
        with path.open("wb") as stream:
            yield stream
        return
    path = path.resolve()
    draft = path.with_name(f".marc2rdf-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def locked(path: Path, refusal: Exception) -> Iterator[None]:
    """Hold a lock that ends with the process, or raise an error if another has it."""
    import filelock

    lock = filelock.FileLock(path)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise refusal from None
    try:
        yield
    finally:
        lock.release()
