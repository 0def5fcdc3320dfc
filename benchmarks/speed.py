"""The suites `peers` and `scale`: marc2rdf beside other tools, and as its input grows."""

import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks import inputs
from benchmarks.measuring import MARC2RDF, CommandLine, median, medians, print_heading, print_row

_READ_ISO2709 = "import pymarc, sys\nfor record in pymarc.MARCReader(open(sys.argv[1], 'rb')): pass"
_READ_XML = "import pymarc, sys\npymarc.map_xml(lambda record: None, sys.argv[1])"
_CLASS_COUNT = 10_000
# marc-bibframe is too slow for the full input.
_BIBFRAME_COUNT = 807


class _Comparison(NamedTuple):
    """Another tool's command, and the jobs of marc2rdf that are timed beside it."""

    peer: str
    peer_command: CommandLine
    arguments_by_job: dict[str, CommandLine]


def peers(templates: list[inputs.Template], count: int, folder: Path, runs: int) -> None:
    """Print the ratios of median times. A peer that is not on the PATH is left out."""
    iso2709 = inputs.write_iso2709(folder / "records.mrc", templates, count)
    xml = inputs.write_xml(folder / "records.xml", templates, count)
    few_records = inputs.write_iso2709(folder / "few.mrc", templates, _BIBFRAME_COUNT)
    class_templates = inputs.templates(inputs.classes(_CLASS_COUNT))
    classes = inputs.write_xml(folder / "classes.xml", class_templates, _CLASS_COUNT)
    output = folder / "out.nt"
    comparisons = [
        _Comparison(
            peer="pymarc only reading",
            peer_command=[sys.executable, "-c", _READ_ISO2709, iso2709],
            arguments_by_job={
                "convert ISO 2709, one process": ["convert", iso2709, "-o", output, "-j1"],
                "convert ISO 2709, all cores": ["convert", iso2709, "-o", output],
                "validate ISO 2709, one process": ["validate", iso2709, "-j1"],
                "validate ISO 2709, all cores": ["validate", iso2709],
            },
        ),
        _Comparison(
            peer="pymarc's `map_xml` only reading",
            peer_command=[sys.executable, "-c", _READ_XML, xml],
            arguments_by_job={
                "convert MARCXML, one process": ["convert", xml, "-o", output, "-j1"],
                "convert MARCXML, all cores": ["convert", xml, "-o", output],
            },
        ),
        _Comparison(
            peer="mc2skos",
            peer_command=["mc2skos", "--notes", "--altlabels", "--components", classes, folder / "out.ttl"],
            arguments_by_job={
                f"convert {_CLASS_COUNT:,} Classification records": ["convert", classes, "-o", output]
            },
        ),
        _Comparison(
            peer="marc-bibframe, which converts whole records",
            peer_command=["marc-bibframe", few_records, "-f", "nt", "-o", output],
            arguments_by_job={f"convert {_BIBFRAME_COUNT} records": ["convert", few_records, "-o", output]},
        ),
    ]
    print(f"{count:,} records, {iso2709.stat().st_size / 1e6:.0f} MB as ISO 2709; medians of {runs} runs.")
    print_heading("job", "time", "memory", "beside", "time", "memory", "ratio")
    for comparison in comparisons:
        _print_comparison(comparison, runs, output)


def _print_comparison(comparison: _Comparison, runs: int, output: Path) -> None:
    jobs = comparison.arguments_by_job
    program = comparison.peer_command[0]
    if shutil.which(program) is None:
        print_row(", ".join(jobs), "", "", f"{program} is not on the PATH", "", "", "")
        return
    our_commands: list[CommandLine] = [[*MARC2RDF, *arguments] for arguments in jobs.values()]
    theirs, *our_measurements = medians([comparison.peer_command, *our_commands], runs, output)
    for job, ours in zip(jobs, our_measurements, strict=True):
        print_row(
            job,
            f"{ours.seconds:.2f} s",
            f"{ours.megabytes:.0f} MB",
            comparison.peer,
            f"{theirs.seconds:.1f} s",
            f"{theirs.megabytes:.0f} MB",
            f"{theirs.seconds / ours.seconds:.1f}×",
        )


def scale(templates: list[inputs.Template], count: int, folder: Path, runs: int) -> None:
    """Print time and memory for half of `count` records and for ten times as many, and the time of --help."""
    small_size = count // 2
    sizes = (small_size, small_size * 10)
    files = [inputs.write_iso2709(folder / f"{size}.mrc", templates, size) for size in sizes]
    output = folder / "out.nt"
    jobs: list[CommandLine] = [["convert", "-o", output], ["validate"]]
    print_heading(
        "job, one process", *(f"{size:,} records" for size in sizes), "growth", "memory at the larger"
    )
    for job in jobs:
        small, large = medians([[*MARC2RDF, *job, file, "-j1"] for file in files], runs, output)
        print_row(
            job[0],
            f"{small.seconds:.1f} s",
            f"{large.seconds:.1f} s",
            f"{large.seconds / small.seconds:.1f}×",
            f"{large.megabytes:.0f} MB",
        )
    start_up = median([*MARC2RDF, "--help"], runs)
    print(f"\n`marc2rdf --help` takes {start_up.seconds:.2f} s.")
