"""The components of built numbers: which works have one, in any edition, and which narrower ones are in use."""

from typing import NamedTuple

from pyoxigraph import Literal

from marc2rdf.numbers import dewey
from marc2rdf.rdf.terms import BF, CLASS, MC, RDFS, SKOS
from marc2rdf.store.index import Index
from marc2rdf.web.catalogue import Catalogue, Resource


class Use(NamedTuple):
    """A work, and its number that has some component."""

    work: Resource
    number: Resource


def works_with(catalogue: Catalogue, label: str) -> list[Use]:
    """List the works that have a component, by their own 085 or by the 765 of their class."""
    uses = []
    for node in catalogue.having(RDFS.label, Literal(label)):
        for synthesis in node.subjects(MC.component):
            built, owner = synthesis.link(MC.analyses), synthesis.link(MC.about)
            if owner and owner.is_a(BF.Work):
                uses.append(Use(owner, built or node))
            elif built and owner and owner.is_a(SKOS.Concept) and (concept := built.link(CLASS)):
                numbers = (each for each in concept.subjects(CLASS) if not any(each.subjects(MC.analyses)))
                uses += [
                    Use(work, number) for number in numbers for work in number.subjects(BF.classification)
                ]
    return sorted(set(uses), key=lambda use: (use.number.name, use.work.iri))


def narrower_in_use(catalogue: Catalogue, index: Index, label: str) -> list[Resource]:
    """List the nearest narrower components that are in use, each by one number that names it."""
    found: list[tuple[str, str]] = []
    for own, example in index.components(_beginning(label)):
        if own != label and not (found and own.startswith(_beginning(found[-1][0]))):
            found.append((own, example))
    return [catalogue.resource(example) for _, example in found]


def _beginning(label: str) -> str:
    """Give what the labels under a number start with. Filler zeros are no part of the hierarchy."""
    return dewey.significant(label) or "0" if len(label) == 3 and label.isdigit() else label
