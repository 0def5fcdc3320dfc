"""Stored works that a BIBFRAME catalogue describes too, so that two sides have statements about one subject.

An update replaces each side only with its like. A MARC record replaces marc2rdf's statements, and leaves the
catalogue's titles and instances. A catalogue's new description replaces its old one, with all the blank nodes in it.
`rdf.bibframe` tells the two sides apart.
"""

from collections.abc import Iterator

from marc2rdf.rdf.bibframe import DESCRIBING_PROPERTIES, is_catalogues, is_ours
from marc2rdf.rdf.terms import BF, MC, RDF, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import TermRow, rows_for

# The Library of Congress's converter nests blank nodes about half as deep.
_MAX_DEPTH = 12
_OUR_TYPES = (BF.Work, BF.Serial)


def described_by_a_catalogue(graph: Queryable, works: list[Term]) -> set[Term]:
    """Return those of some works of which the graph has a catalogue's description."""
    pattern = f"?key ?p ?o FILTER (?p IN ({', '.join(DESCRIBING_PROPERTIES)}))"
    rows = rows_for(graph, works, "?p ?o", pattern)
    return {str(work) for work, predicate, value in rows if is_catalogues(str(predicate), str(value))}


def our_statements(graph: Queryable, subjects: list[Term], *, with_types: bool) -> Iterator[str]:
    """Yield, as lines of N-Triples, marc2rdf's statements about those of some subjects that are its works."""
    if not subjects:
        return
    pattern = f"?key ?p ?o FILTER (!isBlank(?o) && EXISTS {{ ?node {MC.about} ?key }})"
    for row in rows_for(graph, subjects, "?p ?o", pattern):
        work, predicate, value = map(str, row)
        is_type = predicate == RDF.type and value in _OUR_TYPES
        if is_ours(predicate, value) or (with_types and is_type):
            yield f"{work} {predicate} {value} ."


def blank_triples(graph: Queryable, subjects: list[Term]) -> list[set[TermRow]]:
    """Return, level by level, the triples of the blank nodes that hang from some subjects.

    Each row starts with the subject that the node hangs from.
    """
    levels = []
    for depth in range(1, _MAX_DEPTH + 1):
        rows = set(rows_for(graph, subjects, "?s ?p ?o", blank_nodes_pattern(depth)))
        if not rows:
            break
        levels.append(rows)
    return levels


def blank_nodes_pattern(depth: int) -> str:
    """Return a pattern that binds `?s ?p ?o` to the triples of the blank nodes at some depth below `?key`.

    A blank node cannot be named in a query, so the pattern walks down to it. It stops at a node that another
    subject uses too.
    """
    path = ["?key", *(f"?blank{level}" for level in range(1, depth)), "?s"]
    steps = []
    for level in range(depth):
        parent = path[level]
        node = path[level + 1]
        is_shared = f"?user{level} ?use{level} {node} FILTER (?user{level} != {parent})"
        steps.append(
            f"{parent} ?link{level} {node} FILTER (isBlank({node})) FILTER NOT EXISTS {{ {is_shared} }}"
        )
    return f"{' '.join(steps)} ?s ?p ?o"
