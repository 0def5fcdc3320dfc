"""A run as one stream of N-Triples, whether its inputs are MARC or RDF."""

import hashlib
import itertools
from collections.abc import Iterator
from typing import Any

from pyoxigraph import BlankNode, Triple

from marc2rdf.marc.batches import RdfDocument
from marc2rdf.pipeline.run import Run
from marc2rdf.rdf import syntaxes
from marc2rdf.scratch import scratch_file, writing_scratch

_CHUNK_TRIPLES = 10_000


def chunks_of(run: Run) -> Iterator[bytes]:
    """Give all the triples of a run, in chunks."""
    for item in run:
        if isinstance(item, RdfDocument):
            yield from rdf_chunks(run, item)
        else:
            yield item.triples
    run.require_readable()
    yield run.shared_triples()


def rdf_chunks(run: Run, document: RdfDocument) -> Iterator[bytes]:
    """Give the triples of an RDF input, from all of its graphs, and count them."""
    triples = _triples(document, run.base)
    while chunk := list(itertools.islice(triples, _CHUNK_TRIPLES)):
        run.summary.triples += len(chunk)
        yield syntaxes.as_ntriples(chunk)


def _triples(document: RdfDocument, base: str) -> Iterator[Triple]:
    with scratch_file() as copy:
        digest = hashlib.sha256()
        with writing_scratch():
            for block in document.blocks:
                digest.update(block)
                copy.write(block)
            copy.seek(0)
        labels: dict[BlankNode, BlankNode] = {}

        def stable(term: Any) -> Any:
            # Parsers name blank nodes at random, and loading a file twice should change nothing.
            if isinstance(term, BlankNode):
                return labels.setdefault(term, BlankNode(f"b{digest.hexdigest()[:16]}n{len(labels)}"))
            return term

        for quad in syntaxes.read(copy, document.syntax, document.file, base):
            yield Triple(stable(quad.subject), quad.predicate, stable(quad.object))
