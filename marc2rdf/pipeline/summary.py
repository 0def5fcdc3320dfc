"""What a run did, and the hooks for following it."""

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
            lines.append(f"Fields that mean something else in their format: {_by_tag(self.fields_passed_over)}.")
        lines.append(f"Fields {verb}: {_by_tag(self.fields) or 'none'}. Triples: {self.triples:,}.")
        return lines


def counted(count: int, noun: str) -> str:
    """Write a count with its noun."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _by_tag(counts: Counter[str]) -> str:
    return ", ".join(f"{tag} ({count:,})" for tag, count in sorted((+counts).items()))
