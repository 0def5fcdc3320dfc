"""The findings of a validation, kept on disk until they are written."""

import pickle
from collections.abc import Iterator

from marc2rdf.files.outputs import Output, open_output, refuse_to_replace
from marc2rdf.files.scratch import scratch_database, writing_scratch
from marc2rdf.findings import FINDING_KEYS, Finding, cells_of
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.summary import Summary, summary_lines
from marc2rdf.rows import Rows, Value
from marc2rdf.validation.formats import WRITERS, ReportContents, report_format
from marc2rdf.wording import counted


class Recorder(Listener):
    """Keeps every finding, and passes all that it hears on."""

    def __init__(self, listener: Listener) -> None:
        self._listener = listener
        self.database = scratch_database("CREATE TABLE findings (rule, finding)")

    def on_finding(self, finding: Finding) -> None:
        with writing_scratch():
            self.database.execute("INSERT INTO findings VALUES (?, ?)", (finding.rule, pickle.dumps(finding)))
        self._listener.on_finding(finding)

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        self._listener.on_progress(stage, done, total)

    def cells(self, number: int) -> list[Value]:
        """Give a finding as a row, by its number from 1."""
        ((finding,),) = self.database.execute("SELECT finding FROM findings WHERE rowid = ?", (number,))
        return cells_of(pickle.loads(finding))

    def __del__(self) -> None:
        self.database.close()


class Report(Rows):
    """What was checked and what was found, with a row for each finding."""

    summary: Summary
    """The counts, in which `converted` is the number of records checked."""

    def __init__(
        self,
        summary: Summary,
        recorder: Recorder,
        *,
        strict: bool,
        language: str,
        inputs: list[str],
        named: list[str],
    ) -> None:
        super().__init__(FINDING_KEYS, range(1, summary.findings.counts.total() + 1), recorder.cells)
        self.summary, self._named = summary, named
        self._recorder, self._strict, self._language, self._inputs = recorder, strict, language, inputs

    @property
    def passed(self) -> bool:
        """Whether there is no error, and in a strict validation no warning either."""
        severities = self.summary.findings.severities
        return not (severities["error"] or (self._strict and severities["warning"]))

    def findings(self, rule: str | None = None) -> Iterator[Finding]:
        """Give the findings, or those of one rule, in input order."""
        query = "SELECT finding FROM findings WHERE :rule IS NULL OR rule = :rule ORDER BY rowid"
        for (finding,) in self._recorder.database.execute(query, {"rule": rule}):
            yield pickle.loads(finding)

    def write(self, output: Output, format: str | None = None) -> None:
        """Write the report as text, jsonl, csv, xlsx, ttl or html. Without `format`, the name decides."""
        writer = WRITERS[report_format(format, output)]
        refuse_to_replace(output, self._inputs)
        with open_output(output) as stream:
            contents = ReportContents(
                self.summary.findings, self.findings, str(self).splitlines(), self._language, self._named
            )
            writer(contents, stream)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        """Say in words how much was checked and how it came out."""
        severities = self.summary.findings.severities
        counts = f"{counted(severities['error'], 'error')}, {counted(severities['warning'], 'warning')}"
        verdict = "Passed" if self.summary.fields else "No fields were checked"
        last = f"{verdict if self.passed else 'Failed'}: {counts}, {severities['info']:,} for information."
        return "\n".join([*summary_lines(self.summary, "checked"), last])

    def _remarks(self) -> list[str]:
        return super()._remarks() + str(self).splitlines()
