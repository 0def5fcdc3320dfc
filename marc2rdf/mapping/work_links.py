"""What joins a work to other catalogues: its identifiers, its year and its online copy.

    008 800101s1979
    010 ##$a   85-2
    035 ##$a(OCoLC)ocm05581524
    856 40$uhttps://purl.fdlp.gov/GPO/gpo1

gives

    <123#Work> bibo:oclcnum "5581524" ;
        schema:sameAs <http://worldcat.org/oclc/5581524> ;
        bibo:lccn "85000002" ;
        lv:fulltextOnline <https://purl.fdlp.gov/GPO/gpo1> ;
        schema:publication <123#publication> .
    <123#publication> schema:startDate "1979"^^xsd:gYear .

The terms are those of lobid, the linked data of the hbz union catalogue, so that a join needs no rewriting.
Only $a is read, since $z holds cancelled numbers. A value that is no identifier is left out.

This module runs for every work, so it writes its statements as ready-made text. None needs escaping, because
`numbers.identifiers` and `numbers.addresses` let only harmless characters through.
"""

import re
from functools import lru_cache

from marc2rdf.mapping import field_856
from marc2rdf.mapping.description import Description
from marc2rdf.marc.record import Record
from marc2rdf.numbers import identifiers
from marc2rdf.rdf.terms import BIBO, LOBID, SCHEMA, XSD, statement

TAGS = frozenset(("003", "008", "010", "016", "020", "022", "035", "856"))

STANDARD_NUMBERS = {
    "010": (BIBO.lccn, identifiers.lccn),
    "020": (BIBO.isbn, identifiers.isbn),
    "022": (BIBO.issn, identifiers.issn),
}
# The codes of the organisations whose records are linked, in capitals.
_OCLC = "OCOLC"
_GERMAN_CATALOGUES = {
    "DE-101": (identifiers.GERMAN_NATIONAL_LIBRARY, identifiers.dnb_id),
    "DE-600": (identifiers.GERMAN_SERIALS_DATABASE, identifiers.zdb_id),
}

TYPE_OF_DATE_AND_FIRST_DATE = slice(6, 11)  # In 008.
# A whole year from 1000 to 2099, and so not 19uu, 0000 or 9999. The type b stands for a date before Christ.
_KNOWN_YEAR = re.compile("[^b](?P<year>1[0-9]{3}|20[0-9]{2})")

_OCLC_NUMBER = BIBO.oclcnum
_SAME_AS = SCHEMA.sameAs
_ONLINE_COPY = LOBID.fulltextOnline
_PUBLICATION = SCHEMA.publication


def describe(description: Description) -> None:
    """Add a work's links, its standard numbers and its publication.

    Every work gets a publication, even if its year is unknown. That is how a question tells a work whose record
    has no links from a work that was stored by version 1.0 or 1.1.
    """
    record = description.record
    fields = record.fields
    statements = _control_number_statements(record)
    for tag in STANDARD_NUMBERS:
        for field in fields.get(tag, ()):
            for written in field.values("a"):
                statements += standard_number_links(tag, written)
    if "856" in fields:
        for address in field_856.online_copies(fields["856"]):
            statements.append(f"{_ONLINE_COPY} <{address}>")

    dates = record.control.get("008", "")[TYPE_OF_DATE_AND_FIRST_DATE]
    publication = description.node("publication", year_statements(dates))
    statements.append(f"{_PUBLICATION} {publication.term}")
    # A record often has one number twice, as in its 001 and in a 035.
    description.owner.statements += dict.fromkeys(statements)


def standard_number_links(tag: str, written: str) -> tuple[str, ...]:
    """Return the statement for the $a of a 010, a 020 or a 022, or none if it is no LCCN, ISBN or ISSN."""
    predicate, normalised = STANDARD_NUMBERS[tag]
    number = normalised(written)
    return (f'{predicate} "{number}"',) if number else ()


def _control_number_statements(record: Record) -> list[str]:
    """Return the links that the control numbers in 001, 016 and 035 give."""
    statements: list[str] = []
    for field in record.fields.get("016", ()):
        statements += _links(field.first("2"), field.first("a"))
    for field in record.fields.get("035", ()):
        for code, value in field.subfields:
            if code == "a":
                # As in (OCoLC)5581524.
                organisation, _, control_number = value.partition(")")
                statements += _links(organisation.strip("( "), control_number)
    if "003" in record.control:
        statements += links_of_001(record.first("003"), record.first("001"), statements)
    return statements


def links_of_001(organisation: str, record_id: str, links_in_035: list[str]) -> tuple[str, ...]:
    """Return the links that the 001 gives, unless a system has put its own number there and left OCLC in the 003.

    GPO's records often have `001 000392526`, `003 OCoLC` and `035 $a(OCoLC)27989668`. OCLC number 392526 is some
    other book. So bare digits in the 001 count as OCLC's only if no 035 gives an OCLC number.
    """
    if record_id.isdigit() and organisation.upper() == _OCLC:
        for link in links_in_035:
            if link.startswith(_OCLC_NUMBER):
                return ()
    return _links(organisation, record_id)


def oclc_links(number: str) -> tuple[str, str]:
    """Return the statements for the bare digits of an OCLC number."""
    return f'{_OCLC_NUMBER} "{number}"', f"{_SAME_AS} <{identifiers.WORLDCAT}{number}>"


def _links(organisation: str, control_number: str) -> tuple[str, ...]:
    """Return the statements that link a work to the record with some organisation's control number."""
    organisation = organisation.upper()
    if organisation == _OCLC:
        number = identifiers.oclc_number(control_number)
        if number:
            return oclc_links(number)
    elif organisation in _GERMAN_CATALOGUES:
        namespace, normalised = _GERMAN_CATALOGUES[organisation]
        record_id = normalised(control_number)
        if record_id:
            return (f"{_SAME_AS} <{namespace}{record_id}>",)
    return ()


@lru_cache(maxsize=4096)
def year_statements(dates: str) -> tuple[str, ...]:
    """Return what 008/06-10, such as `s1979`, says of the year of publication. For a serial it is the first."""
    match = _KNOWN_YEAR.fullmatch(dates)
    if not match:
        return ()
    return (statement(SCHEMA.startDate, f'"{match["year"]}"^^{XSD.gYear}'),)
