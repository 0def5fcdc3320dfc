"""One pass over the inputs, which settles duplicates and keeps the counts."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from marc2rdf.errors import InputError
from marc2rdf.files.scratch import writing_scratch
from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import Batch, FileFault, RdfDocument
from marc2rdf.inputs.sources import Inputs, Sources
from marc2rdf.mapping.shelf import hierarchy
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.result_pages import ResultPage, unfinished
from marc2rdf.marc.record import Record
from marc2rdf.marc.verbatim import VerbatimRecord
from marc2rdf.numbers.offices import office_table
from marc2rdf.pipeline.converter import CONVERTED, UNREADABLE, Converter, Outcome, mapper_for
from marc2rdf.pipeline.ledger import Ledger
from marc2rdf.pipeline.listener import Listener, listener_or
from marc2rdf.pipeline.summary import Summary
from marc2rdf.pipeline.workers import in_order


class Settled(NamedTuple):
    """The outcomes of a batch, each under its final IRI."""

    file: str
    outcomes: list[Outcome]

    @property
    def triples(self) -> bytes:
        """The batch as N-Triples."""
        return b"".join([outcome.triples for outcome in self.outcomes])


@dataclass
class Run:
    """Reads sources through a converter. Iterate it once."""

    sources: Sources
    converter: Converter
    listener: Listener | None = None
    accept_rdf: bool = False
    output: Path | None = None
    """A file that is being written, and so must not be among the inputs."""
    is_stored_as: Callable[[Outcome], bool | None] | None = None
    """Tells whether a store has this very record under its IRI, or another; None if it has neither."""
    ignore: frozenset[str] = frozenset()
    """The rules whose findings are dropped."""
    are_replies: bool = False
    """Whether the sources are a server's whole replies, in which nothing readable is a finding and no slip."""

    def __post_init__(self) -> None:
        options = self.converter.options
        self.iris = mapper_for(options).iris
        self.base = self.iris.base
        self.is_update = self.converter.update
        self.summary = Summary()
        self._inputs = Inputs(
            self.sources,
            options,
            accept_rdf=self.accept_rdf,
            output=self.output,
            kind=VerbatimRecord if self.converter.rewrites else Record,
        )
        self.files = self._inputs.files
        self._listener = listener_or(Listener, self.listener)
        self.progress = self._listener.on_progress
        self.has_rdf = False
        """Whether RDF was among the inputs so far, which may have blank nodes and any order."""
        self._schemes: dict[str, None] = {}
        self.stems: set[str] = set()
        """The SuDoc stems that were met."""
        self._bodies = None
        if options.offices:
            from marc2rdf.inputs.sheets.offices import read_office_table

            self._bodies = read_office_table(options.offices)

    def __iter__(self) -> Iterator[Settled | RdfDocument]:
        work = in_order(self.converter, self._inputs, self.converter.options, self._inputs.size)
        pages: list[ResultPage] = []
        with closing(Ledger()) as ledger, closing(work):
            for done in work:
                if isinstance(done, FileFault):
                    self.report(done.fault.finding(self.converter.language, done.file))
                elif isinstance(done, ResultPage):
                    pages.append(done)
                elif isinstance(done, RdfDocument):
                    self.has_rdf = True
                    yield done
                else:
                    batch, outcomes = done
                    # In an update the later record replaces the earlier, which is the store's business.
                    if not (self.is_update or self.converter.rewrites):
                        self._keep_apart(ledger, batch, outcomes)
                    self._count(outcomes)
                    yield Settled(batch.file, outcomes)
                self.progress("reading", self._inputs.progress, self._inputs.size)
        for page in () if self.are_replies else unfinished(pages):
            self.report(Fault(Cause.MORE_TO_COME).finding(self.converter.language, page.file))

    def outcomes(self) -> Iterator[tuple[str, Outcome]]:
        """Go through a run of MARC alone, giving each record's file and outcome."""
        return ((item.file, each) for item in self if isinstance(item, Settled) for each in item.outcomes)

    def report(self, finding: Finding) -> None:
        """Count a finding and pass it on."""
        if finding.rule not in self.ignore:
            self.summary.findings.add(finding)
            self._listener.on_finding(finding)

    def shared_triples(
        self, schemes: Iterable[str] | None = None, stems: Iterable[str] | None = None
    ) -> bytes:
        """Describe the schemes and the stems that were met, or some others. Call this once, at the end."""
        shelf = hierarchy(self.stems if stems is None else stems, self.iris, self._bodies or office_table())
        lines = dict.fromkeys(
            "".join([*(self._schemes if schemes is None else schemes), shelf]).split("\n")[:-1]
        )
        self.summary.triples += len(lines)
        return "".join(
            f"{line}\n" for line in sorted(lines, key=lambda line: line.partition(">")[0])
        ).encode()

    def require_readable(self) -> None:
        """Refuse to call a run done in which no record at all could be read."""
        summary = self.summary
        is_all_lost = summary.unreadable and summary.unreadable == summary.records and not summary.triples
        if is_all_lost and not self.are_replies:
            first = summary.findings.examples["record-unreadable"][0]
            raise InputError(f"no record could be read: {first.place}: {first.message}")

    def _keep_apart(self, ledger: Ledger, batch: Batch, outcomes: list[Outcome]) -> None:
        """Drop the records that repeat another, and convert again those that only share its IRI."""
        clashes: dict[int, Fault] = {}
        with writing_scratch():
            for at, outcome in enumerate(outcomes):
                if outcome.status != CONVERTED:
                    continue
                is_stored = self.is_stored_as(outcome) if self.is_stored_as else None
                if is_stored:  # Perhaps by another release, whose derived triples would not mix with these.
                    outcomes[at] = outcome._replace(triples=b"")
                verdict = self._enter(ledger, batch.file, outcome, is_taken=is_stored is False)
                if isinstance(verdict, Fault):
                    clashes[at] = verdict
                elif not verdict:
                    outcomes[at] = Outcome(outcome.position, outcome.name, "repeated", [], [], [])
        if not clashes:
            return
        variants = {outcomes[at].position: outcomes[at].digest for at in clashes}
        again = self.converter(batch._replace(frames=[batch.frames[at] for at in clashes]), variants)
        for (at, fault), outcome in zip(clashes.items(), again, strict=True):
            fault = fault._replace(details=(*fault.details, outcome.iri))
            finding = fault.finding(self.converter.language, batch.file, outcome.position, outcome.name)
            outcome.findings.insert(0, finding)
            outcomes[at] = outcome

    def _enter(self, ledger: Ledger, file: str, outcome: Outcome, is_taken: bool) -> bool | Fault:
        """Say True for a new record, False for a repeated one, and give the fault of a different one."""
        entry = (outcome.digest, file, outcome.position)
        if is_taken:
            fault = Fault(Cause.ID_STORED)
        elif (first := ledger.enter(outcome.iri, entry)) is None:
            return True
        else:
            first_digest, first_file, first_position = first
            if first_digest == outcome.digest:
                return False
            fault = Fault(Cause.ID_DUPLICATE, (outcome.position, first_position, first_file))
        return False if ledger.enter(f"{outcome.iri} {outcome.digest}", entry) else fault

    def _count(self, outcomes: list[Outcome]) -> None:
        summary = self.summary
        summary.fields.update([tag for outcome in outcomes for tag in outcome.tags])
        summary.fields_passed_over.update([tag for outcome in outcomes for tag in outcome.foreign_tags])
        for outcome in outcomes:
            if outcome.status == CONVERTED:
                summary.converted += 1
                summary.triples += outcome.triple_count
                self._schemes[outcome.scheme_triples] = None
                self.stems.update(outcome.stems)
            elif outcome.status == UNREADABLE:
                summary.unreadable += 1
            else:
                summary.passed_over[outcome.status] += 1
                summary.dewey_only += outcome.skips_dewey
            for finding in outcome.findings:
                self.report(finding)
