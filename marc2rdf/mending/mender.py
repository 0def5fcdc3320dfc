"""Validating each batch, and mending what is certain until the mended fields pass."""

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

# By a record's id and a field as it is printed, what a cataloguer has put in its place.
Corrections: TypeAlias = Mapping[str, Mapping[str, list[Field]]]
# One mend may reveal the next fault, as a scheme does a final period.
_MAX_ROUNDS = 8


@dataclass(frozen=True)
class Mender(Validator):
    """A checker whose findings have their suggestions."""

    ignore: frozenset[str] = frozenset()
    """The rules that are not to be mended."""
    corrections: Corrections = field(default_factory=dict)

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        outcomes = super().__call__(batch, variants)
        drafts = self.drafts(batch, outcomes)
        for outcome in outcomes:
            if outcome.position in drafts:
                outcome.findings[:] = _with_suggestions(outcome.findings, drafts[outcome.position])
        return outcomes

    def suggest(self, findings: list[Finding]) -> list[Finding]:
        """Give their suggestions to findings in RDF, for 086, which can be mended without the rest of its record."""
        records = {each.field: Record() for each in findings if each.tag == "086" and each.rule in MENDS}
        for written, record in records.items():
            if own := Field.from_printed(written or ""):
                record.add(own.tag, own.indicators, own.subfields)
        outcomes = self(Batch("", "pymarc", None, list(enumerate(records.values(), 1))))
        found = {
            (each.field, each.rule): each.suggestion for outcome in outcomes for each in outcome.findings
        }
        return [dataclasses.replace(each, suggestion=found.get((each.field, each.rule))) for each in findings]

    def drafts(self, batch: Batch, outcomes: list[Outcome]) -> dict[int, Draft]:
        """Mend the records that have something to mend, and give them by position."""
        reading, drafts = self.reading(batch), {}
        for (position, frame), outcome in zip(batch.frames, outcomes, strict=True):
            own = self.corrections.get(outcome.name, {})
            if outcome.status == CONVERTED and (own or any(each.rule in MENDS for each in outcome.findings)):
                record = form_named(batch.form).parse(frame, reading) if isinstance(frame, bytes) else frame
                drafts[position] = Draft(record, outcome.findings, own)
        self._check_again(batch, {at: draft for at, draft in drafts.items() if draft.changed})
        active = drafts
        for _ in range(_MAX_ROUNDS):
            active = {at: draft for at, draft in active.items() if draft.mend(self.ignore)}
            self._check_again(batch, active)
        self._check_again(batch, {at: draft for at, draft in drafts.items() if draft.take_back_failures()})
        return drafts

    def _check_again(self, batch: Batch, drafts: dict[int, Draft]) -> None:
        # A library's own shapes have no say, so that `fix` does just what `validate` has suggested.
        checker = Validator(self.options, self.language, engine=self.engine)
        mended = batch._replace(frames=[(position, draft.record()) for position, draft in drafts.items()])
        for outcome in checker(mended, kept_apart(mended)):
            drafts[outcome.position].findings = outcome.findings


def kept_apart(batch: Batch) -> dict[int, str]:
    """Give every record an IRI of its own, so that those with one id are all checked."""
    return {position: f"{position:016x}" for position, _ in batch.frames}


def _with_suggestions(findings: list[Finding], draft: Draft) -> list[Finding]:
    suggestions = draft.suggestions()
    return [
        dataclasses.replace(each, suggestion=suggestions.get((each.field or "", each.rule)))
        for each in findings
    ]
