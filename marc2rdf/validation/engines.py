"""The two SHACL engines behind one interface: N-Triples in, results out."""

import importlib.util
import logging
import re
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

from marc2rdf.errors import OptionError, ShapesError, cause_of
from marc2rdf.rdf.terms import text
from marc2rdf.validation.results import EngineResult, ShapeResult

ENGINES = ("fast", "pyshacl")


Engine: TypeAlias = Callable[[str], list[EngineResult]]


def choose_engine(name: str | None) -> str:
    """Take the engine that is asked for, else the fast one where it is installed."""
    has_fast = importlib.util.find_spec("shacl") is not None
    if name not in (None, *ENGINES):
        raise OptionError(f"the engine {name!r} is not one of {', '.join(ENGINES)}")
    if name == "fast" and not has_fast:
        raise OptionError("the fast engine (the package 'shacl') is not installed here; use pyshacl")
    return name or ("fast" if has_fast else "pyshacl")


@cache
def engine(name: str, shapes: str) -> Engine:
    """Compile shapes, given as N-Triples, once a process."""
    return _fast(shapes) if name == "fast" else _pyshacl(shapes)


def _fast(shapes: str) -> Engine:
    import shacl

    try:
        compiled = shacl.Shapes.from_text(shapes, "ntriples")
    except ValueError as error:
        raise ShapesError(cause_of(error)) from None

    def run(data: str) -> list[EngineResult]:
        try:
            results = compiled.validate_text(data, "ntriples").results
        except ValueError as error:
            raise ShapesError(cause_of(error)) from None
        return [
            EngineResult(
                ShapeResult(
                    focus=each.focus_node,
                    shape=each.source_shape or "",
                    component=f"<{each.component_iri}>",
                    path=each.path if re.fullmatch("<[^<>]*>", each.path or "") else None,
                    value=each.value,
                ),
                each.message or "",
            )
            for each in results
        ]

    return run


def _pyshacl(shapes: str) -> Engine:
    import pyshacl
    from rdflib import SH, Graph, URIRef

    shapes_graph = Graph().parse(data=shapes, format="nt")
    # Both would print what they also report, such as a literal that does not fit its datatype.
    for name in ("rdflib.term", "pyshacl-validate"):
        logging.getLogger(name).disabled = True

    def run(data: str) -> list[EngineResult]:
        labels: dict[str, Any] = {}
        graph = Graph().parse(data=data, format="nt", bnode_context=labels)
        try:
            with warnings.catch_warnings(action="ignore"):
                report = pyshacl.validate(graph, shacl_graph=shapes_graph)[1]
            if not isinstance(report, Graph):
                raise ValueError(report)
        except Exception as error:  # pySHACL lets the errors of regular expressions and SPARQL through.
            raise ShapesError(cause_of(error)) from error
        blank = {node: f"_:{label}" for label, node in labels.items()}

        def term(result: Any, predicate: URIRef) -> str:
            node = report.value(result, predicate)
            return "" if node is None else blank.get(node) or _ntriples(node)

        return [
            EngineResult(
                ShapeResult(
                    focus=term(each, SH.focusNode),
                    shape=term(each, SH.sourceShape),
                    component=term(each, SH.sourceConstraintComponent),
                    path=path if (path := term(each, SH.resultPath)).startswith("<") else None,
                    value=term(each, SH.value) or None,
                ),
                str(report.value(each, SH.resultMessage) or ""),
            )
            for each in report.objects(None, SH.result)
        ]

    return run


def _ntriples(node: Any) -> str:
    if not hasattr(node, "language"):
        return str(node.n3())
    return text(str(node), node.language or "") + (f"^^<{node.datatype}>" if node.datatype else "")
