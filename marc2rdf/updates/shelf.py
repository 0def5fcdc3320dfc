"""Keeping the hierarchy of SuDoc agencies, offices and stems in step with the numbers that use it.

A stem goes with its last call number, an office with its last stem, and an agency with its last office.
The graph is asked before anything is deleted, so each question is "are there more than those that leave?".
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.rdf.records import record_kind
from marc2rdf.rdf.terms import BF, CLASS, MC, SKOS, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import has_more_than, in_groups, rows_for

_DIVISION_TYPES = (SKOS.Concept, MC.ShelfDivision)
_PARENT_AND_SOURCE = f"""
    ?key a {MC.ShelfDivision}
    OPTIONAL {{ ?key {SKOS.broader} ?parent . ?parent a {MC.ShelfDivision} }}
    OPTIONAL {{ ?key {BF.source} ?source }}"""


class EmptyDivision(NamedTuple):
    """A stem, office or agency under which nothing will be shelved after the update."""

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


def empty_divisions(
    graph: Queryable, stems: Iterable[Term], still_needed: set[Term]
) -> Iterator[EmptyDivision]:
    """Yield some unused stems, then the offices that had no other stems, and so on up the hierarchy.

    `still_needed` holds the offices and agencies that arriving numbers will be shelved under.
    """
    children_leaving: Counter[Term] = Counter()
    level = sorted(stems)
    while level:
        parents: set[Term] = set()
        for division in _describe(graph, level):
            yield division
            if division.parent is not None:
                children_leaving[division.parent] += 1
                parents.add(division.parent)

        level = []
        for parent in sorted(parents - still_needed):
            children = f"?user {SKOS.broader} {parent} ; a {MC.ShelfDivision}"
            if not has_more_than(graph, children, children_leaving[parent]):
                level.append(parent)


def _describe(graph: Queryable, divisions: list[Term]) -> Iterator[EmptyDivision]:
    for group in in_groups(divisions):
        for division, parent, source in rows_for(graph, group, "?parent ?source", _PARENT_AND_SOURCE):
            yield EmptyDivision(
                term=str(division),
                parent=None if parent is None else str(parent),
                is_record=record_kind(_DIVISION_TYPES, has_source=source is not None) is not None,
            )
