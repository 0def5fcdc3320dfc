"""Time marc2rdf on your files, or on generated records, and print Markdown tables. Needs Linux or macOS."""

import argparse
import compileall
import tempfile
from pathlib import Path

import marc2rdf
from benchmarks import catalogue, cluster, components, harvest, inputs, speed, store

_SUITES = ("peers", "scale", "store", "catalogue", "harvest", "dask", "components")
_GENERATED = 5000


def main() -> None:
    """Run the suites that are asked for."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="ISO 2709, plain or zipped; for store, any input")
    parser.add_argument("--suite", action="append", choices=_SUITES, help="default: the first three")
    parser.add_argument("--records", type=int, default=56_400, help="how many to time (default: %(default)s)")
    parser.add_argument("--runs", type=int, default=5, help="how many runs to take the median of")
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[28_200, 282_000], help="for catalogue and harvest"
    )
    arguments = parser.parse_args()
    suites, files = arguments.suite or _SUITES[:3], arguments.files
    # pip has compiled the peers, but leaves an editable install to be compiled when it runs.
    compileall.compile_dir(Path(marc2rdf.__file__).parent, quiet=1)
    if suites == ["components"]:
        components.accuracy(files)
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if suites != ["store"] or not files:
            records = inputs.templates(inputs.read(files) if files else inputs.documents(_GENERATED))
        if "peers" in suites:
            speed.peers(records, arguments.records, folder, arguments.runs)
        if "scale" in suites:
            speed.scale(records, arguments.records, folder, arguments.runs)
        if "dask" in suites:
            cluster.beside_jobs(records, arguments.records, folder, arguments.runs)
        if "catalogue" in suites:
            catalogue.growth(records, arguments.sizes, folder, arguments.runs)
        if "harvest" in suites:
            harvest.growth(records, arguments.sizes, folder)
        if "store" in suites:
            files = files or [inputs.write_iso2709(folder / "store.mrc", records, arguments.records // 2)]
            store.questions(files, folder, arguments.runs)


if __name__ == "__main__":
    main()
