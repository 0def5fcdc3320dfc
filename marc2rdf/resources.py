"""The ontology, the shapes and the queries that come with the package."""

import os
from pathlib import Path

from pyoxigraph import Quad, RdfFormat, parse

from marc2rdf.files import open_output

_PACKAGE = Path(__file__).parent
# A wheel carries the three folders inside the package; a checkout has them beside it.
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


def export(folder: str | os.PathLike[str]) -> list[Path]:
    """Write the ontology, the shapes and the queries into a folder, for use in other tools."""
    contents = {Path("ontology.ttl"): ONTOLOGY.read_bytes(), Path("shapes.ttl"): shapes_turtle()}
    contents |= {Path("queries", path.name): path.read_bytes() for path in query_files()}
    for name, content in contents.items():
        with open_output(folder / name, make_folder=True) as stream:
            stream.write(content)
    return [folder / name for name in contents]
