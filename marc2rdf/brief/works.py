"""A work as a brief Bibliographic record.

    001 123
    035 ##$a(OCoLC)5581524
    082 0#$81$a599.0994$223
    085 ##$81.1$b599$z1$s09        as the graph keeps it in `mc:marc`
    086 0#$aA 13.2:T 71            likewise
    245 00$aTrees

The other fields are rebuilt from the triples. They hold no more than gives those triples again.
"""

import re
from collections import defaultdict

from marc2rdf.brief import leaders
from marc2rdf.brief.dates import date_fields
from marc2rdf.brief.fields import (
    brief_record,
    cited_number,
    designation,
    dewey_subfields,
    filled,
    id_fields,
    in_record_order,
    is_full_dewey,
    kept_fields,
    name_of,
    number_subfields,
)
from marc2rdf.brief.reading import Described
from marc2rdf.marc.record import Field, Subfield
from marc2rdf.marc.verbatim import VerbatimRecord
from marc2rdf.numbers import identifiers
from marc2rdf.rdf.terms import BF, BIBO, DCTERMS, LOBID, MC, RDFS, SCHEMA, Term, plain

# The name of a number's node, such as 082-1-a1, which starts with the name of its field.
_DEWEY_NUMBER_NAME = re.compile(r"(?P<field>08[23]-[0-9]+)-a[0-9]+")
_STANDARD_NUMBERS = {"010": BIBO.lccn, "020": BIBO.isbn, "022": BIBO.issn}
_GERMAN_CATALOGUES = {
    identifiers.GERMAN_NATIONAL_LIBRARY: "DE-101",
    identifiers.GERMAN_SERIALS_DATABASE: "DE-600",
}
# The mapper takes one such mark from the end of a title. It leaves the last period of "U.S." or of "...".
_ENDS_IN_ISBD_MARK = re.compile(r"(?:[,:;=/]|(?<!\.)(?<!\b[^\W\d])\.)$")


def work_record(work: Described) -> VerbatimRecord | None:
    """Return a work's record, or None if it has none of our fields, as a work that BIBFRAME only mentions."""
    graph = work.graph
    fields = [*_dewey_fields(work), *kept_fields(work)]
    if not fields:
        return None
    is_serial = graph.is_a(work.subject, BF.Serial)
    record_id = graph.text(work.subject, DCTERMS.identifier) or plain(work.subject)
    context = [
        *id_fields(work, record_id),
        *date_fields(work, is_serial),
        *_link_fields(work),
        *_title_fields(work),
    ]
    return brief_record(leaders.SERIAL if is_serial else leaders.BOOK, [*context, *fields])


def _title_fields(work: Described) -> list[Field]:
    title = work.graph.text(work.subject, RDFS.label)
    if _ENDS_IN_ISBD_MARK.search(title):
        title += " ."  # For the mapper to take instead of the title's own mark.
    return [Field("245", "00", [("a", title)])] if title else []


def _link_fields(work: Described) -> list[Field]:
    """Return the identifiers, which a library can also match the record by, and the online copies."""

    def values(predicate: Term) -> list[str]:
        return [plain(value) for value in work.graph.objects(work.subject, predicate)]

    fields = []
    for tag, predicate in _STANDARD_NUMBERS.items():
        fields += [Field(tag, "  ", [("a", number)]) for number in values(predicate)]
    control_numbers = [f"(OCoLC){number}" for number in values(BIBO.oclcnum)]
    for iri in values(SCHEMA.sameAs):
        for namespace, organisation in _GERMAN_CATALOGUES.items():
            if iri.startswith(namespace):
                control_numbers.append(f"({organisation}){iri.removeprefix(namespace)}")
    fields += [Field("035", "  ", [("a", number)]) for number in control_numbers]
    # The graph does not tell the document itself from a version of it, so the second indicator is blank.
    fields += [Field("856", "4 ", [("u", address)]) for address in values(LOBID.fulltextOnline)]
    return fields


def _dewey_fields(work: Described) -> list[Field]:
    """Return the 082s and 083s, of which the graph has only the numbers."""
    numbers_by_field: defaultdict[str, list[Term]] = defaultdict(list)
    for node in in_record_order(work.nodes):
        match = _DEWEY_NUMBER_NAME.fullmatch(name_of(node))
        if match:
            numbers_by_field[match["field"]].append(node)
    if not numbers_by_field:
        return []
    links = _links_by_number(work)
    return [_dewey_field(work, name[:3], numbers, links) for name, numbers in numbers_by_field.items()]


def _dewey_field(work: Described, tag: str, numbers: list[Term], links: dict[Term, list[str]]) -> Field:
    graph = work.graph
    link_numbers = [link for number in numbers for link in links.get(number, [])]
    subfields: list[Subfield] = [("8", link) for link in dict.fromkeys(link_numbers)]
    for number in numbers:
        cited = cited_number(graph, number, is_dewey=True)
        subfields += number_subfields(cited) if cited else dewey_subfields(graph.text(number, RDFS.label))

    first = numbers[0]  # What the field says of all its numbers is on each of them.
    edition = graph.text(first, BF.edition)
    subfields += filled([("b", graph.text(first, BF.itemPortion)), ("2", designation(edition))])
    subfields += [("0", plain(value)) for value in graph.objects(first, MC.authority)]
    subfields += [("1", plain(value)) for value in graph.objects(first, MC.realWorldObject)]
    return Field(tag, "0 " if is_full_dewey(edition) else "  ", subfields)


def _links_by_number(work: Described) -> dict[Term, list[str]]:
    """Return, for each number that 085s analyse, the link numbers in the $8s of those 085s."""
    graph = work.graph
    links: defaultdict[Term, list[str]] = defaultdict(list)
    for synthesis in in_record_order(work.nodes):
        field = graph.first(synthesis, MC.step) or graph.first(synthesis, MC.componentField)
        if field and graph.has(field, MC.linkNumber):
            for number in graph.objects(synthesis, MC.analyses):
                links[number].append(graph.text(field, MC.linkNumber))
    return links
