"""The ontology, the shapes, the queries and the example records that come with the package."""

import itertools
import os
import shutil
import warnings
from collections.abc import Callable
from pathlib import Path

from pyoxigraph import Quad, RdfFormat, parse

from marc2rdf.files.outputs import open_output

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the four folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

ONTOLOGY = _ROOT / "ontology" / "marc2rdf.ttl"


def ontology() -> list[Quad]:
    """Parse the ontology."""
    return list(parse(path=ONTOLOGY, format=RdfFormat.TURTLE))


def shape_files() -> list[Path]:
    """List the files of the built-in shapes."""
    return sorted((_ROOT / "shapes").glob("*.ttl"))


def query_files() -> list[Path]:
    """List the files of the named queries."""
    return sorted((_ROOT / "queries").glob("*.rq"), key=lambda path: path.stem)


def shapes_turtle() -> bytes:
    """Give all the built-in shapes as one Turtle document."""
    return b"\n".join(path.read_bytes() for path in shape_files())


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
        contents = {Path(path.name): path.read_bytes() for path in sorted(_ROOT.glob("examples/*.txt"))}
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
