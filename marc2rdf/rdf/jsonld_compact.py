"""Writing compact JSON-LD, the format `jsonld-compact`: an object for each record, with its nodes inside.

    {"@context": {...}, "@graph": [
    {"type": ["Work"], "id": "http://example.org/1#Work", "identifier": "1", "label": "Trees",
     "classification": [{"type": ["Classification"], "id": "...#086-1-a1", "label": "A 13.2:T 71", ...}],
     "fields": [{"type": ["GovernmentClassification"], "id": "...#086-1", "marc": "086 0#$aA 13.2:T 71", ...}]}
    ]}

A node belongs to the record that it is `mc:about`, and is written once. It stands under the nearest key of the
form `NESTED` that points to it, or else in the record's `fields`. Any other subject is an object of `@graph`.

The document is written a chunk at a time, so a record is one object only if it lies in one chunk. Whatever the
chunks hold, and whatever their vocabulary, the document has exactly their triples.

Every object has `type` as its first key. The Streaming JSON-LD profile asks for that order, and it lets
`syntaxes.read` take a large document back without holding it in memory.
"""

import itertools
import re
from collections.abc import Iterable
from typing import IO

from marc2rdf.rdf.jsonld import (
    JsonObject,
    Properties,
    as_json,
    by_subject,
    is_literal,
    node_id,
    take_types,
    value_object,
    write_objects,
)
from marc2rdf.rdf.jsonld_context import ALIASES, FIELDS_KEY, PARTS_KEY, Context, Key, ValueForm
from marc2rdf.rdf.terms import MC, PROV, XSD, Term, boolean, plain

# How every document starts. A program that reorders the keys will also have changed this.
SIGNATURE = b'{"@context":{"id":"@id","type":"@type","text":"@value",'

# marc2rdf's own records are three nodes deep. The limit keeps a long chain in other data readable by any parser.
_MAX_DEPTH = 5
_BOOLEANS = {boolean(True): True, boolean(False): False}
# An integer that JSON gives back with the same digits. JavaScript rounds one that has more than 15.
_EXACT_INTEGER = re.compile(rf'"(0|-?[1-9][0-9]{{0,14}})"\^\^{re.escape(XSD.integer)}')


def write_compact(chunks: Iterable[bytes], stream: IO[bytes], graph: str | None) -> None:
    """Write chunks of N-Triples as compact JSON-LD. `graph` is the IRI of a named graph to put them in."""
    described_chunks = map(by_subject, filter(None, chunks))
    first_chunk = next(described_chunks, {})
    context = Context(first_chunk.values())

    graph_name = "" if graph is None else f'"id":{as_json(graph)},'
    opening = f'{{"@context":{as_json(context.definitions())},\n{graph_name}"@graph":['
    groups = (_objects_of(subjects, context) for subjects in itertools.chain([first_chunk], described_chunks))
    write_objects(stream, opening, groups, closing="]}")


def _objects_of(subjects: dict[Term, Properties], context: Context) -> list[JsonObject]:
    """Return the objects of `@graph` for one chunk."""
    nodes_by_record: dict[Term, dict[Term, Properties]] = {}
    for subject, properties in subjects.items():
        record = _record_of(subject, subjects)
        nodes_by_record.setdefault(record, {})[subject] = properties
    return [_RecordNester(record, nodes, context).nest() for record, nodes in nodes_by_record.items()]


def _record_of(subject: Term, subjects: dict[Term, Properties]) -> Term:
    """Return the work or class that a subject is about, or else the subject itself."""
    owners = subjects[subject].get(MC.about, ())
    if len(owners) != 1 or is_literal(owners[0]):
        return subject
    owner_is_about_something = MC.about in subjects.get(owners[0], ())
    return subject if owner_is_about_something else owners[0]


