"""The files that paths stand for."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from marc2rdf.errors import InputError, cause_of
from marc2rdf.wording import printable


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
