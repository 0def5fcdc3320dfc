"""The two things that a folder's lists can be applied to: an embedded store, and a graph in a triple store."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from marc2rdf.harvesting import compat
from marc2rdf.pipeline.summary import Summary
from marc2rdf.remote.graph import RemoteGraph
from marc2rdf.remote.publishing import Destination, Publication, publish_to
from marc2rdf.sparql.answers import Queryable
from marc2rdf.store.embedded import generation_of, has_store, open_store
from marc2rdf.store.loading import load_into
from marc2rdf.updates.notes import StoreNotes
from marc2rdf.updates.request import LoadRequest


class TargetContent(NamedTuple):
    """What a target holds at the moment."""

    notes: StoreNotes
    graph: Queryable | None
    """None if there is no store yet."""


class Target(ABC):
    """Where a harvest's records go. `backlog` reads a target to see what it lacks, and `apply` makes that good."""

    has_separate_notes: bool
    """Whether another program can change the data and leave the notes as they were."""

    @abstractmethod
    def read(self) -> AbstractContextManager[TargetContent]:
        """Open the target for reading, in a `with` statement."""

    @abstractmethod
    def apply(self, request: LoadRequest) -> Summary | Publication:
        """Make an update, whole or not at all."""

    @abstractmethod
    def as_known_to_version_1_1(self) -> compat.OldTarget:
        """Return what is needed to go on from a harvest that version 1.1 made."""


class StoreTarget(Target):
    """An embedded store."""

    has_separate_notes = False

    def __init__(self, path: Path) -> None:
        self._path = path

    @contextmanager
    def read(self) -> Iterator[TargetContent]:
        if not has_store(self._path):
            yield TargetContent(StoreNotes(), graph=None)
            return
        with closing(open_store(self._path)) as store:
            yield TargetContent(store.read_notes(), store)

    def apply(self, request: LoadRequest) -> Summary:
        return load_into(self._path, request)

    def as_known_to_version_1_1(self) -> compat.OldTarget:
        generation = generation_of(self._path) if has_store(self._path) else 0
        return compat.OldTarget(compat.name_of_store(self._path), mark=generation)


class GraphTarget(Target):
    """A named graph in a triple store."""

    has_separate_notes = True

    def __init__(self, destination: Destination) -> None:
        self._destination = destination

    @contextmanager
    def read(self) -> Iterator[TargetContent]:
        with self._connect() as graph:
            yield TargetContent(graph.read_notes(), graph.endpoint)

    def apply(self, request: LoadRequest) -> Publication:
        return publish_to(self._destination, request)

    def as_known_to_version_1_1(self) -> compat.OldTarget:
        with self._connect() as graph:
            return compat.OldTarget(compat.name_of_graph(self._destination), mark=graph.count())

    @contextmanager
    def _connect(self) -> Iterator[RemoteGraph]:
        with self._destination.connect() as client:
            yield RemoteGraph(client, self._destination.server, self._destination.graph)
