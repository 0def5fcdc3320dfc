"""Telling apart the rows of a sheet that have the same id.

A record takes only the call number, the title and the id from its row. These volumes
would therefore be one record three times, and a plain run or an update would keep only one:

    b100,I 19.3:1200,v.1,Bulletin
    b100,I 19.3:1200,v.2,Bulletin
    b100,I 19.3:1200,v.3,Bulletin

So a row is a repeat only if all its cells are, and each further row with an id gets an IRI of its own. The first
row keeps the plain IRI, which then does not depend on cells that change from one export to the next. In an update
that row replaces all the stored rows with its id.
"""

from marc2rdf.inputs.batches import Batch
from marc2rdf.inputs.sheets.row_record import RowRecord
from marc2rdf.marc.faults import Cause, Fault
from marc2rdf.pipeline.converter import CONVERTED, Converter, Outcome
from marc2rdf.pipeline.duplicates import as_repeat
from marc2rdf.pipeline.ledger import FirstUse, Ledger


class RowPolicy:
    """Applies this to the batches of sheets in one run, which must come in the order of the input."""

    def __init__(self, converter: Converter) -> None:
        self._converter = converter
        self._ledger = Ledger()

    def apply(self, batch: Batch, outcomes: list[Outcome]) -> None:
        """Replace, in the list, the outcomes of the rows whose id has come before."""
        variants: dict[int, str] = {}
        faults: dict[int, Fault] = {}
        for index, ((position, record), outcome) in enumerate(zip(batch.frames, outcomes, strict=True)):
            if not isinstance(record, RowRecord):
                continue
            # In an update, a later file has a later state of the row, which must replace the earlier.
            key = f"{record.file if self._converter.update else ''} {outcome.name}"
            if outcome.status != CONVERTED:
                # A row without a call number must not remove another row that has its id.
                if self._ledger.first_use(key):
                    outcomes[index] = outcome._replace(identity=None)
                continue

            use = FirstUse(outcome.digest, batch.file, position)
            first_with_id = self._ledger.claim(key, use)
            first_with_triples = self._ledger.claim(f"{key} triples {outcome.digest}", use)
            if self._ledger.claim(f"{key} cells {record.row_digest}", use) and first_with_triples:
                outcomes[index] = as_repeat(outcome)
            elif first_with_triples:
                variants[index] = record.row_digest
            elif first_with_id:
                variants[index] = outcome.digest  # As `DuplicatePolicy` would have it.
                faults[index] = Fault(Cause.ROW_ID_DUPLICATE, (first_with_id.position, first_with_id.file))
        if variants:
            self._convert_apart(batch, outcomes, variants, faults)

    def close(self) -> None:
        """Forget the rows that were seen."""
        self._ledger.close()

    def _convert_apart(
        self, batch: Batch, outcomes: list[Outcome], variants: dict[int, str], faults: dict[int, Fault]
    ) -> None:
        """Convert some rows again under IRIs of their own. `variants` and `faults` are by index in the batch."""
        rows = batch._replace(frames=[batch.frames[index] for index in variants])
        by_position = {outcomes[index].position: variant for index, variant in variants.items()}
        for index, outcome in zip(variants, self._converter(rows, by_position), strict=True):
            if index in faults:
                finding = faults[index].finding(
                    self._converter.language, batch.file, outcome.position, outcome.name
                )
                outcome.findings.insert(0, finding)
            # With the plain IRI as its identity, the row would replace the one before it.
            identity = outcome.identity._replace(iri=outcome.iri) if outcome.identity else None
            outcomes[index] = outcome._replace(identity=identity)
