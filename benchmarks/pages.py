"""A served store, and many readers who use its pages at once."""

import itertools
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import httpx

from benchmarks.measuring import MARC2RDF

READERS = 20
_SEARCHES = ["water", "forest", "annual report", "energy", "county survey", "hearing", "federal program"]
_AGENCIES = ["A", "C", "EP", "I", "NAS", "Y"]


class Visit(NamedTuple):
    """One request for a page."""

    seconds: float
    was_answered: bool


class CrowdResult(NamedTuple):
    """How the server coped with all the readers."""

    seconds_at_95th_percentile: float
    refused: int


@contextmanager
def served(store: Path) -> Iterator[httpx.Client]:
    """Serve a store on a free port, and yield a client for it."""
    command = [*MARC2RDF, "serve", "--store", str(store), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr
            announcement = server.stderr.readline()  # "Serving at URL (Ctrl-C stops)"
            with httpx.Client(base_url=announcement.split()[2], timeout=600, trust_env=False) as client:
                yield client
        finally:
            server.terminate()


def visit(client: httpx.Client, path: str, **parameters: str) -> Visit:
    """Ask for one page, and time it."""
    start = time.perf_counter()
    response = client.get(path, params=parameters)
    return Visit(seconds=time.perf_counter() - start, was_answered=response.is_success)


def crowd(client: httpx.Client, record_ids: list[str], stems: list[str]) -> CrowdResult:
    """Let all the readers ask for eight pages each, at the same time. The ids and stems must be in the store."""

    def browse(reader: int) -> list[Visit]:
        stem = stems[reader % len(stems)]
        agency = _AGENCIES[reader % len(_AGENCIES)]
        tour = [
            ("/", {}),
            (f"/{record_ids[reader % len(record_ids)]}", {}),
            ("/-/search", {"q": _SEARCHES[reader % len(_SEARCHES)]}),
            ("/-/search", {"q": stem.lower().replace(" ", "")}),
            ("/-/shelf", {"agency": agency}),
            ("/-/shelf", {"stem": stem}),
            ("/-/questions/documents", {}),
            ("/-/questions/documents", {"agency": agency}),
        ]
        first = reader % len(tour)  # The readers start at different pages.
        return [visit(client, path, **parameters) for path, parameters in tour[first:] + tour[:first]]

    with ThreadPoolExecutor(READERS) as pool:
        visits = list(itertools.chain.from_iterable(pool.map(browse, range(READERS))))
    times = sorted(page.seconds for page in visits)
    return CrowdResult(
        seconds_at_95th_percentile=times[int(len(times) * 0.95)],
        refused=sum(not page.was_answered for page in visits),
    )
