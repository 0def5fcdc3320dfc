"""What a work's page shows: its Dewey numbers and how they were built, its 086s, and its place on the shelf."""

from dataclasses import dataclass
from typing import NamedTuple

from marc2rdf.numbers.compat import current_sort_key
from marc2rdf.rdf.terms import BF, CLASS, MC, SKOS
from marc2rdf.store.index import Index, SearchHit
from marc2rdf.web.pictures import Picture, picture_of
from marc2rdf.web.resources import Resource, in_iri_order
from marc2rdf.web.shelves import Division, Shelves
from marc2rdf.web.views.instructions import Instruction, instructions_at
from marc2rdf.web.views.marc_fields import PrintedRecord, printed_record
from marc2rdf.web.views.work_links import WorkLinks, links_of

_NEIGHBOURS_EACH_SIDE = 3


class DocumentNumber(NamedTuple):
    """One $a or $z of an 086."""

    label: str
    is_cancelled: bool
    scheme_code: str
    stem: str
    """The SuDoc stem, or an empty string in any other scheme."""
    issuer: Division | None


@dataclass(frozen=True)
class WorkView:
    """All that `work.html` shows, in the order of the page. An empty list leaves its section out."""

    links: WorkLinks
    pictures: list[Picture]
    """The numbers that the work's own 085s build, and then those that the 765s of its classes build."""
    unanalysed_numbers: list[Resource]
    """The Dewey numbers that no 085 analyses."""
    differing_classes: list[Resource]
    """The classes of its numbers and components that have a 686. See the question `works-affected`."""
    instructions: list[Instruction]
    document_numbers: list[DocumentNumber]
    shelf: list[SearchHit]
    """The work among its neighbours, in shelf order."""
    marc: PrintedRecord


def work_view(work: Resource, index: Index, shelves: Shelves) -> WorkView:
    """Gather a work's page from its own record, and from the records of the classes that it cites."""
    nodes = work.record_nodes()
    numbers = [number for number in work.links(BF.classification) if number.is_a(BF.ClassificationDdc)]
    unanalysed_numbers = [number for number in numbers if not number.is_object_of(MC.analyses)]

    syntheses = [node for node in nodes if node.is_a(MC.Synthesis)]
    syntheses.extend(_syntheses_in_765(unanalysed_numbers))
    components = []
    for synthesis in syntheses:
        components.extend(synthesis.links(MC.component))

    classes = _loaded_classes(numbers + components)
    instructions = []
    for concept in classes:
        instructions.extend(instructions_at(concept))

    fields_086 = [node for node in nodes if node.is_a(MC.GovernmentClassification)]
    return WorkView(
        links=links_of(work),
        pictures=[picture_of(synthesis) for synthesis in syntheses],
        unanalysed_numbers=unanalysed_numbers,
        differing_classes=[concept for concept in classes if concept.link(MC.sourceRelationship)],
        instructions=instructions,
        document_numbers=_document_numbers(fields_086, shelves),
        shelf=_shelf_around(work, fields_086, index),
        marc=printed_record(work, nodes),
    )


def _loaded_classes(numbers: list[Resource]) -> list[Resource]:
    """Return the classes of some numbers that have a record in the number's own edition, each once."""
    classes = []
    for number in numbers:
        concept = number.link(CLASS)
        if concept is None or not concept.is_a(SKOS.Concept) or concept in classes:
            continue
        # Under some IRIs a translation shares its classes with its source, so the link alone is not enough.
        if concept.text(MC.edition) == number.text(BF.edition):
            classes.append(concept)
    return classes


def _syntheses_in_765(numbers: list[Resource]) -> list[Resource]:
    """Return the syntheses by which the records of some numbers' classes build those very numbers."""
    syntheses: list[Resource] = []
    for concept in _loaded_classes(numbers):
        for node in concept.subjects(MC.about):
            # A 765 may also analyse a number that only stands in one of the class's notes.
            is_number_of_class = node.link(CLASS) == concept
            if is_number_of_class:
                syntheses.extend(node.subjects(MC.analyses))
    return in_iri_order(syntheses)


def _document_numbers(fields_086: list[Resource], shelves: Shelves) -> list[DocumentNumber]:
    document_numbers = []
    for field in fields_086:
        for number in field.links(MC.number, MC.cancelledNumber):
            stem = number.text(MC.stem)
            document_numbers.append(
                DocumentNumber(
                    label=number.name,
                    is_cancelled=bool(number.text(BF.status)),
                    scheme_code=number.text(BF.source).partition("classSchemes/")[2],
                    stem=stem,
                    issuer=shelves.issuer_of(stem),
                )
            )
    return document_numbers


def _shelf_around(work: Resource, fields_086: list[Resource], index: Index) -> list[SearchHit]:
    """Return the work's first current SuDoc number, between the numbers that stand around it."""
    for field in fields_086:
        for number in field.links(MC.number):
            if number.text(MC.stem):
                key = current_sort_key(number.text(MC.sortKey), number.text(MC.stem))
                before, after = index.neighbours(key, work.iri, _NEIGHBOURS_EACH_SIDE)
                return [*before, SearchHit(work.iri, number.name), *after]
    return []
