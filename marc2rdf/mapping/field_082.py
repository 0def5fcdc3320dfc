"""082 and 083, the Dewey numbers of a work, which its 085s analyse.

    082 04$a599/.0994$223

gives

    <123#Work> bf:classification <123#082-1-a1> .
    <123#082-1-a1> a bf:ClassificationDdc ; rdfs:label "599.0994" ; mc:class <class/ddc/23/599.0994> .

Only the numbers get nodes. The fields themselves are not kept. So a field's $0 and $1, which in 085 and 086
go on the field's node, go on the node of each of its numbers.
"""

import re

from marc2rdf.mapping.analysed_numbers import AnalysedNumber
from marc2rdf.mapping.citations import citations, read_elements
from marc2rdf.mapping.control_subfields import describe_authority
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.nodes import number_node
from marc2rdf.marc.links import links_of
from marc2rdf.marc.record import Field
from marc2rdf.numbers import dewey
from marc2rdf.numbers.schemes import DEWEY, Scheme
from marc2rdf.rdf.terms import BF

TAGS = ("082", "083")
_STARTS_WITH_TABLE = re.compile(r"\s*T\w+--")


def describe(description: Description) -> list[AnalysedNumber]:
    """Map a record's 082s and 083s, and return their numbers."""
    numbers = []
    for tag in TAGS:
        if tag in description.record.fields:
            for name, field in description.named_fields(tag):
                numbers += _describe_field(description, name, field)
    return numbers


def describe_authorities(description: Description, numbers: list[AnalysedNumber]) -> None:
    """Add the $0s and $1s to the numbers that `describe` returned. They are outside the record's digest."""
    for number in numbers:
        for code, value in number.authorities:
            describe_authority(description.node(number.name), code, value)


def with_bare_numbers(field: Field) -> Field:
    """Return a copy of a field in which each $a from the schedules holds a number alone, or nothing.

    So `$aj599/.09 s` becomes `$a599.09`, and `$a[Fic]` becomes an empty $a. A number in a table is left as
    it is, because it may be as short as one digit.
    """
    names_edition = bool(field.first("2"))
    subfields = []
    follows_table = False
    for code, value in field.subfields:
        if code == "a" and not follows_table and not _STARTS_WITH_TABLE.match(value):
            subfields.append((code, dewey.assigned_number(value, names_edition)))
        else:
            subfields.append((code, value))
        # A table ($z) or an add table ($y) holds until the next $a, or the next text without a code.
        if code in ("z", "y"):
            follows_table = True
        elif code in ("a", ""):
            follows_table = False
    return Field(field.tag, field.indicators, subfields)


def _describe_field(description: Description, field_name: str, field: Field) -> list[AnalysedNumber]:
    scheme = Scheme.of(DEWEY, field.first("2"))
    links = frozenset(link.number for link in links_of(field))
    elements = read_elements(with_bare_numbers(field), "a", is_dewey=True)
    authorities = tuple((code, value) for code in "01" for value in field.values(code))
    numbers = []
    for citation in citations(elements, "a"):
        name = citation.node_name(field_name)
        node = number_node(description, name, citation.number, scheme)
        node.add_text(BF.itemPortion, field.first("b"))
        description.owner.add(BF.classification, node.term)
        numbers.append(
            AnalysedNumber(
                name=name, number=citation.number, scheme=scheme, links=links, authorities=authorities
            )
        )
    return numbers
