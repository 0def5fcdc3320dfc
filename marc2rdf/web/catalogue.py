"""The store as the pages see it: resources with properties, and the address of each."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import quote, unquote, urlencode

from pyoxigraph import Literal, NamedNode, Quad

from marc2rdf.options import Options
from marc2rdf.rdf.iris import Iris, encode, is_iri, without_variant
from marc2rdf.rdf.terms import BF, CLASS, DCTERMS, MC, PREFIXES, RDF, RDFS, SKOS, Term
from marc2rdf.sparql.base import base_of
from marc2rdf.store.embedded import EmbeddedStore

_FIRST_FIELDS = ("#086-1", "#085-1", "#683-1", "#686-1", "#765-1")
_POINTERS = (CLASS, SKOS.broader, SKOS.broadMatch, SKOS.closeMatch, SKOS.relatedMatch)
_RESERVED_PATH = re.compile(r"$|sparql$|\.well-known/void$|-/|/|.*\?")


def _named(term: Term) -> NamedNode:
    return NamedNode(term[1:-1])


def _natural(text: str) -> list[str]:
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", text)]


@dataclass(frozen=True)
class Resource:
    """Something with an IRI. Templates read its properties by prefixed name: `field.text("mc:marc")`."""

    catalogue: "Catalogue"
    node: NamedNode

    @cached_property
    def _properties(self) -> dict[Term, list[Any]]:
        properties: dict[Term, list[Any]] = {}
        for quad in self.quads():
            properties.setdefault(str(quad.predicate), []).append(quad.object)
        return properties

    @property
    def iri(self) -> str:
        """The IRI."""
        return self.node.value

    @property
    def href(self) -> str:
        """The path of the resource's page."""
        return self.catalogue.href(self.iri)

    @property
    def name(self) -> str:
        """A work's title or id, a class's notation, a number's label, or a scheme's name."""
        stated = filter(None, map(self.text, (RDFS.label, SKOS.notation, SKOS.prefLabel, DCTERMS.identifier)))
        cited = (each.text(MC.stem) or each.text(RDFS.label) for each in self.subjects(CLASS))
        return next(stated, "") or next(cited, "") or self._notation_in_iri()

    @cached_property
    def captioned(self) -> "Resource | None":
        """The class that gives the caption: its own, else that number's in the newest edition, in its language if possible."""
        concept = self.link(CLASS) or self
        if concept.is_a(SKOS.Concept):
            return concept
        number = self if concept is not self else next(self.subjects(CLASS), None)
        if number is None or not number.text(BF.source):
            return None
        language = number.text(BF.edition).partition("-")[2]
        others = self.catalogue.having(SKOS.notation, Literal(number.text(RDFS.label)))
        return max(
            (
                each
                for each in others
                if each.text(BF.source) == number.text(BF.source) and each.text(SKOS.prefLabel)
            ),
            key=lambda each: (
                each.text(MC.edition).partition("-")[2] == language,
                f"{each.text(MC.edition)}|",
            ),
            default=None,
        )

    @property
    def caption(self) -> str:
        """The caption of a class, or of the class that a number names."""
        return self.captioned.text(SKOS.prefLabel) if self.captioned else ""

    def quads(self) -> Iterator[Quad]:
        """Give the statements about the resource."""
        return self.catalogue.store.quads_for_pattern(self.node, None, None)

    def is_a(self, kind: str) -> bool:
        """Tell whether the resource has a type."""
        return _named(_expanded(kind)) in self._properties.get(RDF.type, [])

    def texts(self, predicate: str) -> list[str]:
        """List a property's values, literals and IRIs alike, as text."""
        values = self._properties.get(_expanded(predicate), [])
        return sorted(value.value for value in values if isinstance(value, Literal | NamedNode))

    def text(self, predicate: str, language: str | None = None) -> str:
        """Give a property's first value, or its first in a language, or an empty string."""
        if language is None:
            return next(iter(self.texts(predicate)), "")
        values = self._properties.get(_expanded(predicate), [])
        return next((value.value for value in values if getattr(value, "language", None) == language), "")

    def language(self, predicate: str) -> str:
        """Give the language of a property's values, or an empty string."""
        values = self._properties.get(_expanded(predicate), [])
        return next((value.language or "" for value in values if isinstance(value, Literal)), "")

    def links(self, *predicates: str) -> list["Resource"]:
        """List the resources that some properties lead to, in the order of their IRIs."""
        values = [
            value for predicate in predicates for value in self._properties.get(_expanded(predicate), [])
        ]
        return in_order(Resource(self.catalogue, value) for value in values if isinstance(value, NamedNode))

    def link(self, predicate: str) -> "Resource | None":
        """Give the first resource that a property leads to."""
        return next(iter(self.links(predicate)), None)

    def subjects(self, predicate: str) -> Iterator["Resource"]:
        """Give the resources that point here with a property."""
        return self.catalogue.having(_expanded(predicate), self.node)

    def own_quads(self) -> list[Quad]:
        """List all that the resource's record says of it, or if it has no record, what points to it."""
        own = [quad for each in (self, *in_order(self.subjects(MC.about))) for quad in each.quads()]
        store = self.catalogue.store
        return own or [
            quad for each in _POINTERS for quad in store.quads_for_pattern(None, _named(each), self.node)
        ]

    def _notation_in_iri(self) -> str:
        is_ours = self.iri.startswith(f"{self.catalogue.base}class/")
        return unquote(without_variant(self.iri).rpartition("/")[2]) if is_ours else self.iri


