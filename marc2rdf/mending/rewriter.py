"""Writing each batch out again with its mends, in whichever process it lands.

There are two ways to write a record. From ISO 2709 to ISO 2709 the mended fields are spliced into the
original bytes, so that all else stays as it was: MARC-8, damage and the order of the directory too. Between
any other forms the record is read whole and written anew.
"""

import copy
import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import Batch
from marc2rdf.marc.conforming import conforming_fields
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.forms.common import Frame
from marc2rdf.marc.forms.iso2709_framing import Padded
from marc2rdf.marc.splicing import Replacements, replace_fields, splice
from marc2rdf.marc.verbatim import VerbatimRecord
from marc2rdf.marc.writing import WRITERS, DoesNotFitError
from marc2rdf.mending.drafts import Draft, FieldChange
from marc2rdf.mending.mender import Mender, distinct_variants
from marc2rdf.pipeline.converter import UNREADABLE, Outcome
from marc2rdf.validation.validator import Validator


class Rewritten(NamedTuple):
    """What goes into the output and the log for one record."""

    content: bytes
    """The record in the output's form. Empty if the record is left out."""
    changes: list[FieldChange]
    refusals: dict[str, str]
    """By printed field, the rule that its correction would have broken."""


class _Serialized(NamedTuple):
    """The result of trying to write one record."""

    content: bytes
    faults: list[Fault]
    has_mends: bool


@dataclass(frozen=True)
class Previewer(Mender):
    """A mender that sees the records as `Rewriter` will, repeats included, but writes nothing.

    Its outcomes are what a sheet of corrections is matched against.
    """

    rewrites: ClassVar[bool] = True


@dataclass(frozen=True)
class Rewriter(Mender):
    """A mender that writes the mended records.

    Each outcome has a `Rewritten` as its product. Its findings are those that remain in the written record.
    """

    form: str = "iso2709"
    """The form of the output."""
    only_changed: bool = False
    rewrites: ClassVar[bool] = True

    def __call__(self, batch: Batch, variants: Mapping[int, str] = {}) -> list[Outcome]:
        """Validate, mend and write a batch. `variants` is not used, since every record is kept apart."""
        # Not `Mender.__call__`, which makes the drafts only to turn them into suggestions.
        outcomes = Validator.__call__(self, batch, distinct_variants(batch))
        drafts = self.drafts(batch, outcomes)
        return [
            self._rewrite(batch, frame, outcome, drafts.get(position))
            for (position, frame), outcome in zip(batch.frames, outcomes, strict=True)
        ]

    def _rewrite(self, batch: Batch, frame: Frame, outcome: Outcome, draft: Draft | None) -> Outcome:
        """Return a record's outcome with its product, and without its triples, which `fix` has no use for."""
        changed_slots = draft.changed if draft else {}
        refusals = _refusals(draft) if draft else {}
        if self.only_changed and not changed_slots:
            return outcome._replace(triples=b"", product=Rewritten(b"", changes=[], refusals=refusals))

        replacements = {place: slot.fields for place, slot in changed_slots.items()}
        serialized = self._serialize(batch, frame, outcome, replacements)
        findings = outcome.findings
        changes: list[FieldChange] = []
        if draft and serialized.has_mends:
            # A record without a 001 is named by its content, and must keep the name that it came with.
            findings = [dataclasses.replace(finding, record=outcome.name) for finding in draft.findings]
            for slot in changed_slots.values():
                changes += slot.changes

        fault_findings = self._findings_of(serialized.faults, batch, outcome)
        new_findings = [finding for finding in fault_findings if finding not in findings]
        return outcome._replace(
            triples=b"",
            findings=findings + new_findings,
            product=Rewritten(serialized.content, changes=changes, refusals=refusals),
        )

    def _findings_of(self, faults: list[Fault], batch: Batch, outcome: Outcome) -> list[Finding]:
        return [fault.finding(self.language, batch.file, outcome.position, outcome.name) for fault in faults]

    def _serialize(
        self, batch: Batch, frame: Frame, outcome: Outcome, replacements: Replacements
    ) -> _Serialized:
        """Write a record with its mends, or else say in a fault why that cannot be done."""
        try:
            if batch.form == self.form == "iso2709" and isinstance(frame, bytes):
                return self._splice(batch, frame, replacements)
            return self._write_anew(batch, frame, outcome, replacements)
        except DoesNotFitError as error:
            return _Serialized(b"", faults=[Fault(Cause.LEFT_OUT, (str(error),))], has_mends=False)

    def _splice(self, batch: Batch, frame: bytes, replacements: Replacements) -> _Serialized:
        """Put the mended fields into a record's own bytes. If it would grow too long, copy it unmended."""
        if not replacements:
            return _Serialized(_with_filler(frame, frame), faults=[], has_mends=False)
        try:
            content = splice(frame, replacements, self.reading(batch).encoding)
        except DoesNotFitError as error:
            if self.only_changed:
                raise
            fault = Fault(Cause.LEFT_UNMENDED, (str(error),))
            return _Serialized(_with_filler(frame, frame), faults=[fault], has_mends=False)
        return _Serialized(_with_filler(content, frame), faults=[], has_mends=True)

    def _write_anew(
        self, batch: Batch, frame: Frame, outcome: Outcome, replacements: Replacements
    ) -> _Serialized:
        """Read all of a record and write it in the output's form. Its other fields may show more faults."""
        settings = self.reading(batch)._replace(tags=None, record_class=VerbatimRecord)
        original = form_named(batch.form).parse(frame, settings) if isinstance(frame, bytes) else frame
        if outcome.status == UNREADABLE or not original.readable:
            raise DoesNotFitError("it cannot be read. Export it again from the catalogue")
        record = copy.copy(VerbatimRecord.of(original))
        if not record.written:
            raise DoesNotFitError("it has no fields, as when a server only says that a record was deleted")
        # An API may say beside the leader that a record is deleted. The output has only leader/05 for that.
        if original.deleted and "DEL" not in original.fields:
            record.leader = f"{record.full_leader[:5]}d{record.full_leader[6:]}"
        record.written, reshapings = conforming_fields(replace_fields(record, replacements), self.form)
        content = WRITERS[self.form].record(record)
        faults = [*original.faults, *reshapings, *_losses(original.faults)]
        return _Serialized(content, faults=faults, has_mends=bool(replacements))


def _losses(faults: list[Fault]) -> list[Fault]:
    """Return an error for each piece of text that reading left out, and that the output therefore lacks."""
    return [fault._replace(cause=Cause.TEXT_LEFT_OUT) for fault in faults if fault.cause is Cause.STRAY_TEXT]


def _refusals(draft: Draft) -> dict[str, str]:
    return {slot.key: slot.refusal for slot in draft.slots.values() if slot.refusal}


def _with_filler(content: bytes, frame: bytes) -> bytes:
    """Return a record with the bytes that stood around its frame in the input, such as a line break."""
    if isinstance(frame, Padded):
        return frame.before + content + frame.after
    return content
