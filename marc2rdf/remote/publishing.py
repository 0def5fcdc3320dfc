"""Putting a run's triples into a graph of a remote store, and then the graphs that describe it.

`publish` and `harvest` both end here. This module decides what is sent and what the user is told; `graph` sees
to it that a change is made whole or not at all.
"""

import io
import os
from contextlib import closing
from dataclasses import dataclass, field

from marc2rdf.errors import InputError, ServerError
from marc2rdf.files import packaged
from marc2rdf.options import DEFAULT_BASE
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.iris import checked_iri
from marc2rdf.rdf.syntaxes import as_ntriples
from marc2rdf.rdf.terms import MC
from marc2rdf.remote.graph import RemoteGraph
from marc2rdf.remote.http import Client
from marc2rdf.remote.leftovers import clear_up
from marc2rdf.remote.servers import Credentials, Server
from marc2rdf.remote.triple_store import TripleStore
from marc2rdf.sparql.dataset import Dataset, description
from marc2rdf.updates.changes import Changes, gather
from marc2rdf.updates.notes import StoreNotes
from marc2rdf.updates.read_back import ReadBackCheck
from marc2rdf.updates.request import LoadRequest
from marc2rdf.wording import counted

_ONTOLOGY_GRAPH = MC.iri.removesuffix("#")


@dataclass
class Publication:
    """What was published, or in a dry run what would be."""

    summary: Summary
    """What was read and converted."""
    graph: str
    triples_before: int = 0
    triples_sent: int = 0
    triples_after: int | None = None
    """As the server counts them; None in a dry run."""
    other_graphs: list[str] = field(default_factory=list)
    """The graphs of the ontology and the description, if they were asked for."""
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Destination:
    """The graph that a run is published to, and what is published beside it."""

    server: Server
    graph: str
    credentials: Credentials | None = None
    """If None, they are looked for in the environment and in netrc."""
    dataset: Dataset | None = None
    """If given, a description of the graph goes into the graph `<graph>-description`."""
    with_ontology: bool = False

    def connect(self) -> closing[Client]:
        """Return a client of the server, for a `with` statement."""
        return closing(Client(self.credentials or Credentials.find(self.server.update_url)))


def publish_to(destination: Destination, request: LoadRequest, *, dry_run: bool = False) -> Publication:
    """Read all that a request brings and publish it: as an update if it is one, and otherwise as the whole graph.

    A dry run asks the server, but writes nothing. A `ServerError` ends with the state of each graph and the names
    of any staging graphs that may be left. An interruption carries the same sentences as a note.
    """
    checked_iri(destination.graph, "the graph")
    with destination.connect() as client:
        publisher = _Publisher(client, request, destination, dry_run)
        try:
            return publisher.publish()
        except ServerError as error:
            cause = str(error).rstrip(".")
            raise ServerError(f"{cause}. {publisher.describe_state()}") from error
        except (KeyboardInterrupt, SystemExit) as interruption:
            interruption.add_note(publisher.describe_state())
            raise


