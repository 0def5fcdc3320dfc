"""Changing a graph in a remote store without ever leaving it half done.

Every change has three steps:

1. Stage. The triples go into staging graphs, in as many requests as it takes, and are counted there.
2. Commit. One update copies them into place, so until that moment the real graph is untouched. The staging
   graphs outlive the update, which makes it safe to repeat when its answer is lost.
3. Verify. The graph is read back, because a server or a proxy can accept a request and do nothing.

A store whose PUT is one transaction is spared the staging when the whole graph is replaced.

The graph's notes lie in a graph of their own, and are staged, committed and verified together with its triples.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from typing import IO

from marc2rdf.errors import ServerError, cause_of
from marc2rdf.pipeline.interrupts import interruptible
from marc2rdf.remote.failures import RefusedError
from marc2rdf.remote.http import Client
from marc2rdf.remote.notes_graph import NotesGraph
from marc2rdf.remote.servers import Server
from marc2rdf.remote.staging import StagingArea
from marc2rdf.remote.triple_store import TripleStore, all_triples_in
from marc2rdf.remote.uploads import FileBody, UploadProgress
from marc2rdf.updates.changes import Changes
from marc2rdf.updates.lookups import in_groups
from marc2rdf.updates.notes import StoreNotes
from marc2rdf.updates.read_back import ReadBackCheck
from marc2rdf.updates.removal import Removal

# How long an interruption waits for the commit, so that it can drop the staging graphs and tell the outcome.
COMMIT_PATIENCE_SECONDS = 30


class GraphState(Enum):
    """What is known of a graph if the run stops at this moment. The value is the sentence for the user."""

    UNCHANGED = "The graph <{iri}> is unchanged."
    UNANSWERED = (
        "The graph <{iri}> is whole, but the last request went unanswered: it is either "
        "unchanged or completely changed. Run the command again."
    )
    UNCONFIRMED = "The server accepted the change to <{iri}>, which is not confirmed. Run the command again."
    CHANGED = "The graph <{iri}> has been changed."


class RemoteGraph:
    """One named graph in a remote store, to be changed by `replace` or `update`.

    After an error or an interruption, `describe_state` and `leftovers` say what the user is left with.
    """

    def __init__(self, client: Client, server: Server, iri: str) -> None:
        self.iri = iri
        self._store = TripleStore(client, server)
        self._staging = StagingArea(self._store)
        self._notes = NotesGraph(self._store, iri)
        self._state = GraphState.UNCHANGED
        self.endpoint = self._store.endpoint(iri)
        """For queries to this graph alone."""

    @property
    def leftovers(self) -> list[str]:
        """The staging graphs that could not be dropped."""
        return self._staging.leftovers

    def describe_state(self) -> str:
        """Return a sentence that says whether the graph has been changed."""
        return self._state.value.format(iri=self.iri)

    def count(self) -> int:
        """Return the number of triples in the graph, which is 0 if the graph does not exist."""
        return self._store.count(self.iri)

    def read_notes(self) -> StoreNotes:
        """Return what the graph knows about how it was made. Versions 1.0 and 1.1 kept no notes."""
        try:
            return StoreNotes.from_text(self._notes.read())
        except ValueError as error:
            raise ServerError(
                f"the settings in <{self._notes.iri}> cannot be read: {cause_of(error)}. Drop that graph, "
                "and give all the options again in the next update"
            ) from error

    def check_access(self) -> None:
        """Write one triple to a staging graph, to find a wrong URL or password before the input is read."""
        with self._staging.new_graph() as probe:
            self._staging.update(f"INSERT DATA {{ GRAPH <{probe}> {{ <{probe}> <{probe}> <{probe}> }} }}")
            if self._store.count(probe) != 1:
                server = self._store.server
                raise ServerError(
                    f"{server.update_url}: an update was accepted, but does not show at "
                    f"{server.query_url}; one of them may be a sign-in page, or belong to another store"
                )

    def replace(
        self,
        ntriples: IO[bytes],
        check: ReadBackCheck,
        progress: UploadProgress = lambda bytes_sent: None,
        notes: StoreNotes | None = None,
    ) -> int:
        """Make these triples the whole graph, and return its size. `check` must expect the same triples."""
        with self._staged_notes(notes) as notes_operations:
            if self._store.has_atomic_put:
                with self._committing():
                    self._store.put(self.iri, FileBody(ntriples, progress))
                if notes_operations:
                    self._commit(notes_operations)
            else:
                with self._staging.new_graph() as arriving:
                    self._staging.upload(arriving, ntriples, check.count, progress)
                    self._commit(self._store.operations_to_copy(arriving, self.iri) + notes_operations)
        return self._verify(check, notes, size_before=0)

    def update(self, changes: Changes, check: ReadBackCheck, progress: UploadProgress) -> int:
        """Remove and add triples in one step, and return the graph's size. `check` must expect the added ones."""
        size_before = self.count()
        check.expect_rest(self.endpoint, changes.removal)
        with (
            self._staging.new_graph() as arriving,
            self._staging.new_graph() as leaving,
            self._staged_notes(changes.notes) as notes_operations,
        ):
            self._staging.upload(arriving, changes.triples, check.count, progress)
            self._stage_removal(leaving, changes.removal)

            operations = []
            if changes.removal:
                operations.append(
                    f"DELETE {{ {all_triples_in(self.iri)} }} WHERE {{ {all_triples_in(leaving)} }}"
                )
            if check.count:
                operations.extend(self._store.operations_to_add(arriving, self.iri))
            operations.extend(notes_operations)
            if operations:
                self._commit(operations)
        return self._verify(check, changes.notes, size_before)

    @contextmanager
    def _staged_notes(self, notes: StoreNotes | None) -> Iterator[list[str]]:
        """Stage the graph's new notes, and yield the updates that put them into place: none if they are the same."""
        if notes is None or notes.to_text() == self._notes.read():
            yield []
            return
        ntriples = self._notes.as_ntriples(notes.to_text())
        with self._staging.new_graph() as staged:
            self._staging.upload(staged, io.BytesIO(ntriples), ntriples.count(b"\n"), lambda bytes_sent: None)
            yield self._store.operations_to_copy(staged, self._notes.iri)

    def _stage_removal(self, leaving: str, removal: Removal) -> None:
        """Gather the triples that must go. The commit is then short and needs no join, which a store might plan badly."""
        for pattern in removal.patterns():
            self._staging.update(
                f"INSERT {{ {all_triples_in(leaving)} }} WHERE {{ GRAPH <{self.iri}> {{ {pattern} }} }}"
            )
        for triples in in_groups(removal.triples):
            self._staging.update(f"INSERT DATA {{ GRAPH <{leaving}> {{ {' '.join(triples)} }} }}")

    def _commit(self, operations: list[str]) -> None:
        def send() -> None:
            with self._committing():
                self._store.update_atomically(operations)

        interruptible(send, COMMIT_PATIENCE_SECONDS)

    @contextmanager
    def _committing(self) -> Iterator[None]:
        """Keep track of the state around the one request that changes the graph.

        After any error but a refusal, the state stays UNANSWERED and the staging graphs are kept.
        """
        state_before = self._state
        self._staging.is_being_read = True
        self._state = GraphState.UNANSWERED
        try:
            yield
        except RefusedError:
            self._staging.is_being_read = False
            self._state = state_before
            raise
        self._staging.is_being_read = False
        self._state = GraphState.CHANGED

    def _verify(self, check: ReadBackCheck, notes: StoreNotes | None, size_before: int) -> int:
        """Read the changed subjects back, compare the graph's size, and return that size."""
        self._state = GraphState.UNCONFIRMED
        difference = check.difference(self.endpoint)
        size_after = self.count()
        if not difference:
            difference = check.difference_in_size(size_before, size_after)
        if not difference and notes is not None and self._notes.read() != notes.to_text():
            difference = f"its settings did not arrive in <{self._notes.iri}>"
        if difference:
            raise ServerError(f"the graph is not what was sent: {difference}")
        self._state = GraphState.CHANGED
        return size_after
