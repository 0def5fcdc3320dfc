"""From a node in a graph back to its record and its field."""

from collections import Counter
from typing import NamedTuple

from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, RDFS, SKOS, Term, plain

_TAG_BY_TYPE = {
    MC.GovernmentClassification: "086",
    MC.SynthesisStep: "085",
    MC.SynthesisComponent: "085",
    MC.ApplicationInstruction: "683",
    MC.SourceRelationship: "686",
}
_SINGLE_VALUES = {
    MC.about,
    MC.marc,
    DCTERMS.identifier,
    DCTERMS.source,
    SKOS.notation,
    BF.source,
    RDFS.label,
    SKOS.prefLabel,
}
_MEMBERS = {MC.step, MC.componentField}


class Place(NamedTuple):
    """Where a node is in MARC's terms."""

    position: int | None
    record: str | None
    tag: str | None
    field: str | None
    title: str
    order: int
    """Sorts the fields of one record."""


class Locator:
    """An index of some N-Triples."""

    def __init__(self, ntriples: str, records_before: int = 0) -> None:
        self._values: dict[tuple[Term, Term], Term] = {}
        self._first_member: dict[Term, Term] = {}
        self._citers: dict[Term, list[Term]] = {}
        self._tags: dict[Term, str] = {}
        self._order: dict[Term, int] = {}
        self._classes: set[Term] = set()
        owners: set[Term] = set()
        divisions: set[Term] = set()
        for line in filter(None, ntriples.split("\n")):
            subject, predicate, value = line[:-2].split(" ", 2)
            self._order.setdefault(subject, len(self._order))
            if predicate in _SINGLE_VALUES:
                self._values.setdefault((subject, predicate), value)
            elif predicate in _MEMBERS:
                self._first_member.setdefault(subject, value)
            elif predicate == RDF.type and value in _TAG_BY_TYPE:
                self._tags[subject] = _TAG_BY_TYPE[value]
            elif predicate == RDF.type and value in (BF.Work, SKOS.Concept):
                owners.add(subject)
                self._classes.update([subject] if value == SKOS.Concept else [])
            elif value == MC.ShelfDivision:
                divisions.add(subject)
            elif predicate.startswith(f"<{MC.iri}") and not value.startswith('"'):
                self._citers.setdefault(value, []).append(subject)
        owners -= {each for each in divisions if (each, BF.source) not in self._values}
        in_order = (self._owner(subject) for subject in self._order)
        records = dict.fromkeys(owner for owner in in_order if owner in owners)
        self._positions = {owner: position for position, owner in enumerate(records, records_before + 1)}

    @property
    def records(self) -> int:
        """The number of works and classes."""
        return len(self._positions)

    def fields(self) -> Counter[str]:
        """Count the fields by tag."""
        return Counter(self._tag(node) for node in self._tags if (node, DCTERMS.source) not in self._values)

    def place(self, node: Term) -> Place:
        """Find the record and the field that a node is, is part of, or stands for."""
        field = self._field(node)
        owner = self._owner(node if (node, MC.about) in self._values else field or node)
        name = self._values.get((owner, DCTERMS.identifier)) or self._values.get((owner, SKOS.notation))
        printed = self._values.get((field or "", MC.marc))
        return Place(
            position=self._positions.get(owner),
            record=plain(name or owner),
            tag=self._tag(field) if field else None,
            field=plain(printed) if printed else None,
            title=plain(
                self._values.get((owner, RDFS.label)) or self._values.get((owner, SKOS.prefLabel), "")
            ),
            order=self._order.get(field or node, 0),
        )

    def _owner(self, node: Term) -> Term:
        return self._values.get((node, MC.about), node)

    def _field(self, node: Term) -> Term | None:
        candidates = (self._first_member.get(node, node), *self._citers.get(node, []))
        field = next(
            (each for each in candidates if each in self._tags or (each, MC.marc) in self._values), None
        )
        # A step that serves a second number is a copy, which points to the node of the field itself.
        return self._values.get((field or "", DCTERMS.source), field)

    def _tag(self, field: Term) -> str:
        if printed := self._values.get((field, MC.marc)):
            return plain(printed)[:3]
        tag = self._tags.get(field, "")
        return "765" if tag == "085" and self._owner(field) in self._classes else tag
