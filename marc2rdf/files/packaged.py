"""The ontology, the shapes, the queries and the example records that come with the package."""

from pathlib import Path

from pyoxigraph import Quad, RdfFormat, parse

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the four folders inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

ONTOLOGY = ROOT / "ontology" / "marc2rdf.ttl"


def ontology() -> list[Quad]:
    """Parse the ontology."""
    return list(parse(path=ONTOLOGY, format=RdfFormat.TURTLE))


def shape_files() -> list[Path]:
    """List the files of the built-in shapes."""
    return sorted((ROOT / "shapes").glob("*.ttl"))


def query_files() -> list[Path]:
    """List the files of the named queries."""
    return sorted((ROOT / "queries").glob("*.rq"), key=lambda path: path.stem)


def shapes_turtle() -> bytes:
    """Give all the built-in shapes as one Turtle document."""
    return b"\n".join(path.read_bytes() for path in shape_files())
