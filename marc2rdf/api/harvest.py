"""A night's run: fetch what is new, then apply all that the store or the graph has not taken."""

import hashlib
import os
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from marc2rdf.errors import OptionError, StoreError
from marc2rdf.harvesting.folder import Folder, open_folder
from marc2rdf.harvesting.oai import Repository, checked_time
from marc2rdf.harvesting.sru import Database
from marc2rdf.inputs.sheets.offices import read_office_table
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter, mapper_for
from marc2rdf.pipeline.listener import Listener, listener_or
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.iris import checked_iri
from marc2rdf.remote.graph import RemoteGraph
from marc2rdf.remote.http import Client
from marc2rdf.remote.publishing import Publication, publish_run
from marc2rdf.remote.servers import Credentials, Server, checked_url, stored_credentials
from marc2rdf.sparql.dataset import Dataset
from marc2rdf.store.embedded import generation_of
from marc2rdf.store.loading import load_run


@dataclass
class Harvest:
    """What a run fetched and applied."""

    summary: Summary = field(default_factory=Summary)
    """Of the replies that were new to the store or the graph, or without one, of those that came."""
    publication: Publication | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def complete(self) -> bool:
        """Whether every record was delivered and could be read."""
        return self.summary.complete and not self.summary.findings.counts["record-undelivered"]


def harvest(
    url: str,
    into: str | os.PathLike[str],
    *,
    set: str | None = None,
    since: str | None = None,
    prefix: str | None = None,
    query: str | None = None,
    store: str | os.PathLike[str] | None = None,
    server: Server | None = None,
    graph: str | None = None,
    dataset: Dataset | None = None,
    with_ontology: bool = False,
    credentials: Credentials | None = None,
    server_credentials: Credentials | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Harvest:
    """Fetch records by OAI-PMH, or with `query` by SRU, into a folder, and apply them to a store or a server's graph.

    `since` is where the first run starts. `credentials` are for `url`, and `server_credentials` for `server`.
    """
    options, listener = options or Options(), listener_or(Listener, listener)
    since = since and checked_time(since)
    _check(Path(into), bool(query and (set or since)), store, server, graph)
    read_office_table(options.offices)  # A slip in the options should show before a long harvest.
    settings = {
        "URL": hashlib.sha256(checked_url(url).encode()).hexdigest(),  # It may hold a key.
        "--set": set,
        "--query": query,
        "--base": mapper_for(options).iris.base,
        "--work-iri": options.work_iri,
        "--class-iri": options.class_iri,
        "--id-field": options.id_field,
    }
    # The environment has one password, and it must not go to two servers.
    credentials = credentials or (stored_credentials(url) if server else Credentials.find(url))
    result = Harvest()

    progress = partial(listener.on_progress, "harvesting")
    with open_folder(Path(into)) as folder:
        before = folder.state.lists
        folder.insist_on(settings, {"--from": since, "--prefix": prefix})
        with closing(Client(credentials)) as client:
            if query:
                result.warnings += Database(client, url, folder, progress).harvest(query, prefix)
            else:
                result.warnings += Repository(client, url, folder, progress).harvest(set, since, prefix)

        def run_after(taken: int) -> Run:
            run = Run(folder.lists_after(taken), Converter(options, update=True), listener, are_replies=True)
            result.summary = run.summary
            return run

        if store is not None:
            _into_store(folder, Path(store), run_after)
        elif server and graph:
            known = server_credentials or Credentials.find(server.update_url)
            publish = partial(
                publish_run,
                server=server,
                graph=graph,
                dataset=dataset,
                with_ontology=with_ontology,
                credentials=known,
            )
            result.publication = _into_graph(folder, server, graph, known, run_after, publish)
        else:
            for _ in run_after(before):
                pass
    result.warnings += result.publication.warnings if result.publication else result.summary.warnings
    return result


def _check(
    into: Path,
    mixes_protocols: bool,
    store: str | os.PathLike[str] | None,
    server: Server | None,
    graph: str | None,
) -> None:
    if mixes_protocols:
        raise OptionError("--set and --from are for OAI-PMH, and --query is for SRU")
    if (server is None) != (graph is None):
        raise OptionError("a server needs a graph, and a graph a server")
    if server and store is not None:
        raise OptionError(
            "give either a store or a server; for both, run it once for each with the same folder"
        )
    if graph is not None:
        checked_iri(graph, "the graph")
    folders = sorted([into.resolve(), Path(store).resolve()]) if store is not None else []
    if folders and folders[1].is_relative_to(folders[0]):
        raise OptionError("the store and the folder of replies must lie apart")


def _into_store(folder: Folder, store: Path, run_after: Callable[[int], Run]) -> None:
    name = os.fsencode(store.resolve()).decode(errors="replace")
    taken, generation = folder.state.applied.get(name, (0, 0))
    current = 0
    with suppress(StoreError):
        current = generation_of(store)
    # A store that is gone, or was put back from a copy, takes everything again.
    taken = taken if current >= generation else 0
    if taken < folder.state.lists:
        load_run(run_after(taken), store)
        folder.state.applied[name] = [folder.state.lists, generation_of(store)]
        folder.save()


def _into_graph(
    folder: Folder,
    server: Server,
    graph: str,
    credentials: Credentials,
    run_after: Callable[[int], Run],
    publish: Callable[[Run], Publication],
) -> Publication | None:
    name = f"{graph} at {hashlib.sha256(server.update_url.encode()).hexdigest()[:16]}"
    taken, size = folder.state.applied.get(name, (0, 0))
    with closing(Client(credentials)) as client:
        # A graph that has been emptied takes everything again.
        taken = 0 if size and not RemoteGraph(client, server, graph).count() else taken
    if taken == folder.state.lists:
        return None
    publication = publish(run_after(taken))
    folder.state.applied[name] = [folder.state.lists, publication.triples_after or 0]
    folder.save()
    return publication
