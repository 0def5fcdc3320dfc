"""Telling from some bytes whether RDF is a BIBFRAME catalogue, marc2rdf's own graph, or neither.

marc2rdf's own graph has `bf:Work` and `bf:classification` too, so BIBFRAME's namespace alone shows nothing.
"""

import re

from marc2rdf.rdf.bibframe import OUR_NUMBER_ENDING
from marc2rdf.rdf.terms import MC, SKOS

# What the user is told of RDF that has nothing to use.
NUMBERS_LOOKED_FOR = (
    "a bf:Work whose bf:classification has a government document number in rdfs:label or bf:classificationPortion, "
    "with a bf:source such as sudocs or cacodoc. With --all-dewey, a bf:ClassificationDdc counts too"
)

# A predicate that only a catalogue has. One search of each chunk is all that marc2rdf's own RDF pays.
_SIGN_OF_BIBFRAME = re.compile(
    rf"/bibframe/(?:title>|adminMetadata>|instanceOf>|classification> (?!\S*{OUR_NUMBER_ENDING}>))".encode()
)
_SIGNS_OF_OUR_RDF = (f"<{MC.iri}".encode(), SKOS.Concept.encode())


def starts_like_a_catalogue(head: bytes) -> bool:
    """Return whether the start of a file, in any syntax, names BIBFRAME's namespace and not marc2rdf's."""
    return b"bibframe" in head and MC.iri.encode() not in head


def has_bibframe(chunk: bytes) -> bool:
    """Return whether some N-Triples have a statement that only a catalogue makes."""
    return _SIGN_OF_BIBFRAME.search(chunk) is not None


def has_our_rdf(chunk: bytes) -> bool:
    """Return whether some N-Triples have a term of marc2rdf's ontology, or a class of a scheme."""
    return any(sign in chunk for sign in _SIGNS_OF_OUR_RDF)
