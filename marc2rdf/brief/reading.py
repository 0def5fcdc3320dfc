"""Fetching every work and class of a graph, a few at a time, so that memory does not grow with the graph.

The embedded store and an endpoint are asked the same plain SPARQL, and so give the same records in the same order.
"""

import itertools
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import NamedTuple

from marc2rdf.errors import ServerError
from marc2rdf.files.scratch import DiskSet
from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.ntriples import TermTriple
from marc2rdf.rdf.records import RecordKind, record_kind_in
from marc2rdf.rdf.terms import BF, MC, RDF, RDFS, SCHEMA, SKOS, Term, plain
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import in_groups, rows_for

# About how many IRIs one answer may list.
_IRIS_IN_AN_ANSWER = 50_000
_HEX_DIGITS = "0123456789abcdef"
# What a brief record needs of the nodes under a work or a class. All the rest is worked out from these again.
_NODE_PROPERTIES = (
    *(MC.marc, MC.sortKey, MC.authority, MC.realWorldObject, SCHEMA.startDate),
    *(MC.analyses, MC.step, MC.componentField, MC.linkNumber, MC.topic, MC.explanation),
    *(RDFS.label, BF.classificationPortion, BF.spanEnd, BF.table, BF.itemPortion, BF.edition),
)


class Described(NamedTuple):
    """A work or a class, with the nodes that are `mc:about` it."""

    kind: RecordKind
    subject: Term
    nodes: list[Term]
    graph: TripleIndex
    """Has the triples of the subject and of its nodes, among those of other records."""


def described_in(data: Queryable, progress: Callable[[str, int, int], None]) -> Iterator[Described]:
    """Yield the works and then the classes, in the order of their IRIs. So a duplicate follows the first record."""
    with closing(DiskSet()) as works, closing(DiskSet()) as concepts:
        _list_instances(data, BF.Work, works)
        _list_instances(data, SKOS.Concept, concepts)
        total = len(works) + len(concepts)
        done = 0
        for group in in_groups(itertools.chain(works, (iri for iri in concepts if iri not in works))):
            yield from _fetch(data, [f"<{iri}>" for iri in group])
            done += len(group)
            progress("writing", done, total)


def _list_instances(data: Queryable, rdf_type: Term, iris: DiskSet) -> None:
    """Add the IRIs that have a type to a set. A long list is asked for in parts, by how each IRI's hash begins."""
    pattern = "?instance a ?key FILTER (isIRI(?instance))"
    (row,) = data.query(
        f"SELECT (COUNT(DISTINCT ?instance) AS ?n) WHERE {{ {pattern.replace('?key', rdf_type)} }}"
    )
    expected = int(row["n"] or 0)
    digits = 0
    while expected > _IRIS_IN_AN_ANSWER * len(_HEX_DIGITS) ** digits:
        digits += 1

    listed = 0
    for prefix in itertools.product(_HEX_DIGITS, repeat=digits):
        rows = rows_for(data, [rdf_type], "?instance", pattern, hash_prefix="".join(prefix))
        part = {instance.value for _, instance in rows}
        listed += len(part)
        iris.update(part)
    if listed != expected:
        raise ServerError(
            f"the server counted {expected:,} of the type {plain(rdf_type)} but listed {listed:,}; "
            "try again when nothing is changing the graph"
        )


def _fetch(data: Queryable, subjects: list[Term]) -> Iterator[Described]:
    triples: set[TermTriple] = set()
    for subject, predicate, value in rows_for(data, subjects, "?p ?o", "?key ?p ?o"):
        triples.add((str(subject), str(predicate), str(value)))

    nodes_by_subject: dict[Term, set[Term]] = {subject: set() for subject in subjects}
    pattern = f"?node {MC.about} ?key . ?node ?p ?o FILTER (?p IN ({', '.join(_NODE_PROPERTIES)}))"
    for subject, node, predicate, value in rows_for(data, subjects, "?node ?p ?o", pattern):
        nodes_by_subject[str(subject)].add(str(node))
        triples.add((str(node), str(predicate), str(value)))

    graph = TripleIndex(sorted(triples))  # A store gives its rows in any order.
    for subject, nodes in nodes_by_subject.items():
        if not graph.has(subject, RDF.type):
            raise ServerError(
                f"{plain(subject)} has gone from the graph; try again when nothing is changing it"
            )
        kind = record_kind_in(graph, subject)
        if kind is not None:
            yield Described(kind=kind, subject=subject, nodes=sorted(nodes), graph=graph)
