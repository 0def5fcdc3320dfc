"""Keeping the hierarchy of agencies, offices and stems in step with the numbers that use it."""

from collections import Counter
from collections.abc import Iterable, Iterator

from marc2rdf.mapping.description import scheme_code_term
from marc2rdf.mapping.shelf import stem_iri
from marc2rdf.numbers.schemes import SUDOCS
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, CLASS, MC, SKOS, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import has_more_than, in_groups, rows_for

_PLACE = f"""
    ?key a {MC.ShelfDivision}
    OPTIONAL {{ ?key {SKOS.broader} ?parent . ?parent a {MC.ShelfDivision} }}
    OPTIONAL {{ ?key {BF.source} ?source }}"""


def undescribed_stems(graph: Queryable, iris: Iris) -> set[str]:
    """Give the stems of a graph of format 1, which has no hierarchy. Its first new records bring all of it."""
    if has_more_than(graph, f"?user a {MC.ShelfDivision}", 0):
        return set()
    pattern = f"{{ SELECT DISTINCT ?key ?stem ?class {{ ?node {MC.stem} ?stem ; {CLASS} ?class ; {BF.source} ?key }} }}"
    rows = rows_for(graph, [scheme_code_term(SUDOCS)], "?stem ?class", pattern)
    return {stem.value for _, stem, iri in rows if iri.value == stem_iri(iris, stem.value)}


def unused_stems(graph: Queryable, leaving: Counter[Term]) -> set[Term]:
    """Give the stems that have no other numbers than so many."""
    return {
        stem
        for stem, count in leaving.items()
        if not has_more_than(graph, f"?user {CLASS} {stem} ; {MC.stem} ?stem", count)
    }


def with_emptied(
    graph: Queryable, stems: Iterable[Term], kept: set[Term]
) -> Iterator[tuple[Term, Term | None, bool]]:
    """Give stems, then what had nothing else under it: each with its parent, and whether it has a record too."""
    level, children = sorted(stems), Counter[Term]()
    while level:
        parents = set()
        for group in in_groups(level):
            for division, parent, source in rows_for(graph, group, "?parent ?source", _PLACE):
                yield str(division), parent and str(parent), source is not None
                children[str(parent)] += 1
                parents |= {str(parent)} if parent else set()
        under = f"?user {SKOS.broader} %s ; a {MC.ShelfDivision}"
        level = [
            each for each in sorted(parents - kept) if not has_more_than(graph, under % each, children[each])
        ]
