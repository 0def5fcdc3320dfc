"""marc2rdf beside its peers, and as the input grows."""

import shutil
import sys
from pathlib import Path

from benchmarks import inputs
from benchmarks.measuring import MARC2RDF, Command, heading, medians, row

_READ_ISO = "import pymarc, sys\nfor record in pymarc.MARCReader(open(sys.argv[1], 'rb')): pass"
_READ_XML = "import pymarc, sys\npymarc.map_xml(lambda record: None, sys.argv[1])"
_CLASSES, _FEW = 10_000, 807


def peers(records: list[inputs.Template], count: int, folder: Path, runs: int) -> None:
    """Print the ratios of median times. A peer that is not on the PATH is left out."""
    iso = inputs.write_iso2709(folder / "records.mrc", records, count)
    xml = inputs.write_xml(folder / "records.xml", records, count)
    few = inputs.write_iso2709(folder / "few.mrc", records, _FEW)
    classes = inputs.write_xml(folder / "classes.xml", inputs.templates(inputs.classes(_CLASSES)), _CLASSES)
    out = folder / "out.nt"

    def compare(peer: str, theirs: Command, ours: dict[str, Command]) -> None:
        if shutil.which(theirs[0]) is None:
            row(", ".join(ours), "", "", f"{theirs[0]} is not on the PATH", "", "", "")
            return
        other, *own = medians([theirs, *([*MARC2RDF, *command] for command in ours.values())], runs, out)
        for job, each in zip(ours, own, strict=True):
            measured = [f"{each.seconds:.2f} s", f"{each.megabytes:.0f} MB"]
            beside = [peer, f"{other.seconds:.1f} s", f"{other.megabytes:.0f} MB"]
            row(job, *measured, *beside, f"{other.seconds / each.seconds:.1f}×")

    print(f"{count:,} records, {iso.stat().st_size / 1e6:.0f} MB as ISO 2709; medians of {runs} runs.")
    heading("job", "time", "memory", "beside", "time", "memory", "ratio")
    compare(
        "pymarc only reading",
        [sys.executable, "-c", _READ_ISO, iso],
        {
            "convert ISO 2709, one process": ["convert", iso, "-o", out, "-j1"],
            "convert ISO 2709, all cores": ["convert", iso, "-o", out],
            "validate ISO 2709, one process": ["validate", iso, "-j1"],
            "validate ISO 2709, all cores": ["validate", iso],
        },
    )
    compare(
        "pymarc's `map_xml` only reading",
        [sys.executable, "-c", _READ_XML, xml],
        {
            "convert MARCXML, one process": ["convert", xml, "-o", out, "-j1"],
            "convert MARCXML, all cores": ["convert", xml, "-o", out],
        },
    )
    compare(
        "mc2skos",
        ["mc2skos", "--notes", "--altlabels", "--components", classes, folder / "out.ttl"],
        {f"convert {_CLASSES:,} Classification records": ["convert", classes, "-o", out]},
    )
    compare(
        "marc-bibframe, which converts whole records",
        ["marc-bibframe", few, "-f", "nt", "-o", out],
        {f"convert {_FEW} records": ["convert", few, "-o", out]},
    )


def scale(records: list[inputs.Template], count: int, folder: Path, runs: int) -> None:
    """Print time and memory for some records and for ten times as many."""
    sizes = (count // 2, count // 2 * 10)
    files = [inputs.write_iso2709(folder / f"{size}.mrc", records, size) for size in sizes]
    heading("job, one process", *(f"{size:,} records" for size in sizes), "growth", "memory at the larger")
    for job in (["convert", "-o", folder / "out.nt"], ["validate"]):
        small, large = medians([[*MARC2RDF, *job, file, "-j1"] for file in files], runs, folder / "out.nt")
        times = [f"{each.seconds:.1f} s" for each in (small, large)]
        row(job[0], *times, f"{large.seconds / small.seconds:.1f}×", f"{large.megabytes:.0f} MB")
    print(f"\n`marc2rdf --help` takes {medians([[*MARC2RDF, '--help']], runs)[0].seconds:.2f} s.")
