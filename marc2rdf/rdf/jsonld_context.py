"""The short keys of compact JSON-LD, and the form that the values under each key take.

Programs rely on both, so a key that has been released keeps its name and its form. The keys come from three places:

1. The table below, for the properties that marc2rdf takes from other vocabularies.
2. The ontology, for marc2rdf's own properties. So a new term needs nothing here, unless it cannot repeat or
   its value is to be nested.
3. The start of the document itself, for any other property, such as those of DCAT in a dataset's description.

The context has no prefixes. With a prefix `bf`, a record's `$1bf:x` would be read back as another IRI.
"""

import re
from collections.abc import Iterable
from enum import Enum
from functools import cache
from typing import NamedTuple

from marc2rdf.files import packaged
from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.jsonld import JsonObject, Properties
from marc2rdf.rdf.terms import (
    BF,
    BIBO,
    DCTERMS,
    LOBID,
    MC,
    OWL,
    PROV,
    RDF,
    RDFS,
    SCHEMA,
    SKOS,
    XSD,
    Term,
    plain,
)


class ValueForm(Enum):
    """How the values under a key are written. A value that does not fit its key's form is written as an object."""

    PLAIN = "a string, a number or a boolean"
    IRI = "an IRI, as a string"
    OBJECT = "an object with `id`, or with `text` and perhaps `language`"
    NESTED = "a node of the same record, with all that is said of it"


class Key(NamedTuple):
    """How one property is written."""

    name: str
    form: ValueForm = ValueForm.PLAIN
    repeats: bool = True
    """Whether the values are always in a list, even if there is only one."""
    datatype: Term = ""
    """The datatype that the context gives to strings under this key."""


ALIASES = {"@id": "id", "@type": "type", "@value": "text", "@language": "language"}
# The two keys that lead against the direction of their property: from a record to the nodes that are
# `mc:about` it, and from a synthesis to the parts of the number that it builds.
FIELDS_KEY = "fields"
PARTS_KEY = "parts"
_REVERSE_KEYS = {FIELDS_KEY: MC.about, PARTS_KEY: PROV.wasDerivedFrom}

_BORROWED_KEYS = {
    BF.classification: Key("classification", ValueForm.NESTED),
    BF.classificationPortion: Key("classificationPortion", repeats=False),
    BF.edition: Key("numberEdition", repeats=False),  # `edition` is a class's `mc:edition`.
    BF.itemPortion: Key("itemPortion", repeats=False),
    BF.source: Key("scheme", ValueForm.IRI, repeats=False),  # `source` is `dcterms:source`.
    BF.spanEnd: Key("spanEnd", repeats=False),
    BF.status: Key("status", ValueForm.IRI, repeats=False),
    BF.table: Key("table", repeats=False),
    BF.tableSeq: Key("tableSeq", repeats=False),
    BIBO.isbn: Key("isbn"),
    BIBO.issn: Key("issn"),
    BIBO.lccn: Key("lccn"),
    BIBO.oclcnum: Key("oclcnum"),
    DCTERMS.bibliographicCitation: Key("bibliographicCitation", ValueForm.OBJECT, repeats=False),
    DCTERMS.created: Key("created", repeats=False, datatype=XSD.date),
    DCTERMS.description: Key("description", ValueForm.OBJECT),
    DCTERMS.identifier: Key("identifier", repeats=False),
    DCTERMS.isPartOf: Key("isPartOf", ValueForm.IRI, repeats=False),
    DCTERMS.modified: Key("modified", repeats=False, datatype=XSD.date),
    DCTERMS.source: Key("source", ValueForm.OBJECT, repeats=False),
    DCTERMS.title: Key("title", ValueForm.OBJECT),
    LOBID.fulltextOnline: Key("fulltextOnline", ValueForm.IRI),
    OWL.deprecated: Key("deprecated", repeats=False),
    PROV.wasDerivedFrom: Key("wasDerivedFrom", ValueForm.IRI),
    RDF.value: Key("value", ValueForm.OBJECT, repeats=False),
    RDFS.label: Key("label", repeats=False),
    RDFS.seeAlso: Key("seeAlso", ValueForm.IRI),
    SCHEMA.publication: Key("publication", ValueForm.NESTED, repeats=False),
    SCHEMA.sameAs: Key("sameAs", ValueForm.IRI),
    SCHEMA.startDate: Key("startDate", repeats=False, datatype=XSD.gYear),
    SKOS.altLabel: Key("altLabel", ValueForm.OBJECT),
    SKOS.broadMatch: Key("broadMatch", ValueForm.IRI),
    SKOS.broader: Key("broader", ValueForm.IRI),
    SKOS.closeMatch: Key("closeMatch", ValueForm.IRI),
    SKOS.definition: Key("definition", ValueForm.OBJECT),
    SKOS.editorialNote: Key("editorialNote", ValueForm.OBJECT),
    SKOS.hasTopConcept: Key("hasTopConcept", ValueForm.IRI),
    SKOS.historyNote: Key("historyNote", ValueForm.OBJECT),
    SKOS.inScheme: Key("inScheme", ValueForm.IRI),
    SKOS.notation: Key("notation", repeats=False),
    SKOS.prefLabel: Key("prefLabel", ValueForm.OBJECT),
    SKOS.relatedMatch: Key("relatedMatch", ValueForm.IRI),
    SKOS.scopeNote: Key("scopeNote", ValueForm.OBJECT),
    SKOS.topConceptOf: Key("topConceptOf", ValueForm.IRI),
}
_BORROWED_TYPES = (
    BF.Work,
    BF.Serial,
    BF.Classification,
    BF.ClassificationDdc,
    SKOS.Concept,
    SKOS.ConceptScheme,
)

