"""Writing each batch out again with its mends, in whichever process it lands."""

import copy
import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from marc2rdf.inputs.batches import Batch
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.forms.common import Frame
from marc2rdf.marc.splicing import Replacements, replace_fields, splice
from marc2rdf.marc.verbatim import VerbatimRecord
from marc2rdf.marc.writing import WRITERS, DoesNotFitError
from marc2rdf.mending.drafts import Draft, FieldChange
from marc2rdf.mending.mender import Mender, kept_apart
from marc2rdf.pipeline.converter import UNREADABLE, Outcome
from marc2rdf.validation.validator import Validator


class Rewritten(NamedTuple):
    """What goes into the output for a record."""

    content: bytes
    changes: list[FieldChange]
    refusals: dict[str, str]
    """By a field, the rule that its correction would have broken."""


@dataclass(frozen=True)
class Rewriter(Mender):
    """A mender whose outcomes have the findings that remain, and as their product the record to write."""

    form: str = "iso2709"
    only_changed: bool = False
    rewrites: ClassVar[bool] = True

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        outcomes = Validator.__call__(self, batch, kept_apart(batch))
        drafts = self.drafts(batch, outcomes)
        return [
            self._rewritten(batch, frame, outcome._replace(triples=b""), drafts.get(position))
            for (position, frame), outcome in zip(batch.frames, outcomes, strict=True)
        ]

    def _rewritten(self, batch: Batch, frame: Frame, outcome: Outcome, draft: Draft | None) -> Outcome:
        changed = draft.changed if draft else {}
        slots = draft.slots.values() if draft else ()
        refusals = {slot.original.printed().strip(): slot.refusal for slot in slots if slot.refusal}
        if self.only_changed and not changed:
            return outcome._replace(product=Rewritten(b"", [], refusals))
        faults: list[Fault] = []
        spliced = frame if batch.form == self.form == "iso2709" and isinstance(frame, bytes) else None
        replacements = {place: slot.fields for place, slot in changed.items()}
        try:
            if spliced is not None:
                content = self._spliced(batch, spliced, replacements)
            else:
                content, faults = self._written(batch, frame, outcome, replacements)
        except DoesNotFitError as error:
            content = b"" if spliced is None or self.only_changed else self._spliced(batch, spliced, {})
            faults, changed = [Fault(Cause.LEFT_UNMENDED if content else Cause.LEFT_OUT, (str(error),))], {}
        findings = outcome.findings
        if draft and changed:
            findings = [dataclasses.replace(each, record=outcome.name) for each in draft.findings]
        more = (fault.finding(self.language, batch.file, outcome.position, outcome.name) for fault in faults)
        changes = [change for slot in changed.values() for change in slot.changes]
        return outcome._replace(
            findings=[*findings, *(each for each in more if each not in findings)],
            product=Rewritten(content, changes, refusals),
        )

    def _spliced(self, batch: Batch, frame: bytes, replacements: Replacements) -> bytes:
        content = splice(frame, replacements, self.reading(batch).encoding) if replacements else frame
        return getattr(frame, "before", b"") + content + getattr(frame, "after", b"")

    def _written(
        self, batch: Batch, frame: Frame, outcome: Outcome, replacements: Replacements
    ) -> tuple[bytes, list[Fault]]:
        """Write a record in another form. Only now is all of it read, which may show more faults."""
        reading = self.reading(batch)._replace(tags=None, record=VerbatimRecord)
        read = form_named(batch.form).parse(frame, reading) if isinstance(frame, bytes) else frame
        if outcome.status == UNREADABLE or not read.readable:
            raise DoesNotFitError("it cannot be read")
        record = copy.copy(VerbatimRecord.of(read))
        if not record.written:
            raise DoesNotFitError("it is a notice of deletion, or has no fields")
        if read.deleted and "DEL" not in read.fields:  # An API may say so beside the leader.
            record.leader = f"{record.full_leader[:5]}d{record.full_leader[6:]}"
        record.written = replace_fields(record, replacements)
        return WRITERS[self.form].record(record), read.faults
