"""A Classification record: the class, its scheme, and its place in the hierarchy.

    084 0#$addc$c23
    153 ##$a599.09$jMammals by place

gives

    <class/ddc/23/599.09> a skos:Concept ;
        skos:notation "599.09" ;
        skos:prefLabel "Mammals by place" ;
        skos:broader <class/ddc/23/599> ;
        mc:edition "23" ;
        bf:source classSchemes:ddc ;
        skos:inScheme <class/ddc/23/> .
"""

from typing import NamedTuple

from marc2rdf.mapping import class_notes, dewey_links, field_085, field_683, field_686, number_parts
from marc2rdf.mapping.analysed_numbers import AnalysedNumber
from marc2rdf.mapping.citations import citations, read_elements
from marc2rdf.mapping.concept_schemes import describe_schemes
from marc2rdf.mapping.description import Description, scheme_code_term
from marc2rdf.mapping.syntheses import MappedSynthesis
from marc2rdf.marc.record import Field, Record
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, SKOS, Node, serialize_nodes

_EMPTY_153 = Field("153", "  ", [])


class Heading(NamedTuple):
    """What identifies a class, from 084 and 153."""

    scheme: Scheme
    source_edition: Scheme
    """The edition that this one was translated or abridged from."""
    number: Notation | None
    stated_parent: Notation | None
    """The broader number, if 153 $e gives it."""

    @property
    def notation(self) -> str:
        """The label of the number, or an empty string if the record has no number."""
        return self.number.label if self.number else ""


def read_heading(record: Record, default_scheme: Scheme) -> Heading:
    """Read 084 and 153. `default_scheme` is for a record without 084 $a."""
    scheme = _read_scheme(record, default_scheme)
    # A translation that names no source edition is made from the original with the same number.
    stated_source = record.first("084", "d")
    source_edition = Scheme.of(scheme.code, stated_source) if stated_source else scheme._replace(language="")

    # $a to $c is the class's own number or span, and $e to $f a broader one.
    elements = read_elements(_field_153(record), "ae", scheme.is_dewey, end_codes="cf")
    numbers = citations(elements, "a")
    number = numbers[0].number if numbers else None
    ancestors = citations(elements, "e")
    # The Regensburg classification (RVK) lists every ancestor, the nearest last.
    parent = ancestors[-1].number if ancestors else None
    # A class in a table may leave the table out of its parent.
    if number and parent and number.table and not parent.table and not number.sequence:
        parent = parent.in_table(number.table).until(parent.end)
    return Heading(scheme=scheme, source_edition=source_edition, number=number, stated_parent=parent)


def describe(description: Description, heading: Heading, record_id: str) -> None:
    """Map a Classification record."""
    record = description.record
    concept = description.owner
    caption = _field_153(record).first("j")

    concept.add(RDF.type, SKOS.Concept)
    concept.add_text(SKOS.notation, heading.notation)
    concept.add_text(SKOS.prefLabel, caption, description.language)
    concept.add_text(DCTERMS.identifier, record_id)
    _describe_place(description, heading)
    class_notes.describe(description, heading.scheme, caption)
    field_683.describe(description, heading.scheme)
    pairings_by_field = field_686.describe(
        description, heading.scheme, heading.source_edition, heading.number
    )
    syntheses = _describe_765s(description, heading)

    # The triples above are fixed, because IRIs hold their digest. New triples go below.
    description.take_digest()

    concept.add_text(DCTERMS.source, record.oai_identifier)
    _cite_edition(description, heading.scheme)
    dewey_links.note_number(description, concept, heading.notation, heading.scheme)
    dewey_links.describe(description)
    for field_name, pairings in pairings_by_field.items():
        field_686.describe_pairings(description, field_name, pairings)
    for synthesis in syntheses:
        number_parts.describe(description, synthesis)


def _read_scheme(record: Record, default_scheme: Scheme) -> Scheme:
    code = record.first("084", "a")
    edition = record.first("084", "c")
    language = record.first("084", "e")
    if code:
        return Scheme.of(code, edition, language)
    return Scheme.of(
        default_scheme.code, edition or default_scheme.number, language or default_scheme.language
    )


def _field_153(record: Record) -> Field:
    fields = record.get("153")
    return fields[0] if fields else _EMPTY_153


def _describe_place(description: Description, heading: Heading) -> None:
    """Say which class is above this one, and which schemes it is in."""
    concept = description.owner
    scheme = heading.scheme
    parent = _parent(heading)
    if parent and parent != heading.number:
        concept.add(SKOS.broader, description.class_term(scheme, parent.label))
    concept.add_text(MC.edition, scheme.edition)
    if not scheme.code:
        return

    concept.add(BF.source, scheme_code_term(scheme.code))
    table = heading.number.table if heading.number else ""
    title = description.record.first("084", "b")
    schemes = describe_schemes(description.iris, scheme, table, title, description.language)
    description.scheme_triples = schemes.triples
    for iri in schemes.iris:
        concept.add(SKOS.inScheme, f"<{iri}>")

    # Outside Dewey, captions in $h show that there is a parent although its number is not given.
    has_unnamed_parent = not scheme.is_dewey and bool(_field_153(description.record).values("h"))
    if heading.number and not parent and not has_unnamed_parent:
        _describe_as_top_concept(description, schemes.iris[-1])


def _parent(heading: Heading) -> Notation | None:
    """Return the broader number that the record states or, in Dewey, that the notation shows."""
    if heading.stated_parent:
        return heading.stated_parent
    if heading.number and heading.scheme.is_dewey:
        return dewey.parent(heading.number)
    return None


def _describe_as_top_concept(description: Description, scheme_iri: str) -> None:
    scheme_node = Node(scheme_iri)
    scheme_node.add(SKOS.hasTopConcept, description.owner.term)
    description.owner.add(SKOS.topConceptOf, scheme_node.term)
    triples, _ = serialize_nodes([scheme_node])
    description.scheme_triples += triples


def _describe_765s(description: Description, heading: Heading) -> list[MappedSynthesis]:
    if "765" not in description.record.fields:
        return []
    numbers = []
    if heading.number:
        number = heading.number._replace(is_dewey=field_085.builds_dewey(heading.scheme))
        numbers.append(AnalysedNumber(name="153-1-a1", number=number, scheme=heading.scheme))
    return field_085.describe(description, "765", numbers, heading.scheme)


def _cite_edition(description: Description, scheme: Scheme) -> None:
    """Note the title that this record gives its edition, so that an update can tell which are still in use."""
    if not scheme.code:
        return
    title = description.record.first("084", "b")
    if title:
        description.owner.add_text(DCTERMS.bibliographicCitation, title, description.language)
    else:
        description.owner.add_text(DCTERMS.bibliographicCitation, scheme.name, "en")
