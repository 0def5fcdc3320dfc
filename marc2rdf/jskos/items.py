"""Our SKOS as JSKOS: concepts, mappings and schemes, each made from the triples of one record."""

from collections.abc import Iterator
from typing import Any, TypeAlias
from urllib.parse import unquote

from pyoxigraph import RdfFormat, parse

from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, CLASS, DCTERMS, MC, OWL, PROV, RDF, RDFS, SCHEMES, SKOS, Term

JskosItem: TypeAlias = dict[str, Any]

_CONTEXT = {"@context": "https://gbv.github.io/jskos/context.json"}
_TEXTS = ("altLabel", "definition", "scopeNote", "editorialNote", "historyNote")
_MATCHES = (SKOS.broadMatch, SKOS.closeMatch, SKOS.relatedMatch)


class Statements:
    """Some N-Triples, to look things up in."""

    def __init__(self, ntriples: bytes, iris: Iris) -> None:
        self._iris = iris
        self._values: dict[tuple[str, Term], list[Any]] = {}
        self._subjects: dict[tuple[Term, str], list[str]] = {}
        for subject, predicate, value, _ in parse(ntriples, RdfFormat.N_TRIPLES, lenient=True):
            self._values.setdefault((subject.value, str(predicate)), []).append(value)
            self._subjects.setdefault((str(predicate), str(value)), []).append(subject.value)

    def concepts(self) -> Iterator[JskosItem]:
        """Give the classes, and the agencies, offices and stems."""
        for iri in self._having(RDF.type, SKOS.Concept):
            item = self._item(iri, SKOS.Concept)
            item |= {name: self._by_language(iri, getattr(SKOS, name)) for name in _TEXTS}
            item |= {
                name: _links(self._all(iri, getattr(SKOS, name)))
                for name in ("broader", "inScheme", "topConceptOf")
            }
            item |= {name: self._one(iri, getattr(DCTERMS, name)) for name in ("created", "modified")}
            item |= {
                "identifier": self._all(iri, DCTERMS.identifier),
                "deprecated": bool(self._one(iri, OWL.deprecated)),
            }
            item["mappings"] = [
                _mapping(match, {"uri": iri}, {"uri": other})
                for match in _MATCHES
                for other in self._all(iri, match)
            ]
            own = (
                members
                for number, members in self._built()
                if self._one(number, RDFS.label) in item["notation"]
            )
            yield _filled(item | {"memberList": next(own, [])})

    def built_numbers(self) -> Iterator[JskosItem]:
        """Give the numbers that an 085 or a 765 builds, as concepts."""
        for number, members in self._built():
            if member := self._member(number):
                item = {**_CONTEXT, "type": [SKOS.Concept.strip("<>")], **member, "memberList": members}
                yield _filled(item | {"inScheme": _links([self._scheme(number)])})

    def schemes(self) -> Iterator[JskosItem]:
        """Give the editions and tables that are described, and then those that numbers are only cited from."""
        for iri in self._having(RDF.type, SKOS.ConceptScheme):
            item = self._item(iri, SKOS.ConceptScheme) | {"partOf": _links(self._all(iri, DCTERMS.isPartOf))}
            yield _filled(item | {"altLabel": self._by_language(iri, DCTERMS.title)})
        for number in self._having(RDF.type, BF.Classification):
            if self._one(number, BF.source) and not self._one(number, MC.sortKey):
                name = {"prefLabel": {"en": self._edition(number).name}}
                yield {
                    **_CONTEXT,
                    "uri": self._scheme(number),
                    "type": [SKOS.ConceptScheme.strip("<>")],
                    **name,
                }

    def mappings(self) -> Iterator[JskosItem]:
        """Give each pair of numbers that a 686 relates, from the translation to its source."""
        for field in self._having(RDF.type, MC.SourceRelationship):
            concept = self._one(field, MC.about)
            is_expansion = field in self._having(RDF.type, MC.Expansion)
            own = _filled({"uri": concept, "notation": self._all(concept, SKOS.notation)})
            for unit in self._all(field, MC.pairing) or [field]:
                topics = self._by_language(unit, MC.topic)
                match = SKOS.broadMatch if is_expansion else SKOS.relatedMatch if topics else SKOS.closeMatch
                local = [*map(self._member, self._all(unit, MC.localNumber))] or [own]
                for source in self._all(unit, MC.sourceNumber) or self._all(unit, MC.instructionsAt):
                    editions = {
                        "fromScheme": {
                            "uri": self._one(concept, SKOS.inScheme) or self._iris.scheme(Scheme())
                        },
                        "toScheme": {"uri": self._scheme(source)},
                    }
                    pairs = ((start, self._member(source)) for start in local)
                    yield from (
                        _filled(_CONTEXT | _mapping(match, *pair) | editions | {"note": topics})
                        for pair in pairs
                        if all(pair)
                    )

    def _built(self) -> Iterator[tuple[str, list[JskosItem]]]:
        """Give each analysed number with the components that show in it, in order."""
        for synthesis in self._having(RDF.type, MC.Synthesis):
            parts = sorted(
                self._having(PROV.wasDerivedFrom, f"<{synthesis}>"),
                key=lambda part: int(self._one(part, MC.position)),
            )
            shown = dict.fromkeys(
                self._one(part, DCTERMS.source) for part in parts if self._one(part, RDF.value)
            )
            members = [member for member in map(self._member, shown) if member]
            for number in self._all(synthesis, MC.analyses):
                yield number, [] if members == [self._member(number)] else members

    def _item(self, iri: str, kind: Term) -> JskosItem:
        labels = {language: texts[0] for language, texts in self._by_language(iri, SKOS.prefLabel).items()}
        return {
            **_CONTEXT,
            "uri": iri,
            "type": [kind.strip("<>")],
            "notation": self._all(iri, SKOS.notation),
            "prefLabel": labels,
        }

    def _member(self, number: str) -> JskosItem:
        iri = self._one(number, CLASS)
        return {"uri": iri, "notation": self._all(number, RDFS.label)} if iri else {}

    def _edition(self, number: str) -> Scheme:
        code, edition = self._one(number, BF.source).removeprefix(SCHEMES.iri), self._one(number, BF.edition)
        return Scheme.of(unquote(code), edition)

    def _scheme(self, number: str) -> str:
        return self._iris.scheme(self._edition(number))

    def _having(self, predicate: Term, value: Term) -> list[str]:
        return self._subjects.get((predicate, value), [])

    def _all(self, subject: str, predicate: Term) -> list[str]:
        return [value.value for value in self._values.get((subject, predicate), [])]

    def _one(self, subject: str, predicate: Term) -> str:
        return next(iter(self._all(subject, predicate)), "")

    def _by_language(self, subject: str, predicate: Term) -> dict[str, list[str]]:
        texts: dict[str, list[str]] = {}
        for value in self._values.get((subject, predicate), []):
            texts.setdefault(value.language or "und", []).append(value.value)
        return texts


def _mapping(match: Term, start: JskosItem, end: JskosItem) -> JskosItem:
    return {"type": [match.strip("<>")], "from": {"memberSet": [start]}, "to": {"memberSet": [end]}}


def _links(iris: list[str]) -> list[JskosItem]:
    return [{"uri": iri} for iri in iris]


def _filled(item: JskosItem) -> JskosItem:
    return {name: value for name, value in item.items() if value}
