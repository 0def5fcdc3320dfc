"""Output that appears whole or not at all."""

import gzip
import io
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias, cast

from marc2rdf.errors import OptionError, OutputError, cause_of
from marc2rdf.options import RDF_FORMATS

Output: TypeAlias = str | os.PathLike[str] | IO[bytes]

STORE_MANIFEST = "marc2rdf-store.json"
# Endings that promise a format. Any other says nothing, and so gets the default.
_TELLING_SUFFIXES = {
    *RDF_FORMATS, "rdf", "owl", "xml", "json", "jsonl", "csv", "tsv", "xls", "xlsx", "ods", "html", "htm", "pdf",
    "zip", "bz2", "xz", "zst", "7z",
}  # fmt: skip


def output_path(output: Output | None) -> Path | None:
    """Give the path of an output, or None for a stream."""
    return Path(output) if isinstance(output, str | os.PathLike) else None


def suffix_of(output: Output | None) -> str:
    """Give the ending of an output's name without the dot and without `.gz`."""
    path = output_path(output)
    return Path(path.name.lower().removesuffix(".gz")).suffix[1:] if path else ""


def choose_format(name: str | None, output: Output | None, by_suffix: Mapping[str, str], default: str) -> str:
    """Take the format that is asked for, else the one that the output's name implies, else the default."""
    formats, suffix = dict.fromkeys([default, *by_suffix.values()]), suffix_of(output)
    if name is not None and name not in formats:
        raise OptionError(f"the format {name!r} is not one of {', '.join(formats)}")
    if name is None and suffix in _TELLING_SUFFIXES and suffix not in by_suffix:
        raise OptionError(f"{output}: the format here cannot be {suffix}; it is one of {', '.join(formats)}")
    return name or by_suffix.get(suffix, default)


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
