"""The components of built numbers: which works have one, in any edition, and which narrower ones are in use."""

from bisect import bisect_left
from functools import cached_property
from typing import NamedTuple

from pyoxigraph import Literal

from marc2rdf.numbers import dewey
from marc2rdf.rdf.terms import BF, CLASS, MC, RDFS, SKOS
from marc2rdf.web.catalogue import Catalogue, Resource


class Use(NamedTuple):
    """A work, and its number that has some component."""

    work: Resource
    number: Resource


class Components:
    """The components of one catalogue."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue

    @cached_property
    def _in_use(self) -> list[tuple[str, str]]:
        rows = self._catalogue.data.query(f"""
            SELECT ?label (MIN(STR(?node)) AS ?example) WHERE {{ ?synthesis {MC.component} ?node . ?node {RDFS.label} ?label }}
            GROUP BY ?label""")
        return sorted((str(row["label"]), str(row["example"])) for row in rows)

    def works_with(self, label: str) -> list[Use]:
        """List the works that have a component, by their own 085 or by the 765 of their class."""
        uses = []
        for node in self._catalogue.having(RDFS.label, Literal(label)):
            for synthesis in node.subjects(MC.component):
                built, owner = synthesis.link(MC.analyses), synthesis.link(MC.about)
                is_of_class = built and owner and owner.is_a(SKOS.Concept) and (concept := built.link(CLASS))
                numbers = (
                    [each for each in concept.subjects(CLASS) if not any(each.subjects(MC.analyses))]
                    if is_of_class and concept
                    else []
                )
                uses += [
                    Use(work, number) for number in numbers for work in number.subjects(BF.classification)
                ]
                uses += [Use(owner, built or node)] if owner and owner.is_a(BF.Work) else []
        return sorted(set(uses), key=lambda use: (use.number.name, use.work.iri))

    def narrower(self, label: str) -> list[Resource]:
        """List the nearest narrower components that are in use, each by one number that names it."""
        found: list[tuple[str, str]] = []
        start = _beginning(label)
        for own, example in self._in_use[bisect_left(self._in_use, (start,)) :]:
            if not own.startswith(start):
                break
            if own != label and not (found and own.startswith(_beginning(found[-1][0]))):
                found.append((own, example))
        return [self._catalogue.resource(example) for _, example in found]


def _beginning(label: str) -> str:
    """Give what the labels under a number start with. Filler zeros are no part of the hierarchy."""
    return dewey.significant(label) or "0" if len(label) == 3 and label.isdigit() else label
