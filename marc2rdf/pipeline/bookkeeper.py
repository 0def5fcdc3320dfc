"""The owner of a run's summary."""

from collections import Counter
from collections.abc import Collection, Iterable

from marc2rdf.findings import Finding
from marc2rdf.pipeline.converter import CONVERTED, UNREADABLE, WITHOUT_FIELDS, Outcome
from marc2rdf.pipeline.listener import Listener, owning_its_errors
from marc2rdf.pipeline.summary import Summary


class Bookkeeper:
    """Keeps the summary of a run, and passes its findings on to the listener.

    Other code tells the bookkeeper what has happened, and never writes to the summary itself. So the
    methods here are the whole list of ways in which a count can change.
    """

    def __init__(self, listener: Listener, ignored_rules: Collection[str] = ()) -> None:
        self.summary = Summary()
        self._on_finding = owning_its_errors(listener.on_finding)
        self._ignored_rules = ignored_rules

    def report(self, finding: Finding) -> None:
        """Count a finding and pass it on, unless the user has asked to ignore its rule."""
        if finding.rule not in self._ignored_rules:
            self.summary.findings.add(finding)
            self._on_finding(finding)

    def warn(self, message: str) -> None:
        """Note something that may be a slip in the command. It is shown even in a quiet run."""
        self.summary.warnings.append(message)

    def note_settings(self, settings: str) -> None:
        """Say which settings the store remembers for the run's records."""
        self.summary.settings = settings

    def count_outcomes(self, outcomes: list[Outcome]) -> None:
        """Count the MARC records of a batch, and report their findings."""
        summary = self.summary
        # One update for the batch is much faster than one for each record.
        summary.fields.update([tag for outcome in outcomes for tag in outcome.tags])
        summary.fields_passed_over.update([tag for outcome in outcomes for tag in outcome.foreign_tags])
        for outcome in outcomes:
            if outcome.status == CONVERTED:
                summary.converted += 1
                summary.triples += outcome.triple_count
            elif outcome.status == UNREADABLE:
                summary.unreadable += 1
            else:
                summary.passed_over[outcome.status] += 1
                if outcome.skips_dewey:
                    summary.dewey_only += 1
            for finding in outcome.findings:
                self.report(finding)

    def count_rows(self, outcomes: list[Outcome]) -> None:
        """Note that the records of a batch are the rows of a sheet, so that the summary can call them so."""
        self.summary.rows += len(outcomes)
        self.summary.rows_without_number += sum(outcome.status == WITHOUT_FIELDS for outcome in outcomes)

    def count_triples(self, count: int) -> None:
        """Count triples that come from no MARC record: those of RDF input, and those that records share."""
        self.summary.triples += count

    def count_rdf_records(self, records: int, fields: Counter[str]) -> None:
        """Count works and classes that were found in RDF input, and their fields by tag."""
        self.summary.converted += records
        self.summary.fields.update(fields)

    def take_back_record(self, tags: Iterable[str], triples: int, reason: str) -> None:
        """Count a converted MARC record as passed over instead, because an update will not store it."""
        self.summary.converted -= 1
        self.summary.passed_over[reason] += 1
        self.summary.fields.subtract(tags)
        self.take_back_triples(triples)

    def take_back_triples(self, count: int) -> None:
        """Stop counting triples that an update will not store."""
        self.summary.triples -= count

    def count_stored(self, *, replaced: int, removed: int) -> None:
        """Count the stored records that an update replaces and removes."""
        self.summary.replaced += replaced
        self.summary.removed += removed
