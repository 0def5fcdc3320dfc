"""What the page of a work, a class or a scheme shows."""

import itertools
import re
from typing import Any, NamedTuple

from pyoxigraph import Literal

from marc2rdf.findings import Finding
from marc2rdf.numbers import dewey
from marc2rdf.options import Options
from marc2rdf.rdf.syntaxes import as_ntriples
from marc2rdf.rdf.terms import BF, CLASS, MC, RDF, SCHEMES, SKOS
from marc2rdf.store.index import Index, SearchHit
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.locator import Locator
from marc2rdf.validation.validator import Validator
from marc2rdf.web.catalogue import Resource, in_order
from marc2rdf.web.components import narrower_in_use, works_with
from marc2rdf.web.paging import paged
from marc2rdf.web.pictures import Picture, picture

_CITERS_SHOWN, _NEIGHBOURS = 50, 3


class PrintedField(NamedTuple):
    """A field as the standard prints it, with its findings."""

    node: Resource
    head: str
    subfields: list[str]
    findings: list[Finding]


def view_of(resource: Resource, index: Index, page: int) -> tuple[str, dict[str, Any]]:
    """Choose a resource's template, and gather what it needs."""
    if resource.is_a(SKOS.ConceptScheme):
        classes = sorted(resource.subjects(SKOS.inScheme), key=lambda each: each.iri)
        return "scheme.html", {"classes": paged(classes, page)}
    nodes = in_order(resource.subjects(MC.about))
    view = _fields(resource, nodes) | {
        "pictures": [picture(each) for each in nodes if each.is_a(MC.Synthesis)]
    }
    if resource.is_a(BF.Work):
        return "work.html", view | _dewey_numbers(resource, nodes, view["pictures"]) | {
            "documents": [each for each in nodes if each.is_a(MC.GovernmentClassification)],
            "shelf": _neighbours(resource, nodes, index),
        }
    owners = (
        node.link(MC.about) for node in resource.subjects(CLASS) if not any(node.subjects(MC.component))
    )
    citers = dict.fromkeys(
        itertools.islice((each for each in owners if each and each != resource), _CITERS_SHOWN)
    )
    narrower, uses = (
        sorted(resource.subjects(SKOS.broader), key=lambda each: each.iri),
        works_with(resource.catalogue, resource.name),
    )
    return "class.html", view | {
        "ancestors": _ancestors(resource),
        "narrower": paged(narrower, page if len(narrower) >= len(uses) else 1),
        "uses": paged(uses, page if len(narrower) < len(uses) else 1),
        "narrower_in_use": narrower_in_use(resource.catalogue, index, resource.name),
        "instructions": _instructions(resource),
        "citers": sorted(citers, key=lambda each: each.name),
        "instruction_texts": [note.text(RDF.value) for note in resource.links(MC.instruction)],
    }


def _neighbours(work: Resource, nodes: list[Resource], index: Index) -> list[SearchHit]:
    """List what stands around a work's first SuDoc number, with that in its place."""
    for number in (each for field in nodes for each in field.links(MC.number) if each.text(MC.stem)):
        before, after = index.neighbours(number.text(MC.sortKey), work.iri, _NEIGHBOURS)
        return [*before, SearchHit(work.iri, number.name), *after]
    return []


def _dewey_numbers(work: Resource, nodes: list[Resource], pictures: list[Picture]) -> dict[str, Any]:
    """Gather a work's numbers, how their classes are built, and what those classes' records say of them."""
    numbers = [each for each in work.links(BF.classification) if each.is_a(BF.ClassificationDdc)]
    unbuilt = [each for each in numbers if not any(each.subjects(MC.analyses))]
    own = (each for concept in _classes(unbuilt) for each in concept.subjects(MC.about))
    built = (
        each
        for number in own
        if number.link(CLASS) == number.link(MC.about)
        for each in number.subjects(MC.analyses)
    )
    syntheses = in_order(built)
    components = [each for synthesis in (*nodes, *syntheses) for each in synthesis.links(MC.component)]
    classes = _classes(numbers + components)
    return {
        "numbers": unbuilt,
        "pictures": pictures + [picture(each) for each in syntheses],
        "differing": [each for each in classes if each.link(MC.sourceRelationship)],
        "instructions": [instruction for each in classes for instruction in _instructions(each)],
    }


def _classes(numbers: list[Resource]) -> list[Resource]:
    """List the classes of some numbers that have records in the same edition."""
    pairs = ((number, number.link(CLASS)) for number in numbers)
    return list(
        dict.fromkeys(
            concept
            for number, concept in pairs
            if concept and concept.is_a(SKOS.Concept) and concept.text(MC.edition) == number.text(BF.edition)
        )
    )


def _instructions(concept: Resource) -> list[tuple[Resource, list[str | Resource]]]:
    return [(note, _with_links(note)) for note in concept.links(MC.instruction)]


def findings_in(ntriples: str) -> list[Finding]:
    """Validate one record."""
    checker = Validator(Options(), engine=choose_engine(None))
    return checker.findings(checker.results(ntriples), Locator(ntriples), "")


def _fields(owner: Resource, nodes: list[Resource]) -> dict[str, Any]:
    findings = findings_in(as_ntriples(owner.own_quads()).decode()) if nodes else []
    fields = []
    for node in nodes:
        if printed := node.text(MC.marc):
            head, *subfields = printed.split("$")
            own = {each.message: each for each in findings if each.field == printed}
            fields.append(PrintedField(node, head, subfields, list(own.values())))
    return {"fields": fields, "record_findings": [each for each in findings if each.field is None]}


def _ancestors(concept: Resource) -> list[Resource]:
    """List the broader classes from the top, stepping over Dewey numbers that have no record."""
    found: list[Resource] = []
    number = dewey.parse(concept.name) if f"{SCHEMES.iri}ddc" in concept.texts(BF.source) else None
    by_notation = [
        each
        for broader in (dewey.ancestors(number) if number else [])
        for each in concept.catalogue.having(SKOS.notation, Literal(broader.label))
        if each.texts(SKOS.inScheme) == concept.texts(SKOS.inScheme)
    ]
    parent = concept.link(SKOS.broader)
    while parent and parent not in (concept, *found):
        found.append(parent)
        parent = parent.link(SKOS.broader)
    return [*found, *(each for each in by_notation if each not in found)][::-1]


def _with_links(note: Resource) -> list[str | Resource]:
    """Cut a note's sentence into its words and the numbers that it cites."""
    cited = {number.name: number for number in note.links(MC.cites)}
    if not cited:
        return [note.text(RDF.value)]
    labels = "|".join(map(re.escape, sorted(cited, key=len, reverse=True)))
    pieces = re.split(rf"(?<![\w.-])({labels})(?![.-]?\w)", note.text(RDF.value))
    return [cited[piece] if at % 2 else piece for at, piece in enumerate(pieces)]
