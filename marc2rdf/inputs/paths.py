"""Listing and measuring the files that paths stand for."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from marc2rdf.errors import InputError, cause_of
from marc2rdf.wording import printable


def files_under(path: Path) -> list[Path]:
    """Return the files in a folder and its subfolders, or just `path` if it is not a folder.

    The files are sorted by name, so that the output is the same on every system. Hidden files are left out.
    So are links to folders, which could lead round in a circle.
    """
    if not path.is_dir():
        return [path]
    files: list[Path] = []
    for child in sorted(path.iterdir(), key=lambda child: child.name):
        if child.name.startswith("."):
            continue
        if child.is_symlink() and child.is_dir():
            continue
        files.extend(files_under(child))
    return files


def total_size(*lists_of_sources: Iterable[object]) -> int | None:
    """Return how many bytes there are to read, or None if that cannot be known.

    The size is known only for a list of paths. Every path in a list is examined even so, which finds a
    missing file before any work is done.
    """
    sources: list[object] = []
    for some_sources in lists_of_sources:
        if not isinstance(some_sources, Sequence):  # Looking into an iterator would use it up.
            return None
        sources.extend(some_sources)
    paths = [Path(source) for source in sources if isinstance(source, str | os.PathLike)]
    size = 0
    try:
        for path in paths:
            size += sum(file.stat().st_size for file in files_under(path))
    except OSError as error:
        raise InputError(f"{printable(str(error.filename))}: {cause_of(error)}") from error
    if len(paths) < len(sources) or size == 0:  # A pipe gives its size as 0.
        return None
    return size
