"""Validating each batch, and mending what is certain until the mended fields pass.

One mend may reveal the next fault. `086 ##$aA1.2:F22` only lacks a scheme, and is mended to
`086 0#$aA1.2:F22`. As a SuDoc number it then lacks its spaces, and becomes `086 0#$aA 1.2:F 22`. So mending
and validating take turns, and a field that still has an error at the end is put back as it was.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import Batch
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.record import Field, Record
from marc2rdf.mending.drafts import Draft
from marc2rdf.mending.mends import MENDS
from marc2rdf.pipeline.converter import CONVERTED, Outcome
from marc2rdf.validation.validator import Validator

# What a cataloguer has put in the place of a field, by the record's id and then by the printed field.
Corrections: TypeAlias = Mapping[str, Mapping[str, list[Field]]]
# A field gets one mend a round. The limit keeps two mends from undoing each other for ever.
_MAX_ROUNDS = 8


@dataclass(frozen=True)
class Mender(Validator):
    """A validator that gives a finding the mended field as its suggestion, wherever the mend is certain."""

    ignore: frozenset[str] = frozenset()
    """The rules that are not to be mended."""
    corrections: Corrections = field(default_factory=dict)

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        """Convert and validate a batch, and add the suggestions. The triples are those of the unmended records."""
        outcomes = super().__call__(batch, variants)
        drafts = self.drafts(batch, outcomes)
        for outcome in outcomes:
            if outcome.position in drafts:
                suggestions = drafts[outcome.position].suggestions()
                outcome.findings[:] = _with_suggestions(outcome.findings, suggestions)
        return outcomes

    def suggest_for_rdf(self, findings: list[Finding]) -> list[Finding]:
        """Return findings from an RDF input with their suggestions.

        RDF keeps the printed fields but not their records. Only an 086 can be mended without the rest of its
        record, so each faulty 086 is put in a record of its own, and those records are mended as a batch.
        """
        faulty_fields = dict.fromkeys(
            finding.field for finding in findings if finding.tag == "086" and finding.rule in MENDS
        )
        records = [_record_with(printed or "") for printed in faulty_fields]
        batch = Batch(file="", form="pymarc", declared_encoding=None, frames=list(enumerate(records, 1)))
        suggestions = {}
        for outcome in self(batch):
            for finding in outcome.findings:
                if finding.field and finding.suggestion:
                    suggestions[finding.field, finding.rule] = finding.suggestion
        return _with_suggestions(findings, suggestions)

    def drafts(self, batch: Batch, outcomes: list[Outcome]) -> dict[int, Draft]:
        """Mend the records of a validated batch that have something to mend, and return them by position."""
        drafts = self._start_drafts(batch, outcomes)
        corrected = {position: draft for position, draft in drafts.items() if draft.changed}
        self._validate_again(batch, corrected)

        unfinished = drafts
        for _ in range(_MAX_ROUNDS):
            unfinished = self._mend_once(batch, unfinished)

        restored = {}
        for position, draft in drafts.items():
            if draft.take_back_failures():
                restored[position] = draft
        self._validate_again(batch, restored)
        return drafts

    def _start_drafts(self, batch: Batch, outcomes: list[Outcome]) -> dict[int, Draft]:
        """Return a draft for each record that has a correction, or a finding for which there is a mend."""
        settings = self.reading(batch)
        if settings.tags:
            settings = settings._replace(tags=settings.tags | {"008"})
        drafts = {}
        for (position, frame), outcome in zip(batch.frames, outcomes, strict=True):
            if outcome.status != CONVERTED:
                continue
            corrections = self.corrections.get(outcome.name, {})
            if corrections or any(finding.rule in MENDS for finding in outcome.findings):
                record = form_named(batch.form).parse(frame, settings) if isinstance(frame, bytes) else frame
                drafts[position] = Draft(record, outcome.findings, corrections)
        return drafts

    def _mend_once(self, batch: Batch, drafts: dict[int, Draft]) -> dict[int, Draft]:
        """Run one round of mending, and return the drafts that it changed."""
        changed = {}
        for position, draft in drafts.items():
            if draft.mend(self.ignore):
                changed[position] = draft
        self._validate_again(batch, changed)
        return changed

    def _validate_again(self, batch: Batch, drafts: dict[int, Draft]) -> None:
        """Bring the findings of some drafts up to date with their changes."""
        # A library's own shapes have no say, so that `fix` does just what `validate` has suggested.
        validator = Validator(self.options, self.language, engine=self.engine)
        mended = batch._replace(frames=[(position, draft.record()) for position, draft in drafts.items()])
        for outcome in validator(mended, distinct_variants(mended)):
            drafts[outcome.position].findings = outcome.findings


def distinct_variants(batch: Batch) -> dict[int, str]:
    """Return variants that give every record an IRI of its own, so that records with one id are all checked."""
    return {position: f"{position:016x}" for position, _ in batch.frames}


def _record_with(printed: str) -> Record:
    """Return a record with one field, or with none if the text is not a printed field."""
    record = Record()
    only_field = Field.from_printed(printed)
    if only_field:
        record.add(only_field.tag, only_field.indicators, only_field.subfields)
    return record


def _with_suggestions(findings: list[Finding], suggestions: dict[tuple[str, str], str]) -> list[Finding]:
    """Return findings with their suggestions, which are looked up by printed field and rule."""
    return [
        dataclasses.replace(finding, suggestion=suggestions.get((finding.field or "", finding.rule)))
        for finding in findings
    ]
