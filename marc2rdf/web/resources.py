"""One subject of the store, with its properties and its links to other subjects."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING
from urllib.parse import unquote

from pyoxigraph import NamedNode, Quad

from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.records import RecordKind, record_kind_in
from marc2rdf.rdf.terms import BF, CLASS, DCTERMS, MC, PREFIXES, RDFS, SKOS, Term, plain

if TYPE_CHECKING:
    from marc2rdf.web.catalogue import Catalogue

# The properties by which a record names a class, whose own record need not be loaded.
_LINKS_TO_A_CLASS = (CLASS, SKOS.broader, SKOS.broadMatch, SKOS.closeMatch, SKOS.relatedMatch)
# The properties that can give a resource its name, the best first.
_NAMING_PROPERTIES = (RDFS.label, SKOS.notation, SKOS.prefLabel, DCTERMS.identifier)
# Numbers in IRIs are padded to this many digits, so that they sort as numbers.
_SORTED_DIGITS = 12


@dataclass(frozen=True)
class Resource:
    """Something with an IRI: a work, a class, a field of a record, or a number in a field.

    Python names a property by its term, and a template by its prefixed name. These two calls are the same:

        field.text(MC.marc)
        field.text("mc:marc")

    The triples are read from the store when the first property is asked for. A resource need not have any:
    a class may be known only from the numbers that cite it. A missing property gives an empty string, an
    empty list or None, and never an error.
    """

    catalogue: "Catalogue"
    node: NamedNode

    @property
    def iri(self) -> str:
        """The IRI, without angle brackets."""
        return self.node.value

    @property
    def href(self) -> str:
        """The path of the resource's page."""
        return self.catalogue.href(self.iri)

    @property
    def name(self) -> str:
        """A work's title or id, a class's notation, a number's label, or a scheme's name."""
        for predicate in _NAMING_PROPERTIES:
            name = self.text(predicate)
            if name:
                return name
        return self._name_of_class_without_record()

    @property
    def is_work(self) -> bool:
        """Whether the resource is the work of a Bibliographic record."""
        return record_kind_in(self._graph, self._term) is RecordKind.WORK

    @property
    def has_record(self) -> bool:
        """Whether the resource is a work or a class whose own MARC record is loaded."""
        return record_kind_in(self._graph, self._term) is not None

    @property
    def scheme_iri(self) -> str:
        """The IRI of the scheme code of a number or a class, such as `.../classSchemes/ddc`, or "" for none.

        A class without a record is in the scheme of the numbers and the classes that name it.
        """
        if self.has_record or self.text(BF.source):
            return self.text(BF.source)
        referrer = next(self.referrers(), None)
        return referrer.text(BF.source) if referrer else ""

    def is_a(self, rdf_type: str) -> bool:
        """Return whether the resource has a type."""
        return self._graph.is_a(self._term, _as_term(rdf_type))

    def texts(self, predicate: str) -> list[str]:
        """Return a property's values as sorted text, whether they are literals or IRIs."""
        return sorted(
            plain(value) for value in self._values(predicate) if _is_literal(value) or _is_iri(value)
        )

    def text(self, predicate: str, language: str | None = None) -> str:
        """Return a property's first value, or with `language` its first value in that language."""
        if language is None:
            values = self.texts(predicate)
            return values[0] if values else ""
        for value in self._values(predicate):
            if _is_literal(value) and _language_of(value) == language:
                return plain(value)
        return ""

    def language(self, predicate: str) -> str:
        """Return the language tag of a property's first literal."""
        for value in self._values(predicate):
            if _is_literal(value):
                return _language_of(value)
        return ""

    def links(self, *predicates: str) -> list["Resource"]:
        """Return the resources that some properties lead to, in the order of their IRIs."""
        linked = []
        for predicate in predicates:
            for value in self._values(predicate):
                if _is_iri(value):
                    linked.append(self.catalogue.resource(plain(value)))
        return in_iri_order(linked)

    def link(self, predicate: str) -> "Resource | None":
        """Return the first resource that a property leads to."""
        linked = self.links(predicate)
        return linked[0] if linked else None

    def subjects(self, predicate: str) -> Iterator["Resource"]:
        """Yield the resources that lead to this resource by a property, in no particular order."""
        return self.catalogue.having(_as_term(predicate), self.node)

    def is_object_of(self, predicate: str) -> bool:
        """Return whether any resource leads to this resource by a property."""
        return any(self.subjects(predicate))

    def referrers(self) -> Iterator["Resource"]:
        """Yield the numbers that cite this class, and then the classes that are linked to it."""
        for predicate in _LINKS_TO_A_CLASS:
            yield from self.subjects(predicate)

    def record_nodes(self) -> list["Resource"]:
        """Return the fields, numbers and syntheses of a work's or a class's record, in order."""
        return in_iri_order(self.subjects(MC.about))

    def quads(self) -> Iterator[Quad]:
        """Yield the statements whose subject is this resource."""
        return self.catalogue.store.quads_for_pattern(self.node, None, None)

    def description(self) -> list[Quad]:
        """Return all that the resource's record says, or for a class without a record, the links to it."""
        quads = list(self.quads())
        for node in self.record_nodes():
            quads.extend(node.quads())
        if quads:
            return quads
        for predicate in _LINKS_TO_A_CLASS:
            quads.extend(self.catalogue.store.quads_for_pattern(None, NamedNode(plain(predicate)), self.node))
        return quads

    @cached_property
    def _term(self) -> Term:
        return str(self.node)

    @cached_property
    def _graph(self) -> TripleIndex:
        return TripleIndex((self._term, str(quad.predicate), str(quad.object)) for quad in self.quads())

    def _values(self, predicate: str) -> Sequence[Term]:
        return self._graph.objects(self._term, _as_term(predicate))

    def _name_of_class_without_record(self) -> str:
        """Return the notation from a number that cites the class, or else from the end of the IRI."""
        number = next(self.subjects(CLASS), None)
        if number:
            # The class of a SuDoc number is its stem.
            notation = number.text(MC.stem) or number.text(RDFS.label)
            if notation:
                return notation
        if self.iri.startswith(f"{self.catalogue.base}class/"):
            return unquote(without_variant(self.iri).rpartition("/")[2])
        return self.iri


def in_iri_order(resources: Iterable[Resource]) -> list[Resource]:
    """Return resources sorted by IRI, with `#086-10` after `#086-9`."""
    return sorted(resources, key=_iri_sort_key)


def _iri_sort_key(resource: Resource) -> list[str]:
    pieces = re.split(r"(\d+)", resource.iri)
    return [piece.zfill(_SORTED_DIGITS) if piece.isdigit() else piece for piece in pieces]


def _as_term(name: str) -> Term:
    """Return the term for a prefixed name such as `mc:marc`. A term comes back unchanged."""
    prefix, _, local_name = name.partition(":")
    if prefix in PREFIXES:
        return f"<{PREFIXES[prefix]}{local_name}>"
    return name


def _is_literal(term: Term) -> bool:
    return term.startswith('"')


def _is_iri(term: Term) -> bool:
    # RDF from elsewhere may hold blank nodes, and quoted triples, which start with "<<".
    return term.startswith("<") and not term.startswith("<<")


def _language_of(literal: Term) -> str:
    """Return `it` for `"Tobia"@it`, and an empty string for a literal without a language."""
    suffix = literal.rpartition('"')[2]
    return suffix[1:] if suffix.startswith("@") else ""