# The ontology's properties that a subject never has twice.
_OWN_SINGLE = {
    "about", "addedDigits", "agency", "agencyName", "analysesOwnNumber", "class", "controlAgency", "derivedFrom",
    "edition", "indicatedSource",
    "marc", "nextStep", "optional", "partRole", "position", "result", "sortKey", "sourceEdition", "stem",
}  # fmt: skip
# The ontology's properties whose value is written where they point to it. Any other gives the value's IRI,
# since the value is nested elsewhere in the record: an 086's `number` is in the work's `classification`.
_OWN_NESTED = {
    "addTableAt", "addedFrom", "addedFromAddTable", "alternateScript", "analysedNumber", "base", "cites",
    "componentField", "instruction", "instructionsAt", "instructionsInAddTable", "localNumber", "pairing",
    "sourceNumber", "sourceRelationship", "step",
}  # fmt: skip

# The end of an IRI that can serve as a key: the `triples` of <http://rdfs.org/ns/void#triples>.
_LOCAL_NAME = re.compile(r"(?<=[/#])[A-Za-z]\w*(?=>$)", re.ASCII)


class Context:
    """The names of properties and types in one document.

    The context is written before the data, so only `first_subjects`, which are the properties of the
    document's first subjects, can add names to the fixed ones. A property that has no name is written as its
    IRI, which is as exact, only longer.
    """

    def __init__(self, first_subjects: Iterable[Properties]) -> None:
        fixed_keys, fixed_types = _fixed_names()
        self._keys = dict(fixed_keys)
        self.type_names = dict(fixed_types)
        self._taken_names = {*ALIASES.values(), *_REVERSE_KEYS, *self.type_names.values()}
        self._taken_names.update(key.name for key in self._keys.values())
        for properties in first_subjects:
            self._name_new_terms(properties)

    def key(self, predicate: Term) -> Key:
        """Return how a property is written."""
        return self._keys.get(predicate) or Key(plain(predicate))

    def definitions(self) -> JsonObject:
        """Return the value of `@context`."""
        definitions: JsonObject = {alias: keyword for keyword, alias in ALIASES.items()}
        for rdf_type, name in self.type_names.items():
            definitions[name] = plain(rdf_type)
        for name, predicate in _REVERSE_KEYS.items():
            definitions[name] = {"@reverse": plain(predicate), "@container": "@set"}
        for predicate, key in self._keys.items():
            definitions[key.name] = _definition(predicate, key)
        return definitions

    def _name_new_terms(self, properties: Properties) -> None:
        for predicate in properties:
            if predicate != RDF.type and predicate not in self._keys:
                name = self._take_name(predicate)
                if name:
                    self._keys[predicate] = Key(name)
        for rdf_type in properties.get(RDF.type, ()):
            if rdf_type.startswith("<") and rdf_type not in self.type_names:
                name = self._take_name(rdf_type)
                if name:
                    self.type_names[rdf_type] = name

    def _take_name(self, term: Term) -> str:
        """Reserve the end of a term's IRI as its name. Return an empty string if that name cannot be had."""
        name = _local_name(term)
        # An IRI such as <part:x/y> could be taken for a short form, so only a web address is abbreviated.
        if name in self._taken_names or not term.startswith(("<http://", "<https://")):
            return ""
        self._taken_names.add(name)
        return name


def _definition(predicate: Term, key: Key) -> JsonObject:
    definition = {"@id": plain(predicate)}
    if key.form is ValueForm.IRI:
        definition["@type"] = "@id"
    elif key.datatype:
        definition["@type"] = plain(key.datatype)
    if key.repeats:
        definition["@container"] = "@set"
    return definition


@cache
def _fixed_names() -> tuple[dict[Term, Key], dict[Term, str]]:
    """Return the keys of the properties, and the names of the types, that every document's context has."""
    keys = dict(_BORROWED_KEYS)
    type_names = {rdf_type: _local_name(rdf_type) for rdf_type in _BORROWED_TYPES}
    quads = packaged.ontology()
    ontology = TripleIndex((str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads)
    for term in ontology.all_subjects():
        if ontology.is_a(term, OWL.Class):
            type_names[term] = _local_name(term)
        elif not ontology.is_a(term, OWL.Ontology):
            name = _local_name(term)
            keys[term] = Key(name, _own_form(ontology, term), repeats=name not in _OWN_SINGLE)
    return keys, type_names


def _own_form(ontology: TripleIndex, term: Term) -> ValueForm:
    """Return the form for one of the ontology's properties."""
    if _local_name(term) in _OWN_NESTED:
        return ValueForm.NESTED
    if ontology.is_a(term, OWL.ObjectProperty):
        return ValueForm.IRI
    # Without a range, the value may have a language, or be either an IRI or text.
    return ValueForm.PLAIN if ontology.has(term, RDFS.range) else ValueForm.OBJECT


def _local_name(term: Term) -> str:
    match = _LOCAL_NAME.search(term)
    return match[0] if match else ""
