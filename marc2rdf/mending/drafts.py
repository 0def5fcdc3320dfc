"""A record while it is being mended."""

import copy
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from marc2rdf.findings import Finding
from marc2rdf.mapping.mapper import OWN_TAGS
from marc2rdf.marc.record import Field, Record
from marc2rdf.mending.mends import MENDS

CORRECTION = "correction"
"""Stands for the rule where a cataloguer has made the change."""


class FieldChange(NamedTuple):
    """One step in mending a field, with the fields as the standard prints them."""

    rule: str
    before: str
    after: str


@dataclass
class Slot:
    """The place of one field in a record, and what stands there."""

    original: Field
    fields: list[Field]
    changes: list[FieldChange] = field(default_factory=list)
    refusal: str = ""
    """The rule for whose sake its changes were taken back."""

    def replace(self, at: int, rule: str, fields: list[Field]) -> None:
        """Put some fields in the place of one."""
        self.changes.append(FieldChange(rule, self.fields[at].printed(), printed(fields)))
        self.fields[at : at + 1] = fields


class Draft:
    """A record's own fields, with what validation last found in them."""

    def __init__(
        self, record: Record, findings: list[Finding], corrections: Mapping[str, list[Field]]
    ) -> None:
        self._record, self._first, self.findings = record, _by_field(findings), findings
        self.slots = {
            (tag, at): Slot(each, [each])
            for tag in OWN_TAGS.get(record.format, ())
            for at, each in enumerate(record.get(tag))
        }
        self._open = []
        for slot in self.slots.values():
            own = corrections.get(slot.original.printed().strip())
            if own and own != slot.fields:
                slot.replace(0, CORRECTION, own)
            # A correction that repeats the field says to leave it alone.
            self._open += [slot] if own is None or slot.changes else []

    @property
    def changed(self) -> dict[tuple[str, int], Slot]:
        """The slots that have other fields than at first."""
        return {place: slot for place, slot in self.slots.items() if slot.changes}

    def record(self) -> Record:
        """Give the record as it now stands."""
        record = copy.copy(self._record)
        record.fields = record.fields | {tag: [] for tag, _ in self.slots}
        for each in (each for slot in self.slots.values() for each in slot.fields):
            record.fields[each.tag] = [*record.get(each.tag), each]
        return record

    def mend(self, ignore: Collection[str]) -> bool:
        """Make one certain change in each field that has a finding, and tell whether there was any."""
        found, is_changed = _by_field(self.findings), False
        for slot in self._open:
            for at, each in reversed(list(enumerate(slot.fields))):
                broken = found.get(each.printed(), {})
                tried = (
                    (rule, mend(each, broken))
                    for rule, mend in MENDS.items()
                    if rule in broken and rule not in ignore
                )
                if chosen := next(((rule, new) for rule, new in tried if new and new != [each]), None):
                    slot.replace(at, *chosen)
                    is_changed = True
        return is_changed

    def take_back_failures(self) -> bool:
        """Restore each field that does not pass, and tell whether there was any."""
        found, has_failed = _by_field(self.findings), False
        for slot in self.changed.values():
            # A cataloguer may correct one error at a time.
            excused = (
                self._first.get(slot.original.printed(), {}) if slot.changes[0].rule == CORRECTION else {}
            )
            left = (finding for each in slot.fields for finding in found.get(each.printed(), {}).values())
            failures = [each.rule for each in left if each.severity == "error" and each.rule not in excused]
            if failures:
                slot.fields, slot.changes, slot.refusal, has_failed = [slot.original], [], failures[0], True
        return has_failed

    def suggestions(self) -> dict[tuple[str, str], str]:
        """Give the mended fields, by the field and the rule of each finding that they do away with."""
        found = _by_field(self.findings)
        return {
            (slot.original.printed(), rule): printed(slot.fields)
            for slot in self.changed.values()
            for rule in self._first.get(slot.original.printed(), {})
            if rule in MENDS and not any(rule in found.get(each.printed(), {}) for each in slot.fields)
        }


def printed(fields: Iterable[Field]) -> str:
    """Write fields as the standard prints them, a line each."""
    return "\n".join(each.printed() for each in fields)


def _by_field(findings: list[Finding]) -> dict[str, dict[str, Finding]]:
    found: dict[str, dict[str, Finding]] = {}
    for finding in findings:
        found.setdefault(finding.field or "", {})[finding.rule] = finding
    return found
