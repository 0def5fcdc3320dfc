"""A class as a component of built numbers: the works that have it, and the narrower components in use.

These fields give a work the components 599 and T1--09:

    082 04$81$a599.09$223
    085 ##$81.1$b599$z1$s09

Components are matched by notation, so a class finds the works of every edition of its scheme. The question
`works-by-component` gives the same works.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pyoxigraph import Literal

from marc2rdf.numbers import dewey
from marc2rdf.numbers.schemes import DEWEY
from marc2rdf.rdf.terms import BF, CLASS, MC, RDFS, SCHEMES, SKOS
from marc2rdf.store.index import Index
from marc2rdf.web.catalogue import Catalogue
from marc2rdf.web.resources import Resource

DEWEY_IRI = f"{SCHEMES.iri}{DEWEY}"
# Dewey fills a number out to three digits with zeros: class 5 is written 500.
_FILLED_LENGTH = 3


class ComponentUse(NamedTuple):
    """A work whose number has some component."""

    work: Resource
    number: str
    """The built number, or an empty string if the record does not say which number its 085 analyses."""
    edition: str


def uses_of(concept: Resource) -> list[ComponentUse]:
    """Return the works that have a class as a component, sorted by their built numbers.

    A work has a component by its own 085, or by the 765 in the record of its number's class. A work comes
    once for every such number.
    """
    uses: set[ComponentUse] = set()
    for component in _numbers_labelled(concept.catalogue, concept.name, concept.scheme_iri):
        for synthesis in component.subjects(MC.component):
            uses.update(_uses_through(synthesis, component))
    return sorted(uses, key=lambda use: (use.number, use.work.iri, use.edition))


def narrower_in_use(concept: Resource, index: Index) -> list[Resource]:
    """Return the nearest components under a Dewey class that some built number has.

    If T2--433, T2--4331 and T2--43613 are in use, T2--43 gets T2--433 and T2--43613. Each is represented
    by one of the numbers that cite it. Other schemes get none, since their notation need not show their
    hierarchy.
    """
    if concept.scheme_iri != DEWEY_IRI:
        return []
    notation = concept.name
    nearest: list[Resource] = []
    # The labels come sorted, so those under a component follow it directly.
    for label, example_iri in index.components(_prefix_of_narrower(notation)):
        is_under_previous = bool(nearest) and label.startswith(_prefix_of_narrower(nearest[-1].name))
        if label == notation or is_under_previous:
            continue
        component = _dewey_component(concept.catalogue.resource(example_iri))
        if component:
            nearest.append(component)
    return nearest


def _numbers_labelled(catalogue: Catalogue, label: str, scheme_iri: str) -> Iterator[Resource]:
    for number in catalogue.having(RDFS.label, Literal(label)):
        if number.text(BF.source) == scheme_iri:
            yield number


def _uses_through(synthesis: Resource, component: Resource) -> Iterator[ComponentUse]:
    """Yield the works to which one synthesis gives a component."""
    owner = synthesis.link(MC.about)
    if owner is None:
        return
    built_numbers = synthesis.links(MC.analyses)
    if owner.is_work and not built_numbers:
        yield ComponentUse(work=owner, number="", edition=component.text(BF.edition))
    for built_number in built_numbers:
        if owner.is_work:
            yield _use(owner, built_number)
        elif owner.is_a(SKOS.Concept):
            yield from _uses_without_085(built_number)


def _uses_without_085(built_number: Resource) -> Iterator[ComponentUse]:
    """Yield the works that have a number which a 765 analyses, and no 085 of their own for that number."""
    built_class = built_number.link(CLASS)
    if built_class is None:
        return
    for number in built_class.subjects(CLASS):
        if not number.is_object_of(MC.analyses):
            for work in number.subjects(BF.classification):
                yield _use(work, number)


def _use(work: Resource, number: Resource) -> ComponentUse:
    return ComponentUse(work=work, number=number.name, edition=number.text(BF.edition))


def _dewey_component(example: Resource) -> Resource | None:
    """Return the index's example of a component, or if that is not Dewey's, a namesake that is."""
    if example.text(BF.source) == DEWEY_IRI:
        return example
    for number in _numbers_labelled(example.catalogue, example.name, DEWEY_IRI):
        if number.is_object_of(MC.component):
            return number
    return None


def _prefix_of_narrower(label: str) -> str:
    """Return what the labels under a number start with: `59` for `590`, and `T2--43` for `T2--43`."""
    if len(label) == _FILLED_LENGTH and label.isdigit():
        return dewey.significant(label) or "0"
    return label
