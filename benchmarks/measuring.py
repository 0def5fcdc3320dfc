"""Timing whole processes."""

import statistics
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]
MARC2RDF = [sys.executable, "-m", "marc2rdf"]

# A child's peak memory starts from its parent's, so a small process of its own starts the command.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
seconds = time.perf_counter() - start
if done.returncode > 1 or b"Traceback" in done.stderr:
    sys.exit(done.stderr.decode()[-500:])
print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Measure(NamedTuple):
    """One run, or the median of several."""

    seconds: float
    megabytes: float
    """The peak of the largest process."""

    @property
    def cells(self) -> tuple[str, str]:
        """Both, for a table."""
        return f"{self.seconds:.1f} s", f"{self.megabytes:,.0f} MB"


def measure(command: Command, output: Path | None = None) -> Measure:
    """Run a command once. Its earlier output is removed first, which is no part of its work."""
    if output:
        output.unlink(missing_ok=True)
    done = subprocess.run([sys.executable, "-c", _LAUNCHER, *command], stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"This command failed: {' '.join(map(str, command))}")
    seconds, peak = map(float, done.stdout.split())
    return Measure(seconds, peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6)


def medians(commands: Sequence[Command], runs: int, output: Path | None = None) -> list[Measure]:
    """Run commands in turn, round after round, so that a slow spell of the machine hits them alike."""
    rounds = [[measure(command, output) for command in commands] for _ in range(runs)]
    return [Measure(*map(statistics.median, zip(*each, strict=True))) for each in zip(*rounds, strict=True)]


def row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    """Start a Markdown table."""
    print()
    row(*cells)
    row(*["---"] * len(cells))
