"""What a SHACL engine finds, before and after it is put into MARC's terms."""

from dataclasses import dataclass
from typing import NamedTuple

from marc2rdf.findings import Finding


class ShapeResult(NamedTuple):
    """A validation result as SHACL states it, with terms in N-Triples syntax."""

    focus: str
    shape: str
    component: str
    path: str | None
    value: str | None


class EngineResult(NamedTuple):
    """A result, and the engine's own wording for a shape that has none."""

    result: ShapeResult
    message: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ShapeFinding(Finding):
    """A finding that keeps its result, for the W3C report."""

    result: ShapeResult
    title: str = ""
    """Of the work, or the caption of the class."""
