"""Applying a folder's lists to an embedded store or a remote graph, and remembering what each has taken.

One folder can feed several targets. Its state has an entry for each, with the number of lists taken and a mark of
the target's condition afterwards. The mark shows when a target has since lost records and must take everything again.
Both kinds of target are used in the same way: make a request of the `missing_lists`, if any, and `apply` it.
"""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from marc2rdf.errors import StoreError
from marc2rdf.harvesting.folder import HarvestFolder
from marc2rdf.pipeline.summary import Summary
from marc2rdf.remote.graph import RemoteGraph
from marc2rdf.remote.publishing import Destination, Publication, publish_to
from marc2rdf.store.embedded import generation_of
from marc2rdf.store.loading import load_into
from marc2rdf.updates.request import LoadRequest


class StoreTarget:
    """An embedded store, known to the folder by its absolute path. Its mark is its generation."""

    def __init__(self, folder: HarvestFolder, store: Path) -> None:
        self._folder = folder
        self._store = store
        # JSON cannot hold the bytes of a path that is not UTF-8.
        self._name = os.fsencode(store.resolve()).decode(errors="replace")

    def missing_lists(self) -> list[Path]:
        """Return the lists that the store lacks: all, if it is gone or was put back from an older copy."""
        applied = _read_entry(self._folder, self._name)
        try:
            generation = generation_of(self._store)
        except StoreError:
            generation = 0
        has_lost_records = generation < applied.mark
        return self._folder.lists_after(0 if has_lost_records else applied.lists)

    def apply(self, request: LoadRequest) -> Summary:
        """Load the missing lists, and note that the store is up to date."""
        summary = load_into(self._store, request)
        _write_entry(self._folder, self._name, mark=generation_of(self._store))
        return summary


class GraphTarget:
    """A remote graph, known to the folder by its IRI and its server. Its mark is its number of triples."""

    def __init__(self, folder: HarvestFolder, destination: Destination) -> None:
        self._folder = folder
        self._destination = destination
        # The URL may hold a key, so the state keeps only a digest.
        url_digest = hashlib.sha256(destination.server.update_url.encode()).hexdigest()
        self._name = f"{destination.graph} at {url_digest[:16]}"

    def missing_lists(self) -> list[Path]:
        """Return the lists that the graph lacks: all, if it has been emptied."""
        applied = _read_entry(self._folder, self._name)
        has_lost_records = applied.mark > 0 and self._is_empty()
        return self._folder.lists_after(0 if has_lost_records else applied.lists)

    def apply(self, request: LoadRequest) -> Publication:
        """Publish the missing lists, and note that the graph is up to date."""
        publication = publish_to(self._destination, request)
        _write_entry(self._folder, self._name, mark=publication.triples_after or 0)
        return publication

    def _is_empty(self) -> bool:
        with self._destination.connect() as client:
            return RemoteGraph(client, self._destination.server, self._destination.graph).count() == 0


class _AppliedLists(NamedTuple):
    """A target's entry in the folder's state."""

    lists: int
    mark: int


def _read_entry(folder: HarvestFolder, target_name: str) -> _AppliedLists:
    lists, mark = folder.state.applied.get(target_name, [0, 0])
    return _AppliedLists(lists=lists, mark=mark)


def _write_entry(folder: HarvestFolder, target_name: str, mark: int) -> None:
    folder.state.applied[target_name] = [folder.state.lists, mark]
    folder.save_state()
