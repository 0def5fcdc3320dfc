"""`harvest`: a night's run, which fetches what is new and applies all that the store or the graph lacks."""

import os
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from marc2rdf.errors import OptionError
from marc2rdf.harvesting import compat
from marc2rdf.harvesting.address import Address, read_address
from marc2rdf.harvesting.backlog import find_backlog
from marc2rdf.harvesting.fetch import FetchReport, HarvestProgress
from marc2rdf.harvesting.folder import HarvestFolder, open_folder, read_state
from marc2rdf.harvesting.folder_settings import require_settings, settings_of, with_folders_naming
from marc2rdf.harvesting.oai import OaiHarvester
from marc2rdf.harvesting.oai_server import OaiServer
from marc2rdf.harvesting.pruning import Pruner
from marc2rdf.harvesting.sru import SruHarvester
from marc2rdf.harvesting.sru_search import SruSearch
from marc2rdf.harvesting.targets import GraphTarget, StoreTarget, Target
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.reply_facts import ReplyProtocol
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter
from marc2rdf.pipeline.listener import Listener, listener_or, owning_its_errors
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.iris import checked_iri
from marc2rdf.remote.http import Client
from marc2rdf.remote.publishing import Destination, Publication
from marc2rdf.remote.servers import Credentials, Server, netrc_credentials, without_query
from marc2rdf.sparql.dataset import Dataset
from marc2rdf.updates.catalogues import choose_catalogue
from marc2rdf.updates.notes import StoreNotes
from marc2rdf.updates.request import LoadRequest


@dataclass
class Harvest:
    """What one run of `harvest` fetched and applied."""

    summary: Summary = field(default_factory=Summary)
    """Of the replies that were new to the store or the graph. Without either, of those that this run fetched."""
    publication: Publication | None = None
    """None unless a server's graph was updated."""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Remarks that need no attention, such as the server's words on a night without changes."""
    was_cut_off: bool = False
    """Whether an SRU server sent only the start of a long result."""

    @property
    def complete(self) -> bool:
        """Whether every record was delivered and could be read."""
        has_undelivered = self.summary.findings.counts["record-undelivered"] > 0
        return self.summary.complete and not has_undelivered and not self.was_cut_off


def harvest(
    url: str,
    into: str | os.PathLike[str],
    *,
    set: str | None = None,
    since: str | None = None,
    prefix: str | None = None,
    query: str | None = None,
    prune: bool = False,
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
    names the metadata prefix or the record schema, if MARCXML is not found without it. With `prune`, the run takes
    the whole list, and removes the records that this folder brought earlier and that are no longer in the list.

    Give either an embedded `store`, or a `server` and a `graph`, for which `dataset` and `with_ontology` work as in
    `publish`. With neither, the new replies are only read and counted. `credentials` are for `url`, and
    `server_credentials` for `server`. If a run fails or is killed, the next run with the same folder makes it good.
    An option that is left out has the value that the store or the graph remembers.
    """
    options = options or Options()
    listener = listener_or(Listener, listener)
    address = read_address(url, set_spec=set, since=since, prefix=prefix, query=query)
    _check_target(Path(into), store, server, graph)
    target: Target | None = None
    if store is not None:
        target = StoreTarget(Path(store))
    elif server and graph:
        destination = Destination(
            server=server,
            graph=graph,
            credentials=server_credentials,
            dataset=dataset,
            with_ontology=with_ontology,
        )
        target = GraphTarget(destination)
    if credentials is None:
        # The environment has one password, and it must not go to two servers.
        credentials = netrc_credentials(url) if server else Credentials.find(url)

    # A mistake in the options should show before a long harvest.
    options = with_folders_naming(options, read_state(Path(into)))
    full_options = _with_remembered(options, target)
    settings = settings_of(address, full_options)
    progress = partial(owning_its_errors(listener.on_progress), "harvesting")

    with open_folder(Path(into)) as folder:
        compat.adopt_pasted_arguments(folder.state, url, settings)
        require_settings(folder, settings)
        earlier_lists = folder.state.lists
        with closing(Client(credentials)) as client:
            report = _fetch(client, address, folder, progress, prune)
        if prune:
            protocol = ReplyProtocol.SRU if address.query else ReplyProtocol.OAI
            Pruner(folder, protocol, full_options).prune(earlier_lists, report)

        if target is None:
            result = _only_read(folder.lists_after(earlier_lists), options, listener)
        else:
            result = _apply(folder, target, options, listener)
    _add_report(result, report, address, listener)
    return result


def _check_target(
    into: Path, store: str | os.PathLike[str] | None, server: Server | None, graph: str | None
) -> None:
    if (server is None) != (graph is None):
        raise OptionError("to harvest into a triple store, give both --server and --graph")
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


def _with_remembered(options: Options, target: Target | None) -> Options:
    """Return the options with the target's value for each that was left out. Raise if the two conflict."""
    if target is None:
        return choose_catalogue(options, StoreNotes(), graph=None).options
    with target.read() as content:
        choice = choose_catalogue(options, content.notes, content.graph)
    choice.refuse_unknown_base()
    return choice.options


def _fetch(
    client: Client, address: Address, folder: HarvestFolder, progress: HarvestProgress, prune: bool
) -> FetchReport:
    if address.query:
        search = SruSearch(client, address.url, address.query, address.prefix)
        return SruHarvester(search, folder, progress, prunes=prune).harvest()
    return OaiHarvester(OaiServer(client, address.url), folder, progress, takes_all=prune).harvest()


def _apply(folder: HarvestFolder, target: Target, options: Options, listener: Listener) -> Harvest:
    backlog = find_backlog(folder, target, options)
    if backlog is None:
        return Harvest()
    request = LoadRequest(
        sources=backlog.lists,
        options=options,
        listener=listener,
        update=True,
        are_replies=True,
        harvests=backlog.harvests,
    )
    applied = target.apply(request)
    warnings = applied.warnings + backlog.warnings
    if isinstance(applied, Publication):
        return Harvest(summary=applied.summary, publication=applied, warnings=warnings)
    return Harvest(summary=applied, warnings=warnings)


def _only_read(lists: list[Path], options: Options, listener: Listener) -> Harvest:
    run = Run(lists, Converter(options, update=True), listener, are_replies=True)
    for _ in run:  # Going through a run fills its summary and tells the listener of its findings.
        pass
    return Harvest(summary=run.summary, warnings=list(run.summary.warnings))


def _add_report(result: Harvest, report: FetchReport, address: Address, listener: Listener) -> None:
    """Add what was noticed in fetching the records to what was noticed in reading them."""
    result.notes = report.notes
    result.warnings = address.warnings + report.warnings + result.warnings
    result.was_cut_off = report.was_cut_off
    for gap in report.gaps:
        finding = Fault(Cause.NOT_ALL_FETCHED, (gap,)).finding("en", without_query(address.url))
        result.summary.findings.add(finding)
        listener.on_finding(finding)
