"""Validating input that is RDF already.

The graph is cut into parts of whole records, and each part becomes a batch. So the parts are shared among the
processes just as batches of MARC are.
"""

import re
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import Batch
from marc2rdf.inputs.rdf_batches import record_batches
from marc2rdf.pipeline.converter import CONVERTED, Outcome
from marc2rdf.pipeline.workers import run_in_order
from marc2rdf.rdf.ntriples import lines_in, split_line, triples_in
from marc2rdf.rdf.terms import MC, RDF, RDFS, Term
from marc2rdf.validation.locator import Locator, is_used_by_locator
from marc2rdf.validation.rules import rulebook
from marc2rdf.validation.validator import Validator

_OUR_NAMESPACE = f"<{MC.iri}"
_SUBCLASS_OF = RDFS.subClassOf.encode()
_may_have_blank_nodes = re.compile("_:").search  # In a third of the time of `in`.


class CheckedPart(NamedTuple):
    """What was found in some whole records of an RDF input."""

    findings: list[Finding]
    records: int
    fields: Counter[str]
    """The number of fields, by tag."""


def check_graph(
    validator: Validator, file: str, chunks: Iterable[bytes]
) -> Generator[CheckedPart, None, None]:
    """Validate an RDF input part by part. `chunks` is N-Triples in any order, cut at the ends of lines."""
    records_before = 0
    batches = _parts_as_batches(file, chunks, whole=bool(validator.shapes))
    with closing(run_in_order(_PartChecker(validator), batches, validator.options, size=None)) as results:
        for _, (outcome,) in results:  # type: ignore[misc]  # Only batches went in.
            part: CheckedPart = outcome.product
            yield part._replace(findings=[_moved(finding, records_before) for finding in part.findings])
            records_before += part.records


@dataclass(frozen=True)
class _PartChecker:
    """The job for a worker. The frames of its batch are a part, and the subclasses of the whole input."""

    validator: Validator

    def __call__(self, batch: Batch) -> list[Outcome]:
        ntriples, subclass_triples = (frame.decode() for _, frame in batch.frames if isinstance(frame, bytes))
        ntriples = _with_our_nodes_named(ntriples)
        locator = Locator(ntriples)
        results = self.validator.results(ntriples + subclass_triples)
        findings = self.validator.suggest_for_rdf(self.validator.findings(results, locator, batch.file))
        part = CheckedPart(findings, locator.records, locator.fields())
        return [
            Outcome(
                position=1, name="", status=CONVERTED, findings=[], tags=[], foreign_tags=[], product=part
            )
        ]


def _moved(finding: Finding, records_before: int) -> Finding:
    """Return a finding with its record's position in the whole input, and not in its part."""
    return replace(finding, position=finding.position + records_before) if finding.position else finding


def _parts_as_batches(file: str, chunks: Iterable[bytes], *, whole: bool) -> Iterator[Batch]:
    """Yield the parts of a graph. A library's own shapes may compare records, and so need the graph `whole`."""
    subclass_lines: list[str] = []  # SHACL follows them to find a class's instances.

    def noting_subclasses() -> Iterator[bytes]:
        for chunk in chunks:
            subclass_lines.extend(_subclass_lines(chunk))
            yield chunk

    # Either way all the chunks are read before the first part is yielded, so every part gets every subclass.
    if whole:
        parts: Iterable[str] = [b"".join(noting_subclasses()).decode()]
    else:
        parts = record_batches(noting_subclasses(), keeps=_is_needed)
    for ntriples in parts:
        if ntriples:
            frames = enumerate([ntriples.encode(), "".join(subclass_lines).encode()], 1)
            yield Batch(file, form="nt", declared_encoding=None, frames=list(frames))


@lru_cache(maxsize=4096)
def _is_needed(predicate: Term) -> bool:
    """Return whether the built-in shapes or their findings need a property. Half of a graph's triples can go."""
    return is_used_by_locator(predicate) or f" {predicate} .\n" in rulebook(()).ntriples


def _subclass_lines(chunk: bytes) -> list[str]:
    if _SUBCLASS_OF not in chunk:  # Nearly always, and far quicker than splitting the lines.
        return []
    return [f"{line}\n" for line in lines_in(chunk.decode()) if split_line(line)[1] == RDFS.subClassOf]


def _with_our_nodes_named(ntriples: str) -> str:
    """Return a graph with IRIs for the blank nodes that stand for fields and numbers.

    An engine may relabel blank nodes, and its results could then not be traced to their fields.
    """
    if not _may_have_blank_nodes(ntriples):
        return ntriples
    iris = {node: f"<urn:marc2rdf:blank:{node.removeprefix('_:')}>" for node in _our_blank_nodes(ntriples)}
    if not iris:
        return ntriples
    return "".join(
        f"{iris.get(subject, subject)} {predicate} {iris.get(value, value)} .\n"
        for subject, predicate, value in triples_in(ntriples)
    )


def _our_blank_nodes(ntriples: str) -> set[Term]:
    """Return the blank nodes that have a type or a property from marc2rdf's ontology."""
    nodes = set()
    for line in lines_in(ntriples):
        if line.startswith("_:"):
            subject, predicate, value = split_line(line)
            vocabulary_term = value if predicate == RDF.type else predicate
            if vocabulary_term.startswith(_OUR_NAMESPACE):
                nodes.add(subject)
    return nodes
