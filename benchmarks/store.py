"""The named questions, put to a store."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import marc2rdf
from benchmarks.measuring import MARC2RDF, heading, measure, row

_COMMONEST = "SELECT ?v {{ {} }} GROUP BY ?v ORDER BY DESC(COUNT(*)) ?v LIMIT 1"
_MC = "https://w3id.org/marc2rdf/ns#"
# Each look-up is of the commonest value in the store, which is the slowest case.
_LOOK_UPS = {
    ("documents", "stem"): f"?s <{_MC}stem> ?v",
    ("documents", "office"): f"?s <{_MC}stem> ?stem BIND (STRBEFORE(?stem, '.') AS ?v)",
    ("cancelled-numbers", "cancelled"): f"?s <{_MC}cancelledNumber>/rdfs:label ?v",
    ("works-by-component", "component"): f"?s <{_MC}component>/rdfs:label ?v",
    ("number-building", "number"): f"?s <{_MC}analyses>/rdfs:label ?v",
    ("number-building", "record"): f"?s <{_MC}component>/<{_MC}about>/dcterms:identifier ?v",
}
_PREFIXES = (
    "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX dcterms: <http://purl.org/dc/terms/> "
)


def questions(files: list[Path], folder: Path, runs: int) -> None:
    """Print median times, without the start-up of Python."""
    store = folder / "store"
    loading = measure([*MARC2RDF, "load", *files, "--store", store])

    def commonest(pattern: str) -> str:
        rows = marc2rdf.query(_PREFIXES + _COMMONEST.format(pattern), store=store)
        return next((str(each["v"]) for each in rows), "")

    def timed(action: Callable[[], object]) -> str:
        return f"{statistics.median(_seconds(action) for _ in range(runs)):.2f} s"

    (count,) = marc2rdf.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", store=store)
    print(f"\nLoading {count['n']:,} triples takes {loading.seconds:.0f} s and {loading.megabytes:.0f} MB.")
    heading("question", "rows", "time")
    values = {key: commonest(pattern) for key, pattern in _LOOK_UPS.items()}
    asked: list[tuple[str, dict[str, str]]] = [(name, {}) for name in marc2rdf.questions()]
    asked += [(name, {parameter: value}) for (name, parameter), value in values.items() if value]
    for name, parameters in asked:
        ask = partial(marc2rdf.query, name, store=store, parameters=parameters)
        row(
            " ".join([name, *(f"{key}={value}" for key, value in parameters.items())]),
            f"{len(ask()):,}",
            timed(ask),
        )


def _seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start
