"""A Bibliographic record: the work, and the context that its 085s and 086s are read in.

    001 123
    245 10$aRivers :$ba survey /$cby the staff.

gives

    <123#Work> a bf:Work ; dcterms:identifier "123" ; rdfs:label "Rivers : a survey" .
"""

import re

from marc2rdf.mapping import (
    dewey_links,
    field_082,
    field_085,
    field_086,
    number_agencies,
    number_parts,
    series_numbers,
    work_links,
)
from marc2rdf.mapping.analysed_numbers import AnalysedNumber
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.syntheses import MappedSynthesis
from marc2rdf.marc.record import Field, Record
from marc2rdf.numbers.schemes import DEWEY, Scheme
from marc2rdf.rdf.terms import BF, DCTERMS, RDF, RDFS, text

BIBLIOGRAPHIC_LEVEL = 7  # In the leader.
SERIAL = "s"
# The subfields of 245 that belong to the title. The statement of responsibility ($c) does not.
_TITLE_CODES = frozenset("abfgknps")
_ISBD_MARKS = ".,:;=/"
# A final period that is part of the title: the last of an ellipsis, or one after an initial, as in "U.S.".
_MEANINGFUL_PERIOD = re.compile(r"(?:\.\.|\b[^\W\d])\.$")


def describe(description: Description, record_id: str, default_scheme_code: str, all_dewey: bool) -> None:
    """Map a Bibliographic record.

    Its 082s and 083s are mapped if it has an 085 that may analyse them, or if `all_dewey` is set.
    `default_scheme_code` is for an 086 that names no scheme.
    """
    record = description.record
    work = description.owner

    work.add(RDF.type, BF.Work)
    if record.leader[BIBLIOGRAPHIC_LEVEL] == SERIAL:
        work.add(RDF.type, BF.Serial)
    work.add(DCTERMS.identifier, text(record_id))
    if "245" in record.fields:
        work.add_text(RDFS.label, title_of(record.fields["245"][0]))
    syntheses = []
    dewey_numbers = []
    if "085" in record.fields:
        dewey_numbers = field_082.describe(description)
        syntheses = _describe_085s(description, dewey_numbers)
    elif all_dewey:
        dewey_numbers = field_082.describe(description)
    sudoc_numbers = field_086.describe(description, default_scheme_code)
    work.may_repeat = False  # For speed: none of the work's triples so far can repeat another.

    # The triples above are fixed, because IRIs hold their digest. New triples go below.
    # `usual_works` writes the same triples for speed, and a test fails until it has a new one too.
    description.take_digest()

    if record.oai_identifier:
        work.add_text(DCTERMS.source, record.oai_identifier)
    work_links.describe(description)
    if dewey_numbers or syntheses:
        dewey_links.describe(description)
        field_082.describe_authorities(description, dewey_numbers)
    for synthesis in syntheses:
        number_parts.describe(description, synthesis)
    number_agencies.correct_agencies(description, sudoc_numbers)
    series_numbers.correct_sort_keys(description, sudoc_numbers)


def dewey_tags(record: Record) -> list[str]:
    """Return a tag for each 082 or 083 that has a Dewey number, and not just `B` or `[Fic]`."""
    tags = []
    for tag in field_082.TAGS:
        for field in record.get(tag):
            if field_082.with_bare_numbers(field).first("a"):
                tags.append(tag)
    return tags


def _describe_085s(description: Description, numbers: list[AnalysedNumber]) -> list[MappedSynthesis]:
    """Map the 085s, which say how the numbers in 082 and 083 were built."""
    # An 085 that is linked to no 082 is in the record's edition, if the record has only one.
    editions = {number.scheme for number in numbers}
    edition = editions.pop() if len(editions) == 1 else Scheme(DEWEY)
    return field_085.describe(description, "085", numbers, edition)


def title_of(field: Field) -> str:
    """Return the title in a 245, without the medium, the statement of responsibility or final punctuation."""
    title = ""
    for code, written in field.subfields:
        if code == "h" and "]" in written:
            # The medium is left out, but it carries the mark that introduces what follows: "[map] :".
            title += written.rpartition("]")[2].rstrip()
        elif code in _TITLE_CODES:
            value = written.strip()
            if not value:
                continue
            if not title:
                title = value
            elif title[-1] in _ISBD_MARKS or value[0] in ":;=":
                title = f"{title} {value}"
            # Some catalogues leave the punctuation between subfields to the display.
            elif code == "b":
                title = f"{title} : {value}"
            else:
                title = f"{title}. {value}"
    return without_final_punctuation(title)


def without_final_punctuation(title: str) -> str:
    """Return a title without the marks that only separate it from what follows in the record."""
    title = title.rstrip(" ,:;=/")
    if title.endswith(".") and not _MEANINGFUL_PERIOD.search(title[-4:]):
        return title[:-1].rstrip()
    return title
