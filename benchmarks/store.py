"""The suite `store`: the named questions, put to an embedded store."""

import statistics
import time
from pathlib import Path
from typing import NamedTuple

import marc2rdf
from benchmarks.measuring import MARC2RDF, measure, print_heading, print_row

_PREFIXES = """
PREFIX dcterms: <http://purl.org/dc/terms/>
PREFIX mc: <https://w3id.org/marc2rdf/ns#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""


class _LookUp(NamedTuple):
    """A question with one parameter. It is timed with the store's commonest value, which is the slowest case."""

    question: str
    parameter: str
    pattern: str
    """SPARQL that binds `?value` to the values which the parameter can have."""


_LOOK_UPS = [
    _LookUp("documents", "stem", "?node mc:stem ?value"),
    _LookUp("documents", "office", "?node mc:stem ?stem BIND (STRBEFORE(?stem, '.') AS ?value)"),
    _LookUp("cancelled-numbers", "cancelled", "?node mc:cancelledNumber/rdfs:label ?value"),
    _LookUp("works-by-component", "component", "?node mc:component/rdfs:label ?value"),
    _LookUp("number-building", "number", "?node mc:analyses/rdfs:label ?value"),
    _LookUp("number-building", "record", "?node mc:component/mc:about/dcterms:identifier ?value"),
]


def questions(files: list[Path], folder: Path, runs: int) -> None:
    """Load the files, and print the median time of every question and look-up, without Python's start-up."""
    store = folder / "store"
    load = measure([*MARC2RDF, "load", *files, "--store", store])
    (count,) = marc2rdf.query("SELECT (COUNT(*) AS ?triples) { ?s ?p ?o }", store=store)
    print(f"\nLoading {count['triples']:,} triples takes {load.seconds:.0f} s and {load.megabytes:.0f} MB.")

    print_heading("question", "rows", "time")
    for question in marc2rdf.questions():
        _time_question(store, question, {}, runs)
    for look_up in _LOOK_UPS:
        value = _commonest_value(store, look_up.pattern)
        if value:
            _time_question(store, look_up.question, {look_up.parameter: value}, runs)


def _commonest_value(store: Path, pattern: str) -> str:
    """Return the commonest `?value` of a pattern, or an empty string if the store has none."""
    query = (
        f"{_PREFIXES} SELECT ?value {{ {pattern} }} GROUP BY ?value ORDER BY DESC(COUNT(*)) ?value LIMIT 1"
    )
    for row in marc2rdf.query(query, store=store):
        return str(row["value"])
    return ""


def _time_question(store: Path, question: str, parameters: dict[str, str], runs: int) -> None:
    row_count = len(marc2rdf.query(question, store=store, parameters=parameters))  # This also warms caches.
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        marc2rdf.query(question, store=store, parameters=parameters)
        times.append(time.perf_counter() - start)
    label = " ".join([question, *(f"{name}={value}" for name, value in parameters.items())])
    print_row(label, f"{row_count:,}", f"{statistics.median(times):.2f} s")
