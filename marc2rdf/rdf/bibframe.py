"""Telling a BIBFRAME catalogue's triples from marc2rdf's, where both describe the same work.

    <w1#Work> a bf:Work ;                           # both
        bf:title [ bf:mainTitle "Trees" ] ;         # the catalogue
        bf:classification [ rdfs:label "A 1.1:" ] ; # the catalogue
        bf:classification <w1#086-1-a1> ;           # marc2rdf
        dcterms:identifier "w1" .                   # marc2rdf

Either side can be replaced while the other stays.
"""

import re

from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDFS, Term, plain, text

# The value of `mc:derivedFrom` on a work and on its fields, when no MARC record stands behind them.
FROM_BIBFRAME = text("BIBFRAME")
# The start of the terms of BIBFRAME, and of the Library of Congress's extensions to it.
LC_ONTOLOGIES = "http://id.loc.gov/ontologies/"
# A work with none of these is only mentioned, or is marc2rdf's own.
DESCRIBING_PROPERTIES = (BF.adminMetadata, BF.title, BF.classification)
# How the IRI of one of marc2rdf's numbers ends: #086-1-a1
OUR_NUMBER_ENDING = "#(08[0-9]|880)-[0-9]+-[^#/>]+"

# The properties that the mapper gives a work, apart from its types and its numbers.
_OUR_PREDICATES = (DCTERMS.identifier, DCTERMS.source, RDFS.label)
_OUR_VOCABULARIES = (MC.iri, "http://purl.org/ontology/bibo/", "http://schema.org/", "http://purl.org/lobid/")
_OUR_NUMBER = re.compile(f"{OUR_NUMBER_ENDING}>$")
_MINTED_NODE = re.compile(r"(?P<document><[^#]+#)(?:Instance|[A-Z][A-Za-z]+\d{3}-[\d-]+)>")


def is_ours(predicate: Term, value: Term) -> bool:
    """Return whether a statement about a work is of a kind that the mapper makes. A type is either side's."""
    if predicate == BF.classification:
        return _OUR_NUMBER.search(value) is not None
    return predicate in _OUR_PREDICATES or plain(predicate).startswith(_OUR_VOCABULARIES)


def is_catalogues(predicate: Term, value: Term) -> bool:
    """Return whether a statement about a work shows that a catalogue describes the work."""
    return predicate in DESCRIBING_PROPERTIES and not is_ours(predicate, value)


def is_minted_beside(known: Term, node: Term) -> bool:
    """Return whether the Library of Congress's converter minted a node from the same record as a known node.

    Beside `<w1#Work>` it mints `<w1#Instance>`, `<w1#Agent700-31>` and the like.
    """
    minted = _MINTED_NODE.fullmatch(node)
    return minted is not None and known.startswith(minted["document"])
