"""What a run did, and the hooks for following it."""

import warnings
from collections import Counter
from dataclasses import dataclass, field

from marc2rdf.findings import Finding, Tally

REASONS = {
    "without-fields": "with neither 085 nor 086",
    "repeated": "repeating an earlier record",
    "superseded": "replaced by a later record",
    "deleted": "marked as deleted",
    "authority": "in the Authority format",
    "holdings": "in the Holdings format",
    "community": "in the Community Information format",
    "unimarc": "in UNIMARC, not MARC 21",
}


class Listener:
    """Follows a run. Subclass it and override what you need."""

    def on_finding(self, finding: Finding) -> None:
        """Receive each finding, in input order."""

    def on_progress(self, stage: str, done: int, total: int | None) -> None:
        """Receive the bytes dealt with so far in a stage: `reading` or `sending`."""

    def on_summary(self, summary: "Summary") -> None:
        """Receive the counts, from the functions that read records but return something else."""


class Warner(Listener):
    """Stands in where no listener and no summary would tell the caller what was wrong with the input."""

    def on_summary(self, summary: "Summary") -> None:
        for rule in summary.findings.rules():
            first = summary.findings.examples[rule][0]
            warnings.warn(
                f"{rule} ({summary.findings.counts[rule]:,}): {first.place}: {first.message}", stacklevel=3
            )


@dataclass
class Summary:
    """The counts of a run. Every record read is converted, passed over or unreadable."""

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
    """In an update, the stored records that went: deleted, or left with none of the fields."""
    findings: Tally = field(default_factory=Tally)

    @property
    def records(self) -> int:
        """The number of records read."""
        return self.converted + self.unreadable + self.passed_over.total()

    @property
    def complete(self) -> bool:
        """Whether all of the input could be read."""
        return not (self.unreadable or self.findings.counts["file-damaged"])

    def lines(self, verb: str = "converted") -> list[str]:
        """Put the counts into words."""
        parts = [f"{self.converted:,} {verb}"]
        parts += [f"{self.passed_over.total():,} passed over"] if self.passed_over.total() else []
        parts += [f"{self.unreadable:,} unreadable"] if self.unreadable else []
        lines = [f"{counted(self.records, 'record')} read: {', '.join(parts)}."]
        if reasons := [f"{count:,} {REASONS[reason]}" for reason, count in (+self.passed_over).most_common()]:
            lines.append(f"Passed over: {'; '.join(reasons)}.")
        if self.fields_passed_over:
            lines.append(
                f"Fields that mean something else in their format: {_by_tag(self.fields_passed_over)}."
            )
        lines.append(f"Fields {verb}: {_by_tag(self.fields) or 'none'}. Triples: {self.triples:,}.")
        if self.replaced or self.removed:
            lines.append(f"Stored records: {self.replaced:,} replaced, {self.removed:,} removed.")
        return lines


def counted(count: int, noun: str) -> str:
    """Write a count with its noun."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _by_tag(counts: Counter[str]) -> str:
    return ", ".join(f"{tag} ({count:,})" for tag, count in sorted((+counts).items()))
