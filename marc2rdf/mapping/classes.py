"""A Classification record: the class, its scheme, and its place in the hierarchy (084, 153)."""

from functools import lru_cache
from typing import NamedTuple

from marc2rdf.mapping import class_notes, field_085, field_683, field_686
from marc2rdf.mapping.citations import citations, read_parts
from marc2rdf.mapping.description import Description, scheme_code_term
from marc2rdf.mapping.syntheses import Analysed
from marc2rdf.marc.record import Field, Record
from marc2rdf.numbers import dewey
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, SKOS, Node, ntriples, statement, text

_NO_153 = Field("153", "  ", [])


class Heading(NamedTuple):
    """What identifies a class."""

    scheme: Scheme
    source: Scheme
    """The edition that this one was translated or abridged from."""
    number: Notation | None
    stated_parent: Notation | None

    @property
    def notation(self) -> str:
        """The label of the number, if the record has one."""
        return self.number.label if self.number else ""


def read_heading(record: Record, default: Scheme) -> Heading:
    """Read 084 and 153. `default` stands in for a missing 084 $a."""
    stated_code, edition = record.first("084", "a"), record.first("084", "c")
    fallback = Scheme() if stated_code else default
    code, edition = stated_code or fallback.code, edition or fallback.number
    scheme = Scheme.of(code, edition, record.first("084", "e") or fallback.language)
    primary = record.first("084", "d")
    source = Scheme.of(code, primary) if primary else scheme._replace(language="")

    parts = read_parts(_field_153(record), "ae", scheme.is_dewey, end_codes="cf")
    numbers, parents = citations(parts, "a"), citations(parts, "e")
    number = numbers[0].number if numbers else None
    # RVK lists every ancestor, the nearest last. A table's class may leave the table out of its parent.
    parent = parents[-1].number if parents else None
    if number and parent and number.table and not parent.table and not number.sequence:
        parent = parent.in_table(number.table).until(parent.end)
    return Heading(scheme, source, number, parent)


def describe(description: Description, heading: Heading, record_id: str) -> None:
    """Map a Classification record."""
    concept, scheme, number = description.owner, heading.scheme, heading.number
    concept.add(RDF.type, SKOS.Concept)
    concept.add_text(SKOS.notation, heading.notation)
    caption = _field_153(description.record).first("j")
    concept.add_text(SKOS.prefLabel, caption, description.language)
    concept.add_text(DCTERMS.identifier, record_id)
    _describe_place(description, heading)
    class_notes.describe(description, scheme, caption)
    field_683.describe(description, scheme)
    field_686.describe(description, scheme, heading.source, number)
    if "765" in description.record.fields:
        own = [number._replace(is_dewey=field_085.builds_dewey(scheme))] if number else []
        field_085.describe(description, "765", [Analysed("153-1-a1", each, scheme) for each in own], scheme)


def _field_153(record: Record) -> Field:
    return next(iter(record.get("153")), _NO_153)


def _describe_place(description: Description, heading: Heading) -> None:
    concept, scheme, number = description.owner, heading.scheme, heading.number
    parent = heading.stated_parent or (dewey.parent(number) if number and scheme.is_dewey else None)
    if parent and parent != number:
        concept.add(SKOS.broader, description.class_term(scheme, parent.label))
    concept.add_text(MC.edition, scheme.edition)
    if not scheme.code:
        return
    concept.add(BF.source, scheme_code_term(scheme.code))
    table, title = number.table if number else "", description.record.first("084", "b")
    schemes, description.scheme_triples = describe_scheme(
        description.iris, scheme, table, title, description.language
    )
    # An update tells from this which of the edition's titles are still in use.
    citation = text(title, description.language) if title else text(scheme.name, "en")
    description.annotate(concept, DCTERMS.bibliographicCitation, citation)
    for iri in schemes:
        concept.add(SKOS.inScheme, f"<{iri}>")
    # Outside Dewey, captions in $h show that there is a parent although its number is not given.
    if number and not parent and (scheme.is_dewey or not _field_153(description.record).values("h")):
        concept.add(SKOS.topConceptOf, f"<{schemes[-1]}>")
        top = Node(schemes[-1], [statement(SKOS.hasTopConcept, concept.term)])
        description.scheme_triples += ntriples([top])[0]


@lru_cache(maxsize=256)
def describe_scheme(
    iris: Iris, scheme: Scheme, table: str, title: str, language: str
) -> tuple[list[str], str]:
    """Give the IRIs and the triples of the edition and, for a class in a table, of that as a scheme too."""
    edition = Node(iris.scheme(scheme))
    edition.add(RDF.type, SKOS.ConceptScheme)
    # Under dewey.info's IRIs translations share a scheme, which may have only one preferred label.
    is_shared = iris.scheme(scheme._replace(language="x")) == iris.scheme(scheme)
    named = scheme._replace(language="") if is_shared else scheme
    edition.add_text(SKOS.prefLabel, named.name, "en")
    edition.add_text(DCTERMS.title, title, language)
    edition.add(BF.source, scheme_code_term(scheme.code))
    if not table:
        return [iris.scheme(scheme)], ntriples([edition])[0]
    part = Node(iris.scheme(scheme, table))
    part.add(RDF.type, SKOS.ConceptScheme)
    part.add_text(SKOS.prefLabel, f"{named.name}, table {table}", "en")
    part.add(DCTERMS.isPartOf, edition.term)
    return [iris.scheme(scheme), iris.scheme(scheme, table)], ntriples([edition, part])[0]