class _RecordNester:
    """Builds the object of one record from its nodes. It uses up `nodes`, and the properties in them."""

    def __init__(self, record: Term, nodes: dict[Term, Properties], context: Context) -> None:
        self._record = record
        self._context = context
        self._record_properties = nodes.pop(record, {})
        self._unplaced = nodes
        # Objects that have their place in the record, but are still empty.
        self._unfilled: list[tuple[JsonObject, Term, Properties]] = []
        self._objects: dict[Term, JsonObject] = {}

    def nest(self) -> JsonObject:
        """Return the record's object."""
        if not self._unplaced:  # As for a stem or a scheme, which a run has thousands of.
            return self._fill({}, self._record, self._record_properties, may_nest=False)

        parts = self._take_parts()
        pointed_to = self._nodes_pointed_to()
        fields = [self._place_field(node) for node in list(self._unplaced) if node not in pointed_to]
        record_object: JsonObject = {}
        self._unfilled.insert(0, (record_object, self._record, self._record_properties))
        self._fill_level_by_level()

        # What is left is pointed to only in a circle, or from too deep.
        fields += [self._place_field(node) for node in list(self._unplaced)]
        self._fill_level_by_level()
        for part, properties in parts.items():
            (synthesis,) = properties.pop(PROV.wasDerivedFrom)
            part_object = self._fill({}, part, properties, may_nest=False)
            self._objects[synthesis].setdefault(PARTS_KEY, []).append(part_object)
        if fields:
            record_object[FIELDS_KEY] = fields
        return record_object

    def _take_parts(self) -> dict[Term, Properties]:
        """Set aside the parts of built numbers, which point to their synthesis and are to be nested in it."""
        parts = {}
        for node, properties in self._unplaced.items():
            origins = properties.get(PROV.wasDerivedFrom, ())
            if MC.partRole in properties and len(origins) == 1:
                synthesis = self._unplaced.get(origins[0])
                if synthesis is not None and MC.partRole not in synthesis:
                    parts[node] = properties
        for node in parts:
            del self._unplaced[node]
        return parts

    def _nodes_pointed_to(self) -> set[Term]:
        """Return the values of all the record's keys that nest."""
        nodes = set()
        for properties in (self._record_properties, *self._unplaced.values()):
            for predicate, values in properties.items():
                if self._context.key(predicate).form is ValueForm.NESTED:
                    nodes.update(values)
        return nodes

    def _place(self, node: Term) -> JsonObject:
        """Return the object for a node, which stays empty until its level is filled."""
        node_object = self._objects[node] = {}
        self._unfilled.append((node_object, node, self._unplaced.pop(node)))
        return node_object

    def _place_field(self, node: Term) -> JsonObject:
        del self._unplaced[node][MC.about]  # The key `fields` says the same.
        return self._place(node)

    def _fill_level_by_level(self) -> None:
        """Fill the objects from the top down, so that a node goes under the nearest key that points to it."""
        for depth in range(1, _MAX_DEPTH + 1):
            level = self._unfilled
            self._unfilled = []
            for node_object, node, properties in level:
                self._fill(node_object, node, properties, may_nest=depth < _MAX_DEPTH)

    def _fill(
        self, node_object: JsonObject, node: Term, properties: Properties, may_nest: bool
    ) -> JsonObject:
        types = take_types(properties)
        if types:
            type_names = self._context.type_names
            node_object["type"] = [type_names.get(rdf_type) or node_id(rdf_type) for rdf_type in types]
        node_object["id"] = node_id(node)
        for predicate, terms in properties.items():
            key = self._context.key(predicate)
            if may_nest and key.form is ValueForm.NESTED:
                values = [
                    self._place(term) if term in self._unplaced else _value(term, key) for term in terms
                ]
            else:
                values = [_value(term, key) for term in terms]
            node_object[key.name] = values if key.repeats or len(values) > 1 else values[0]
        return node_object


def _value(term: Term, key: Key) -> object:
    """Return a term in the form of its key or, if that form would not give the same term back, as an object."""
    if not is_literal(term):
        return node_id(term) if key.form is ValueForm.IRI else {"id": node_id(term)}
    if key.datatype:
        if term.endswith(f'"^^{key.datatype}'):
            return plain(term)
    elif key.form is ValueForm.PLAIN:
        if term.endswith('"'):
            return plain(term)
        if term in _BOOLEANS:
            return _BOOLEANS[term]
        integer = _EXACT_INTEGER.fullmatch(term)
        if integer:
            return int(integer[1])
    return {ALIASES.get(keyword, keyword): value for keyword, value in value_object(term).items()}
