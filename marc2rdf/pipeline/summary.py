"""What a run did, in counts and in words."""

from collections import Counter
from dataclasses import dataclass, field

from marc2rdf.findings import Tally
from marc2rdf.wording import counted

# The words for each key of `Summary.passed_over`, as in "Passed over: 3 marked as deleted".
REASONS = {
    "without-fields": "with neither 085 nor 086",
    "repeated": "repeating an earlier record",
    "superseded": "replaced by a later record",
    "continuation": "continuing a long record with its items",
    "deleted": "marked as deleted",
    "listed": "named in a list of deletions",
    "damaged": "too damaged to replace the stored record",
    "other-agency": "with the id of another agency's stored record",
    "also-marc": "in BIBFRAME, and known from MARC too",
    "suppressed": "suppressed from discovery",
    "undelivered": "sent without any fields",
    "pruned": "gone from the server's list",
    "authority": "in the Authority format",
    "holdings": "in the Holdings format",
    "community": "in the Community Information format",
    "unimarc": "in UNIMARC, not MARC 21",
}
# Where the words differ if only sheets were read.
_REASONS_FOR_ROWS = {
    "repeated": "repeating an earlier row in every cell",
    "superseded": "replaced by a later row",
}
# A finding under one of these rules means that some of the input did not reach the output.
_RULES_OF_LOSS = ("file-damaged", "record-unwritable", "update-refused")


@dataclass
class Summary:
    """The counts of a run. `str(summary)` puts them into words.

    Every record that was read is counted exactly once: as converted, as passed over, or as unreadable.
    While a run goes on, only its `Bookkeeper` changes these counts.
    """

    converted: int = 0
    unreadable: int = 0
    passed_over: Counter[str] = field(default_factory=Counter)
    """Records, by reason."""
    fields: Counter[str] = field(default_factory=Counter)
    """Fields converted, by tag."""
    fields_passed_over: Counter[str] = field(default_factory=Counter)
    """085, 086, 683 and 686 in formats where those tags mean something else."""
    triples: int = 0
    replaced: int = 0
    """In an update, the stored records that gave way to a newer one."""
    removed: int = 0
    """In an update, the stored records that were deleted, or were left with none of the fields."""
    findings: Tally = field(default_factory=Tally)
    warnings: list[str] = field(default_factory=list)
    """What may be a slip in the command, such as an update of a store that was not there."""
    dewey_only: int = 0
    """The records passed over that have an 082 or 083, and so would convert with `all_dewey`."""
    settings: str = ""
    """The options that the store remembers for these records, as they would be typed. Empty outside a store."""
    rows: int = 0
    """How many of the records read are rows of a sheet."""
    rows_without_number: int = 0
    """How many of the records passed over as `without-fields` are rows without a call number."""

    @property
    def records(self) -> int:
        """The number of records read."""
        return self.converted + self.unreadable + self.passed_over.total()

    @property
    def complete(self) -> bool:
        """Whether all of the input could be read and, in `fix`, written."""
        return not self.unreadable and not any(self.findings.counts[rule] for rule in _RULES_OF_LOSS)

    def __str__(self) -> str:
        return "\n".join(summary_lines(self))


def summary_lines(summary: Summary, verb: str = "converted", *, update: bool = False) -> list[str]:
    """Put the counts into words. `verb` says what the command does to a record, such as "checked"."""
    is_all_rdf = summary.triples and not summary.records
    if is_all_rdf:
        lines = [f"{counted(summary.triples, 'triple')} read."]
    else:
        lines = [_records_line(summary, verb), *_passed_over_lines(summary), _fields_line(summary, verb)]
    if update or summary.replaced or summary.removed:
        lines.append(f"Stored records: {summary.replaced:,} replaced, {summary.removed:,} removed.")
    if summary.settings:
        lines.append(f"Remembered settings: {summary.settings}")
    return lines


def _records_line(summary: Summary, verb: str) -> str:
    parts = [f"{summary.converted:,} {verb}"]
    if summary.passed_over.total():
        parts.append(f"{summary.passed_over.total():,} passed over")
    if summary.unreadable:
        parts.append(f"{summary.unreadable:,} unreadable")
    noun = "row" if _is_all_rows(summary) else "record"
    return f"{counted(summary.records, noun)} read: {', '.join(parts)}."


def _is_all_rows(summary: Summary) -> bool:
    return 0 < summary.rows == summary.records


def _counts_by_reason(summary: Summary) -> Counter[str]:
    """Return how many records were passed over, by the words for the reason."""
    words = REASONS | _REASONS_FOR_ROWS if _is_all_rows(summary) else REASONS
    counts = Counter({words[reason]: count for reason, count in summary.passed_over.items()})
    counts[words["without-fields"]] -= summary.rows_without_number
    counts["without a call number"] = summary.rows_without_number
    return counts


def _passed_over_lines(summary: Summary) -> list[str]:
    lines = []
    reasons = [f"{count:,} {reason}" for reason, count in _counts_by_reason(summary).most_common() if count]
    if reasons:
        lines.append(f"Passed over: {'; '.join(reasons)}.")
    if summary.dewey_only:
        lines.append(f"With --all-dewey, {summary.dewey_only:,} of those would convert for their 082 or 083.")
    if summary.fields_passed_over.total():
        lines.append(
            f"Fields that mean something else in their format: {_by_tag(summary.fields_passed_over)}."
        )
    return lines


def _fields_line(summary: Summary, verb: str) -> str:
    if _is_all_rows(summary):
        call_numbers = f"Call numbers {verb}: {summary.fields['086']:,}. " if summary.fields["086"] else ""
        return f"{call_numbers}Triples: {summary.triples:,}."
    return f"Fields {verb}: {_by_tag(summary.fields) or 'none'}. Triples: {summary.triples:,}."


def _by_tag(counts: Counter[str]) -> str:
    """List counts as "085 (3), 086 (120)"."""
    return ", ".join(f"{tag} ({count:,})" for tag, count in sorted(counts.items()) if count)
