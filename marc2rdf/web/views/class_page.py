"""What a class's page shows: its place in the hierarchy, its notes, and the records that use it.

A class has a page even if its own record is not loaded, as long as another record names it.
"""

from dataclasses import dataclass
from typing import NamedTuple

from pyoxigraph import Literal

from marc2rdf.numbers import dewey
from marc2rdf.rdf.terms import BF, CLASS, MC, RDF, SKOS
from marc2rdf.store.index import Index
from marc2rdf.web.components import DEWEY_IRI, ComponentUse, narrower_in_use, uses_of
from marc2rdf.web.pictures import Picture, picture_of
from marc2rdf.web.resources import Resource
from marc2rdf.web.views.instructions import Instruction, instructions_at
from marc2rdf.web.views.marc_fields import PrintedRecord, printed_record

_MAX_CITATIONS = 50
_NOTE_HEADINGS = {
    SKOS.definition: "Definition",
    SKOS.scopeNote: "Scope",
    SKOS.editorialNote: "Other notes",
    SKOS.historyNote: "History",
    SKOS.altLabel: "Index terms",
}


class NoteSection(NamedTuple):
    """The notes of one kind."""

    heading: str
    language: str
    paragraphs: list[str]


@dataclass(frozen=True)
class ClassView:
    """All that `class.html` shows, in the order of the page. An empty list leaves its section out.

    `narrower` and `uses` are whole lists, which the route cuts into pages.
    """

    ancestors: list[Resource]
    """The broader classes, from the top down."""
    narrower: list[Resource]
    instructions: list[Instruction]
    pictures: list[Picture]
    """The numbers that the record's 765s build."""
    note_sections: list[NoteSection]
    uses: list[ComponentUse]
    narrower_components: list[Resource]
    citing_records: list[Resource]
    marc: PrintedRecord

    @property
    def work_count(self) -> int:
        """How many works have the class as a component. A work with two such numbers counts once."""
        return len({use.work for use in self.uses})


def class_view(concept: Resource, index: Index) -> ClassView:
    """Gather a class's page from its own record, if there is one, and from the records that name it."""
    nodes = concept.record_nodes()
    return ClassView(
        ancestors=_ancestors(concept),
        narrower=sorted(concept.subjects(SKOS.broader), key=lambda child: child.iri),
        instructions=instructions_at(concept),
        pictures=[picture_of(node) for node in nodes if node.is_a(MC.Synthesis)],
        note_sections=_note_sections(concept),
        uses=uses_of(concept),
        narrower_components=narrower_in_use(concept, index),
        citing_records=_citing_records(concept),
        marc=printed_record(concept, nodes),
    )


def _ancestors(concept: Resource) -> list[Resource]:
    """Return the broader classes from the top down."""
    nearest_first: list[Resource] = []
    parent = concept.link(SKOS.broader)
    # Faulty records can make a class its own ancestor.
    while parent and parent != concept and parent not in nearest_first:
        nearest_first.append(parent)
        parent = parent.link(SKOS.broader)

    # The links end at the first class without a record. In Dewey the notation leads on from there.
    beyond_gap = [ancestor for ancestor in _ancestors_by_notation(concept) if ancestor not in nearest_first]
    return list(reversed(nearest_first + beyond_gap))


def _ancestors_by_notation(concept: Resource) -> list[Resource]:
    """Return the loaded classes of the same edition above a Dewey class, the nearest first."""
    if DEWEY_IRI not in concept.texts(BF.source):
        return []
    number = dewey.parse(concept.name)
    if not number:
        return []
    ancestors = []
    for broader_number in dewey.ancestors(number):
        for candidate in concept.catalogue.having(SKOS.notation, Literal(broader_number.label)):
            if candidate.texts(SKOS.inScheme) == concept.texts(SKOS.inScheme):
                ancestors.append(candidate)
    return ancestors


def _note_sections(concept: Resource) -> list[NoteSection]:
    # Each 683 is also stated as a SKOS note, but has a section of its own on the page.
    instruction_texts = {note.text(RDF.value) for note in concept.links(MC.instruction)}
    sections = []
    for predicate, heading in _NOTE_HEADINGS.items():
        notes = [note for note in concept.texts(predicate) if note not in instruction_texts]
        if not notes:
            continue
        # Index terms are short, so they share a paragraph.
        paragraphs = [" · ".join(notes)] if predicate == SKOS.altLabel else notes
        sections.append(
            NoteSection(heading=heading, language=concept.language(predicate), paragraphs=paragraphs)
        )
    return sections


def _citing_records(concept: Resource) -> list[Resource]:
    """Return some of the other works and classes that cite a class, except as a component, by name."""
    owners = []
    for number in concept.subjects(CLASS):
        if number.is_object_of(MC.component):
            continue
        owner = number.link(MC.about)
        if owner and owner != concept:
            owners.append(owner)
            if len(owners) == _MAX_CITATIONS:
                break
    return sorted(dict.fromkeys(owners), key=lambda owner: owner.name)
