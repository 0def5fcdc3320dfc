"""The suite `dask`: a Dask cluster on this machine, beside the same number of marc2rdf's own processes."""

import os
from pathlib import Path

from benchmarks import inputs
from benchmarks.measuring import MARC2RDF, measure, medians, print_heading, print_row


def beside_jobs(templates: list[inputs.Template], count: int, folder: Path, runs: int) -> None:
    """Print median times. The start of the cluster, and its workers' first imports, are not timed."""
    from distributed import LocalCluster

    cores = os.cpu_count() or 1
    marc = inputs.write_iso2709(folder / "records.mrc", templates, count)
    output = folder / "out.nt"
    print_heading(f"{count:,} records", "one process", f"`--jobs {cores}`", f"Dask, {cores} workers", "ratio")
    with LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=cores, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        for job in (["convert", "-o", str(output)], ["validate"]):
            command = [*MARC2RDF, *job, str(marc)]
            on_cluster = [*command, "--scheduler", cluster.scheduler_address]
            measure(on_cluster, output)  # To warm the workers up.
            results = medians([[*command, "-j1"], [*command, f"-j{cores}"], on_cluster], runs, output)
            _, with_jobs, with_dask = results
            times = [f"{result.seconds:.1f} s" for result in results]
            print_row(job[0], *times, f"{with_dask.seconds / with_jobs.seconds:.2f}×")
