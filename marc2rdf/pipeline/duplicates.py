"""What happens when two records would get the same IRI.

Catalogues repeat records, and sometimes give one id to two different records. The policy is:

- A record whose triples equal an earlier record's is a repeat. It is passed over.
- A different record with the same IRI is a clash. It is converted again under an IRI of its own, which
  holds the digest of its triples, and is reported as `id-duplicate`. So two records never merge.
- A work that comes both as MARC and as BIBFRAME is one document, and its MARC record is the one that counts.

An update does not use this policy. There a later record replaces the earlier one: see `updates/planner.py`.
"""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple, TypeAlias

from marc2rdf.files.scratch import DiskSet
from marc2rdf.inputs.batches import BIBFRAME, Batch
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.pipeline.converter import ALSO_MARC, CONVERTED, REPEATED, Converter, Outcome, mapper_for
from marc2rdf.pipeline.ledger import FirstUse, Ledger


class Stored(Enum):
    """What a store already has under the IRI of a record that is being added to it."""

    NOTHING = "nothing"
    SAME_RECORD = "the same record"
    OTHER_RECORD = "another record"
    ITS_MARC = "the MARC record of an arriving BIBFRAME work"
    ITS_BIBFRAME = "what was derived from the BIBFRAME of an arriving MARC record"


StoredLookup: TypeAlias = Callable[[Outcome], Stored]


class StoredRecords(NamedTuple):
    """How a run can tell which of its records a store has already."""

    look_up: StoredLookup
    earlier_converters: Sequence[Converter]
    """A converter for each of the store's earlier settings, under which a stored record would look different."""
    giving_way: DiskSet
    """Receives the IRIs of the stored works that were derived from BIBFRAME, and whose MARC has now come."""


class DuplicatePolicy:
    """Applies the policy to the batches of one run, which must come in the order of the input.

    With `stored`, the records that a store already has count as earlier ones too.
    """

    def __init__(self, converter: Converter, stored: StoredRecords | None = None) -> None:
        self._converter = converter
        self._stored = stored
        self._ledger = Ledger()
        self.namesake = ""
        """The IRI of a BIBFRAME work that has the id of one of the run's MARC records, but another IRI."""

    def apply(self, batch: Batch, outcomes: list[Outcome]) -> None:
        """Replace, in the list, the outcomes of a batch's repeats and clashes."""
        if self._stored or batch.form == BIBFRAME or not self._claim_all(batch.file, outcomes):
            self._apply_one_by_one(batch, outcomes)

    def close(self) -> None:
        """Forget the records that were seen."""
        self._ledger.close()

    def _claim_all(self, file: str, outcomes: list[Outcome]) -> bool:
        """Claim all the IRIs of a batch that has no duplicate. Most have none, and this takes half the time."""
        converted = [outcome for outcome in outcomes if outcome.status == CONVERTED]
        uses = {outcome.iri: (outcome.digest, file, outcome.position, False) for outcome in converted}
        return len(uses) == len(converted) and self._ledger.claim_all(uses)

    def _apply_one_by_one(self, batch: Batch, outcomes: list[Outcome]) -> None:
        clashes: dict[int, Fault] = {}
        for index, outcome in enumerate(outcomes):
            if outcome.status != CONVERTED:
                continue
            use = FirstUse(outcome.digest, batch.file, outcome.position, outcome.is_derived)
            stored = self._stored.look_up(outcome) if self._stored else Stored.NOTHING
            if outcome.is_derived and (stored is Stored.ITS_MARC or self._came_as_marc(outcome)):
                outcomes[index] = as_repeat(outcome)._replace(status=ALSO_MARC)
                continue
            if stored is Stored.ITS_BIBFRAME and self._stored:
                self._stored.giving_way.add(outcome.iri)
            elif stored is not Stored.NOTHING and self._is_stored_in_earlier_form(batch, index):
                # It keeps that form, so the stems of its new form must not be described either.
                outcomes[index] = outcome._replace(triples=b"", stems=())
                continue
            if stored is Stored.SAME_RECORD:
                outcomes[index] = _as_already_stored(outcome)

            if stored is Stored.OTHER_RECORD:
                clash = Fault(Cause.ID_STORED)
            else:
                first = self._ledger.claim(outcome.iri, use)
                if first is None:
                    continue
                if first.digest == outcome.digest:
                    outcomes[index] = as_repeat(outcome)
                    continue
                clash = Fault(Cause.ID_DUPLICATE, (outcome.position, first.position, first.file))

            # A clashing record may itself come twice.
            if self._ledger.claim(f"{outcome.iri} {outcome.digest}", use) is None:
                clashes[index] = clash
            else:
                outcomes[index] = as_repeat(outcome)
        if clashes:
            self._convert_apart(batch, outcomes, clashes)

    def _came_as_marc(self, derived: Outcome) -> bool:
        """Return whether a BIBFRAME work's IRI is that of a MARC record. A run reads all its MARC first."""
        if self._is_iri_of_marc(derived.iri):
            return True
        iri_as_marc, _ = mapper_for(self._converter.options).iris.work(derived.name)
        if not self.namesake and self._is_iri_of_marc(iri_as_marc):
            self.namesake = derived.iri
        return False

    def _is_iri_of_marc(self, iri: str) -> bool:
        first = self._ledger.first_use(iri)
        return first is not None and not first.is_derived

    def _is_stored_in_earlier_form(self, batch: Batch, index: int) -> bool:
        """Return whether the store has a record as earlier settings converted it, under its own IRI or a duplicate's."""
        if self._stored is None:
            return False
        one_record = batch._replace(frames=[batch.frames[index]])
        for converter in self._stored.earlier_converters:
            (outcome,) = converter(one_record)
            if outcome.status != CONVERTED:
                continue
            if self._stored.look_up(outcome) is Stored.SAME_RECORD:
                return True
            (duplicate,) = converter(one_record, {outcome.position: outcome.digest})
            if self._stored.look_up(duplicate) is Stored.SAME_RECORD:
                return True
        return False

    def _convert_apart(self, batch: Batch, outcomes: list[Outcome], clashes: dict[int, Fault]) -> None:
        """Convert the clashing records again under IRIs of their own, and report where each one went."""
        variants = {outcomes[index].position: outcomes[index].digest for index in clashes}
        clashing = batch._replace(frames=[batch.frames[index] for index in clashes])
        new_outcomes = self._converter(clashing, variants)
        for (index, clash), outcome in zip(clashes.items(), new_outcomes, strict=True):
            fault = clash._replace(details=(*clash.details, outcome.iri))
            finding = fault.finding(self._converter.language, batch.file, outcome.position, outcome.name)
            outcome.findings.insert(0, finding)
            is_stored = self._stored and self._stored.look_up(outcome) is Stored.SAME_RECORD
            outcomes[index] = _as_already_stored(outcome) if is_stored else outcome


def _as_already_stored(outcome: Outcome) -> Outcome:
    """Return an outcome without its triples, which would not mix with those that another release derived."""
    return outcome._replace(triples=b"")


def as_repeat(outcome: Outcome) -> Outcome:
    """Return the outcome of a repeated record, whose findings were reported when it first came."""
    return Outcome(outcome.position, outcome.name, REPEATED, findings=[], tags=[], foreign_tags=[])
