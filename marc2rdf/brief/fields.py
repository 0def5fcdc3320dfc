"""What the brief records of works and of classes have in common."""

import re
from collections.abc import Iterable

from marc2rdf.brief.reading import Described
from marc2rdf.marc.record import Field, Subfield
from marc2rdf.marc.verbatim import ControlField, VerbatimRecord
from marc2rdf.marc.writing import DoesNotFitError
from marc2rdf.numbers.notation import Notation
from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.terms import BF, MC, RDFS, Term, plain

# A field as `Field.printed` gives it. A faulty field may have no subfields, or text before the first.
_PRINTED_FIELD = re.compile(r"(?P<tag>(?!00)[0-9]{3}) (?P<indicators>..)(?P<content>.*)", re.DOTALL)
# The label of a number in an add table, as `Notation.label` writes it: 616.1-616.9:06, or 820.1-828:4;1.
_IN_ADD_TABLE = re.compile(r"(?P<host>.+):(?:(?P<sequence>[^:;]+);)?(?P<number>[^:;]+)")
_DEWEY_NUMBER = re.compile(r"(?:T(?P<table>\w+)--)?(?P<start>[\w.]+)(?:-(?P<end>[\w.]+))?")
# Dewey's abridged editions end with the 15th, so a higher number is that of a full edition.
_LAST_ABRIDGED_EDITION = 15


def brief_record(leader: str, fields: Iterable[ControlField | Field]) -> VerbatimRecord:
    """Return a record with some fields in the order of their tags. Those with one tag keep their order."""
    record = VerbatimRecord(leader)
    record.written = sorted(fields, key=lambda field: field.tag)
    return record


def id_fields(described: Described, record_id: str) -> list[ControlField]:
    """Return the 001, and the 003 if the graph says which agency gave the id."""
    agency = described.graph.text(described.subject, MC.controlAgency)
    fields = [ControlField("001", record_id)]
    if agency:
        fields.append(ControlField("003", agency))
    return fields


def kept_fields(described: Described) -> list[Field]:
    """Return the fields that the graph holds whole, in the order that they had within each tag.

    Raise `DoesNotFitError` if an `mc:marc` is no field.
    """
    fields = []
    for node in in_record_order(described.nodes):
        for printed in described.graph.objects(node, MC.marc):
            fields.append(_field_of(plain(printed)))
    return fields


def in_record_order(nodes: Iterable[Term]) -> list[Term]:
    """Sort nodes by the numbers in their names, so that `#086-2` comes before `#086-10`."""

    def key(node: Term) -> list[tuple[int, str]]:
        return [(len(digits), digits) for digits in re.findall("[0-9]+", name_of(node))]

    return sorted(nodes, key=key)


def name_of(node: Term) -> str:
    """Return the name that the mapper gave to a node, such as `082-1-a1`."""
    return node.rpartition("#")[2].removesuffix(">")


def cited_number(graph: TripleIndex, node: Term, is_dewey: bool) -> Notation | None:
    """Return the number that a node stands for, or None if its parts do not make its label, as in an add table."""
    number = Notation(
        start=graph.text(node, BF.classificationPortion),
        end=graph.text(node, BF.spanEnd),
        table=graph.text(node, BF.table),
        is_dewey=is_dewey,
    )
    return number if number.label == graph.text(node, RDFS.label) else None


def number_subfields(number: Notation, start_code: str = "a", end_code: str = "c") -> list[Subfield]:
    """Return the subfields for a number or a span: `$z1$a093$c099`."""
    return filled([("z", number.table), (start_code, number.start), (end_code, number.end)])


def dewey_subfields(label: str, start_code: str = "a", end_code: str = "c") -> list[Subfield]:
    """Return the subfields for a Dewey number's label. A label that cannot be taken apart stays whole."""
    in_add_table = _IN_ADD_TABLE.fullmatch(label)
    if in_add_table and _DEWEY_NUMBER.fullmatch(in_add_table["number"]):
        return [
            *dewey_subfields(in_add_table["host"], start_code, end_code),
            ("y", in_add_table["sequence"] or "1"),
            *dewey_subfields(in_add_table["number"], start_code, end_code),
        ]
    match = _DEWEY_NUMBER.fullmatch(label)
    if not match:
        return [(start_code, label)]
    number = Notation(start=match["start"], end=match["end"] or "", table=match["table"] or "")
    return number_subfields(number, start_code, end_code)


def designation(edition: str) -> str:
    """Return an edition as MARC names it: the graph's `23-ger` is `23/ger`."""
    return re.sub("^([0-9]+)-([a-z]{3})$", r"\1/\2", edition)


def is_full_dewey(edition: str) -> bool:
    """Tell whether an edition of Dewey is certainly a full one. The graph does not keep the indicator that says so."""
    number = re.match("[0-9]{2}", edition)
    return number is not None and int(number[0]) > _LAST_ABRIDGED_EDITION


def filled(subfields: Iterable[Subfield]) -> list[Subfield]:
    """Return the subfields that have a value."""
    return [(code, value) for code, value in subfields if value]


def _field_of(printed: str) -> Field:
    """Undo `Field.printed`. `Field.from_printed` is for what people type, and refuses a faulty field."""
    match = _PRINTED_FIELD.fullmatch(printed)
    if not match:
        raise DoesNotFitError(f"its mc:marc {printed!r} is not a field such as 086 0#$aA 1.1:")
    without_code, *coded = [text.replace("{dollar}", "$") for text in match["content"].split("$")]
    subfields = filled([("", without_code)]) + [(text[:1], text[1:]) for text in coded]
    return Field(match["tag"], match["indicators"].replace("#", " "), subfields)
