"""A Bibliographic record: the work, and the context that its 085s and 086s are read in."""

import re

from marc2rdf.mapping import field_085, field_086
from marc2rdf.mapping.citations import citations, read_parts
from marc2rdf.mapping.description import Description
from marc2rdf.mapping.syntheses import Analysed
from marc2rdf.marc.links import links_of
from marc2rdf.marc.record import Field, Record
from marc2rdf.numbers import dewey
from marc2rdf.numbers.schemes import DEWEY, Scheme
from marc2rdf.rdf.terms import BF, DCTERMS, RDF, RDFS, statement, text

_IS_WORK = [statement(RDF.type, BF.Work)]
_IS_SERIAL = [*_IS_WORK, statement(RDF.type, BF.Serial)]
_IDENTIFIER, _LABEL = DCTERMS.identifier, RDFS.label
_TITLE_CODES = frozenset("abfgknps")
_IN_TABLE = re.compile(r"\s*T\w+--")
_ISBD_MARKS = ".,:;=/"
_ENDS_IN_INITIAL = re.compile(r"(?:\.\.|\b[^\W\d])\.$")


def describe(description: Description, record_id: str, default_source: str, all_dewey: bool) -> None:
    """Map a record that has an 085 or an 086, or with `all_dewey` a Dewey number."""
    record, work = description.record, description.owner
    work.statements += _IS_SERIAL if record.leader[7] == "s" else _IS_WORK
    work.statements.append(f"{_IDENTIFIER} {text(record_id)}")
    if "245" in record.fields and (title := _title(record.fields["245"][0])):
        work.statements.append(f"{_LABEL} {text(title)}")
    if "085" in record.fields:
        numbers = _describe_dewey_numbers(description)
        # An 085 that is linked to no 082 is in the record's edition, if it has only one.
        editions = {each.scheme for each in numbers}
        field_085.describe(
            description, "085", numbers, editions.pop() if len(editions) == 1 else Scheme(DEWEY)
        )
    elif all_dewey:
        _describe_dewey_numbers(description)
    field_086.describe(description, default_source)


def dewey_tags(record: Record) -> list[str]:
    """Give a tag for each 082 or 083 that has a Dewey number."""
    return [
        tag for tag in ("082", "083") for field in record.get(tag) if _with_bare_numbers(field).first("a")
    ]


def _title(field: Field) -> str:
    title = ""
    for code, written in field.subfields:
        if code == "h":  # The medium is left out, but carries the mark that introduces what follows.
            title += written.rpartition("]")[2].rstrip() if "]" in written else ""
        elif code in _TITLE_CODES and (value := written.strip()):
            # Some catalogues leave the punctuation between subfields to the display.
            is_marked = not title or title[-1] in _ISBD_MARKS or value[0] in ":;="
            mark = "" if is_marked else " :" if code == "b" else "."
            title = f"{title}{mark} {value}" if title else value
    title = title.rstrip(" ,:;=/")
    return title[:-1].rstrip() if title.endswith(".") and not _ENDS_IN_INITIAL.search(title[-4:]) else title


def _describe_dewey_numbers(description: Description) -> list[Analysed]:
    numbers = []
    for tag in ("082", "083"):
        for name, field in description.named_fields(tag):
            scheme = Scheme.of(DEWEY, field.first("2"))
            links = frozenset(link.number for link in links_of(field))
            for cited in citations(read_parts(_with_bare_numbers(field), "a", is_dewey=True), "a"):
                node = description.number_node(cited.name(name), cited.number, scheme)
                node.add_text(BF.itemPortion, field.first("b"))
                description.owner.add(BF.classification, node.term)
                numbers.append(Analysed(cited.name(name), cited.number, scheme, links))
    return numbers


def _with_bare_numbers(field: Field) -> Field:
    subfields = []
    before = ""
    for code, value in field.subfields:
        # A number in a table may be as short as one digit.
        is_in_schedules = code == "a" and before not in ("z", "y") and not _IN_TABLE.match(value)
        subfields.append((code, dewey.assigned(value, bool(field.first("2"))) if is_in_schedules else value))
        before = code if code in "azy" else before
    return Field(field.tag, field.indicators, subfields)
