"""Working out which records an update adds, and which stored records it takes away."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from marc2rdf.mapping.mapper import Identity
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.pipeline.run import Run
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import stored
from marc2rdf.updates.incoming import (
    Action,
    IncomingRecord,
    IncomingRecords,
    NumberedRecord,
    split_oai_identifier,
)
from marc2rdf.updates.known import KnownRecord, KnownRecords
from marc2rdf.updates.matching import Match, are_different, find_earlier_selves

_IRIS_IN_A_MESSAGE = 3


@dataclass(frozen=True, kw_only=True)
class UpdatePlan:
    """The net effect of an update. It reads from the tables on disk, so use it before they are closed."""

    outgoing: Iterable[str]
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
        candidates = self._known.candidates(record.identity)
        match = find_earlier_selves(record, candidates, is_own=is_own, input_number=input_number)
        if record.action is Action.DELETE_BY_HEADER and not match.certain:
            match = self._match_by_last_part(record.identity.oai_identifier)

        doubt = self._doubt_about(numbered, match)
        if doubt is not None:
            language = self._run.converter.language
            self._run.report(doubt.finding(language, record.file, record.position, record.name))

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

    def _take_out(self, earlier: KnownRecord) -> None:
        """Drop an earlier self. If it came in this update, the summary must stop counting it as converted."""
        self._known.remove(earlier)
        if earlier.number is None:
            return
        superseded = self._incoming.get(earlier.number)
        if superseded.is_marc:
            self._run.bookkeeper.take_back_record(superseded.tags, superseded.triple_count)
        else:
            self._run.bookkeeper.take_back_triples(superseded.triple_count)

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
        if record.action in (Action.DELETE, Action.DELETE_BY_HEADER) and not match.certain:
            return Fault(Cause.NOTHING_TO_DELETE)
        for known in match.certain:
            earlier = known.identity
            if not are_different(record.identity, earlier):
                continue
            # The record takes the IRI of a different one. That is no loss if the two are changing places.
            if not self._incoming.comes_after(numbered.number, earlier):
                return Fault(Cause.DISPLACED, (earlier.oai_identifier or earlier.id,))
        return None

    def _arriving(self) -> Iterator[IncomingRecord]:
        return map(self._incoming.get, self._known.arrivals())
