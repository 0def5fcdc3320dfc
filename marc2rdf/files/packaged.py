"""Finding the ontology, the shapes, the queries and the example records that come with the package.

Each of the four has a folder at the top of the repository. A wheel carries the same folders in
`marc2rdf/_data`, and `ROOT` is whichever of the two places exists.
"""

from pathlib import Path

from pyoxigraph import Quad, RdfFormat, parse

_PACKAGE = Path(__file__).parents[1]
_DATA_IN_WHEEL = _PACKAGE / "_data"
ROOT = _DATA_IN_WHEEL if _DATA_IN_WHEEL.is_dir() else _PACKAGE.parent

ONTOLOGY = ROOT / "ontology" / "marc2rdf.ttl"


def ontology() -> list[Quad]:
    """Return the statements of the ontology, parsed afresh."""
    return list(parse(path=ONTOLOGY, format=RdfFormat.TURTLE))


def shape_files() -> list[Path]:
    """Return the files of the built-in SHACL shapes, sorted by name."""
    return sorted((ROOT / "shapes").glob("*.ttl"))


def query_files() -> list[Path]:
    """Return the files of the named queries, sorted by the query's name, which is the file's stem."""
    return sorted((ROOT / "queries").glob("*.rq"), key=lambda path: path.stem)


def shapes_turtle() -> bytes:
    """Return all the built-in shapes as one Turtle document."""
    return b"\n".join(path.read_bytes() for path in shape_files())
