"""Standard error: progress on a terminal, then what went wrong and the summary."""

import sys
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING

import click

from marc2rdf.files.outputs import open_output
from marc2rdf.findings import Finding, json_line, tally_lines
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.summary import Summary, summary_lines
from marc2rdf.wording import printable

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

# After these the graph may lack a record or keep a stale one, although all the input was read.
_NEVER_QUIET = ("harvest-incomplete", "update-ambiguous", "record-undelivered")
_UNITS = {"harvesting": "records", "indexing": "triples"}


class Console(Listener, ExitStack):
    """Follows a run for the person who started it."""

    def __init__(self, *, quiet: bool, findings_file: str | None, update: bool) -> None:
        super().__init__()
        self._quiet, self._update = quiet, update
        self._findings: IO[bytes] | None = (
            self.enter_context(open_output(findings_file)) if findings_file else None
        )
        self.shows_progress = sys.stderr.isatty() and not quiet
        self.status = 0
        """The exit status that the input has earned."""
        self._bar: Progress | None = None
        self._tasks: dict[str, TaskID] = {}
        self.callback(self.end_progress)

    def on_finding(self, finding: Finding) -> None:
        if self._findings:
            self._findings.write(json_line(finding))

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        if self.shows_progress:
            self._bar = self._bar or _started_bar()
            if stage not in self._tasks:
                self._tasks[stage] = self._bar.add_task(stage.capitalize(), amount="")
            amount = f"{done:,} {_UNITS[stage]}" if stage in _UNITS else f"{done / 1e6:,.1f} MB"
            self._bar.update(self._tasks[stage], completed=done, total=total, amount=amount)

    def on_summary(self, summary: Summary) -> None:
        self.status = self.conclude(summary)

    def end_progress(self) -> None:
        """Clear the progress bar, before anything else is printed."""
        if self._bar:
            self._bar.stop()
        self._bar, self._tasks = None, {}

    def say(self, *lines: str) -> None:
        """Print lines, unless asked to be quiet."""
        self.end_progress()
        for line in () if self._quiet else lines:
            click.echo("\n".join(map(printable, line.split("\n"))), err=True)

    def warn(self, warning: str) -> None:
        """Print what must be seen, however quiet the run is."""
        self.end_progress()
        click.echo(f"warning: {printable(warning)}", err=True)

    def show_findings(self, summary: Summary) -> None:
        """Show a few examples of each fault. After some, the run stops being quiet."""
        is_doubtful = any(summary.findings.counts[rule] for rule in _NEVER_QUIET)
        self._quiet = self._quiet and summary.complete and not is_doubtful
        self.say(*tally_lines(summary.findings, "" if self._findings else "--findings FILE lists them all"))

    def conclude(
        self,
        summary: Summary,
        verb: str = "converted",
        warnings: list[str] | None = None,
        update: bool = False,
    ) -> int:
        """Show the faults and the counts, and give the exit status."""
        self.show_findings(summary)
        self.say(*summary_lines(summary, verb, update=self._update or update))
        for warning in warnings or summary.warnings:
            self.warn(warning)
        return 0 if summary.complete else 1


def _started_bar() -> "Progress":
    import rich.console
    from rich import progress

    bar = progress.Progress(
        "{task.description}",
        progress.BarColumn(),
        "{task.fields[amount]}",
        progress.TimeRemainingColumn(),
        console=rich.console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.start()
    return bar
