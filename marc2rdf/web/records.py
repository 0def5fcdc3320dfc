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
from marc2rdf.validation.checker import Checker
from marc2rdf.validation.engines import choose_engine
from marc2rdf.validation.locator import Locator
from marc2rdf.web.building import picture
from marc2rdf.web.catalogue import Resource, in_order
from marc2rdf.web.paging import paged

_CITERS_SHOWN = 50


class PrintedField(NamedTuple):
    """A field as the standard prints it, with its findings."""

    node: Resource
    head: str
    subfields: list[str]
    findings: list[Finding]


def view_of(resource: Resource, page: int) -> tuple[str, dict[str, Any]]:
    """Choose a resource's template, and gather what it needs."""
    if resource.is_a(SKOS.ConceptScheme):
        classes = sorted(resource.subjects(SKOS.inScheme), key=lambda each: each.iri)
        return "scheme.html", {"classes": paged(classes, page)}
    nodes = in_order(resource.subjects(MC.about))
    view = _fields(resource, nodes) | {
        "pictures": [picture(each) for each in nodes if each.is_a(MC.Synthesis)]
    }
    if resource.is_a(BF.Work):
        return "work.html", view | {
            "documents": [each for each in nodes if each.is_a(MC.GovernmentClassification)]
        }
    owners = (node.link(MC.about) for node in resource.subjects(CLASS))
    citers = dict.fromkeys(
        itertools.islice((each for each in owners if each and each != resource), _CITERS_SHOWN)
    )
    return "class.html", view | {
        "ancestors": _ancestors(resource),
        "narrower": paged(sorted(resource.subjects(SKOS.broader), key=lambda each: each.iri), page),
        "instructions": [(note, _with_links(note)) for note in resource.links(MC.instruction)],
        "citers": sorted(citers, key=lambda each: each.name),
        "instruction_texts": [note.text(RDF.value) for note in resource.links(MC.instruction)],
    }


def _fields(owner: Resource, nodes: list[Resource]) -> dict[str, Any]:
    checker = Checker(Options(), engine=choose_engine(None))
    graph = as_ntriples(owner.own_quads()).decode() if nodes else ""
    findings = checker.findings(checker.results(graph), Locator(graph), "") if graph else []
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
