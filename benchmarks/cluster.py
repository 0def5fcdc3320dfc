"""A Dask cluster on this machine, beside the same number of processes of our own."""

import os
from pathlib import Path

from benchmarks import inputs
from benchmarks.measuring import MARC2RDF, heading, medians, row


def beside_jobs(records: list[inputs.Template], count: int, folder: Path, runs: int) -> None:
    """Print median times. The cluster is already running, and its workers have had a batch."""
    from distributed import LocalCluster

    cores, out = os.cpu_count() or 1, folder / "out.nt"
    marc = inputs.write_iso2709(folder / "records.mrc", records, count)
    heading(f"{count:,} records", "one process", f"`--jobs {cores}`", f"Dask, {cores} workers")
    with LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=cores, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        ways = [["-j1"], [f"-j{cores}"], ["--scheduler", cluster.scheduler_address]]
        for job in (["convert", "-o", str(out)], ["validate"]):
            commands = [[*MARC2RDF, *job, str(marc), *way] for way in ways]
            medians(commands[-1:], 1, out)
            row(job[0], *(f"{each.seconds:.1f} s" for each in medians(commands, runs, out)))
