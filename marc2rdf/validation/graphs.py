"""Preparing input that is RDF already, so that it can be validated like converted MARC."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.inputs.rdf_batches import record_batches
from marc2rdf.rdf.ntriples import lines_in, split_line, triples_in
from marc2rdf.rdf.terms import MC, RDF, RDFS, Term

_OUR_NAMESPACE = f"<{MC.iri}"


class GraphPart(NamedTuple):
    """Some whole records of an RDF input, as N-Triples."""

    ntriples: str
    subclass_triples: str
    """The `rdfs:subClassOf` triples of the whole input. SHACL follows them to find a class's instances."""


def graph_parts(chunks: Iterable[bytes], *, whole: bool) -> Iterator[GraphPart]:
    """Yield an RDF input in parts that can be validated one at a time, or with `whole` as a single part.

    `chunks` is N-Triples in any order, cut at the ends of lines.
    """
    subclass_lines: list[str] = []

    def noting_subclasses() -> Iterator[bytes]:
        for chunk in chunks:
            subclass_lines.extend(_subclass_lines(chunk))
            yield chunk

    # Either way all the chunks are read before the first part is yielded, so every part gets every subclass.
    parts = [b"".join(noting_subclasses()).decode()] if whole else record_batches(noting_subclasses())
    for ntriples in parts:
        if ntriples:
            yield GraphPart(_with_our_nodes_named(ntriples), subclass_triples="".join(subclass_lines))


def _subclass_lines(chunk: bytes) -> list[str]:
    if b"subClassOf" not in chunk:  # Nearly always, and far quicker than splitting the lines.
        return []
    return [f"{line}\n" for line in lines_in(chunk.decode()) if split_line(line)[1] == RDFS.subClassOf]


def _with_our_nodes_named(ntriples: str) -> str:
    """Return a graph with IRIs for the blank nodes that stand for fields and numbers.

    An engine may relabel blank nodes, and its results could then not be traced to their fields.
    """
    if "_:" not in ntriples:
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
