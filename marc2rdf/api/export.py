"""`export`: the ontology, the shapes, the queries or the example records, as files."""

import itertools
import os
import shutil
import warnings
from collections.abc import Callable
from pathlib import Path

from marc2rdf.files.outputs import open_output
from marc2rdf.files.packaged import ONTOLOGY, ROOT, query_files, shapes_turtle


def export(
    folder: str | os.PathLike[str],
    *,
    on_kept: Callable[[Path, Path], None] | None = None,
    records: bool = False,
) -> list[Path]:
    """Write the ontology, the shapes and the queries into a folder, or with `records` the example records.

    A file that has been edited is kept under another name. `on_kept` gets both paths; without it, a warning.
    """
    if records:
        contents = {Path(path.name): path.read_bytes() for path in sorted(ROOT.glob("examples/*.txt"))}
    else:
        contents = {Path("ontology.ttl"): ONTOLOGY.read_bytes(), Path("shapes.ttl"): shapes_turtle()}
        contents |= {Path("queries", path.name): path.read_bytes() for path in query_files()}
    for name, content in contents.items():
        with open_output(folder / name, make_folder=True) as stream:
            if copy := _kept_copy(folder / name, content):
                (on_kept or _warn_of_copy)(folder / name, copy)
            stream.write(content)
    return [folder / name for name in contents]


def _kept_copy(path: Path, content: bytes) -> Path | None:
    if not path.is_file() or path.read_bytes() == content:
        return None
    names = (path.with_name(f"{path.name}.edited-{count}") for count in itertools.count(1))
    return Path(shutil.copy2(path, next(name for name in names if not name.exists())))


def _warn_of_copy(path: Path, copy: Path) -> None:
    warnings.warn(f"{path} was different, and is kept as {copy}", stacklevel=3)