class _Publisher:
    """The steps of one publication, and the graphs that they have touched so far."""

    def __init__(self, client: Client, request: LoadRequest, destination: Destination, dry_run: bool) -> None:
        self._client = client
        self._request = request
        self._destination = destination
        self._dry_run = dry_run
        self._data_graph = self._remote_graph(destination.graph)
        self._touched_graphs = [self._data_graph]
        self._publication = Publication(summary=Summary(), graph=destination.graph)

    def publish(self) -> Publication:
        """Publish the data first, since the description is made from the graph as it then is."""
        changes = self._publish_data()
        other_graphs = self._other_graphs(changes)
        self._publication.other_graphs = list(other_graphs)
        if not self._dry_run:
            for iri, ntriples in other_graphs.items():
                self._replace_other_graph(iri, ntriples)
        self._publication.warnings.extend(self._leftover_warnings())
        return self._publication

    def describe_state(self) -> str:
        """Return the sentences that tell the user what a run that broke off has left in the store."""
        states = [graph.describe_state() for graph in self._touched_graphs]
        return " ".join(states + self._shrinking_warnings() + self._leftover_warnings())

    def _publish_data(self) -> Changes:
        graph = self._data_graph
        self._publication.triples_before = graph.count()
        if not self._dry_run:
            graph.check_access()
        store = TripleStore(self._client, self._destination.server)
        clearing_warnings = clear_up(store, dry_run=self._dry_run)

        # An update is planned against what the graph holds. A replacement takes no notice of that.
        stored = graph.endpoint if self._request.update else None
        notes = graph.read_notes() if self._request.update else StoreNotes()
        with (
            gather(self._request, stored, notes) as changes,
            closing(ReadBackCheck(changes.triples)) as check,
        ):
            run = changes.run
            self._publication.summary = run.summary
            self._add_warnings_about_data(run)
            self._publication.triples_sent = check.count
            if check.count == 0 and not run.is_update:
                records = counted(run.summary.records, "record")
                raise InputError(f"{records} gave no triples, so the graph <{graph.iri}> was left as it is")
            if not self._dry_run:
                self._publication.triples_after = self._send(changes, check)
        self._publication.warnings += self._shrinking_warnings() + clearing_warnings
        return changes

    def _shrinking_warnings(self) -> list[str]:
        """Warn of a replacement that looks like one night's changes, published without --update."""
        publication = self._publication
        is_done = self._dry_run or publication.triples_after is not None
        is_less_than_half = publication.triples_sent * 2 < publication.triples_before
        if self._request.update or not is_done or not is_less_than_half:
            return []
        sizes = f"{publication.triples_sent:,} triples in place of {publication.triples_before:,}"
        if self._dry_run:
            return [
                f"The new graph would be less than half of the old one: {sizes}. "
                "To add these records and keep the others, use --update."
            ]
        return [
            f"The new graph is less than half of the one that it replaced: {sizes}. If you meant to add "
            "these records, publish the whole catalogue again, and then these with --update."
        ]

    def _add_warnings_about_data(self, run: Run) -> None:
        publication = self._publication
        if run.is_update and publication.triples_before == 0:
            run.bookkeeper.warn(f"The graph <{publication.graph}> was empty or not there before this update.")
        publication.warnings.extend(run.summary.warnings)
        if run.base == DEFAULT_BASE and run.summary.converted:
            publication.warnings.append(f"The base is still {DEFAULT_BASE}; give your own with --base.")

    def _send(self, changes: Changes, check: ReadBackCheck) -> int:
        """Change the data graph, and return its new size."""
        total_bytes = changes.triples.seek(0, os.SEEK_END)

        def show_progress(bytes_sent: int) -> None:
            changes.run.progress("sending", bytes_sent, total_bytes)

        if changes.run.is_update:
            return self._data_graph.update(changes, check, show_progress)
        return self._data_graph.replace(changes.triples, check, show_progress, changes.notes)

    def _other_graphs(self, changes: Changes) -> dict[str, bytes]:
        """Return the N-Triples of the ontology and the description, as far as they are wanted, by graph."""
        graphs = {}
        if self._destination.with_ontology:
            graphs[_ONTOLOGY_GRAPH] = as_ntriples(packaged.ontology())
        dataset = self._destination.dataset
        description_iri = f"{self._destination.graph}-description"
        if dataset is not None:
            settings = changes.notes.settings_in_words()
            graphs[description_iri] = description(
                self._data_graph.endpoint, dataset, changes.run.base, settings=settings
            )
        elif self._remote_graph(description_iri).count():
            self._publication.warnings.append(f"<{description_iri}> keeps its old counts; describe it again.")
        return graphs

    def _replace_other_graph(self, iri: str, ntriples: bytes) -> None:
        graph = self._remote_graph(iri)
        self._touched_graphs.append(graph)
        with closing(ReadBackCheck(io.BytesIO(ntriples))) as check:
            graph.replace(io.BytesIO(ntriples), check)

    def _remote_graph(self, iri: str) -> RemoteGraph:
        return RemoteGraph(self._client, self._destination.server, iri)

    def _leftover_warnings(self) -> list[str]:
        warnings = []
        for graph in self._touched_graphs:
            for iri in graph.leftovers:
                warnings.append(f"The staging graph <{iri}> may be left. A later run will drop it.")
        return warnings
