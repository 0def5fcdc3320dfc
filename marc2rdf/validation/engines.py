"""The two SHACL engines behind one interface: N-Triples in, results out.

The package `shacl` is the fast engine, and the default wherever it is installed. pySHACL is the reference.
Both must give the same results, so each adapter here returns its terms in the same N-Triples spelling:

    check = compiled_engine("fast", shapes)
    for found in check(data):
        print(found.result.focus, found.result.shape)

An engine is imported only when it is used.
"""

import importlib.util
import logging
import re
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

from marc2rdf.errors import OptionError, ShapesError, cause_of
from marc2rdf.rdf.terms import Term, text
from marc2rdf.validation.results import EngineResult, ShapeResult

ENGINES = ("fast", "pyshacl")

# Validates a graph, given as N-Triples. It raises ShapesError if the shapes turn out to be unusable.
Engine: TypeAlias = Callable[[str], list[EngineResult]]

_SINGLE_IRI = re.compile("<[^<>]*>")


def choose_engine(name: str | None) -> str:
    """Return the name of the engine to use: the one asked for, or else the fastest that is installed."""
    has_fast_engine = importlib.util.find_spec("shacl") is not None
    if name is None:
        return "fast" if has_fast_engine else "pyshacl"
    if name not in ENGINES:
        raise OptionError(f"the engine {name!r} is not one of {', '.join(ENGINES)}")
    if name == "fast" and not has_fast_engine:
        raise OptionError("the fast engine (the package 'shacl') is not installed here; use pyshacl")
    return name


@cache
def compiled_engine(name: str, shapes: str) -> Engine:
    """Return an engine that is loaded with some shapes, given as N-Triples. Each process compiles them once."""
    if name == "fast":
        return _FastEngine(shapes)
    return _PyshaclEngine(shapes)


class _FastEngine:
    """The adapter for the package `shacl`, whose terms are N-Triples text already."""

    def __init__(self, shapes: str) -> None:
        import shacl

        try:
            self._shapes = shacl.Shapes.from_text(shapes, "ntriples")
        except ValueError as error:
            raise ShapesError(cause_of(error)) from None

    def __call__(self, ntriples: str) -> list[EngineResult]:
        try:
            results = self._shapes.validate_text(ntriples, "ntriples").results
        except ValueError as error:
            raise ShapesError(cause_of(error)) from None
        return [self._converted(result) for result in results]

    @staticmethod
    def _converted(found: Any) -> EngineResult:
        result = ShapeResult(
            focus=found.focus_node,
            shape=found.source_shape or "",
            component=f"<{found.component_iri}>",
            path=_simple_path(found.path),
            value=found.value,
        )
        return EngineResult(result, message=found.message or "")


class _PyshaclEngine:
    """The adapter for pySHACL, which takes rdflib graphs and returns its report as one."""

    def __init__(self, shapes: str) -> None:
        from rdflib import Graph

        self._shapes = Graph().parse(data=shapes, format="nt")
        # Both would print what they also report, such as a literal that does not fit its datatype.
        for logger_name in ("rdflib.term", "pyshacl-validate"):
            logging.getLogger(logger_name).disabled = True

    def __call__(self, ntriples: str) -> list[EngineResult]:
        from rdflib import SH, Graph

        # rdflib renames blank nodes as it parses, and a result must name them as the input does.
        nodes_by_label: dict[str, Any] = {}
        graph = Graph().parse(data=ntriples, format="nt", bnode_context=nodes_by_label)
        blank_terms = {node: f"_:{label}" for label, node in nodes_by_label.items()}

        report = self._report_on(graph)
        return [self._converted(report, node, blank_terms) for node in report.objects(None, SH.result)]

    def _report_on(self, graph: Any) -> Any:
        import pyshacl
        from rdflib import Graph

        try:
            with warnings.catch_warnings(action="ignore"):
                _conforms, report, _text = pyshacl.validate(graph, shacl_graph=self._shapes)
            if not isinstance(report, Graph):  # Some failures are returned in place of the report.
                raise ValueError(report)
        except Exception as error:  # pySHACL lets the errors of regular expressions and SPARQL through.
            raise ShapesError(cause_of(error)) from error
        return report

    @staticmethod
    def _converted(report: Any, result_node: Any, blank_terms: dict[Any, Term]) -> EngineResult:
        from rdflib import SH

        def term_of(predicate: Any) -> Term:
            node = report.value(result_node, predicate)
            if node is None:
                return ""
            return blank_terms.get(node) or _as_term(node)

        result = ShapeResult(
            focus=term_of(SH.focusNode),
            shape=term_of(SH.sourceShape),
            component=term_of(SH.sourceConstraintComponent),
            path=_simple_path(term_of(SH.resultPath)),
            value=term_of(SH.value) or None,
        )
        return EngineResult(result, message=str(report.value(result_node, SH.resultMessage) or ""))


def _simple_path(path: str | None) -> Term | None:
    """Return a path if it is a single property. The engines write complex paths in different ways."""
    if path and _SINGLE_IRI.fullmatch(path):
        return path
    return None


def _as_term(node: Any) -> Term:
    """Return an rdflib node as N-Triples. Its own `n3()` would write some literals as only Turtle allows."""
    is_literal = hasattr(node, "language")
    if not is_literal:
        return str(node.n3())
    literal = text(str(node), node.language or "")
    return f"{literal}^^<{node.datatype}>" if node.datatype else literal
