"""Keeping the hierarchy of SuDoc agencies, offices and stems in step with the numbers that use it.

A stem goes with its last call number, an office with its last stem, and an agency with its last office.
The graph is asked before anything is deleted, so each question is "are there more than those that leave?".

A division that a run describes also leaves, and then comes back with the run's triples. So it never keeps an
earlier name or an earlier parent, and a parent that it has moved away from goes when it is empty.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.rdf.records import BODY_IN_IRI, record_kind
from marc2rdf.rdf.terms import BF, CLASS, MC, SKOS, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import has_more_than, in_groups, rows_for

_DIVISION_TYPES = (SKOS.Concept, MC.ShelfDivision)
_PARENT_AND_SOURCE = f"""
    ?key a {MC.ShelfDivision}
    OPTIONAL {{ ?key {SKOS.broader} ?parent FILTER (REGEX(STR(?parent), "{BODY_IN_IRI}")) }}
    OPTIONAL {{ ?key {BF.source} ?source }}"""
_NOTATION = f"?key a {MC.ShelfDivision} ; {SKOS.notation} ?notation"


class LeavingDivision(NamedTuple):
    """A stem, office or agency whose stored description is to be deleted."""

    term: Term
    parent: Term | None
    is_record: bool
    """Whether the library has a Classification record for it, which must stay."""


def unused_stems(graph: Queryable, leaving: Counter[Term]) -> set[Term]:
    """Return the stems that no stored call number will use after the deletions.

    `leaving` counts the numbers being deleted from each stem.
    """
    return {
        stem
        for stem, count in leaving.items()
        if not has_more_than(graph, f"?user {CLASS} {stem} ; {MC.stem} ?stem", count)
    }


def stems_on_the_shelf(graph: Queryable, classes: Iterable[Term]) -> set[str]:
    """Return the stems that some classes stand for in the stored hierarchy. Other classes are passed over."""
    rows = (row for group in in_groups(classes) for row in rows_for(graph, group, "?notation", _NOTATION))
    return {notation.value for _, notation in rows}


def stems_with_records(graph: Queryable, stems: Iterable[Term]) -> set[Term]:
    """Return those stems for which the graph has a Classification record."""
    pattern = f"?key {BF.source} ?source"
    return {str(stem) for group in in_groups(stems) for stem, _ in rows_for(graph, group, "?source", pattern)}


def leaving_divisions(graph: Queryable, divisions: set[Term]) -> Iterator[LeavingDivision]:
    """Yield those of some divisions that are stored, then the offices that held nothing else, and so on upwards."""
    children_leaving: Counter[Term] = Counter()
    level = sorted(divisions)
    while level:
        parents: set[Term] = set()
        for division in _describe(graph, level):
            yield division
            if division.parent is not None:
                children_leaving[division.parent] += 1
                parents.add(division.parent)

        level = []
        for parent in sorted(parents - divisions):
            children = f"?user {SKOS.broader} {parent} ; a {MC.ShelfDivision}"
            if not has_more_than(graph, children, children_leaving[parent]):
                level.append(parent)


def _describe(graph: Queryable, divisions: list[Term]) -> Iterator[LeavingDivision]:
    for group in in_groups(divisions):
        for division, parent, source in rows_for(graph, group, "?parent ?source", _PARENT_AND_SOURCE):
            yield LeavingDivision(
                term=str(division),
                parent=None if parent is None else str(parent),
                is_record=record_kind(_DIVISION_TYPES, has_source=source is not None) is not None,
            )
