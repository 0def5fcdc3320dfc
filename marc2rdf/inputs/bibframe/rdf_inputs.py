"""The RDF inputs of one run, whose BIBFRAME works become records after the last input has been read.

They wait that long for two reasons. A work and its instances may be in different files. And a work that also
comes as MARC, or as marc2rdf's own RDF, must be known as such whichever file was named first.
"""

import itertools
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import cached_property
from typing import IO

from marc2rdf.files.scratch import DiskSet, scratch_file
from marc2rdf.inputs.batches import BIBFRAME, Batch, RdfDocument, RunItem, UnparsedRdf, batched
from marc2rdf.inputs.bibframe import signs
from marc2rdf.inputs.bibframe.graph import DiskGraph, GraphNode
from marc2rdf.inputs.bibframe.records import TEXT_PROPERTIES, record_of
from marc2rdf.inputs.bibframe.works import is_converted, is_record, is_superseded, subjects_in_description
from marc2rdf.inputs.rdf_parsing import read_rdf
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.ntriples import TermTriple, triples_in
from marc2rdf.rdf.terms import MC


class RdfInputs:
    """Keeps a copy of each RDF input on disk, and indexes the copies only if there is BIBFRAME in them.

        with closing(RdfInputs(iris)) as rdf_inputs:
            rdf_inputs.add(works)
            rdf_inputs.add(instances)
            for item in rdf_inputs.catalogue_items():
                ...

    No input can be added once the works have been asked for.
    """

    def __init__(self, iris: Iris) -> None:
        self._iris = iris
        self._resources = ExitStack()
        self._copied_bytes = 0
        self.documents: list[RdfDocument] = []
        """In the order of the input. `GraphNode.file` is an index into this list."""

    def add(self, unparsed: UnparsedRdf) -> RdfDocument:
        """Parse an input to its end, and keep its triples."""
        document = RdfDocument(unparsed.file, number=len(self.documents), copies=self._copies)
        self._copies.seek(self._copied_bytes)
        for chunk in read_rdf(unparsed, self._iris.base, document.note_invalid_iri):
            self._copies.write(chunk)
            document.extents.append((self._copied_bytes, len(chunk)))
            self._copied_bytes += len(chunk)
            document.has_bibframe = document.has_bibframe or signs.has_bibframe(chunk)
            document.has_our_rdf = document.has_our_rdf or signs.has_our_rdf(chunk)
        self.documents.append(document)
        return document

    def keep_latest_descriptions(self, described: DiskSet) -> None:
        """For an update, leave out each description of a work that a later input describes anew.

        The IRIs of the other works, and of their instances and the like, are added to `described`.
        """
        for work in self._works():
            subjects = subjects_in_description(work)
            if not is_superseded(work):
                described.update(subject for subject in subjects if subject.startswith("<"))
                continue
            document = self.documents[work.file]
            if document.superseded is None:
                document.superseded = self._resources.enter_context(closing(DiskSet()))
            document.superseded.update(subjects)

    def catalogue_items(self) -> Iterator[RunItem]:
        """Yield the inputs that are only BIBFRAME, and then a record for each work that lacks marc2rdf's triples."""
        for document in self.documents:
            if document.is_only_bibframe:
                yield document
        for number, works in itertools.groupby(self._works(), lambda work: work.file):
            file = self.documents[number].file
            template = Batch(file=file, form=BIBFRAME, declared_encoding=None, frames=[])
            records = (record_of(work, self._iris) for work in works if not is_converted(work))
            yield from batched(template, records, positions=itertools.count(1))

    def close(self) -> None:
        """Delete the copies and their index."""
        self._resources.close()

    def _works(self) -> Iterator[GraphNode]:
        """Yield the BIBFRAME works that are records, in the order of the input."""
        if not any(document.has_bibframe for document in self.documents):
            return
        for work in self._graph.works():
            if self.documents[work.file].has_bibframe and is_record(work):
                yield work

    @cached_property
    def _copies(self) -> IO[bytes]:
        return self._resources.enter_context(scratch_file())

    @cached_property
    def _graph(self) -> DiskGraph:
        graph = self._resources.enter_context(closing(DiskGraph()))
        for document in self.documents:
            for chunk in document.chunks():
                graph.add(document.number, _triples_to_index(document, chunk))
        graph.finish()
        return graph


def _triples_to_index(document: RdfDocument, chunk: bytes) -> list[TermTriple]:
    """Return the links and the texts that are read. Of marc2rdf's own graph, only its works need be known."""
    triples = triples_in(chunk.decode())
    if document.has_our_rdf and not document.has_bibframe:
        return [triple for triple in triples if triple[1] == MC.about]
    return [triple for triple in triples if triple[2][0] != '"' or triple[1] in TEXT_PROPERTIES]
