"""One pass over the inputs, which is what every command that reads records begins with."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from marc2rdf.errors import InputError
from marc2rdf.findings import Finding
from marc2rdf.inputs.batches import BIBFRAME, FileFault, RdfDocument
from marc2rdf.inputs.sources import Inputs, Sources
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.marc.forms.result_pages import ResultPage, ended_short, unfinished
from marc2rdf.marc.record import Record
from marc2rdf.marc.verbatim import VerbatimRecord
from marc2rdf.numbers.offices import OfficeName
from marc2rdf.options import SHEET
from marc2rdf.pipeline.bookkeeper import Bookkeeper
from marc2rdf.pipeline.converter import ALSO_MARC, Converter, Outcome, mapper_for
from marc2rdf.pipeline.duplicates import DuplicatePolicy, StoredRecords
from marc2rdf.pipeline.listener import Listener, listener_or, owning_its_errors
from marc2rdf.pipeline.rdf_items import RunItems
from marc2rdf.pipeline.row_findings import reword_for_rows
from marc2rdf.pipeline.shared_nodes import SharedNodes
from marc2rdf.pipeline.sheet_rows import RowPolicy
from marc2rdf.pipeline.summary import Summary
from marc2rdf.pipeline.workers import run_in_order


class ConvertedBatch(NamedTuple):
    """The outcomes of a batch of MARC records, each under its final IRI."""

    file: str
    outcomes: list[Outcome]
    is_derived: bool
    """Whether the records were made from BIBFRAME works."""

    @property
    def triples(self) -> bytes:
        """The batch as N-Triples."""
        return b"".join([outcome.triples for outcome in self.outcomes])


class Run:
    """Reads the inputs through a converter, in their order. Nothing is read until the run is iterated.

        run = Run(["records.mrc"], Converter(Options()))
        for batch in run:
            output.write(batch.triples)
        output.write(run.shared_triples())
        print(run.summary)

    A run can be iterated once. It leaves four jobs to others: `RowPolicy` tells apart the rows of a sheet,
    `DuplicatePolicy` settles records with the same IRI, `SharedNodes` collects what records share, and the
    `Bookkeeper` keeps the summary.
    """

    def __init__(
        self,
        sources: Sources,
        converter: Converter,
        listener: Listener | None = None,
        *,
        accept_rdf: bool = False,
        output: Path | None = None,
        ignore: frozenset[str] = frozenset(),
        are_replies: bool = False,
        deletion_lists: Sources = (),
        local_names: Mapping[str, OfficeName] | None = None,
        stored: StoredRecords | None = None,
    ) -> None:
        """Prepare a run.

        With `accept_rdf`, an RDF input is yielded as an `RdfDocument` instead of being refused. The works
        of a BIBFRAME catalogue become records with or without it, unless MARC is to be written back. `output` is
        the file being written, which must not be among the inputs. Findings under the rules in `ignore` are
        dropped. `are_replies` says that the inputs are a harvest's replies, whose completeness the harvest
        has already judged.

        The rest is for a run into a store. An update's `deletion_lists` are read after the sources.
        `local_names` take the place of the file in `options.offices`. `stored` lets a plain load recognise the
        records that the store has already.
        """
        options = converter.options
        self.converter = converter
        self.is_update = converter.update
        self.iris = mapper_for(options).iris
        self.base = self.iris.base
        self._are_replies = are_replies

        record_type = VerbatimRecord if converter.rewrites else Record
        self._inputs = Inputs(
            sources,
            options,
            accept_rdf=accept_rdf,
            accept_bibframe=not (converter.rewrites or are_replies),
            output=output,
            record_class=record_type,
            accept_empty=self.is_update,
            deletion_lists=deletion_lists,
        )
        self.items = RunItems(self._inputs, self.iris, accept_rdf=accept_rdf, is_update=self.is_update)
        self.files = self._inputs.files
        self.has_rdf = False
        """Whether any input so far was RDF, which may have blank nodes and its triples in any order."""

        listener = listener_or(Listener, listener)
        self.progress = owning_its_errors(listener.on_progress)
        self.bookkeeper = Bookkeeper(listener, ignore)
        self.shared_nodes = SharedNodes(options, local_names)
        for warning in self.shared_nodes.warnings:
            self.bookkeeper.warn(warning)
        self.stored = stored

    @property
    def summary(self) -> Summary:
        """The counts so far. Read it freely, but change it only through `bookkeeper`."""
        return self.bookkeeper.summary

    def __iter__(self) -> Iterator[ConvertedBatch | RdfDocument]:
        results = run_in_order(self.converter, self.items, self.converter.options, self._inputs.size)
        rows = RowPolicy(self.converter)
        duplicates = DuplicatePolicy(self.converter, self.stored)
        # An update lets the later record replace the earlier, and `fix` writes every record back.
        settles_duplicates = not (self.is_update or self.converter.rewrites)
        pages: list[ResultPage] = []
        with closing(rows), closing(duplicates), closing(results):
            for result in results:
                if isinstance(result, FileFault):
                    self.report(result.fault.finding(self.converter.language, result.file))
                elif isinstance(result, ResultPage):
                    pages.append(result)
                elif isinstance(result, RdfDocument):
                    self.has_rdf = True
                    yield result
                else:
                    batch, outcomes = result
                    is_sheet = batch.form == SHEET
                    if is_sheet and not self.converter.rewrites:
                        rows.apply(batch, outcomes)
                    if settles_duplicates:
                        duplicates.apply(batch, outcomes)
                    if is_sheet:
                        reword_for_rows(outcomes, self.converter.language)
                        self.bookkeeper.count_rows(outcomes)
                    self._note(outcomes)
                    yield ConvertedBatch(batch.file, outcomes, is_derived=batch.form == BIBFRAME)
                self.progress("reading", self._inputs.progress, self._inputs.size)
        if not self._are_replies:
            self._report_missing_pages(pages)
        if duplicates.namesake:
            self.bookkeeper.warn(
                f"The BIBFRAME work <{duplicates.namesake}> has the id of a MARC record but another IRI, so the two count "
                "as different documents. If they are one, give --base or --work-iri so that the IRIs agree."
            )
        found_records = bool(self.summary.converted or self.summary.passed_over[ALSO_MARC])
        for warning in self.items.warnings(found_records=found_records):
            self.bookkeeper.warn(warning)

    def outcomes(self) -> Iterator[tuple[str, Outcome]]:
        """Iterate a run of MARC alone, and yield the file and the outcome of each record."""
        for batch in self:
            if isinstance(batch, ConvertedBatch):
                for outcome in batch.outcomes:
                    yield batch.file, outcome

    def report(self, finding: Finding) -> None:
        """Count a finding and pass it on to the listener."""
        self.bookkeeper.report(finding)

    def shared_triples(self) -> bytes:
        """Describe what the records share, as N-Triples, and count those triples. Call this once, at the end."""
        lines = self.shared_nodes.lines()
        self.bookkeeper.count_triples(len(lines))
        return "".join(f"{line}\n" for line in lines).encode()

    def require_readable(self) -> None:
        """Raise an error if the run had records and none of them could be read, rather than call it done."""
        summary = self.summary
        is_all_lost = 0 < summary.unreadable == summary.records and not summary.triples
        if is_all_lost and not self._are_replies:
            first = summary.findings.examples["record-unreadable"][0]
            raise InputError(f"no record could be read: {first.place}: {first.message}")

    def _note(self, outcomes: list[Outcome]) -> None:
        self.bookkeeper.count_outcomes(outcomes)
        for outcome in outcomes:
            if outcome.scheme_triples:
                self.shared_nodes.add(outcome.iri, outcome.scheme_triples, stems=())
        # One update for the batch is much faster than one for each record.
        self.shared_nodes.stems.update([stem for outcome in outcomes for stem in outcome.stems])

    def _report_missing_pages(self, pages: list[ResultPage]) -> None:
        """Report each saved page of OAI-PMH or SRU whose list goes on in a page that was not given, or ends short."""
        for page in unfinished(pages):
            self.report(Fault(Cause.MORE_TO_COME).finding(self.converter.language, page.file))
        for end in ended_short(pages):
            fault = Fault(Cause.ENDED_SHORT, (end.records, end.list_size))
            self.report(fault.finding(self.converter.language, end.page.file))
