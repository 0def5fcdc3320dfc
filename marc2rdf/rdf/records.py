"""Which subjects of a graph stand for a MARC record.

A Bibliographic record becomes a `bf:Work`, and a Classification record becomes a `skos:Concept`. But not
every concept is a record. The agencies, offices and stems of the SuDoc hierarchy are concepts too, typed
`mc:ShelfDivision`, and marc2rdf works them out from call numbers. Such a division is a record only if a
library also has a Classification record for it, which is what gives it a `bf:source`.

Nor is every work a record. A BIBFRAME catalogue also has works for series and other editions, and works without
any of our fields. A work is a record only if it has an id, which the mapper gives to every work.

The rule stands here twice, in Python and in SPARQL, and a test shows that the two agree.
"""

from collections.abc import Collection
from enum import Enum

from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, SKOS, Term

# A regular expression that tells the IRI of an agency or an office from that of a stem, in Python and in SPARQL.
BODY_IN_IRI = "class/sudocs/(agency|office)/"


class RecordKind(Enum):
    """What a record describes."""

    WORK = "work"
    CLASS = "class"


def record_kind(types: Collection[Term], *, has_source: bool, has_id: bool = False) -> RecordKind | None:
    """Return the kind of record that a subject of these types is, or None if it is no record.

    `has_source` says whether the subject has a `bf:source`, and `has_id` whether it has a `dcterms:identifier`.
    """
    if BF.Work in types and has_id:
        return RecordKind.WORK
    if SKOS.Concept in types and (has_source or MC.ShelfDivision not in types):
        return RecordKind.CLASS
    return None


def record_kind_in(graph: TripleIndex, subject: Term) -> RecordKind | None:
    """Return the kind of record that a subject of a graph is, or None if it is no record."""
    return record_kind(
        graph.objects(subject, RDF.type),
        has_source=graph.has(subject, BF.source),
        has_id=graph.has(subject, DCTERMS.identifier),
    )


def record_filter(variable: str) -> str:
    """Return a SPARQL filter that keeps the solutions in which a variable, such as `?owner`, is a record."""
    is_work = f"(EXISTS {{ {variable} a {BF.Work} }} && EXISTS {{ {variable} {DCTERMS.identifier} [] }})"
    is_concept = f"EXISTS {{ {variable} a {SKOS.Concept} }}"
    has_source = f"EXISTS {{ {variable} {BF.source} [] }}"
    is_division = f"EXISTS {{ {variable} a {MC.ShelfDivision} }}"
    return f"FILTER ({is_work} || ({is_concept} && ({has_source} || !{is_division})))"
