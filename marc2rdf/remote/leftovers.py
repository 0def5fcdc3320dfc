"""Clearing up the staging graphs that earlier runs have left in a store."""

from collections import defaultdict

from marc2rdf.errors import ServerError
from marc2rdf.remote.run_marks import RunMark, RunState
from marc2rdf.remote.staging import STAGING_PREFIX, run_id_of
from marc2rdf.remote.triple_store import TripleStore

_WARNING_BY_STATE = {
    RunState.ENDED: "The staging graph <{graph}> was left by an earlier run. A later run will drop it.",
    RunState.ENDED_IN_COMMIT: (
        "The staging graph <{graph}> was left by a run that broke off in its last step. "
        "The server may still be reading it, so a run on a later day will drop it."
    ),
    RunState.UNKNOWN: (
        "The staging graph <{graph}> belongs to a run that this machine does not know. "
        "If no other run is publishing to the server, remove it with the SPARQL update: DROP GRAPH <{graph}>"
    ),
}


def clear_up(store: TripleStore, *, dry_run: bool) -> list[str]:
    """Drop the staging graphs of runs that are known to have ended, and return a warning for each that stays.

    The graphs of a run that is known to be alive are passed over in silence. A failure here is only a warning,
    since it does no harm to the graph that is being published.
    """
    warnings = []
    try:
        graphs_by_run: defaultdict[str | None, list[str]] = defaultdict(list)
        for graph in store.graphs_starting_with(STAGING_PREFIX):
            graphs_by_run[run_id_of(graph)].append(graph)
        for run_id, graphs in graphs_by_run.items():
            warnings += _clear_up_after(store, run_id, graphs, dry_run)
    except ServerError as error:
        warnings.append(
            f"Any staging graphs of earlier runs are still there, as <{STAGING_PREFIX}...>: {error}"
        )
    return warnings


def _clear_up_after(store: TripleStore, run_id: str | None, graphs: list[str], dry_run: bool) -> list[str]:
    mark = RunMark(run_id)
    state = mark.state() if run_id else RunState.UNKNOWN
    if state is RunState.ALIVE:
        return []
    if state is RunState.ENDED and not dry_run:
        for graph in graphs:
            store.drop(graph)
    # This also passes over the graphs of a run that has finished since they were listed.
    remaining = [graph for graph in graphs if not store.is_empty(graph)]
    if state is RunState.ENDED and not remaining and not dry_run:
        mark.remove()
    return [_WARNING_BY_STATE[state].format(graph=graph) for graph in remaining]
