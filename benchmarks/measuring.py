"""Measuring the time and memory of whole processes, and printing Markdown tables."""

import statistics
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

CommandLine: TypeAlias = Sequence[str | Path]
MARC2RDF = [sys.executable, "-m", "marc2rdf"]

# A child's peak memory starts from its parent's, so a small process of its own starts the command. Status 1
# is no failure: `validate` ends so when it has found errors.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
seconds = time.perf_counter() - start
if done.returncode > 1 or b"Traceback" in done.stderr:
    sys.exit(done.stderr.decode()[-500:])
print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
_BYTES_PER_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Measurement(NamedTuple):
    """One run of a command, or the medians of several."""

    seconds: float
    megabytes: float
    """The peak memory of the largest process."""

    @property
    def cells(self) -> tuple[str, str]:
        """The time and the memory, as two cells of a table."""
        return f"{self.seconds:.1f} s", f"{self.megabytes:,.0f} MB"

    def __str__(self) -> str:
        return ", ".join(self.cells)


def measure(command: CommandLine, output: Path | None = None) -> Measurement:
    """Run a command once. An earlier `output` is removed first, since that is no part of the command's work."""
    if output:
        output.unlink(missing_ok=True)
    launched = subprocess.run([sys.executable, "-c", _LAUNCHER, *command], stdout=subprocess.PIPE)
    if launched.returncode:
        sys.exit(f"This command failed: {' '.join(map(str, command))}")
    seconds, maxrss = map(float, launched.stdout.split())
    return Measurement(seconds=seconds, megabytes=maxrss * _BYTES_PER_MAXRSS_UNIT / 1e6)


def medians(commands: Sequence[CommandLine], runs: int, output: Path | None = None) -> list[Measurement]:
    """Return the medians of each command over some runs.

    The commands take turns, round after round, so that a slow spell of the machine hits them alike.
    """
    samples: list[list[Measurement]] = [[] for _ in commands]
    for _ in range(runs):
        for command, sample in zip(commands, samples, strict=True):
            sample.append(measure(command, output))
    return [_median_of(sample) for sample in samples]


def median(command: CommandLine, runs: int) -> Measurement:
    """Return the medians of one command over some runs."""
    return medians([command], runs)[0]


def _median_of(sample: list[Measurement]) -> Measurement:
    return Measurement(
        seconds=statistics.median(run.seconds for run in sample),
        megabytes=statistics.median(run.megabytes for run in sample),
    )


def print_row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*cells: str) -> None:
    """Start a Markdown table."""
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
