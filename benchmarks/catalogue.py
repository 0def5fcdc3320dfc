"""Loading, updating, validating and serving a whole catalogue, at several sizes."""

import random
import shutil
import statistics
import sys
import time
from pathlib import Path

import marc2rdf
from benchmarks import inputs, pages
from benchmarks.measuring import MARC2RDF, heading, measure, medians, row

_OXIGRAPH = """
import sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[2])
store.bulk_load(path=sys.argv[1], format=pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
store.optimize()
"""
_STEMS = "SELECT ?stem { ?node <https://w3id.org/marc2rdf/ns#stem> ?stem } GROUP BY ?stem ORDER BY DESC(COUNT(*)) LIMIT 20"
_NIGHTS, _RECORDS_A_NIGHT, _HEAPS = 100, 100, 64


def growth(records: list[inputs.Template], sizes: list[int], folder: Path, runs: int) -> None:
    """Print a column for each size."""
    columns = []
    for size in sizes:
        (own := folder / str(size)).mkdir()
        columns.append(_jobs(records, size, own, runs))
        shutil.rmtree(own)
    heading("", *(f"{size:,} records" for size in sizes))
    for job in columns[0]:
        row(job, *(column[job] for column in columns))


def _jobs(records: list[inputs.Template], size: int, folder: Path, runs: int) -> dict[str, str]:
    marc = inputs.write_iso2709(folder / "all.mrc", records, size)
    triples, store = folder / "all.nt", folder / "store"
    measure([*MARC2RDF, "convert", marc, "-o", triples])
    theirs = measure([sys.executable, "-c", _OXIGRAPH, triples, folder / "oxigraph"])
    load = measure([*MARC2RDF, "load", marc, "--store", store])
    figures = {
        "`load`": ", ".join(load.cells),
        "Oxigraph's own load and `optimize` of the same triples": ", ".join(theirs.cells),
        "the ratio of those times": f"{load.seconds / theirs.seconds:.2f}×",
        "the store on disk": _size_of(store),
        "`validate` on shuffled N-Triples": ", ".join(
            measure([*MARC2RDF, "validate", _shuffled(triples)]).cells
        ),
    }
    one = inputs.write_iso2709(folder / "one.mrc", records[1:], 1)
    (update,) = medians([[*MARC2RDF, "load", one, "--update", "--store", store]], runs)
    figures["`load --update` of one record"] = f"{update.seconds:.2f} s"
    (new := folder / "new.mrc").write_bytes(inputs.numbered(records[1].iso2709, size))
    addition = measure([*MARC2RDF, "load", new, "--update", "--store", store])
    figures["the same for a new record"] = f"{addition.seconds:.2f} s"
    stems = [str(each["stem"]) for each in marc2rdf.query(_STEMS, store=store)]
    figures |= _pages(store, stems, runs, "")
    nights = [_night(records, size, night, store) for night in range(_NIGHTS)]
    figures[f"{_NIGHTS} updates of {_RECORDS_A_NIGHT} records: median, longest"] = (
        f"{statistics.median(nights):.2f} s, {max(nights):.1f} s"
    )
    everything = measure([*MARC2RDF, "query", "documents", "--store", store, "-f", "csv"])
    figures["after them: `query documents` for everything"] = ", ".join(everything.cells)
    return (
        figures
        | _pages(store, stems, runs, "after them: ")
        | {"after them: the store on disk": _size_of(store)}
    )


def _pages(store: Path, stems: list[str], runs: int, when: str) -> dict[str, str]:
    works = [
        str(each["record"])
        for each in marc2rdf.query("documents", store=store, parameters={"stem": stems[-1]})
    ]
    with pages.served(store) as client:
        void = pages.timed(client, "/.well-known/void")[0]
        slowest, refused = pages.readers(client, works, stems)
    (lookup,) = medians(
        [[*MARC2RDF, "query", "documents", "--store", store, "-p", f"stem={stems[-1]}"]], runs
    )
    return {
        f"{when}pages for 20 readers: 95th percentile, refused": f"{slowest:.2f} s, {refused}",
        f"{when}the first `/.well-known/void`": f"{void:.2f} s",
        f"{when}`query documents` for one stem": f"{lookup.seconds:.2f} s, {len(works):,} rows",
    }


def _night(records: list[inputs.Template], size: int, night: int, store: Path) -> float:
    chance, start = random.Random(night), time.perf_counter()
    changed = (
        inputs.numbered(chance.choice(records).iso2709, n)
        for n in chance.sample(range(size), _RECORDS_A_NIGHT)
    )
    marc2rdf.load(b"".join(changed), store, update=True)
    return time.perf_counter() - start


def _shuffled(path: Path) -> Path:
    """Put a file's lines in random order, a part at a time."""
    chance, heaps = random.Random(1), [path.with_suffix(f".{n}").open("w+b") for n in range(_HEAPS)]
    with path.open("rb") as stream:
        for line in stream:
            chance.choice(heaps).write(line)
    with path.open("wb") as stream:
        for heap in heaps:
            with heap:
                heap.seek(0)
                chance.shuffle(lines := heap.readlines())
            stream.writelines(lines)
    return path


def _size_of(store: Path) -> str:
    # Generations share most of their files.
    files = {each.st_ino: each.st_size for each in map(Path.stat, store.rglob("*"))}
    return f"{sum(files.values()) / 1e6:,.0f} MB"
