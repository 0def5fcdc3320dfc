"""Estimate how many SuDoc numbers would have a named office in records that the table was not made from.

    python scripts/office_coverage.py EVIDENCE FILE...

EVIDENCE is the tab-separated count of documents by office from which the table was made, with the columns
`symbol`, `kind` and `documents`. Each FILE is held out in turn. Its documents are subtracted from the counts,
and an office keeps its name only if enough documents remain for it to have been listed. Names that the model
knew without evidence get no credit, so the estimate errs on the low side.
"""

import csv
import sys
from collections import Counter
from pathlib import Path

import marc2rdf
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.schemes import SUDOCS

# The evidence lists no office with fewer documents.
_MIN_DOCUMENTS = 2


def main(evidence_file: str, files: list[str]) -> None:
    """Print a line for each file: its numbers, and the share with a named office with and without it."""
    evidence = _documents_by_office(evidence_file)
    print("file", "numbers", "whole table", "file held out", sep="\t")
    for file in files:
        rows = [row for row in marc2rdf.query("documents", file) if row["scheme"] == SUDOCS]
        named = Counter(str(row["office"]) for row in rows if row["office_name"])
        # Congress is named by a rule, which needs no evidence.
        named_without_file = sum(
            count
            for office, count in named.items()
            if office == sudoc.CONGRESS or evidence[office] - count >= _MIN_DOCUMENTS
        )
        shares = [f"{count / len(rows):.1%}" for count in (named.total(), named_without_file)]
        print(Path(file).name, f"{len(rows):,}", *shares, sep="\t")


def _documents_by_office(evidence_file: str) -> Counter[str]:
    documents: Counter[str] = Counter()
    with Path(evidence_file).open(encoding="utf-8") as lines:
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            if row["kind"] == "office":
                documents[sudoc.office_of(row["symbol"])] += int(row["documents"])
    return documents


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
