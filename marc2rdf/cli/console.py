"""What a command prints on standard error: progress on a terminal, then what went wrong, then the counts.

Standard output is kept for data, so that a command can stand in a pipe.
"""

import sys
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING

import click

from marc2rdf.errors import OutputError, cause_of
from marc2rdf.files.outputs import open_output
from marc2rdf.findings import Finding, Tally, json_line, tally_lines
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.summary import Summary, summary_lines
from marc2rdf.wording import printable

if TYPE_CHECKING:
    from marc2rdf import Publication

# These findings override --quiet. After them the graph may lack a record or keep a stale one, although all
# the input was read.
_RULES_NEVER_QUIET = ("harvest-incomplete", "update-ambiguous", "update-out-of-order", "record-undelivered")
# The progress of every other stage is counted in bytes.
_UNIT_BY_STAGE = {"harvesting": "records", "indexing": "triples"}


class Console(Listener, ExitStack):
    """Follows a run for the person who started it.

    A command passes its console to the API as the `listener`, prints through it, and returns its `status`.
    Use it in a `with` block, whose end clears the progress bar and completes the file of `--findings`.
    """

    def __init__(self, *, quiet: bool, findings_file: str | None) -> None:
        super().__init__()
        self.shows_progress = sys.stderr.isatty() and not quiet
        self.status = 0
        """The exit status: 1 once a summary has shown that input was lost."""
        self._quiet = quiet
        self._progress_bars: _ProgressBars | None = None
        self._findings_file = findings_file
        self._findings_stream: IO[bytes] | None = None
        if findings_file:
            self._findings_stream = self.enter_context(open_output(findings_file))
        self.callback(self.end_progress)

    def on_finding(self, finding: Finding) -> None:
        if self._findings_stream is None:
            return
        try:
            self._findings_stream.write(json_line(finding))
        except OSError as error:
            raise OutputError(f"{self._findings_file}: cannot be written: {cause_of(error)}") from error

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        if not self.shows_progress:
            return
        if self._progress_bars is None:
            self._progress_bars = _ProgressBars()
        self._progress_bars.update(stage, done, total)

    def on_summary(self, summary: Summary) -> None:
        self.show_summary(summary)

    def on_warning(self, message: str) -> None:
        self.warn(message)

    def end_progress(self) -> None:
        """Clear the progress bars, which must be done before anything else is printed."""
        if self._progress_bars is not None:
            self._progress_bars.clear()
            self._progress_bars = None

    def say(self, *messages: str, even_if_quiet: bool = False) -> None:
        """Print messages, unless asked to be quiet. Control characters from the input are made harmless."""
        self.end_progress()
        if self._quiet and not even_if_quiet:
            return
        for message in messages:
            for line in message.split("\n"):
                click.echo(printable(line), err=True)

    def warn(self, warning: str) -> None:
        """Print a warning, even when asked to be quiet."""
        self.end_progress()
        click.echo(f"warning: {printable(warning)}", err=True)

    def show_findings(self, summary: Summary) -> None:
        """Print a few examples of every kind of finding. If records may have been lost, stop being quiet."""
        graph_is_doubtful = any(summary.findings.counts[rule] for rule in _RULES_NEVER_QUIET)
        self.show_tally(summary.findings, is_urgent=graph_is_doubtful or not summary.complete)

    def show_tally(self, tally: Tally, *, is_urgent: bool) -> None:
        """Print a few examples of every kind of finding. If they are urgent, stop being quiet."""
        if is_urgent:
            self._quiet = False
        hint = "" if self._findings_stream else "--findings FILE lists them all"
        self.say(*tally_lines(tally, hint))

    def show_summary(
        self,
        summary: Summary,
        *,
        verb: str = "converted",
        warnings: list[str] | None = None,
        update: bool = False,
    ) -> None:
        """Print a run's findings, counts and warnings, and set `status`.

        `verb` says what was done to the records. `warnings` take the place of the summary's own. With
        `update`, the counts include the records replaced and removed, even if there were none.
        """
        self.show_findings(summary)
        self.say(*summary_lines(summary, verb, update=update))
        for warning in warnings or summary.warnings:
            self.warn(warning)
        self.status = 0 if summary.complete else 1

    def show_publication(self, publication: "Publication", *, update: bool) -> None:
        """Print what became of the graph in a triple store, or what a dry run would have done."""
        graph = f"<{publication.graph}>"
        before = f"{publication.triples_before:,}"
        sent = f"{publication.triples_sent:,}"
        if publication.triples_after is None:
            verb = "update" if update else "replace"
            self.say(
                f"Dry run: would {verb} {graph}, which has {before} triples, with {sent}. Nothing was sent."
            )
            for other_graph in publication.other_graphs:
                self.say(f"Would also replace <{other_graph}>.")
        else:
            outcome = f"All {sent} triples arrived." if publication.triples_sent else "No triples were added."
            self.say(f"{outcome} {graph} had {before} and has {publication.triples_after:,}.")
            for other_graph in publication.other_graphs:
                self.say(f"Also replaced <{other_graph}>.")


class _ProgressBars:
    """A bar for each stage of a run, drawn by Rich, which is imported only when there is a bar to draw."""

    def __init__(self) -> None:
        import rich.console
        from rich import progress

        self._task_by_stage: dict[str, progress.TaskID] = {}
        self._display = progress.Progress(
            "{task.description}",
            progress.BarColumn(),
            "{task.fields[amount]}",
            progress.TimeRemainingColumn(),
            console=rich.console.Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._display.start()

    def update(self, stage: str, done: int, total: int | None) -> None:
        if stage not in self._task_by_stage:
            self._task_by_stage[stage] = self._display.add_task(stage.capitalize(), amount="")
        unit = _UNIT_BY_STAGE.get(stage)
        amount = f"{done:,} {unit}" if unit else f"{done / 1e6:,.1f} MB"
        self._display.update(self._task_by_stage[stage], completed=done, total=total, amount=amount)

    def clear(self) -> None:
        self._display.stop()
