"""What a SHACL engine finds, before and after it is put into MARC's terms."""

from dataclasses import dataclass
from typing import NamedTuple

from marc2rdf.findings import Finding
from marc2rdf.rdf.terms import Term


class ShapeResult(NamedTuple):
    """A validation result as SHACL states it: which node fails which shape, and with what value."""

    focus: Term
    """The node that was checked."""
    shape: Term
    component: Term
    """The kind of constraint that failed, such as `sh:MinCountConstraintComponent`."""
    path: Term | None
    """The property that was checked, or None if the shape has no path or a complex one."""
    value: Term | None


class EngineResult(NamedTuple):
    """A result together with the engine's own wording of it."""

    result: ShapeResult
    message: str
    """Needed only for a message that uses the variables of a SPARQL constraint."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ShapeFinding(Finding):
    """A finding that comes from a shape, as opposed to a fault of reading.

    It keeps the SHACL result, which the Turtle report states and the HTML report uses to mark the fault.
    """

    result: ShapeResult
    title: str = ""
    """The title of the work, or the caption of the class."""
