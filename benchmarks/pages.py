"""A served store, and many readers at once."""

import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx

from benchmarks.measuring import MARC2RDF

_READERS = 20
_WORDS = ["water", "forest", "annual report", "energy", "county survey", "hearing", "federal program"]
_AGENCIES = ["A", "C", "EP", "I", "NAS", "Y"]


@contextmanager
def served(store: Path) -> Iterator[httpx.Client]:
    """Serve a store, and give a client of it."""
    command = [*MARC2RDF, "serve", "--store", str(store), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            url = server.stderr.readline().split()[2] if server.stderr else ""
            with httpx.Client(base_url=url, timeout=600, trust_env=False) as client:
                yield client
        finally:
            server.terminate()


def readers(client: httpx.Client, works: list[str], stems: list[str]) -> tuple[float, int]:
    """Let twenty readers ask for eight pages each. Give the 95th percentile in seconds, and how many failed."""

    def read(n: int) -> list[tuple[float, bool]]:
        stem, agency = stems[n % len(stems)], _AGENCIES[n % len(_AGENCIES)]
        visits = [
            ("/", {}),
            (f"/{works[n % len(works)]}", {}),
            ("/-/search", {"q": _WORDS[n % len(_WORDS)]}),
            ("/-/search", {"q": stem.lower().replace(" ", "")}),
            ("/-/shelf", {"agency": agency}),
            ("/-/shelf", {"stem": stem}),
            ("/-/questions/documents", {}),
            ("/-/questions/documents", {"agency": agency}),
        ]
        return [timed(client, path, **parameters) for path, parameters in visits[n % 8 :] + visits[: n % 8]]

    with ThreadPoolExecutor(_READERS) as pool:
        results = sorted(each for own in pool.map(read, range(_READERS)) for each in own)
    return results[int(len(results) * 0.95)][0], sum(not is_answered for _, is_answered in results)


def timed(client: httpx.Client, path: str, **parameters: str) -> tuple[float, bool]:
    """Give the seconds that a page takes, and whether it came."""
    start = time.perf_counter()
    is_answered = client.get(path, params=parameters).is_success
    return time.perf_counter() - start, is_answered