class Catalogue:
    """One generation of a store, and the base that its IRIs resolve under."""

    def __init__(self, data: EmbeddedStore, base: str) -> None:
        self.data, self.store = data, data.store
        self.base = base_of(data, base)
        self._iris = Iris(Options(base=self.base))

    def resource(self, iri: str) -> Resource:
        """Look up an IRI that is known to be valid."""
        return Resource(self, NamedNode(iri))

    def having(self, predicate: Term, value: NamedNode | Literal | None) -> Iterator[Resource]:
        """Give the resources that have a value, or any value, for a property."""
        subjects = (quad.subject for quad in self.store.quads_for_pattern(None, _named(predicate), value))
        return (Resource(self, subject) for subject in subjects if isinstance(subject, NamedNode))

    def of_type(self, kind: Term) -> Iterator[Resource]:
        """Give the resources of a type."""
        return self.having(RDF.type, _named(kind))

    def href(self, iri: str) -> str:
        """Give the path that an IRI resolves at. One outside the base goes through `/-/resource`."""
        path = iri.removeprefix(self.base).removesuffix("#Work")
        if iri.startswith(self.base) and not _RESERVED_PATH.match(path):
            return "/" + quote(path, "%/:;!'()*#")
        return f"/-/resource?{urlencode({'iri': iri})}"

    def find(self, iri: str) -> Resource | None:
        """Give what an IRI names: a record's work or class, or a class that is only cited."""
        candidates = (f"{iri}#Work", iri, *(iri + fragment for fragment in _FIRST_FIELDS))
        for candidate in filter(is_iri, candidates):
            resource = self.resource(candidate)
            if next(resource.quads(), None) or any(next(resource.subjects(each), None) for each in _POINTERS):
                return resource.link(MC.about) or resource
        return None

    def at(self, path: str) -> Resource | None:
        """Give what a request's path names, however the client has escaped it."""
        plain = without_variant(path)
        mark = path.removeprefix(plain)
        as_class = self.base + "/".join(encode(unquote(part)) for part in plain.split("/")) + mark
        as_work = self._iris.work(unquote(plain))[1] + mark
        return next(filter(None, map(self.find, dict.fromkeys((self.base + path, as_class, as_work)))), None)


def in_order(resources: Iterable[Resource]) -> list[Resource]:
    """Sort by IRI, with field 10 after field 9."""
    return sorted(resources, key=lambda resource: _natural(resource.iri))


def _expanded(name: str) -> Term:
    prefix, _, local = name.partition(":")
    return f"<{PREFIXES[prefix]}{local}>" if prefix in PREFIXES else name
