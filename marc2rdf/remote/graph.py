"""Changing a graph in a remote store without ever leaving it half done.

Every change has three steps:

1. Stage. The triples go into staging graphs, in as many requests as it takes, and are counted there.
2. Commit. One update copies them into place, so until that moment the real graph is untouched. The staging
   graphs outlive the update, which makes it safe to repeat when its answer is lost.
3. Verify. The graph is read back, because a server or a proxy can accept a request and do nothing.

The graph's notes lie in a graph of their own, and are staged, committed and verified together with its triples.
No request is large, so all this works behind a proxy with nginx's defaults.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from functools import partial
from typing import IO

from marc2rdf.errors import ServerError, cause_of
from marc2rdf.pipeline.interrupts import interruptible
from marc2rdf.remote.failures import RefusedError
from marc2rdf.remote.http import Client
from marc2rdf.remote.notes_graph import NotesGraph
from marc2rdf.remote.servers import Server, without_query
from marc2rdf.remote.staging import StagingArea
from marc2rdf.remote.triple_store import TripleStore, all_triples_in, operation_to_mark
from marc2rdf.remote.uploads import UploadProgress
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
    PARTLY_CHANGED = (
        "The graph <{iri}> may be only partly changed, because the server broke off a change and did not undo it. "
        "Publish the whole catalogue again without --update, or drop the graph and start again."
    )
    CHANGED = "The graph <{iri}> has been changed."


class RemoteGraph:
    """One named graph in a remote store, to be changed by `replace` or `update`.

    After an error or an interruption, `describe_state` and `leftovers` say what the user is left with.
    """

    def __init__(self, client: Client, server: Server, iri: str) -> None:
        self.iri = iri
        self._store = TripleStore(client, server)
        self._notes = NotesGraph(self._store, iri)
        self._state = GraphState.UNCHANGED
        self.endpoint = self._store.endpoint(iri)
        """For queries to this graph alone."""
        self.leftovers: list[str] = []
        """The staging graphs that could not be dropped."""

    def describe_state(self) -> str:
        """Return a sentence that says whether the graph has been changed."""
        return self._state.value.format(iri=self.iri)

    def count(self) -> int:
        """Return the number of triples in the graph, which is 0 if the graph does not exist."""
        return self._store.count(self.iri)

    def read_notes(self) -> StoreNotes:
        """Return what the graph knows about how it was made. Versions 1.0 and 1.1 kept no notes."""
        if self._notes.is_unfinished():
            if self._store.is_empty(self.iri):
                return StoreNotes()
            self._state = GraphState.PARTLY_CHANGED
            raise ServerError(f"the settings in <{self._notes.iri}> may not be those of the data")
        try:
            return StoreNotes.from_text(self._notes.read())
        except ValueError as error:
            raise ServerError(
                f"the settings in <{self._notes.iri}> cannot be read: {cause_of(error)}. Drop that graph, "
                "and give all the options again in the next update"
            ) from error

    def check_access(self) -> None:
        """Write one triple to a staging graph, to find a wrong URL or password before the input is read."""
        with self._staging_area() as staging, staging.new_graph() as probe:
            staging.update(operation_to_mark(probe))
            if self._store.count(probe) != 1:
                server = self._store.server
                raise ServerError(
                    f"{without_query(server.update_url)}: an update was accepted, but does not show at "
                    f"{without_query(server.query_url)}; one of them may be a sign-in page, or belong to another store"
                )

    def replace(
        self,
        ntriples: IO[bytes],
        check: ReadBackCheck,
        progress: UploadProgress = lambda bytes_sent: None,
        notes: StoreNotes | None = None,
    ) -> int:
        """Make these triples the whole graph, and return its size. `check` must expect the same triples."""
        with self._staging_area() as staging, staging.new_graph() as arriving:
            staging.upload(arriving, ntriples, check.count, progress)
            self._commit(staging, self._store.operations_to_copy(arriving, self.iri), notes)
        return self._verify(check, notes, size_before=0)

    def update(self, changes: Changes, check: ReadBackCheck, progress: UploadProgress) -> int:
        """Remove and add triples in one step, and return the graph's size. `check` must expect the added ones."""
        size_before = self.count()
        check.expect_rest(self.endpoint, changes.removal)
        with self._staging_area() as staging, staging.new_graph() as arriving, staging.new_graph() as leaving:
            staging.upload(arriving, changes.triples, check.count, progress)
            self._stage_removal(staging, leaving, changes.removal)
            staging.check_size(leaving, check.leaving_count)

            operations = []
            if changes.removal:
                operations.append(
                    f"DELETE {{ {all_triples_in(self.iri)} }} WHERE {{ {all_triples_in(leaving)} }}"
                )
            if check.count:
                operations.extend(self._store.operations_to_add(arriving, self.iri))
            if operations or not self._notes.holds(changes.notes.to_text()):
                self._commit(staging, operations, changes.notes)
        return self._verify(check, changes.notes, size_before)

    def _staging_area(self) -> StagingArea:
        return StagingArea(self._store, self.leftovers)

    def _stage_removal(self, staging: StagingArea, leaving: str, removal: Removal) -> None:
        """Gather the triples that must go. The commit is then short and needs no join, which a store might plan badly."""
        for pattern in removal.patterns():
            staging.update(
                f"INSERT {{ {all_triples_in(leaving)} }} WHERE {{ GRAPH <{self.iri}> {{ {pattern} }} }}"
            )
        for triples in in_groups(removal.triples):
            staging.update(f"INSERT DATA {{ GRAPH <{leaving}> {{ {' '.join(triples)} }} }}")

    def _commit(self, staging: StagingArea, operations: list[str], notes: StoreNotes | None) -> None:
        """Send the one request that changes the graph, and its notes if it has any."""
        with self._with_notes(staging, operations, notes) as transaction, staging.new_graph() as receipt:
            staging.update(operation_to_mark(receipt))
            interruptible(partial(self._send_commit, staging, transaction, receipt), COMMIT_PATIENCE_SECONDS)

    @contextmanager
    def _with_notes(
        self, staging: StagingArea, operations: list[str], notes: StoreNotes | None
    ) -> Iterator[list[str]]:
        """Stage the notes, and yield `operations` with those that put the notes into place."""
        if notes is None:
            yield operations
            return
        ntriples = self._notes.as_ntriples(notes.to_text())
        with staging.new_graph() as staged:
            staging.upload(staged, io.BytesIO(ntriples), ntriples.count(b"\n"))
            yield self._notes.around(operations, staged)

    def _send_commit(self, staging: StagingArea, transaction: list[str], receipt: str) -> None:
        """Keep track of the state around the commit. After any error but a refusal, it stays UNANSWERED."""
        self._state = GraphState.UNANSWERED
        try:
            with staging.being_read():
                self._store.update_atomically(transaction, receipt)
        except RefusedError:
            self._state = GraphState.UNCHANGED
            with suppress(ServerError):  # The refusal is the error to report.
                if self._notes.is_unfinished():
                    self._state = GraphState.PARTLY_CHANGED
            raise
        self._state = GraphState.CHANGED

    def _verify(self, check: ReadBackCheck, notes: StoreNotes | None, size_before: int) -> int:
        """Read the changed subjects back, compare the graph's size, and return that size."""
        self._state = GraphState.UNCONFIRMED
        difference = check.difference(self.endpoint)
        size_after = self.count()
        if not difference:
            difference = check.difference_in_size(size_before, size_after)
        if not difference and notes is not None and not self._notes.holds(notes.to_text()):
            difference = f"its settings did not arrive in <{self._notes.iri}>"
        if difference:
            raise ServerError(f"the graph is not what was sent: {difference}")
        self._state = GraphState.CHANGED
        return size_after
