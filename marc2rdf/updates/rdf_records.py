"""Finding the records again in RDF, so that an update can treat them as it does MARC."""

from collections import defaultdict

from marc2rdf.mapping.mapper import Identity
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, SKOS, Term, plain

_TELLING = (RDF.type, MC.about, DCTERMS.identifier, SKOS.notation, SKOS.inScheme)


def split_records(ntriples: bytes) -> tuple[list[tuple[Identity, bytes]], bytes]:
    """Give each work and class with its triples and those of its duplicates, and then all other triples."""
    lines = ntriples.decode().split("\n")[:-1]
    values: defaultdict[tuple[Term, Term], list[Term]] = defaultdict(list)
    for subject, predicate, value in map(_terms, lines):
        if predicate in _TELLING:
            values[subject, predicate].append(value)
    typed = [subject for subject, predicate in values if predicate == RDF.type]
    identities = {subject: identity for subject in typed if (identity := _identity(subject, values))}

    owned: defaultdict[str, list[str]] = defaultdict(list)
    for line in lines:
        subject, predicate, value = _terms(line)
        owner = value if predicate == SKOS.hasTopConcept else values.get((subject, MC.about), [subject])[0]
        owned[identities[owner].iri if owner in identities else ""].append(f"{line}\n")
    firsts = {identity.iri: identity for identity in reversed(identities.values())}
    rest = "".join(owned.pop("", [])).encode()
    return [(firsts[iri], "".join(own).encode()) for iri, own in owned.items()], rest


def _terms(line: str) -> list[Term]:
    return line.removesuffix(" .").split(" ", 2)


def _identity(subject: Term, values: dict[tuple[Term, Term], list[Term]]) -> Identity | None:
    # An edition's IRI is shorter than those of its tables.
    record_id, notation, scheme = (
        plain(min(values.get((subject, predicate), [""]), key=len))
        for predicate in (DCTERMS.identifier, SKOS.notation, SKOS.inScheme)
    )
    types = values[subject, RDF.type]
    if not (record_id or notation) or not {BF.Work, SKOS.Concept}.intersection(types):
        return None
    return Identity(
        without_variant(plain(subject)), record_id, notation, scheme if SKOS.Concept in types else None
    )
