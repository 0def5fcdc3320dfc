"""Draw candidates for the table of offices from the 110 and 710 headings of some records.

    python scripts/office_candidates.py FILE... > candidates.csv

A record with `086 0#$aA 13.2:T 73` and `710 1#$aUnited States.$bForest Service` is one vote for that heading
as the name of the office A 13. The output has a row for each office, with the headings that got most votes.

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
from marc2rdf.marc.record import Field, Record
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import built_in_offices
from marc2rdf.options import Options

_CANDIDATES_PER_OFFICE = 3
_WANTED_TAGS = frozenset(("001", "086", "110", "710"))
_SUDOC_INDICATOR = "0"


class Votes:
    """The counts of documents by office, of headings by office, and of authority IRIs by heading."""

    def __init__(self) -> None:
        self.documents_by_office: Counter[str] = Counter()
        self._headings_by_office: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._iris_by_heading: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def add(self, record: Record) -> None:
        """Count every corporate heading of a record for every office in the record's SuDoc numbers."""
        fields = [*record.get("110"), *record.get("710")]
        iri_by_heading = {_heading_of(field): _authority_iri_of(field) for field in fields}
        for office in _offices_of(record):
            self.documents_by_office[office] += 1
            self._headings_by_office[office].update(iri_by_heading.keys())
        for heading, iri in iri_by_heading.items():
            if iri:
                self._iris_by_heading[heading][iri] += 1

    def candidate_cells(self, office: str) -> Iterator[str | int]:
        """Yield three cells for each leading candidate: the heading, its votes, and its commonest IRI."""
        for heading, vote_count in self._headings_by_office[office].most_common(_CANDIDATES_PER_OFFICE):
            iris = self._iris_by_heading[heading]
            yield heading
            yield vote_count
            yield iris.most_common(1)[0][0] if iris else ""


def main(files: list[str]) -> None:
    """Write a row for each office, the largest first."""
    votes = Votes()
    for record in _distinct_records(files):
        votes.add(record)

    known_offices = built_in_offices()
    writer = csv.writer(sys.stdout)
    candidate_headings = ["heading", "votes", "authority"] * _CANDIDATES_PER_OFFICE
    writer.writerow(["symbol", "documents", "in the table", *candidate_headings])
    named = 0
    for office, document_count in votes.documents_by_office.most_common():
        known_name = ""
        if office in known_offices:
            known_name = known_offices[office].name
            named += document_count
        writer.writerow([office, document_count, known_name, *votes.candidate_cells(office)])
    total = votes.documents_by_office.total()
    print(f"The table names the office of {named:,} of {total:,} documents.", file=sys.stderr)


def _distinct_records(files: list[str]) -> Iterator[Record]:
    """Yield the first record with each 001."""
    settings = ParseSettings(_WANTED_TAGS)
    seen_ids = set()
    for item in Inputs(files, Options(), accept_rdf=False, output=None):
        if not isinstance(item, Batch):
            continue
        for _, frame in item.frames:
            record = form_named(item.form).parse(frame, settings) if isinstance(frame, bytes) else frame
            record_id = record.first("001")
            if record_id not in seen_ids:
                seen_ids.add(record_id)
                yield record


def _offices_of(record: Record) -> list[str]:
    """Return the offices in a record's SuDoc numbers, sorted so that every run gives the same order of rows."""
    numbers = [field.first("a") for field in record.get("086") if field.indicators[0] == _SUDOC_INDICATOR]
    return sorted({office for office in map(sudoc.office_of, numbers) if office})


def _heading_of(field: Field) -> str:
    names = [value for code, value in field.subfields if code in "ab"]
    return " ".join(names).strip(" .,")


def _authority_iri_of(field: Field) -> str:
    """Return the field's IRI at the Library of Congress, in its canonical http form, or an empty string."""
    for iri in field.values("0"):
        if "id.loc.gov" in iri:
            return iri.replace("https:", "http:")
    return ""


if __name__ == "__main__":
    main(sys.argv[1:])
