"""What reading and validation have to say about a record.

A *finding* is one such remark, and a *rule* is its kind, with a stable id such as `source-missing`. A large
catalogue can give millions of findings, so they are handed on one at a time, and only a `Tally` is kept.
"""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Severity: TypeAlias = Literal["error", "warning", "info"]
# The gravest first.
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")
# The attributes of a finding, in the order of the columns of a report.
FINDING_KEYS = ("file", "position", "record", "tag", "field", "rule", "severity", "message", "suggestion")
# The start of the id that a record or a row without one is given.
MADE_UP_ID_PREFIX = "no-id-"
_EXAMPLES_PER_RULE = 3
# What a printed field has besides its text: the tag and the indicators, and each delimiter with its code.
_MARC_NOTATION = re.compile(r"^[0-9]{3} (?:..(?=\$))?|\$.", re.MULTILINE)


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """One thing to mend or to know about, located in MARC's terms.

    The place is given as exactly as it is known. A finding about a whole file has no position, record, tag or
    field, and one about a whole record has no field.
    """

    file: str
    position: int | None = None
    """The record's number in its file, from 1. In a sheet, it is the number of the row."""
    record: str | None = None
    """The record's id."""
    tag: str | None = None
    field: str | None = None
    """The field as the standard prints it: `086 0#$aA 1.1:`."""
    rule: str
    """The rule's id, which stays the same from release to release. The message may be reworded."""
    severity: Severity
    message: str
    suggestion: str | None = None
    """The corrected field, where the mend is certain. Several fields have a line each."""
    is_row: bool = False
    """Whether the finding is about a row of a sheet. `tag` and `field` then describe the record made from the row."""

    @property
    def place(self) -> str:
        """The file and the record, for a person to read: `export.mrc, record 12 (ocm123)`."""
        place = self.file
        if self.position:
            place += f", {'row' if self.is_row else 'record'} {self.position}"
        is_made_up = self.is_row and (self.record or "").startswith(MADE_UP_ID_PREFIX)
        if self.record and not is_made_up:
            place += f" ({self.record})"
        return place

    def shown(self, printed_field: str) -> str:
        """Return the `field` or the `suggestion` for a person to read. For a row, that is the text of its cell."""
        if not self.is_row:
            return printed_field
        return _MARC_NOTATION.sub(" ", printed_field).strip().replace("{dollar}", "$")


@dataclass
class Tally:
    """How often each rule fired, with its first few findings as examples.

    Its size depends on the number of rules, and not on the number of findings.
    """

    counts: Counter[str] = field(default_factory=Counter)
    """The number of findings by rule."""
    severities: Counter[Severity] = field(default_factory=Counter)
    """The number of findings by severity."""
    examples: dict[str, list[Finding]] = field(default_factory=dict)
    """The first findings of each rule."""
    mendable: Counter[str] = field(default_factory=Counter)
    """The number of findings that have a suggestion, by rule."""

    def add(self, finding: Finding) -> None:
        """Count a finding, and keep it if it is among the first of its rule."""
        self.counts[finding.rule] += 1
        self.severities[finding.severity] += 1
        if finding.suggestion:
            self.mendable[finding.rule] += 1
        if self.counts[finding.rule] <= _EXAMPLES_PER_RULE:
            self.examples.setdefault(finding.rule, []).append(finding)

    def rules(self) -> list[str]:
        """Return the ids of the rules that fired: the gravest first, and among those the most frequent."""

        def importance(rule: str) -> tuple[int, int, str]:
            severity = self.examples[rule][0].severity
            return SEVERITIES.index(severity), -self.counts[rule], rule

        return sorted(self.counts, key=importance)


def cells_of(finding: Finding) -> list[str | int | None]:
    """Return a finding as a row of a table, in the order of `FINDING_KEYS`."""
    return [getattr(finding, key) for key in FINDING_KEYS]


def json_line(finding: Finding) -> bytes:
    """Return a finding as one line of JSON Lines."""
    value_by_key = dict(zip(FINDING_KEYS, cells_of(finding), strict=True))
    return json.dumps(value_by_key, ensure_ascii=False).encode() + b"\n"


def tally_lines(tally: Tally, hint: str) -> list[str]:
    """Return a tally as lines for a person to read, with a paragraph like this for each rule.

        error: source-missing (5)
          The message.
            export.mrc, record 1 (ocm123): 086 ##$aA 1.1:
              correction: 086 0#$aA 1.1:
            ...
            and 2 more; -f csv lists them all

    `hint` says where the other findings can be seen, and may be empty.
    """
    lines = []
    for rule in tally.rules():
        examples = tally.examples[rule]
        count = tally.counts[rule]
        lines.append(f"{examples[0].severity}: {rule} ({count:,})")
        lines.extend(_example_lines(examples))
        not_shown = count - len(examples)
        if not_shown and hint:
            lines.append(f"    and {not_shown:,} more; {hint}")
        elif not_shown:
            lines.append(f"    and {not_shown:,} more")
        lines.append("")
    return lines


def _example_lines(examples: list[Finding]) -> list[str]:
    """List the examples of one rule. Most rules have one message, which is then said once."""
    messages = {example.message for example in examples}
    if len(messages) == 1:
        lines = [f"  {examples[0].message}"]
        for example in examples:
            lines += [_place_line(example), *_correction_lines(example)]
        return lines
    lines = []
    for example in examples:
        lines += [_place_line(example), f"      {example.message}", *_correction_lines(example)]
    return lines


def _correction_lines(finding: Finding) -> list[str]:
    """Return a line for each field that a certain mend would put in place of the faulty one."""
    fields = (finding.suggestion or "").splitlines()
    return [f"      correction: {finding.shown(field)}" for field in fields]


def _place_line(finding: Finding) -> str:
    if finding.field:
        return f"    {finding.place}: {finding.shown(finding.field)}"
    return f"    {finding.place}"
