"""Where a work's page leads: to the document online, and to the same work in other catalogues."""

from typing import NamedTuple

from marc2rdf.numbers import identifiers
from marc2rdf.rdf.terms import BIBO, LOBID, SCHEMA
from marc2rdf.web.resources import Resource

_CATALOGUE_BY_NAMESPACE = {
    identifiers.WORLDCAT: "WorldCat",
    identifiers.GERMAN_NATIONAL_LIBRARY: "German National Library",
    identifiers.GERMAN_SERIALS_DATABASE: "German serials database",
}
_STANDARD_NUMBERS = {"ISBN": BIBO.isbn, "ISSN": BIBO.issn, "LCCN": BIBO.lccn}
_DIGITS_IN_A_YEAR = 4


class OtherRecord(NamedTuple):
    """The record that another catalogue has for the work."""

    catalogue: str
    id: str
    address: str


class WorkLinks(NamedTuple):
    """What `mapping.work_links` said of a work. All of it is empty for a work that version 1.0 or 1.1 stored."""

    year: str
    online_copies: list[str]
    """The addresses, with the PURLs first."""
    other_records: list[OtherRecord]
    standard_numbers: list[str]
    """Each with its kind, as in `ISSN 0364-100X`."""


def links_of(work: Resource) -> WorkLinks:
    """Read a work's links from the store."""
    publication = work.link(SCHEMA.publication)
    date = publication.text(SCHEMA.startDate) if publication else ""

    other_records = []
    for namespace, catalogue in _CATALOGUE_BY_NAMESPACE.items():
        for address in work.texts(SCHEMA.sameAs):
            if address.startswith(namespace):
                other_records.append(OtherRecord(catalogue, address.removeprefix(namespace), address))

    standard_numbers = []
    for kind, predicate in _STANDARD_NUMBERS.items():
        standard_numbers += [f"{kind} {number}" for number in work.texts(predicate)]

    return WorkLinks(
        year=date[:_DIGITS_IN_A_YEAR],
        online_copies=sorted(work.texts(LOBID.fulltextOnline), key=lambda address: "://purl." not in address),
        other_records=other_records,
        standard_numbers=standard_numbers,
    )
