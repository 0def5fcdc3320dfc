"""The suite `catalogue`: loading, validating, updating and serving a whole catalogue, at several sizes.

The store is measured when new, and again after a hundred nightly updates, to show whether it slows with use.
"""

import random
import shutil
import statistics
import sys
import time
from pathlib import Path
from typing import TypeAlias

import marc2rdf
from benchmarks import inputs, pages
from benchmarks.measuring import MARC2RDF, measure, median, print_heading, print_row

# The cells of one column of the table, by the label of their row.
_Figures: TypeAlias = dict[str, str]

_LOAD_WITH_OXIGRAPH = """
import sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[2])
store.bulk_load(path=sys.argv[1], format=pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
store.optimize()
"""
_COMMONEST_STEMS = """
SELECT ?stem { ?node <https://w3id.org/marc2rdf/ns#stem> ?stem }
GROUP BY ?stem ORDER BY DESC(COUNT(*)) LIMIT 20
"""
_NIGHTS = 100
_RECORDS_PER_NIGHT = 100


def growth(templates: list[inputs.Template], sizes: list[int], folder: Path, runs: int) -> None:
    """Print a table with a column for each size."""
    columns = []
    for size in sizes:
        size_folder = folder / str(size)
        size_folder.mkdir()
        columns.append(_measure_catalogue(templates, size, size_folder, runs))
        shutil.rmtree(size_folder)
    print_heading("", *(f"{size:,} records" for size in sizes))
    for label in columns[0]:
        print_row(label, *(column[label] for column in columns))


def _measure_catalogue(templates: list[inputs.Template], size: int, folder: Path, runs: int) -> _Figures:
    store = folder / "store"
    marc = inputs.write_iso2709(folder / "all.mrc", templates, size)
    figures = _load_and_validate(marc, store, folder)
    figures |= _update_one_record(templates[1], size, store, folder, runs)
    stems = [str(row["stem"]) for row in marc2rdf.query(_COMMONEST_STEMS, store=store)]
    figures |= _read_store(store, stems, runs)

    nights = [_time_night(templates, size, night, store) for night in range(_NIGHTS)]
    label = f"{_NIGHTS} updates of {_RECORDS_PER_NIGHT} records: median, longest"
    figures[label] = f"{statistics.median(nights):.2f} s, {max(nights):.1f} s"

    everything = measure([*MARC2RDF, "query", "documents", "--store", store, "-f", "csv"])
    later_figures = {
        "`query documents` for everything": str(everything),
        **_read_store(store, stems, runs),
        "the store on disk": _size_on_disk(store),
    }
    for label, cell in later_figures.items():
        figures[f"after them: {label}"] = cell
    return figures


def _load_and_validate(marc: Path, store: Path, folder: Path) -> _Figures:
    triples = folder / "all.nt"
    measure([*MARC2RDF, "convert", marc, "-o", triples])
    oxigraph = measure([sys.executable, "-c", _LOAD_WITH_OXIGRAPH, triples, folder / "oxigraph"])
    load = measure([*MARC2RDF, "load", marc, "--store", store])
    inputs.shuffle_lines(triples)
    validate = measure([*MARC2RDF, "validate", triples])
    return {
        "`load`": str(load),
        "Oxigraph's own load and `optimize` of the same triples": str(oxigraph),
        "the ratio of those times": f"{load.seconds / oxigraph.seconds:.2f}×",
        "the store on disk": _size_on_disk(store),
        "`validate` on shuffled N-Triples": str(validate),
    }


def _update_one_record(
    template: inputs.Template, size: int, store: Path, folder: Path, runs: int
) -> _Figures:
    """Time the replacement of the store's first record by another template, and then one addition."""
    changed_record = folder / "one.mrc"
    changed_record.write_bytes(inputs.numbered(template.iso2709, 0))
    replacement = median([*MARC2RDF, "load", changed_record, "--update", "--store", store], runs)
    new_record = folder / "new.mrc"
    new_record.write_bytes(inputs.numbered(template.iso2709, size))
    addition = measure([*MARC2RDF, "load", new_record, "--update", "--store", store])
    return {
        "`load --update` of one record": f"{replacement.seconds:.2f} s",
        "the same for a new record": f"{addition.seconds:.2f} s",
    }


def _read_store(store: Path, stems: list[str], runs: int) -> _Figures:
    """Time the pages, and a look-up from the command line."""
    stem = stems[-1]
    documents = marc2rdf.query("documents", store=store, parameters={"stem": stem})
    record_ids = [str(row["record"]) for row in documents]
    with pages.served(store) as client:
        void = pages.visit(client, "/.well-known/void")
        crowd = pages.crowd(client, record_ids, stems)
    look_up = median([*MARC2RDF, "query", "documents", "--store", store, "-p", f"stem={stem}"], runs)
    return {
        f"pages for {pages.READERS} readers: 95th percentile, refused": (
            f"{crowd.seconds_at_95th_percentile:.2f} s, {crowd.refused}"
        ),
        "the first `/.well-known/void`": f"{void.seconds:.2f} s",
        "`query documents` for one stem": f"{look_up.seconds:.2f} s, {len(record_ids):,} rows",
    }


def _time_night(templates: list[inputs.Template], size: int, night: int, store: Path) -> float:
    """Replace some random records, and return the seconds that it took."""
    rng = random.Random(night)
    start = time.perf_counter()
    numbers = rng.sample(range(size), _RECORDS_PER_NIGHT)
    changed_records = [inputs.numbered(rng.choice(templates).iso2709, number) for number in numbers]
    marc2rdf.load(b"".join(changed_records), store, update=True)
    return time.perf_counter() - start


def _size_on_disk(store: Path) -> str:
    # Generations share most of their files through hard links, so count each inode once.
    size_by_inode = {status.st_ino: status.st_size for status in map(Path.stat, store.rglob("*"))}
    return f"{sum(size_by_inode.values()) / 1e6:,.0f} MB"
