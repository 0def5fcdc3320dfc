"""`export`: the ontology, the shapes, the queries or the example records, as files."""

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
    """Write the ontology, the shapes and the queries into a folder, and return the paths written.

        marc2rdf.export("model")  # model/ontology.ttl, model/shapes.ttl, model/queries/*.rq

    With `records`, write the example records instead. The folder is made if need be.

    An existing file with other content is first copied to a name such as `shapes.ttl.edited-1`, so that no
    edit is lost. `on_kept` is called with the file's path and the copy's. Without `on_kept`, there is a
    Python warning.
    """
    contents = _example_records() if records else _model_files()
    report_copy = on_kept or _warn_of_copy
    written = []
    for relative_path, content in contents.items():
        path = Path(folder, relative_path)
        with open_output(path, make_folder=True) as stream:
            # The old file is still in place: the new one replaces it at the end of this block.
            if path.is_file() and path.read_bytes() != content:
                report_copy(path, _keep_copy(path))
            stream.write(content)
        written.append(path)
    return written


def _example_records() -> dict[Path, bytes]:
    return {Path(path.name): path.read_bytes() for path in sorted(ROOT.glob("examples/*.txt"))}


def _model_files() -> dict[Path, bytes]:
    contents = {Path("ontology.ttl"): ONTOLOGY.read_bytes(), Path("shapes.ttl"): shapes_turtle()}
    for path in query_files():
        contents[Path("queries", path.name)] = path.read_bytes()
    return contents


def _keep_copy(path: Path) -> Path:
    """Copy a file to the first free name of the form `NAME.edited-N`, and return the copy's path."""
    number = 1
    while True:
        copy = path.with_name(f"{path.name}.edited-{number}")
        if not copy.exists():
            shutil.copy2(path, copy)
            return copy
        number += 1


def _warn_of_copy(path: Path, copy: Path) -> None:
    # Level 3 is the line of the user's program that called `export`.
    warnings.warn(f"{path} was different, and is kept as {copy}", stacklevel=3)
