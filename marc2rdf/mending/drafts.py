"""A record while it is being mended.

Findings name a field by its printed text, such as "086 ##$aA 1.1:", so that text is what ties a finding to a
field here. Two equal fields in one record have the same findings, and get the same mends.
"""

import copy
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from marc2rdf.findings import Finding
from marc2rdf.mapping.mapper import OWN_TAGS
from marc2rdf.marc.record import Field, Record
from marc2rdf.mending.mends import MENDS, Context

CORRECTION = "correction"
"""Stands in place of a rule's id where a cataloguer has made the change."""


class FieldChange(NamedTuple):
    """One step in mending a field, with the fields as the standard prints them."""

    rule: str
    before: str
    after: str


@dataclass
class Slot:
    """The place of one field in a record, and what stands there. A mend may split the field into several."""

    original: Field
    fields: list[Field]
    changes: list[FieldChange] = field(default_factory=list)
    refusal: str = ""
    """If the changes were taken back, the rule that the changed field broke."""
    is_locked: bool = False
    """Whether a cataloguer has asked for the field to be left alone."""

    @property
    def key(self) -> str:
        """The original field as a cell of a sheet holds it, without blanks at its end."""
        return self.original.printed().strip()

    def replace(self, index: int, rule: str, replacement: list[Field]) -> None:
        """Put some fields in the place of `fields[index]`, and note the change."""
        change = FieldChange(rule=rule, before=self.fields[index].printed(), after=printed(replacement))
        self.changes.append(change)
        self.fields[index : index + 1] = replacement

    def take_back(self, broken_rule: str) -> None:
        """Restore the original field."""
        self.fields = [self.original]
        self.changes = []
        self.refusal = broken_rule


class _FindingsByField:
    """A record's findings, to be looked up by field."""

    def __init__(self, findings: list[Finding]) -> None:
        self._by_printed_field: dict[str | None, dict[str, Finding]] = {}
        for finding in findings:
            self._by_printed_field.setdefault(finding.field, {})[finding.rule] = finding

    def of(self, field: Field) -> dict[str, Finding]:
        """Return a finding for each rule that a field breaks, by the rule's id."""
        return self._by_printed_field.get(field.printed(), {})


class Draft:
    """The fields of a record that marc2rdf checks, with what validation last found in them.

    A draft does not validate. After every call that changes it, the caller validates `record()` and stores
    the result in `findings`; see `Mender.drafts`. The record that the draft was made from is never changed.

    `corrections` has a cataloguer's replacements for this record, by printed field. They are made at once.
    """

    def __init__(
        self, record: Record, findings: list[Finding], corrections: Mapping[str, list[Field]]
    ) -> None:
        self._record = record
        self._original_findings = _FindingsByField(findings)
        self.findings = findings
        self.slots: dict[tuple[str, int], Slot] = {}
        """By tag, and by index among the record's fields with that tag."""
        for tag in OWN_TAGS.get(record.format, ()):
            for index, original in enumerate(record.get(tag)):
                self.slots[tag, index] = _corrected_slot(original, corrections)

    @property
    def changed(self) -> dict[tuple[str, int], Slot]:
        """The slots whose fields have been changed."""
        return {place: slot for place, slot in self.slots.items() if slot.changes}

    def record(self) -> Record:
        """Return a copy of the record with the changes so far."""
        record = copy.copy(self._record)
        record.fields = record.fields | {tag: [] for tag, _ in self.slots}
        for slot in self.slots.values():
            for current in slot.fields:
                # A new list, because a correction may have a tag whose list is still the original record's.
                record.fields[current.tag] = [*record.get(current.tag), current]
        return record

    def mend(self, ignore: Collection[str]) -> bool:
        """Make at most one certain change in each field, and return whether any was made."""
        findings = _FindingsByField(self.findings)
        is_changed = False
        for slot in self.slots.values():
            if slot.is_locked:
                continue
            # Backwards, so that splitting a field does not move those that are still to come.
            for index in reversed(range(len(slot.fields))):
                context = Context(broken_rules=findings.of(slot.fields[index]), record=self._record)
                if _make_first_mend(slot, index, context, ignore):
                    is_changed = True
        return is_changed

    def take_back_failures(self) -> bool:
        """Restore each changed field that still has an error, and return whether there was any."""
        findings = _FindingsByField(self.findings)
        has_failures = False
        for slot in self.changed.values():
            errors = self._unexcused_errors(slot, findings)
            if errors:
                slot.take_back(errors[0])
                has_failures = True
        return has_failures

    def suggestions(self) -> dict[tuple[str, str], str]:
        """Return the mended fields, by the printed field and the rule of each finding that they resolve."""
        findings = _FindingsByField(self.findings)
        suggestions = {}
        for slot in self.changed.values():
            for rule in self._original_findings.of(slot.original):
                is_still_broken = any(rule in findings.of(current) for current in slot.fields)
                if rule in MENDS and not is_still_broken:
                    suggestions[slot.original.printed(), rule] = printed(slot.fields)
        return suggestions

    def _unexcused_errors(self, slot: Slot, findings: _FindingsByField) -> list[str]:
        """Return the rules of the errors that a changed slot must not be left with."""
        # A cataloguer may correct one error at a time, so after a correction only a new error counts.
        is_corrected = slot.changes[0].rule == CORRECTION
        excused = self._original_findings.of(slot.original) if is_corrected else {}
        errors = []
        for current in slot.fields:
            for rule, finding in findings.of(current).items():
                if finding.severity == "error" and rule not in excused:
                    errors.append(rule)
        return errors


def printed(fields: Iterable[Field]) -> str:
    """Return fields as the standard prints them, a line each."""
    return "\n".join(field.printed() for field in fields)


def _corrected_slot(original: Field, corrections: Mapping[str, list[Field]]) -> Slot:
    slot = Slot(original=original, fields=[original])
    correction = corrections.get(slot.key)
    if correction == [original]:  # A correction that repeats the field says to leave it alone.
        slot.is_locked = True
    elif correction:
        slot.replace(0, CORRECTION, correction)
    return slot


def _make_first_mend(slot: Slot, index: int, context: Context, ignore: Collection[str]) -> bool:
    """Apply the first mend in the table that changes one field of a slot, and return whether there was one."""
    faulty = slot.fields[index]
    for rule, mend in MENDS.items():
        if rule in context.broken_rules and rule not in ignore:
            replacement = mend(faulty, context)
            if replacement and replacement != [faulty]:
                slot.replace(index, rule, replacement)
                return True
    return False
