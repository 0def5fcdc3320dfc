"""A run as one stream of N-Triples, whether its inputs are MARC or RDF."""

import hashlib
import itertools
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from pyoxigraph import BlankNode, Triple

from marc2rdf.files.scratch import scratch_database, scratch_file, writing_scratch
from marc2rdf.inputs.batches import RdfDocument
from marc2rdf.pipeline.run import Run
from marc2rdf.rdf import syntaxes

_CHUNK_TRIPLES = 10_000


def chunks_of(run: Run) -> Iterator[bytes]:
    """Give all the triples of a run, in chunks."""
    yield from own_chunks(run)
    yield run.shared_triples()


def own_chunks(run: Run) -> Iterator[bytes]:
    """Give the triples of a run without those that its records share."""
    for item in run:
        if isinstance(item, RdfDocument):
            yield from rdf_chunks(run, item)
        else:
            yield item.triples
    run.require_readable()


def rdf_chunks(run: Run, document: RdfDocument) -> Iterator[bytes]:
    """Give the triples of an RDF input, from all of its graphs, and count them."""
    with scratch_file() as copy, closing(scratch_database("CREATE TABLE labels (label UNIQUE)")) as labels:
        digest = hashlib.sha256()
        with writing_scratch():
            for block in document.blocks:
                digest.update(block)
                copy.write(block)
            copy.seek(0)

        def stable(term: Any) -> Any:
            # Parsers name blank nodes at random, and loading a file twice should change nothing.
            if not isinstance(term, BlankNode):
                return term
            with writing_scratch():
                labels.execute("INSERT OR IGNORE INTO labels VALUES (?)", (term.value,))
                ((number,),) = labels.execute("SELECT rowid - 1 FROM labels WHERE label = ?", (term.value,))
            return BlankNode(f"b{digest.hexdigest()[:16]}n{number}")

        quads = syntaxes.read(copy, document.syntax, document.file, run.base)
        while chunk := [quad.triple for quad in itertools.islice(quads, _CHUNK_TRIPLES)]:
            run.summary.triples += len(chunk)
            ntriples = syntaxes.as_ntriples(chunk)
            if b"_:" in ntriples:
                ntriples = syntaxes.as_ntriples(Triple(stable(s), p, stable(o)) for s, p, o in chunk)
            yield ntriples
