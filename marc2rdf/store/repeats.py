"""Telling a record that is loaded again from a different record with the same id.

A plain load never replaces anything. So before it adds a record, it has to know whether the store already
has that record, or another under the same IRI. The digest of the triples cannot tell, because the stored
record may come from an earlier release, which derived fewer triples from the same MARC. The comparison is
therefore limited to what version 1.0 wrote of the record's own statements. The properties that count are listed
here and the lists never grow, so a triple that a later version adds is ignored without any change to this module.
"""

from collections.abc import Iterable, Iterator

from pyoxigraph import NamedNode, Quad, RdfFormat, Store, parse

from marc2rdf.pipeline.converter import Outcome
from marc2rdf.pipeline.duplicates import Stored
from marc2rdf.rdf.bibframe import LC_ONTOLOGIES, is_catalogues
from marc2rdf.rdf.records import record_kind
from marc2rdf.rdf.terms import BF, DCTERMS, MC, OWL, RDF, RDFS, SKOS

_ABOUT = NamedNode(f"{MC.iri}about")
_DERIVED_FROM = NamedNode(f"{MC.iri}derivedFrom")
# On a work or class, only these are compared. They are all that version 1.0 wrote there.
_STATED_OF_OWNER = frozenset((
    RDF.type, RDFS.label, DCTERMS.identifier, DCTERMS.created, DCTERMS.modified, BF.classification, BF.source,
    OWL.deprecated, MC.edition, MC.optional, MC.instruction, MC.sourceEdition, MC.sourceRelationship,
    SKOS.notation, SKOS.prefLabel, SKOS.altLabel, SKOS.broader, SKOS.inScheme, SKOS.topConceptOf,
    SKOS.definition, SKOS.scopeNote, SKOS.editorialNote, SKOS.historyNote,
    SKOS.closeMatch, SKOS.broadMatch, SKOS.relatedMatch,
))  # fmt: skip
# On a field or number, only these are compared. All the rest is derived from them.
_STATED_OF_NODES = (MC.marc, RDFS.label, BF.edition)


def look_up_stored(store: Store, outcome: Outcome) -> Stored:
    """Return what a store has under the IRI of a converted record."""
    owner = NamedNode(outcome.iri)
    stored = _stated(owner, _quads_owned_by(store, owner))
    from_marc2rdf = _from_a_record(owner, stored)
    if not from_marc2rdf:
        return Stored.NOTHING
    is_derived = any(store.quads_for_pattern(owner, _DERIVED_FROM, None))
    if is_derived != outcome.is_derived:
        return Stored.ITS_BIBFRAME if is_derived else Stored.ITS_MARC
    arriving = _stated(owner, parse(outcome.triples, RdfFormat.N_TRIPLES))
    # The store must have all that arrives, and nothing more that a MARC record could have given it.
    return Stored.SAME_RECORD if from_marc2rdf <= arriving <= stored else Stored.OTHER_RECORD


def _quads_owned_by(store: Store, owner: NamedNode) -> Iterator[Quad]:
    yield from store.quads_for_pattern(owner, None, None)
    for link in store.quads_for_pattern(None, _ABOUT, owner):
        yield from store.quads_for_pattern(link.subject, None, None)


def _stated(owner: NamedNode, quads: Iterable[Quad]) -> set[Quad]:
    """Keep what a record itself states, without what is derived and so may differ between releases."""

    def is_stated(quad: Quad) -> bool:
        predicate = str(quad.predicate)
        if quad.subject == owner:
            return predicate in _STATED_OF_OWNER
        return predicate in _STATED_OF_NODES

    return set(filter(is_stated, quads))


def _from_a_record(owner: NamedNode, stored: set[Quad]) -> set[Quad]:
    """Keep the stored triples that can only have come from a converted MARC record."""
    quads = {quad for quad in stored if not _may_be_bibframe(quad, owner)}
    types = {str(quad.object) for quad in stored if str(quad.predicate) == RDF.type}
    if BF.Work in types and any(is_catalogues(str(quad.predicate), str(quad.object)) for quad in stored):
        # The label and the id may be the catalogue's too, so only the fields tell.
        return {quad for quad in quads if quad.subject != owner}
    if MC.ShelfDivision not in types:
        return quads
    # A SuDoc stem is described, and placed under its office, whether or not it has a record.
    has_source = any(str(quad.predicate) == BF.source for quad in stored)
    if record_kind(types, has_source=has_source) is None:
        return set()
    return {
        quad for quad in quads if str(quad.predicate) != SKOS.broader and str(quad.object) != MC.ShelfDivision
    }


def _may_be_bibframe(quad: Quad, owner: NamedNode) -> bool:
    """Return whether a triple may be from a full BIBFRAME description of the work, loaded beside ours."""
    is_bibframe = str(quad.predicate) == RDF.type or quad.predicate.value.startswith(LC_ONTOLOGIES)
    return quad.subject == owner and is_bibframe
