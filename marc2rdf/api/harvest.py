"""`harvest`: a night's run, which fetches what is new and applies all that the store or the graph lacks."""

import hashlib
import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from marc2rdf.errors import OptionError
from marc2rdf.harvesting.folder import URL_SETTING, HarvestSettings, open_folder
from marc2rdf.harvesting.oai import OaiHarvester
from marc2rdf.harvesting.oai_server import OaiServer
from marc2rdf.harvesting.sru import SruHarvester
from marc2rdf.harvesting.sru_search import SruSearch
from marc2rdf.harvesting.targets import GraphTarget, StoreTarget
from marc2rdf.harvesting.times import checked_time
from marc2rdf.inputs.sheets.offices import read_office_table
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter, mapper_for
from marc2rdf.pipeline.listener import Listener, listener_or, owning_its_errors
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.iris import checked_iri
from marc2rdf.remote.http import Client
from marc2rdf.remote.publishing import Destination, Publication
from marc2rdf.remote.servers import Credentials, Server, checked_url, netrc_credentials
from marc2rdf.sparql.dataset import Dataset
from marc2rdf.updates.request import LoadRequest


@dataclass
class Harvest:
    """What one run of `harvest` fetched and applied."""

    summary: Summary = field(default_factory=Summary)
    """Of the replies that were new to the store or the graph. Without either, of those that this run fetched."""
    publication: Publication | None = None
    """None unless a server's graph was updated."""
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
    """Fetch a catalogue's records into the folder `into`, and apply them to a store or to a server's graph.

        harvest("https://catalogue.example/oai", "replies", store="catalogue")

    The protocol is OAI-PMH. The first run takes everything, or one `set`, or the changes `since` a date, and later
    runs take what has changed. With a `query` the protocol is SRU, and every run takes the whole result. `prefix`
    names the metadata prefix or the record schema, if MARCXML is not found without it.

    Give either an embedded `store`, or a `server` and a `graph`, for which `dataset` and `with_ontology` work as in
    `publish`. With neither, the new replies are only read and counted. `credentials` are for `url`, and
    `server_credentials` for `server`. If a run fails or is killed, the next run with the same folder makes it good.
    """
    options = options or Options()
    listener = listener_or(Listener, listener)
    if since:
        since = checked_time(since)
    if query and (set or since):
        raise OptionError("--set and --from are for OAI-PMH, and --query is for SRU")
    _check_target(Path(into), store, server, graph)
    read_office_table(options.offices)  # A mistake in the options should show before a long harvest.
    settings = _settings_to_repeat(url, set, query, options)
    if credentials is None:
        # The environment has one password, and it must not go to two servers.
        credentials = netrc_credentials(url) if server else Credentials.find(url)
    progress = partial(owning_its_errors(listener.on_progress), "harvesting")

    def request_for(lists: list[Path]) -> LoadRequest:
        return LoadRequest(sources=lists, options=options, listener=listener, update=True, are_replies=True)

    with open_folder(Path(into)) as folder:
        folder.require_settings(settings, optional={"--from": since, "--prefix": prefix})
        lists_before = folder.state.lists
        with closing(Client(credentials)) as client:
            if query:
                warnings = SruHarvester(SruSearch(client, url, query, prefix), folder, progress).harvest()
            else:
                warnings = OaiHarvester(OaiServer(client, url), folder, progress).harvest(set, since, prefix)

        if store is not None:
            result = _update_store(StoreTarget(folder, Path(store)), request_for)
        elif server and graph:
            destination = Destination(
                server=server,
                graph=graph,
                credentials=server_credentials,
                dataset=dataset,
                with_ontology=with_ontology,
            )
            result = _update_graph(GraphTarget(folder, destination), request_for)
        else:
            result = _only_read(
                Run(
                    folder.lists_after(lists_before),
                    Converter(options, update=True),
                    listener,
                    are_replies=True,
                )
            )
    result.warnings = warnings + result.warnings
    return result


def _check_target(
    into: Path, store: str | os.PathLike[str] | None, server: Server | None, graph: str | None
) -> None:
    if (server is None) != (graph is None):
        raise OptionError("a server needs a graph, and a graph a server")
    if server and store is not None:
        raise OptionError(
            "give either a store or a server; for both, run it once for each with the same folder"
        )
    if graph is not None:
        checked_iri(graph, "the graph")
    if store is not None:
        replies_path = into.resolve()
        store_path = Path(store).resolve()
        if store_path.is_relative_to(replies_path) or replies_path.is_relative_to(store_path):
            raise OptionError("the store and the folder of replies must lie apart")


def _settings_to_repeat(
    url: str, set_spec: str | None, query: str | None, options: Options
) -> HarvestSettings:
    """Return the settings that decide which records come and which IRIs they get."""
    return {
        URL_SETTING: hashlib.sha256(checked_url(url).encode()).hexdigest(),  # The URL may hold a key.
        "--set": set_spec,
        "--query": query,
        "--base": mapper_for(options).iris.base,
        "--work-iri": options.work_iri,
        "--class-iri": options.class_iri,
        "--id-field": options.id_field,
    }


def _update_store(target: StoreTarget, request_for: Callable[[list[Path]], LoadRequest]) -> Harvest:
    lists = target.missing_lists()
    if not lists:
        return Harvest()
    summary = target.apply(request_for(lists))
    return Harvest(summary=summary, warnings=list(summary.warnings))


def _update_graph(target: GraphTarget, request_for: Callable[[list[Path]], LoadRequest]) -> Harvest:
    lists = target.missing_lists()
    if not lists:
        return Harvest()
    publication = target.apply(request_for(lists))
    return Harvest(summary=publication.summary, publication=publication, warnings=list(publication.warnings))


def _only_read(run: Run) -> Harvest:
    for _ in run:  # Going through a run fills its summary and tells the listener of its findings.
        pass
    return Harvest(summary=run.summary, warnings=list(run.summary.warnings))
