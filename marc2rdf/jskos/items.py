"""JSKOS concepts, schemes and mappings, made from the triples of one record.

    153 ##$a599.09$jBeasts
    765 0#$b599$z1$s09

becomes this concept, in short:

    {"uri": ".../599.09", "notation": ["599.09"], "prefLabel": {"en": "Beasts"},
     "memberList": [{"uri": ".../599", ...}, {"uri": ".../T1--09", ...}]}

In the graph, a "number" is the node for a class number as one field cites it. It has the number as its label,
and `mc:class` leads from it to the class itself. JSKOS speaks only of the classes.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias
from urllib.parse import unquote

from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, CLASS, DCTERMS, MC, OWL, PROV, RDF, RDFS, SCHEMES, SKOS, Term, plain

# A JSON object. Its keys are written in the order in which they were added.
JskosItem: TypeAlias = dict[str, Any]

_CONTEXT = {"@context": "https://gbv.github.io/jskos/context.json"}
_MATCH_PROPERTIES = (SKOS.broadMatch, SKOS.closeMatch, SKOS.relatedMatch)
_UNDETERMINED_LANGUAGE = "und"


class _BuiltNumber(NamedTuple):
    """A number that an 085 or a 765 analyses, with references to the classes that it is built from."""

    number: Term
    components: list[JskosItem]


class ItemBuilder:
    """Makes JSKOS items from some N-Triples: those of one record, or those that a run's records share.

    `iris` must be the IRI patterns with which the triples were made. Items are not checked for repeats.
    """

    def __init__(self, ntriples: bytes, iris: Iris) -> None:
        self._graph = TripleIndex.from_ntriples(ntriples.decode())
        self._iris = iris

    # Concepts

    def concepts(self) -> Iterator[JskosItem]:
        """Yield the classes that are described, and the SuDoc agencies, offices and stems."""
        for concept in self._graph.subjects(RDF.type, SKOS.Concept):
            yield _without_empty_values(
                {
                    **self._common_keys(concept, SKOS.Concept),
                    "altLabel": self._texts_by_language(concept, SKOS.altLabel),
                    "definition": self._texts_by_language(concept, SKOS.definition),
                    "scopeNote": self._texts_by_language(concept, SKOS.scopeNote),
                    "editorialNote": self._texts_by_language(concept, SKOS.editorialNote),
                    "historyNote": self._texts_by_language(concept, SKOS.historyNote),
                    "broader": self._links(concept, SKOS.broader),
                    "inScheme": self._links(concept, SKOS.inScheme),
                    "topConceptOf": self._links(concept, SKOS.topConceptOf),
                    "created": self._graph.text(concept, DCTERMS.created),
                    "modified": self._graph.text(concept, DCTERMS.modified),
                    "identifier": self._texts(concept, DCTERMS.identifier),
                    "deprecated": self._graph.has(concept, OWL.deprecated),
                    "mappings": list(self._matches_of(concept)),
                    "memberList": self._components_of_class(concept),
                }
            )

    def built_numbers(self) -> Iterator[JskosItem]:
        """Yield a concept for every number that an 085 or a 765 builds, with its components as members."""
        for built in self._built_numbers():
            reference = self._class_reference(built.number)
            if reference:
                yield _without_empty_values(
                    {
                        **_CONTEXT,
                        "type": [plain(SKOS.Concept)],
                        **reference,
                        "memberList": built.components,
                        "inScheme": [{"uri": self._scheme_iri(built.number)}],
                    }
                )

    def _matches_of(self, concept: Term) -> Iterator[JskosItem]:
        for match in _MATCH_PROPERTIES:
            for target in self._links(concept, match):
                yield _mapping(match, {"uri": plain(concept)}, target)

    def _components_of_class(self, concept: Term) -> list[JskosItem]:
        """Return the components of the class's own number. Its record may analyse other numbers as well."""
        notations = self._texts(concept, SKOS.notation)
        for built in self._built_numbers():
            if self._graph.text(built.number, RDFS.label) in notations:
                return built.components
        return []

    def _built_numbers(self) -> Iterator[_BuiltNumber]:
        for synthesis in self._graph.subjects(RDF.type, MC.Synthesis):
            components = self._visible_components(synthesis)
            for number in self._graph.objects(synthesis, MC.analyses):
                is_its_only_component = components == [self._class_reference(number)]
                yield _BuiltNumber(number, components=[] if is_its_only_component else components)

    def _visible_components(self, synthesis: Term) -> list[JskosItem]:
        """Return the classes whose digits show in a built number, from left to right and without repeats."""
        graph = self._graph
        parts = sorted(
            graph.subjects(PROV.wasDerivedFrom, synthesis),
            key=lambda part: int(graph.text(part, MC.position)),
        )
        numbers: list[Term] = []
        for part in parts:
            number = graph.first(part, DCTERMS.source)
            has_digits = bool(graph.text(part, RDF.value))
            if number and has_digits and number not in numbers:
                numbers.append(number)
        return self._class_references(numbers)

    # Schemes

    def schemes(self) -> Iterator[JskosItem]:
        """Yield the editions and tables that are described, and then the editions that numbers only cite."""
        graph = self._graph
        for scheme in graph.subjects(RDF.type, SKOS.ConceptScheme):
            yield _without_empty_values(
                {
                    **self._common_keys(scheme, SKOS.ConceptScheme),
                    "partOf": self._links(scheme, DCTERMS.isPartOf),
                    "altLabel": self._texts_by_language(scheme, DCTERMS.title),
                }
            )
        for number in graph.subjects(RDF.type, BF.Classification):
            is_call_number = bool(graph.text(number, MC.sortKey))
            if graph.has(number, BF.source) and not is_call_number:
                yield {
                    **_CONTEXT,
                    "uri": self._scheme_iri(number),
                    "type": [plain(SKOS.ConceptScheme)],
                    "prefLabel": {"en": self._scheme_of(number).name},
                }

    def _scheme_of(self, number: Term) -> Scheme:
        scheme_code = unquote(self._graph.text(number, BF.source).removeprefix(SCHEMES.iri))
        return Scheme.of(scheme_code, self._graph.text(number, BF.edition))

    def _scheme_iri(self, number: Term) -> str:
        return self._iris.scheme(self._scheme_of(number))

    # Mappings

    def mappings(self) -> Iterator[JskosItem]:
        """Yield a mapping for every pair of numbers that a 686 relates, from the translation to its source."""
        for field in self._graph.subjects(RDF.type, MC.SourceRelationship):
            # A 686 with several topics has a pairing for each. Otherwise the field itself has the numbers.
            pairings = self._graph.objects(field, MC.pairing) or [field]
            for pairing in pairings:
                yield from self._mappings_of_pairing(field, pairing)

    def _mappings_of_pairing(self, field: Term, pairing: Term) -> Iterator[JskosItem]:
        graph = self._graph
        concept = graph.first(field, MC.about) or ""
        topics = self._texts_by_language(pairing, MC.topic)
        match = _match_property(is_expansion=graph.is_a(field, MC.Expansion), has_topic=bool(topics))
        local_classes = self._local_classes(pairing, concept)
        local_scheme = graph.text(concept, SKOS.inScheme) or self._iris.scheme(Scheme())
        source_numbers = graph.objects(pairing, MC.sourceNumber) or graph.objects(pairing, MC.instructionsAt)
        for source_number in source_numbers:
            source_class = self._class_reference(source_number)
            if not source_class:
                continue
            for local_class in local_classes:
                yield _without_empty_values(
                    {
                        **_CONTEXT,
                        **_mapping(match, local_class, source_class),
                        "fromScheme": {"uri": local_scheme},
                        "toScheme": {"uri": self._scheme_iri(source_number)},
                        "note": topics,
                    }
                )

    def _local_classes(self, pairing: Term, concept: Term) -> list[JskosItem]:
        """Return the classes that a pairing names in the translation, or else the record's own class."""
        local_numbers = self._graph.objects(pairing, MC.localNumber)
        if local_numbers:
            return self._class_references(local_numbers)
        if not concept:
            return []
        notations = self._texts(concept, SKOS.notation)
        return [_without_empty_values({"uri": plain(concept), "notation": notations})]

    # Pieces of any item

    def _common_keys(self, subject: Term, rdf_type: Term) -> JskosItem:
        notations = self._texts(subject, SKOS.notation)
        labels = self._texts_by_language(subject, SKOS.prefLabel)
        # A symbol stands in for an unknown name in RDF. JSKOS needs no label, and shows the notation anyway.
        if self._graph.is_a(subject, MC.ShelfDivision) and labels == {"en": notations}:
            labels = {}
        return {
            **_CONTEXT,
            "uri": plain(subject),
            "type": [plain(rdf_type)],
            "notation": notations,
            "prefLabel": {language: texts[0] for language, texts in labels.items()},
        }

    def _class_reference(self, number: Term) -> JskosItem:
        """Return the URI and notation of the class that a number cites, or {} if the class is unknown."""
        class_iri = self._graph.text(number, CLASS)
        if not class_iri:
            return {}
        return {"uri": class_iri, "notation": self._texts(number, RDFS.label)}

    def _class_references(self, numbers: Iterable[Term]) -> list[JskosItem]:
        references = map(self._class_reference, numbers)
        return [reference for reference in references if reference]

    def _links(self, subject: Term, predicate: Term) -> list[JskosItem]:
        return [{"uri": iri} for iri in self._texts(subject, predicate)]

    def _texts(self, subject: Term, predicate: Term) -> list[str]:
        return [plain(value) for value in self._graph.objects(subject, predicate)]

    def _texts_by_language(self, subject: Term, predicate: Term) -> dict[str, list[str]]:
        texts: dict[str, list[str]] = {}
        for literal in self._graph.objects(subject, predicate):
            texts.setdefault(_language_key(literal), []).append(plain(literal))
        return texts


def _language_key(literal: Term) -> str:
    """Return a literal's language in lower case, as JSKOS wants it: `de-ch` for `"Tiere"@de-CH`."""
    after_text = literal.rpartition('"')[2]
    if after_text.startswith("@"):
        return after_text[1:].lower()
    return _UNDETERMINED_LANGUAGE


def _match_property(is_expansion: bool, has_topic: bool) -> Term:
    if is_expansion:
        return SKOS.broadMatch
    if has_topic:  # The two classes share that topic, but not necessarily the rest of their meaning.
        return SKOS.relatedMatch
    return SKOS.closeMatch


def _mapping(match: Term, from_class: JskosItem, to_class: JskosItem) -> JskosItem:
    return {"type": [plain(match)], "from": {"memberSet": [from_class]}, "to": {"memberSet": [to_class]}}


def _without_empty_values(item: JskosItem) -> JskosItem:
    return {key: value for key, value in item.items() if value}
