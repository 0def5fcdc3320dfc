"""Draw candidates for the table of offices from the 110 and 710 headings of some records.

    python scripts/office_candidates.py FILE... > candidates.csv

The most frequent heading is often a parent body or a partner, so every name must be checked before it goes into
marc2rdf/numbers/offices.csv. The last line on standard error says how much the table names already.
"""

import csv
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator

from marc2rdf.inputs.batches import Batch
from marc2rdf.inputs.sources import Inputs
from marc2rdf.marc.forms import form_named
from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.record import Record
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import built_in_offices
from marc2rdf.options import Options

_CANDIDATES = 3


def records_in(files: list[str]) -> Iterator[Record]:
    """Give each record once."""
    reading, seen = ParseSettings(frozenset(("001", "086", "110", "710"))), set()
    for batch in Inputs(files, Options(), accept_rdf=False, output=None):
        for _, frame in batch.frames if isinstance(batch, Batch) else ():
            assert isinstance(batch, Batch)
            record = form_named(batch.form).parse(frame, reading) if isinstance(frame, bytes) else frame
            if record.first("001") not in seen:
                seen.add(record.first("001"))
                yield record


def headings_of(record: Record) -> dict[str, str]:
    """Give each corporate heading with its authority IRI, if the record has it."""
    return {
        " ".join(value for code, value in field.subfields if code in "ab").strip(" .,"): next(
            (iri.replace("https:", "http:") for iri in field.values("0") if "id.loc.gov" in iri), ""
        )
        for field in (*record.get("110"), *record.get("710"))
    }


def main(files: list[str]) -> None:
    """Write a row for each office, the largest first."""
    documents: Counter[str] = Counter()
    votes: defaultdict[str, Counter[str]] = defaultdict(Counter)
    iris: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for record in records_in(files):
        headings = headings_of(record)
        numbers = (field.first("a") for field in record.get("086") if field.indicators[0] == "0")
        for office in set(filter(None, map(sudoc.office_of, numbers))):
            documents[office] += 1
            votes[office].update(headings.keys())
        for heading, iri in headings.items():
            iris[heading].update([iri] if iri else [])
    table, writer = built_in_offices(), csv.writer(sys.stdout)
    writer.writerow(["symbol", "documents", "in the table", *["heading", "votes", "authority"] * _CANDIDATES])
    for office, count in documents.most_common():
        row = [office, count, table[office].name if office in table else ""]
        for heading, share in votes[office].most_common(_CANDIDATES):
            row += [heading, share, max(iris[heading], key=iris[heading].__getitem__, default="")]
        writer.writerow(row)
    named = sum(count for office, count in documents.items() if office in table)
    print(f"The table names the office of {named:,} of {documents.total():,} documents.", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
