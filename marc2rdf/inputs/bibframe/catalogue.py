"""The RDF files of one run, whose BIBFRAME works become records after the last input has been read.

They wait that long for two reasons. A work and its instances may be in different files. And a work that also
comes as MARC, or as marc2rdf's own RDF, must be known as such whichever file was named first.
"""

import itertools
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO

from marc2rdf.files.scratch import scratch_file
from marc2rdf.inputs.batches import Batch, InputItem, batched
from marc2rdf.inputs.bibframe.graph import DiskGraph, GraphNode
from marc2rdf.inputs.bibframe.records import TEXT_PROPERTIES, record_of
from marc2rdf.inputs.bibframe.works import is_converted, is_record
from marc2rdf.rdf.bibframe import OUR_NUMBER_ENDING
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.ntriples import triples_in
from marc2rdf.rdf.terms import MC, SKOS

# The `Batch.form` of derived records.
BIBFRAME = "bibframe"

# A predicate that only a catalogue has. One search of each chunk is all that marc2rdf's own RDF pays.
_SIGN_OF_BIBFRAME = re.compile(
    rf"/bibframe/(?:title>|adminMetadata>|instanceOf>|classification> (?!\S*{OUR_NUMBER_ENDING}>))".encode()
)
_SIGNS_OF_OUR_RDF = (f"<{MC.iri}".encode(), SKOS.Concept.encode())


@dataclass
class RdfFile:
    """An RDF input that has been read to its end, and can be read again until its `Catalogue` is closed."""

    name: str
    number: int
    """Its place among the run's RDF files, from 0. `GraphNode.file` is such a number."""
    copies: IO[bytes]
    """The scratch file that has the triples of all those files."""
    extents: list[tuple[int, int]] = field(default_factory=list)
    """The start and the size of each chunk in `copies`."""
    has_bibframe: bool = False
    has_our_rdf: bool = False

    @property
    def is_only_bibframe(self) -> bool:
        """Whether the file is a catalogue, with nothing that marc2rdf has written."""
        return self.has_bibframe and not self.has_our_rdf

    def chunks(self) -> Iterator[bytes]:
        """Yield the file's triples as chunks of N-Triples."""
        for start, size in self.extents:
            self.copies.seek(start)
            yield self.copies.read(size)


class Catalogue:
    """Keeps a copy of each RDF file on disk, and indexes the copies only if there is BIBFRAME in them.

        with closing(Catalogue(iris)) as catalogue:
            catalogue.add("works.ttl", chunks)
            catalogue.add("instances.ttl", other_chunks)
            for batch in catalogue.batches():
                ...

    No file can be added once the works have been asked for.
    """

    def __init__(self, iris: Iris) -> None:
        self._iris = iris
        self._resources = ExitStack()
        self._copied_bytes = 0
        self.files: list[RdfFile] = []

    @property
    def has_bibframe(self) -> bool:
        """Whether any file has BIBFRAME."""
        return any(file.has_bibframe for file in self.files)

    def add(self, name: str, chunks: Iterable[bytes]) -> RdfFile:
        """Keep a file, given as chunks of N-Triples."""
        file = RdfFile(name, number=len(self.files), copies=self._copies)
        self._copies.seek(self._copied_bytes)
        for chunk in chunks:
            self._copies.write(chunk)
            file.extents.append((self._copied_bytes, len(chunk)))
            self._copied_bytes += len(chunk)
            file.has_bibframe = file.has_bibframe or _SIGN_OF_BIBFRAME.search(chunk) is not None
            file.has_our_rdf = file.has_our_rdf or any(sign in chunk for sign in _SIGNS_OF_OUR_RDF)
        self.files.append(file)
        return file

    def works(self) -> Iterator[GraphNode]:
        """Yield the works that are records, in the order of the input."""
        if self.has_bibframe:
            for work in self._graph.works():
                if self.files[work.file].has_bibframe and is_record(work):
                    yield work

    def batches(self) -> Iterator[InputItem]:
        """Yield a record for each work, except for those that marc2rdf's own triples describe already."""
        for file_number, works in itertools.groupby(self.works(), lambda work: work.file):
            template = Batch(
                file=self.files[file_number].name, form=BIBFRAME, declared_encoding=None, frames=[]
            )
            records = (record_of(work, self._iris) for work in works if not is_converted(work))
            yield from batched(template, records, positions=itertools.count(1))

    def close(self) -> None:
        """Delete the copies and their index."""
        self._resources.close()

    @cached_property
    def _copies(self) -> IO[bytes]:
        return self._resources.enter_context(scratch_file())

    @cached_property
    def _graph(self) -> DiskGraph:
        graph = self._resources.enter_context(closing(DiskGraph()))
        for file in self.files:
            for chunk in file.chunks():
                triples = triples_in(chunk.decode())
                if file.has_our_rdf and not file.has_bibframe:
                    wanted = [triple for triple in triples if triple[1] == MC.about]
                else:
                    wanted = [
                        triple for triple in triples if triple[2][0] != '"' or triple[1] in TEXT_PROPERTIES
                    ]
                graph.add(file.number, wanted)
        graph.finish()
        return graph
