"""What reading and validation have to say about a record."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Severity: TypeAlias = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")
FINDING_KEYS = ("file", "position", "record", "tag", "field", "rule", "severity", "message", "suggestion")
_EXAMPLES_KEPT = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One thing to mend, located in MARC's terms."""

    file: str
    position: int | None = None
    """The record's number in its file, from 1."""
    record: str | None = None
    tag: str | None = None
    field: str | None = None
    """The field as the standard prints it."""
    rule: str
    severity: Severity
    message: str
    suggestion: str | None = None
    """The corrected field, where the mend is certain. Several fields have a line each."""

    @property
    def place(self) -> str:
        """The file and the record, for a person to read."""
        position = f", record {self.position}" if self.position else ""
        record = f" ({self.record})" if self.record else ""
        return f"{self.file}{position}{record}"


@dataclass
class Tally:
    """How often each rule fired, with its first few findings."""

    counts: Counter[str] = field(default_factory=Counter)
    severities: Counter[Severity] = field(default_factory=Counter)
    examples: dict[str, list[Finding]] = field(default_factory=dict)
    mendable: Counter[str] = field(default_factory=Counter)
    """By rule, the findings that have a suggestion."""

    def add(self, finding: Finding) -> None:
        """Count a finding."""
        self.counts[finding.rule] += 1
        self.severities[finding.severity] += 1
        if finding.suggestion:
            self.mendable[finding.rule] += 1
        if self.counts[finding.rule] <= _EXAMPLES_KEPT:
            self.examples.setdefault(finding.rule, []).append(finding)

    def rules(self) -> list[str]:
        """List the rules that fired, the gravest and then the most frequent first."""
        return sorted(
            self.counts,
            key=lambda rule: (SEVERITIES.index(self.examples[rule][0].severity), -self.counts[rule], rule),
        )


def cells_of(finding: Finding) -> list[str | int | None]:
    """Give a finding's values in the order of `FINDING_KEYS`."""
    return [getattr(finding, key) for key in FINDING_KEYS]


def json_line(finding: Finding) -> bytes:
    """Write a finding as one line of JSON."""
    content = dict(zip(FINDING_KEYS, cells_of(finding), strict=True))
    return json.dumps(content, ensure_ascii=False).encode() + b"\n"


def tally_lines(tally: Tally, hint: str) -> list[str]:
    """Put each rule's count and examples into words. `hint` says where the rest can be found."""
    lines = []
    for rule in tally.rules():
        examples = tally.examples[rule]
        lines.append(f"{examples[0].severity}: {rule} ({tally.counts[rule]:,})")
        # Most rules have one message, which is then said once.
        shared = len({example.message for example in examples}) == 1
        lines += [f"  {examples[0].message}"] if shared else []
        for example in examples:
            lines.append(f"    {example.place}" + (f": {example.field}" if example.field else ""))
            lines += [] if shared else [f"      {example.message}"]
        if rest := tally.counts[rule] - len(examples):
            lines.append(f"    and {rest:,} more" + (f"; {hint}" if hint else ""))
        lines.append("")
    return lines
