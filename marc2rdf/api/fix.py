"""MARC in, mended MARC out."""

import os
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import IO

from marc2rdf.errors import OutputError
from marc2rdf.files.outputs import Output, open_output, output_path, refuse_to_replace
from marc2rdf.files.scratch import scratch_file
from marc2rdf.files.suffixes import choose_format
from marc2rdf.files.tables import TABLE_BY_SUFFIX
from marc2rdf.inputs.sources import Sources, as_sources
from marc2rdf.marc.writing import FORM_BY_SUFFIX, WRITERS
from marc2rdf.mending.change_log import ChangeLog
from marc2rdf.mending.corrections import CorrectionSheet
from marc2rdf.mending.mender import Corrections
from marc2rdf.mending.replay import readable_twice
from marc2rdf.mending.rewriter import Previewer, Rewriter, Rewritten
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.report import severity_counts
from marc2rdf.validation.rules import rulebook
from marc2rdf.wording import counted


@dataclass
class Mending:
    """What `fix` mended, and what remains. It prints as a summary of three lines."""

    summary: Summary
    """The counts of reading, with the findings that remain."""
    mended: Counter[str] = field(default_factory=Counter)
    """The number of changes, by rule. A cataloguer's own changes count as `correction`."""
    changed: int = 0
    """The number of records that were changed."""
    written: int = 0
    """The number of records in the output."""
    unapplied: dict[int, str] = field(default_factory=dict)
    """By their numbers, the rows of the sheet of corrections that were not applied, and why."""

    @property
    def complete(self) -> bool:
        """Whether every record could be read and written, and every row applied."""
        return self.summary.complete and not self.unapplied

    def __str__(self) -> str:
        records = counted(self.summary.records, "record")
        mended = ", ".join(f"{rule} ({count:,})" for rule, count in self.mended.most_common())
        return (
            f"{records} read: {self.changed:,} changed, {self.written:,} written.\n"
            f"Mended: {mended or 'nothing'}.\n"
            f"Remaining: {severity_counts(self.summary)}."
        )


def fix(
    sources: Sources,
    output: Output,
    *,
    format: str | None = None,
    only_changed: bool = False,
    log: Output | None = None,
    apply: str | os.PathLike[str] | None = None,
    ignore: Iterable[str] = (),
    options: Options | None = None,
    listener: Listener | None = None,
) -> Mending:
    """Write MARC records again with the mends that are certain, and return what was done.

        mending = marc2rdf.fix("records.mrc", "mended.mrc", log="changes.csv")

    The mends are those that `validate` suggests, and all else in a record stays as it is. `format` is
    iso2709, marcxml or marcedit; without it, the ending of the output's name decides. `only_changed` leaves
    out the records that were not changed. `log` receives a table of the changes, and `ignore` names rules that
    are not to be mended.

    `apply` names a sheet of findings in which a cataloguer has typed corrections. The records are then read
    twice: first to match the rows to their fields, and then to be written.
    """
    form = choose_format(format, output, FORM_BY_SUFFIX, "iso2709")
    log_format = choose_format(None, log, TABLE_BY_SUFFIX, "csv")
    options = options or Options()
    engine = choose_engine(None)
    ignored = rulebook().checked_ids(ignore)
    _require_separate_files(output, log)

    with ExitStack() as stack:
        sheet = None
        corrections: Corrections = {}
        if apply:
            sheet = CorrectionSheet(apply)
            refuse_to_replace(output, [apply])
            refuse_to_replace(log, [apply])
            sources = [readable_twice(source, stack) for source in as_sources(sources)]
            preview = Run(sources, Previewer(options, engine=engine))
            corrections = sheet.match(outcome for _, outcome in preview.outcomes())

        rewriter = Rewriter(
            options,
            engine=engine,
            ignore=ignored,
            corrections=corrections,
            form=form,
            only_changed=only_changed,
        )
        run = Run(sources, rewriter, listener, output=output_path(output), ignore=ignored)
        changes = ChangeLog(stack.enter_context(scratch_file()))
        # Outputs come into place in the reverse of this order, so the records never stand without their log.
        record_stream = stack.enter_context(open_output(output))
        log_stream = stack.enter_context(open_output(log)) if log else None

        mending = _write_records(run, record_stream, form, changes, sheet)
        if log_stream is not None:
            refuse_to_replace(log, run.files)
            changes.write(log_stream, log_format)
    return mending


def _require_separate_files(output: Output, log: Output | None) -> None:
    records_path = output_path(output)
    log_path = output_path(log)
    if records_path and log_path and records_path.resolve() == log_path.resolve():
        raise OutputError(f"{log}: cannot take both the records and the log")


def _write_records(
    run: Run, stream: IO[bytes], form: str, changes: ChangeLog, sheet: CorrectionSheet | None
) -> Mending:
    """Go through a run of a `Rewriter`, write its records, and count and log their changes."""
    mending = Mending(run.summary)
    stream.write(WRITERS[form].start)
    for file, outcome in run.outcomes():
        rewritten: Rewritten = outcome.product
        if rewritten.content:
            stream.write(rewritten.content)
            mending.written += 1
        if rewritten.changes:
            mending.changed += 1
        for change in rewritten.changes:
            mending.mended[change.rule] += 1
            changes.add(file, outcome, change)
        if sheet:
            sheet.note_refusals(outcome.name, rewritten.refusals)
    run.require_readable()
    stream.write(WRITERS[form].end)

    if sheet:
        mending.unapplied = dict(sorted(sheet.problems.items()))
    return mending
