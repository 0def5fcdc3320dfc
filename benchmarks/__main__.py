"""Time marc2rdf on your files, or on generated records, and print Markdown tables. Needs Linux or macOS."""

import argparse
import compileall
import tempfile
from pathlib import Path

import marc2rdf
from benchmarks import catalogue, cluster, components, harvest, inputs, shelving, speed, store

_DEFAULT_SUITES = ("peers", "scale", "store")
_SUITES = (*_DEFAULT_SUITES, "release", "rdf", "catalogue", "harvest", "dask", "components", "shelve")
# How many different records are generated when no files are given. The suites repeat them as needed.
_GENERATED_RECORDS = 5000


def main() -> None:
    """Run the suites that are asked for."""
    arguments = _parse_arguments()
    # pip has compiled the peers, but leaves an editable install to be compiled when it runs.
    compileall.compile_dir(Path(marc2rdf.__file__).parent, quiet=1)
    suites = set(arguments.suite or _DEFAULT_SUITES)
    timed_suites = suites - {"components", "shelve"}
    if timed_suites:
        with tempfile.TemporaryDirectory() as folder:
            _run_timed_suites(timed_suites, arguments, Path(folder))
    if "shelve" in suites:
        with tempfile.TemporaryDirectory() as folder:
            shelving.beside_pandas(Path(folder), arguments.runs)
    if "components" in suites:
        components.accuracy(arguments.files)


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="ISO 2709, plain or zipped; for store, any input")
    parser.add_argument("--suite", action="append", choices=_SUITES, help="default: the first three")
    parser.add_argument("--records", type=int, default=56_400, help="how many to time (default: %(default)s)")
    parser.add_argument("--runs", type=int, default=5, help="how many runs to take the median of")
    parser.add_argument(
        "--sizes", type=int, nargs="+", default=[28_200, 282_000], help="for catalogue and harvest"
    )
    parser.add_argument("--commit", default="0748970", help="for release (default: that of version 1.1)")
    return parser.parse_args()


def _run_timed_suites(suites: set[str], arguments: argparse.Namespace, folder: Path) -> None:
    files = arguments.files
    if not files:
        templates = inputs.templates(inputs.documents(_GENERATED_RECORDS))
    elif suites == {"store"}:
        templates = []  # That suite loads the files as they are, and they need not be ISO 2709.
    else:
        templates = inputs.templates(inputs.read(files))

    if "peers" in suites:
        speed.peers(templates, arguments.records, folder, arguments.runs)
    if "release" in suites:
        speed.beside_release(templates, arguments.records, folder, arguments.runs, arguments.commit)
    if "rdf" in suites:
        speed.validating_rdf(templates, arguments.records, folder, arguments.runs)
    if "scale" in suites:
        speed.scale(templates, arguments.records, folder, arguments.runs)
    if "dask" in suites:
        cluster.beside_jobs(templates, arguments.records, folder, arguments.runs)
    if "catalogue" in suites:
        catalogue.growth(templates, arguments.sizes, folder, arguments.runs)
    if "harvest" in suites:
        harvest.growth(templates, arguments.sizes, folder)
    if "store" in suites:
        files = files or [inputs.write_iso2709(folder / "store.mrc", templates, arguments.records // 2)]
        store.questions(files, folder, arguments.runs)


if __name__ == "__main__":
    main()
