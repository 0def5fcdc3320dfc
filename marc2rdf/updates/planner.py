"""Working out which records an update adds, and which stored records it takes away."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from marc2rdf.files.scratch import DiskSet
from marc2rdf.mapping.mapper import Identity
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.pipeline.converter import ALSO_MARC, DAMAGED, OTHER_AGENCY, SUPERSEDED
from marc2rdf.pipeline.run import Run
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import stored
from marc2rdf.updates.incoming import (
    Action,
    IncomingRecord,
    IncomingRecords,
    NumberedRecord,
    spellings_of,
    split_oai_identifier,
)
from marc2rdf.updates.known import KnownRecord, KnownRecords
from marc2rdf.updates.matching import Match, are_different, find_earlier_selves

_IRIS_IN_A_MESSAGE = 3


@dataclass(frozen=True, kw_only=True)
class UpdatePlan:
    """The net effect of an update. It reads from the tables on disk, so use it before they are closed."""

    outgoing: DiskSet
    """The IRIs of the stored works and classes that are replaced or removed."""
    arriving: Iterable[IncomingRecord]
    """The last version of each record that the update leaves in the graph, in the order of the input."""
    replaced: int
    removed: int


class UpdatePlanner:
    """Applies an update's records, one after another, to the known records.

    Each incoming record takes its earlier selves out of `known`, and goes in itself if it has triples. An
    earlier self may be a stored record or an earlier record of the same update. So a work that changes on
    Monday and is deleted on Tuesday is simply removed, whether the two files come in one run or in two.
    A record changes nothing if it is too damaged to be trusted, or if its IRI is another agency's. Nor does
    a BIBFRAME work replace what its MARC record gave.

    `known` must already hold the stored records. Call `resolve` once.
    """

    def __init__(self, run: Run, graph: Queryable, incoming: IncomingRecords, known: KnownRecords) -> None:
        self._run = run
        self._graph = graph
        self._incoming = incoming
        self._known = known
        self._removed = 0
        # By repository, whether its OAI identifiers end in the ids of their records.
        self._ends_in_ids = dict.fromkeys(incoming.repositories_with_other_ids, False)

    def resolve(self) -> UpdatePlan:
        """Return the plan. On the way, report each doubt as a finding, and correct the summary's counts."""
        for numbered in self._incoming:
            self._apply(numbered)
        replaced = self._known.count_replaced()
        self._run.bookkeeper.count_stored(replaced=replaced, removed=self._removed)
        return UpdatePlan(
            outgoing=self._known.outgoing, arriving=self._arriving(), replaced=replaced, removed=self._removed
        )

    def _apply(self, numbered: NumberedRecord) -> None:
        number, input_number, record = numbered
        is_own = self._known.is_own(record.identity)
        match = self._match(numbered, is_own)

        if record.identity.is_derived and not all(known.identity.is_derived for known in match.certain):
            self._leave_out(record, ALSO_MARC)
            return
        if match.blocking is not None:
            agencies = (record.identity.agency, match.blocking.identity.agency)
            self._report(record, Fault(Cause.OTHER_AGENCY, agencies))
            self._leave_out(record, OTHER_AGENCY)
            return
        if record.may_lack_fields and match.certain:
            self._report(record, Fault(Cause.TOO_DAMAGED))
            self._leave_out(record, DAMAGED)
            return
        self._report(record, self._doubt_about(numbered, match))
        self._report(record, self._doubt_about_order(numbered))

        for earlier in match.certain:
            self._take_out(earlier)
        stands_for = sum(earlier.stands_for for earlier in match.certain)
        if record.action is Action.STORE:
            self._known.add(
                KnownRecord(
                    identity=record.identity,
                    is_own=is_own,
                    number=number,
                    input_number=input_number,
                    stands_for=stands_for,
                )
            )
        else:
            self._removed += stands_for

    def _match(self, numbered: NumberedRecord, is_own: bool) -> Match:
        record = numbered.record
        if record.action is Action.DELETE_BY_ID:
            return self._match_listed_id(record.identity.id)
        candidates = self._known.candidates(record.identity)
        match = find_earlier_selves(record, candidates, is_own=is_own, input_number=numbered.input_number)
        if record.action is Action.DELETE_BY_HEADER and not match.certain:
            return self._match_by_last_part(record.identity.oai_identifier)
        return match

    def _take_out(self, earlier: KnownRecord) -> None:
        """Drop an earlier self, which is either stored or came earlier in this update."""
        self._known.remove(earlier)
        if earlier.number is not None:
            self._leave_out(self._incoming.get(earlier.number), SUPERSEDED)

    def _leave_out(self, record: IncomingRecord, reason: str) -> None:
        """Correct the summary, which has counted a record that will not reach the graph."""
        if record.action is not Action.STORE:
            return
        if record.is_marc:
            self._run.bookkeeper.take_back_record(record.tags, record.triple_count, reason)
        else:
            self._run.bookkeeper.take_back_triples(record.triple_count)

    def _report(self, record: IncomingRecord, fault: Fault | None) -> None:
        if fault is not None:
            language = self._run.converter.language
            self._run.report(fault.finding(language, record.file, record.position, record.name))

    def _match_listed_id(self, listed_id: str) -> Match:
        """Match an id from a list of deletions, which may be a work's or a class's, if it fits just one record."""
        fitting = []
        for record_id in spellings_of(listed_id):
            candidates = self._known.candidates(Identity(iri="", id=record_id))
            fitting += [known for known in candidates if known.is_own]
        if len(fitting) == 1:
            return Match(certain=fitting, doubtful=[])
        return Match(certain=[], doubtful=fitting)

    def _match_by_last_part(self, oai_identifier: str) -> Match:
        """Match a deleted header to a record that was loaded from a file, and so has no OAI identifier.

        `oai:library.example:17` is taken to mean the record with the id 17, but only where no other record
        can be meant, and where nothing shows that this repository makes its identifiers in another way.
        """
        repository, last_part = split_oai_identifier(oai_identifier)
        candidates = self._known.candidates(Identity(iri="", id=last_part))
        fitting = [known for known in candidates if known.is_own and not known.identity.oai_identifier]
        uses_001 = self._run.converter.options.id_field == "001"
        if len(fitting) == 1 and uses_001 and self._identifiers_end_in_ids(repository):
            return Match(certain=fitting, doubtful=[])
        return Match(certain=[], doubtful=fitting)

    def _identifiers_end_in_ids(self, repository: str) -> bool:
        if repository not in self._ends_in_ids:
            self._ends_in_ids[repository] = stored.identifiers_end_in_ids(self._graph, repository)
        return self._ends_in_ids[repository]

    def _doubt_about(self, numbered: NumberedRecord, match: Match) -> Fault | None:
        """Return what the user should be told about a match, if anything."""
        record = numbered.record
        if match.doubtful:
            iris = [known.identity.iri for known in match.doubtful[:_IRIS_IN_A_MESSAGE]]
            return Fault(Cause.MAY_BE_ANOTHER, (", ".join(iris),))
        if (
            record.action in (Action.DELETE, Action.DELETE_BY_HEADER, Action.DELETE_BY_ID)
            and not match.certain
        ):
            return Fault(Cause.NOTHING_TO_DELETE)
        for known in match.certain:
            earlier = known.identity
            if not are_different(record.identity, earlier):
                continue
            # The record takes the IRI of a different one. That is no loss if the two are changing places.
            if not self._incoming.comes_after(numbered.number, earlier):
                return Fault(Cause.DISPLACED, (earlier.oai_identifier or earlier.id,))
        return None

    def _doubt_about_order(self, numbered: NumberedRecord) -> Fault | None:
        """Notice a record that follows a newer version of itself, as when `update9` is read after `update10`."""
        newer = self._incoming.newer_version_before(numbered)
        if newer is None:
            return None
        return Fault(Cause.OUT_OF_ORDER, (numbered.record.changed_at, newer.changed_at, newer.file))

    def _arriving(self) -> Iterator[IncomingRecord]:
        return map(self._incoming.get, self._known.arrivals())
