"""The files that paths stand for."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from marc2rdf.errors import InputError, cause_of

_SURROGATE = re.compile("[\ud800-\udfff]")
_DRIVES_TERMINAL = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def files_under(path: Path) -> list[Path]:
    """List a file, or all that are not hidden in a folder, in the same order on every system."""
    if not path.is_dir():
        return [path]
    files: list[Path] = []
    for child in sorted(path.iterdir(), key=lambda child: child.name):
        if not child.name.startswith(".") and not (child.is_symlink() and child.is_dir()):
            files += files_under(child)
    return files


def size_of(sources: Iterable[object]) -> int | None:
    """Add up the sizes of the named files, which also finds a missing one before any work is done."""
    if not isinstance(sources, Sequence):
        return None
    paths = [Path(source) for source in sources if isinstance(source, str | os.PathLike)]
    try:
        sizes = [file.stat().st_size for path in paths for file in files_under(path)]
    except OSError as error:
        raise InputError(f"{printable(str(error.filename))}: {cause_of(error)}") from error
    return sum(sizes) or None if len(paths) == len(sources) else None


def printable(text: str) -> str:
    """Make a name safe to show: without bytes that the system could not decode, or codes that drive a terminal."""
    decoded = _SURROGATE.sub("\ufffd", text)
    return _DRIVES_TERMINAL.sub(lambda code: ascii(code[0]).strip("'"), decoded)
