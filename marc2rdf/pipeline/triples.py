"""A run as one stream of N-Triples, whether its inputs are MARC or RDF.

The stream comes in chunks, each of which is a whole number of lines.
"""

from collections.abc import Iterator

from marc2rdf.inputs.batches import RdfDocument
from marc2rdf.pipeline.run import Run


def chunks_of(run: Run) -> Iterator[bytes]:
    """Yield all the triples of a run: those of its records, and then those that the records share."""
    yield from record_chunks(run)
    yield run.shared_triples()


def record_chunks(run: Run) -> Iterator[bytes]:
    """Yield the triples of a run's MARC records and RDF inputs, without the shared nodes."""
    for item in run:
        if isinstance(item, RdfDocument):
            yield from rdf_chunks(run, item)
        else:
            yield item.triples
    run.require_readable()


def rdf_chunks(run: Run, document: RdfDocument) -> Iterator[bytes]:
    """Yield the triples of an RDF input, and count them in the run's summary."""
    for chunk in document.chunks():
        run.bookkeeper.count_triples(chunk.count(b"\n"))
        yield chunk
