"""MARC in, mended MARC out."""

import io
import os
import pickle
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import IO, Any, ClassVar

from marc2rdf.errors import OutputError
from marc2rdf.files.outputs import Output, open_output, output_path, refuse_to_replace
from marc2rdf.files.scratch import scratch_file, writing_scratch
from marc2rdf.files.suffixes import choose_format
from marc2rdf.files.tables import TABLE_BY_SUFFIX, write_table
from marc2rdf.inputs.sources import Sources, as_sources
from marc2rdf.marc.writing import FORM_BY_SUFFIX, WRITERS
from marc2rdf.mending.corrections import CorrectionSheet
from marc2rdf.mending.mender import Corrections, Mender
from marc2rdf.mending.rewriter import Rewriter, Rewritten
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.rules import rulebook
from marc2rdf.wording import counted

_LOG_COLUMNS = ("file", "position", "record", "rule", "before", "after")


@dataclass
class Mending:
    """What was mended, and what remains."""

    summary: Summary
    """The counts of reading, with the findings that remain."""
    mended: Counter[str] = field(default_factory=Counter)
    """Changes by rule. A cataloguer's own count as `correction`."""
    changed: int = 0
    written: int = 0
    unapplied: dict[int, str] = field(default_factory=dict)
    """By their numbers, the rows of the sheet of corrections that were not applied, and why."""

    @property
    def complete(self) -> bool:
        """Whether every record could be read and written, and every row applied."""
        return self.summary.complete and not self.unapplied

    def __str__(self) -> str:
        rules = ", ".join(f"{rule} ({count:,})" for rule, count in self.mended.most_common())
        left = self.summary.findings.severities
        return (
            f"{counted(self.summary.records, 'record')} read: {self.changed:,} changed, {self.written:,} written.\n"
            f"Mended: {rules or 'nothing'}.\n"
            f"Remaining: {counted(left['error'], 'error')}, {counted(left['warning'], 'warning')}, "
            f"{left['info']:,} for information."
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
    """Write records with the mends that are certain, and with the corrections in the sheet that `apply` names.

    Without `format`, which is iso2709, marcxml or marcedit, the output's name decides. `log` lists the changes.
    """
    form = choose_format(format, output, FORM_BY_SUFFIX, "iso2709")
    log_format = choose_format(None, log, TABLE_BY_SUFFIX, "csv")
    options, engine, ignored = options or Options(), choose_engine(None), rulebook().known(ignore)
    paths = [path.resolve() for path in map(output_path, (output, log)) if path]
    if len(set(paths)) < len(paths):
        raise OutputError(f"{log}: cannot take both the records and the log")
    with ExitStack() as stack:
        sheet = CorrectionSheet(apply) if apply else None
        corrections: Corrections = {}
        if sheet and apply:
            for each in (output, log):
                refuse_to_replace(each, [apply])
            sources = [_repeatable(each, stack) for each in as_sources(sources)]
            matching = Run(sources, _Matcher(options, engine=engine))
            corrections = sheet.match(outcome for _, outcome in matching.outcomes())
        rewriter = Rewriter(
            options,
            engine=engine,
            ignore=ignored,
            corrections=corrections,
            form=form,
            only_changed=only_changed,
        )
        run = Run(sources, rewriter, listener, output=output_path(output), ignore=ignored)
        mending, changes = Mending(run.summary), stack.enter_context(scratch_file())
        # The records come into place last, so that they never stand without their log.
        records = stack.enter_context(open_output(output))
        with open_output(log) if log else io.BytesIO() as log_stream:
            _write(run, records, form, mending, changes, sheet)
            refuse_to_replace(log, run.files)
            write_table(log_stream, log_format, _LOG_COLUMNS, _unpickled(changes) if log else ())
    mending.unapplied = dict(sorted(sheet.problems.items())) if sheet else {}
    return mending


@dataclass(frozen=True)
class _Matcher(Mender):
    rewrites: ClassVar[bool] = True


def _write(
    run: Run,
    records: IO[bytes],
    form: str,
    mending: Mending,
    changes: IO[bytes],
    sheet: CorrectionSheet | None,
) -> None:
    records.write(WRITERS[form].start)
    for file, outcome in run.outcomes():
        rewritten: Rewritten = outcome.product
        records.write(rewritten.content)
        mending.written += bool(rewritten.content)
        mending.changed += bool(rewritten.changes)
        for change in rewritten.changes:
            mending.mended[change.rule] += 1
            with writing_scratch():
                pickle.dump((file, outcome.position, outcome.name, *change), changes)
        if sheet:
            sheet.refuse(outcome.name, rewritten.refusals)
    run.require_readable()
    records.write(WRITERS[form].end)


def _unpickled(file: IO[bytes]) -> Iterator[Any]:
    end = file.tell()
    file.seek(0)
    while file.tell() < end:
        yield pickle.load(file)


class _Replayed:
    """A stream that was set aside, and starts again whenever it has been read to its end."""

    def __init__(self, name: str, copy: IO[bytes]) -> None:
        self.name, self._copy = name, copy

    def read(self, size: int) -> bytes:
        if not (block := self._copy.read(size)):
            self._copy.seek(0)
        return block


def _repeatable(source: Any, stack: ExitStack) -> Any:
    if not hasattr(source, "read") or isinstance(source, io.TextIOBase):
        return source
    copy = stack.enter_context(scratch_file())
    with writing_scratch():
        shutil.copyfileobj(source, copy)
        copy.seek(0)
    return _Replayed(str(getattr(source, "name", "<stream>")), copy)
