"""Telling a record that is loaded again from another one with the same id."""

from collections.abc import Iterable

from pyoxigraph import NamedNode, Quad, RdfFormat, Store, parse

from marc2rdf.pipeline.converter import Outcome
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, RDFS, SKOS

_ABOUT = NamedNode(f"{MC.iri}about")
_ANNOTATIONS = (DCTERMS.source, DCTERMS.bibliographicCitation)
_STATED = (MC.marc, RDFS.label, BF.edition)
_LC_ONTOLOGIES = BF.iri.removesuffix("bibframe/")


def is_stored_as(store: Store, outcome: Outcome) -> bool | None:
    """Tell whether the record under an outcome's IRI says the same, if the store has one."""
    owner = NamedNode(outcome.iri)
    subjects = [owner, *(quad.subject for quad in store.quads_for_pattern(None, _ABOUT, owner))]
    stored = _said(owner, (quad for each in subjects for quad in store.quads_for_pattern(each, None, None)))
    ours = {quad for quad in stored if not _may_be_bibframe(quad, owner)}
    if any(str(quad.object) == MC.ShelfDivision for quad in ours):  # A stem has these without any record.
        has_record = any(str(quad.predicate) == BF.source for quad in stored)
        ours = {quad for quad in ours if has_record and str(quad.predicate) != SKOS.broader}
    return ours <= _said(owner, parse(outcome.triples, RdfFormat.N_TRIPLES)) <= stored if ours else None


def _said(owner: NamedNode, quads: Iterable[Quad]) -> set[Quad]:
    """Keep what a record itself says, without what is derived and so may differ between releases."""

    def is_said(quad: Quad) -> bool:
        predicate = str(quad.predicate)
        return predicate not in _ANNOTATIONS if quad.subject == owner else predicate in _STATED

    return set(filter(is_said, quads))


def _may_be_bibframe(quad: Quad, owner: NamedNode) -> bool:
    # A full BIBFRAME description of the same work, loaded beside ours, is no other record.
    is_bibframe = str(quad.predicate) == RDF.type or quad.predicate.value.startswith(_LC_ONTOLOGIES)
    return quad.subject == owner and is_bibframe
