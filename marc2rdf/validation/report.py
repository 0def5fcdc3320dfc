"""The findings of a validation, kept on disk until they are read or written."""

import pickle
from collections.abc import Iterator

from marc2rdf.files.outputs import Output, open_output, refuse_to_replace
from marc2rdf.files.scratch import scratch_database
from marc2rdf.findings import FINDING_KEYS, Finding, cells_of
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.summary import Summary, summary_lines
from marc2rdf.rows import Rows, Value
from marc2rdf.validation.advice import FixAdvice
from marc2rdf.validation.formats import WRITERS, ReportContents, report_format
from marc2rdf.wording import counted


class Recorder(Listener):
    """A listener that keeps every finding, and passes all that it hears on to the caller's listener.

    A whole catalogue may have millions of findings, so they go into a scratch database. The database is
    deleted when the recorder, and with it the report, is no longer referred to.
    """

    def __init__(self, listener: Listener) -> None:
        self._listener = listener
        self._database = scratch_database("CREATE TABLE findings (rule, finding)")

    def on_finding(self, finding: Finding) -> None:
        self._database.execute("INSERT INTO findings VALUES (?, ?)", (finding.rule, pickle.dumps(finding)))
        self._listener.on_finding(finding)

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        self._listener.on_progress(stage, done, total)

    def findings(self, rule: str | None) -> Iterator[Finding]:
        """Yield the findings of one rule, or for None all the findings, in the order in which they came."""
        query = "SELECT finding FROM findings WHERE :rule IS NULL OR rule = :rule ORDER BY rowid"
        for (pickled,) in self._database.execute(query, {"rule": rule}):
            yield pickle.loads(pickled)

    def cells(self, number: int) -> list[Value]:
        """Return a finding as the cells of a row. Findings are numbered from 1."""
        cursor = self._database.execute("SELECT finding FROM findings WHERE rowid = ?", (number,))
        (pickled,) = cursor.fetchone()
        return cells_of(pickle.loads(pickled))

    def __del__(self) -> None:
        self._database.close()


class Report(Rows):
    """What `validate` checked and what it found.

    A report is true if the validation passed, and prints as a summary of a few lines. It is also a table
    with a row for each finding, which takes an index or a slice and goes into a data frame:

        report = marc2rdf.validate("records.mrc")
        if not report:
            report.write("findings.html")
    """

    summary: Summary
    """The counts, in which `converted` is the number of records checked."""

    def __init__(
        self,
        summary: Summary,
        recorder: Recorder,
        *,
        strict: bool,
        language: str,
        input_files: list[str],
        fix_advice: FixAdvice | None,
    ) -> None:
        finding_numbers = range(1, summary.findings.counts.total() + 1)
        super().__init__(FINDING_KEYS, finding_numbers, recorder.cells)
        self.summary = summary
        self._recorder = recorder
        self._strict = strict
        self._language = language
        self._input_files = input_files
        self._fix_advice = fix_advice

    @property
    def passed(self) -> bool:
        """Whether there is no error, and in a strict validation no warning either."""
        severities = self.summary.findings.severities
        if self._strict and severities["warning"]:
            return False
        return not severities["error"]

    @property
    def fixable(self) -> int:
        """The number of findings that `fix` would mend. It leaves out those in RDF, which `fix` does not read."""
        return self._fix_advice.mendable.total() if self._fix_advice else 0

    def findings(self, rule: str | None = None) -> Iterator[Finding]:
        """Yield all the findings, or those of one rule such as "final-period", in input order."""
        return self._recorder.findings(rule)

    def write(self, output: Output, format: str | None = None) -> None:
        """Write the report to a path or a binary stream.

        `format` is text, jsonl, csv, xlsx, ttl or html. Without it the ending of the output's name decides,
        and the default is text. Raises OutputError rather than overwrite one of the files that were checked.
        """
        write_contents = WRITERS[report_format(format, output)]
        refuse_to_replace(output, self._input_files)
        contents = ReportContents(
            tally=self.summary.findings,
            findings=self.findings,
            conclusion=str(self).splitlines(),
            language=self._language,
            fix_advice=self._fix_advice,
        )
        with open_output(output) as stream:
            write_contents(contents, stream)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        """Return a few lines that say how much was checked and how it came out."""
        counts = severity_counts(self.summary)
        return "\n".join([*summary_lines(self.summary, "checked"), f"{self._verdict()}: {counts}."])

    def _verdict(self) -> str:
        if not self.passed:
            return "Failed"
        # An input with none of our fields must not look like a faultless one.
        return "Passed" if self.summary.fields else "No fields were checked"

    def _remarks(self) -> list[str]:
        return super()._remarks() + str(self).splitlines()


def severity_counts(summary: Summary) -> str:
    """Return the counts of a run's findings in words: "1 error, 2 warnings, 0 for information"."""
    severities = summary.findings.severities
    errors = counted(severities["error"], "error")
    warnings = counted(severities["warning"], "warning")
    return f"{errors}, {warnings}, {severities['info']:,} for information"
