"""Writing expanded JSON-LD, the format `jsonld`: an array with an object for each subject, and no context.

    [{"@id": "http://example.org/1#Work",
      "@type": ["http://id.loc.gov/ontologies/bibframe/Work"],
      "http://www.w3.org/2000/01/rdf-schema#label": [{"@value": "Soil survey"}]}]

Oxigraph can write this syntax too, but it writes a type as the property `rdf:type`. A JSON-LD frame selects by
`@type` alone, and so finds nothing in such a document.

`jsonld_compact` builds on the functions here.
"""

import json
from collections.abc import Iterable
from typing import IO, Any, TypeAlias

from marc2rdf.errors import OutputError
from marc2rdf.rdf.ntriples import triples_in
from marc2rdf.rdf.terms import RDF, Term, plain

JsonObject: TypeAlias = dict[str, Any]
# What is said of one subject: the values of each of its properties.
Properties: TypeAlias = dict[Term, list[Term]]

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":")).encode


def write_expanded(chunks: Iterable[bytes], stream: IO[bytes], graph: str | None) -> None:
    """Write chunks of N-Triples as expanded JSON-LD. `graph` is the IRI of a named graph to put them in."""
    opening = "["
    closing = "]"
    if graph is not None:
        opening = f'[{{"@id":{as_json(graph)},"@graph":['
        closing = "]}]"
    write_objects(stream, opening, map(_expanded_objects, chunks), closing)


def write_objects(stream: IO[bytes], opening: str, groups: Iterable[list[JsonObject]], closing: str) -> None:
    """Write a document around one JSON array, whose objects arrive in groups. Each object gets a line."""
    stream.write(opening.encode())
    separator = "\n"
    for objects in groups:
        if objects:
            stream.write((separator + ",\n".join(map(as_json, objects))).encode())
            separator = ",\n"
    stream.write(f"\n{closing}\n".encode())


def as_json(value: object) -> str:
    """Return a value as JSON on one line."""
    return _encode(value)


def by_subject(chunk: bytes) -> dict[Term, Properties]:
    """Return what a chunk says of each subject. Subjects, properties and values keep their order."""
    subjects: dict[Term, Properties] = {}
    for subject, predicate, value in triples_in(chunk.decode()):
        subjects.setdefault(subject, {}).setdefault(predicate, []).append(value)
    return subjects


def take_types(properties: Properties) -> list[Term]:
    """Remove a subject's types from its properties, and return them.

    RDF allows a literal as a type, but `@type` does not. Such a value stays, under the property `rdf:type`.
    """
    values = properties.pop(RDF.type, [])
    literals = [value for value in values if is_literal(value)]
    if not literals:
        return values
    properties[RDF.type] = literals
    return [value for value in values if not is_literal(value)]


def is_literal(term: Term) -> bool:
    """Return whether a term is a literal, and not an IRI or a blank node."""
    return term[0] == '"'


def node_id(term: Term) -> str:
    """Return an IRI or a blank node as JSON-LD writes it: `http://example.org/1`, or `_:b1`."""
    if term.startswith("<<"):
        raise OutputError("JSON-LD cannot hold a triple inside another triple; choose the format ttl or nt")
    return term[1:-1] if term[0] == "<" else term


def value_object(term: Term) -> JsonObject:
    """Return a term in full, such as `{"@id": "urn:a"}` or `{"@language": "de", "@value": "Wälder"}`."""
    if not is_literal(term):
        return {"@id": node_id(term)}
    after_text = term.rpartition('"')[2]
    if not after_text:
        return {"@value": plain(term)}
    if after_text.startswith("^^"):
        return {"@type": plain(after_text.removeprefix("^^")), "@value": plain(term)}
    # In RDF 1.2 a direction may follow the language: "..."@ar--rtl.
    language, _, direction = after_text.removeprefix("@").partition("--")
    if direction:
        return {"@language": language, "@direction": direction, "@value": plain(term)}
    return {"@language": language, "@value": plain(term)}


def _expanded_objects(chunk: bytes) -> list[JsonObject]:
    objects = []
    for subject, properties in by_subject(chunk).items():
        expanded: JsonObject = {"@id": node_id(subject)}
        types = take_types(properties)
        if types:
            expanded["@type"] = list(map(node_id, types))
        for predicate, values in properties.items():
            expanded[plain(predicate)] = list(map(value_object, values))
        objects.append(expanded)
    return objects
