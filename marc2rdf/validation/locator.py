"""From a node in a graph back to its record and its field.

A shape reports a node, such as the number `<http://example.org/42#086-1-a1>`. A cataloguer needs to hear
"record 42, field 086 0#$aA 1.1:". The way back follows the graph's own links and never the form of an IRI,
so it also works in a graph that another program has written.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.ntriples import TermTriple, triples_in
from marc2rdf.rdf.records import record_kind_in
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, RDFS, SKOS, Term, plain

# The tag of a field whose `mc:marc` is missing. In a Classification record, 085 is 765.
_TAG_BY_TYPE = {
    MC.GovernmentClassification: "086",
    MC.SynthesisStep: "085",
    MC.SynthesisComponent: "085",
    MC.ApplicationInstruction: "683",
    MC.SourceRelationship: "686",
}
_TYPE = RDF.type
_OUR_NAMESPACE = f"<{MC.iri}"
# The commonest of our properties whose values are no parts of a field.
_LEADING_TO_NO_PART = (MC.agency, MC.agencyName, MC.controlAgency, MC.sortKey)
# The properties that a locator can look up. Our other properties may lead from a field to one of its parts.
_LOOKED_UP = {
    RDF.type,
    BF.source,  # For `record_kind_in`.
    MC.about,
    MC.marc,
    MC.step,
    MC.componentField,
    DCTERMS.source,
    DCTERMS.identifier,
    SKOS.notation,
    RDFS.label,
    SKOS.prefLabel,
}


def is_used_by_locator(predicate: Term) -> bool:
    """Return whether the triples with a predicate can help to find a node's place."""
    return predicate in _LOOKED_UP or (
        predicate.startswith(_OUR_NAMESPACE) and predicate not in _LEADING_TO_NO_PART
    )


class Place(NamedTuple):
    """Where a node is, in MARC's terms."""

    position: int | None
    """The record's number in the input, from 1. None if the node belongs to no record."""
    record: str
    """The record's id, else its class number, else its IRI."""
    tag: str | None
    field: str | None
    """The field as the standard prints it."""
    title: str
    """The title of the work, or the caption of the class."""
    order: int
    """Sorts the fields of one record."""


class Locator:
    """Finds the places of nodes in the N-Triples of some whole records."""

    def __init__(self, ntriples: str) -> None:
        self._order: dict[Term, int] = {}
        """Every subject, numbered by its first triple."""
        self._referrers: dict[Term, list[Term]] = {}
        """For each part of a field, such as a number, the subjects that refer to that part."""
        self._typed_fields: set[Term] = set()
        self._graph = TripleIndex(self._triples_to_look_up(ntriples))
        self._positions = {record: index for index, record in enumerate(self._records(), 1)}

    @property
    def records(self) -> int:
        """The number of works and classes in the graph."""
        return len(self._positions)

    def fields(self) -> Counter[str]:
        """Return the number of fields in the graph, by tag. The copy of a step is not counted."""
        fields = [node for node in self._order if node in self._typed_fields]
        return Counter(self._tag(field) for field in fields if not self._graph.has(field, DCTERMS.source))

    def place(self, node: Term) -> Place:
        """Return the record and the field that a node is, is part of, or stands for."""
        graph = self._graph
        field = self._field(node)
        owner = graph.first(node, MC.about) or self._owner(field or node)
        name = graph.first(owner, DCTERMS.identifier) or graph.first(owner, SKOS.notation) or owner
        title = graph.first(owner, RDFS.label) or graph.first(owner, SKOS.prefLabel) or ""
        printed = graph.first(field, MC.marc) if field else None
        return Place(
            position=self._positions.get(owner),
            record=plain(name),
            tag=self._tag(field) if field else None,
            field=plain(printed) if printed else None,
            title=plain(title),
            order=self._order.get(field or node, 0),
        )

    def _triples_to_look_up(self, ntriples: str) -> Iterator[TermTriple]:
        """Yield the triples that belong in the index, and fill in the other attributes on the way.

        This runs for every triple of an RDF input. Indexing them all and then going over the index again
        took twice as long.
        """
        previous_subject = None
        for triple in triples_in(ntriples):
            subject, predicate, value = triple
            if subject != previous_subject:
                self._order.setdefault(subject, len(self._order))
                previous_subject = subject
            if predicate in _LOOKED_UP:
                if predicate == _TYPE and value in _TAG_BY_TYPE:
                    self._typed_fields.add(subject)
                yield triple
            elif value[0] != '"' and predicate.startswith(_OUR_NAMESPACE):
                self._referrers.setdefault(value, []).append(subject)

    def _records(self) -> list[Term]:
        """Return the records, in the order in which any of their nodes first comes."""
        owners = dict.fromkeys(map(self._owner, self._order))
        return [owner for owner in owners if record_kind_in(self._graph, owner)]

    def _owner(self, node: Term) -> Term:
        """Return the record that a node is about. A node that is about nothing is its own owner."""
        return self._graph.first(node, MC.about) or node

    def _field(self, node: Term) -> Term | None:
        """Return the field to report a node under: the node itself, or else a field that refers to it."""
        # A synthesis spans several fields, and is reported under the first.
        first_member = self._graph.first(node, MC.step) or self._graph.first(node, MC.componentField)
        field = first_member or node
        if not self._is_field(field):
            referring_fields = filter(self._is_field, self._referrers.get(node, ()))
            field = next(referring_fields, "")
        if not field:
            return None
        # A step that serves a second number is a copy, which points to the node of the field itself.
        return self._graph.first(field, DCTERMS.source) or field

    def _is_field(self, node: Term) -> bool:
        return self._graph.has(node, MC.marc) or bool(self._tag_by_type(node))

    def _tag(self, field: Term) -> str:
        if self._graph.has(field, MC.marc):
            return self._graph.text(field, MC.marc)[:3]
        tag = self._tag_by_type(field)
        if tag == "085" and self._graph.is_a(self._owner(field), SKOS.Concept):
            return "765"
        return tag

    def _tag_by_type(self, node: Term) -> str:
        """Return the tag that a node's type implies, or an empty string."""
        for rdf_type in self._graph.objects(node, RDF.type):
            if rdf_type in _TAG_BY_TYPE:
                return _TAG_BY_TYPE[rdf_type]
        return ""
