"""Finding the records again in RDF, so that an update can treat them as it does MARC."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from marc2rdf.inputs.rdf_batches import batches
from marc2rdf.mapping.mapper import Identity
from marc2rdf.pipeline.converter import Outcome
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.terms import BF, CLASS, DCTERMS, MC, RDF, SKOS, Term, plain

_Values: TypeAlias = dict[tuple[Term, Term], list[Term]]
_NAMING = (DCTERMS.identifier, SKOS.notation, SKOS.inScheme, DCTERMS.source)
_TELLING = (RDF.type, MC.about, CLASS, SKOS.broader, BF.source, DCTERMS.bibliographicCitation, *_NAMING)


def split_records(chunks: Iterable[bytes]) -> Iterator[Outcome | bytes]:
    """Give each work and class with its triples and those of its duplicates, and between them all other triples."""
    positions, used = itertools.count(1), set[str]()
    values: _Values = {}
    shared: dict[Term, list[str]] = {}
    for at, batch in enumerate(batches(chunks, apart=(SKOS.ConceptScheme, MC.ShelfDivision))):
        own_values, identities, owned, unowned = _sorted_out(batch)
        if at == 0:
            values, shared = own_values, unowned
        else:
            yield "".join(itertools.chain.from_iterable(unowned.values())).encode()
        needed = _needed(identities, own_values, values | own_values, shared)
        used.update(*needed.values())
        firsts = {identity.iri: identity for identity in reversed(identities.values())}
        for iri, own in owned.items():
            # Other programs' records may have one source between them, so that alone replaces nothing.
            yield Outcome(next(positions), firsts[iri].id, "", [], [], [], firsts[iri])._replace(
                triples="".join(own).encode(), scheme_triples="".join(needed[iri]), shares_header=True
            )
    yield "".join(line for each in shared.values() for line in each if line not in used).encode()


def _sorted_out(
    batch: str,
) -> tuple[_Values, dict[Term, Identity], dict[str, list[str]], dict[Term, list[str]]]:
    """Give the telling values, the records, each record's lines by its IRI, and the other lines by their subject."""
    lines = list(dict.fromkeys(batch.split("\n")[:-1]))
    values: _Values = {}
    for subject, predicate, value in map(_terms, lines):
        if predicate in _TELLING:
            values.setdefault((subject, predicate), []).append(value)
    typed = [subject for subject, predicate in values if predicate == RDF.type]
    identities = {subject: identity for subject in typed if (identity := _identity(subject, values))}

    owned: defaultdict[str, list[str]] = defaultdict(list)
    unowned: defaultdict[Term, list[str]] = defaultdict(list)
    for line in lines:
        subject, predicate, value = _terms(line)
        owner = value if predicate == SKOS.hasTopConcept else values.get((subject, MC.about), [subject])[0]
        (owned[identities[owner].iri] if owner in identities else unowned[owner]).append(f"{line}\n")
    return values, identities, owned, unowned


def _needed(
    identities: dict[Term, Identity], own: _Values, values: _Values, shared: dict[Term, list[str]]
) -> dict[str, list[str]]:
    """Give by a record's IRI the lines that describe what it shares with others."""
    needed: defaultdict[str, list[str]] = defaultdict(list)
    for subject, identity in identities.items():
        needed[identity.iri] += _shared_by(subject, values, shared)
    for (node, predicate), classes in own.items():
        if predicate == CLASS and (work := identities.get(own.get((node, MC.about), [""])[0])):
            needed[work.iri] += _divisions_from(classes[0], values, shared)
    return needed


def _terms(line: str) -> list[Term]:
    return line.rstrip().removesuffix(" .").split(" ", 2)


def _shared_by(owner: Term, values: _Values, unowned: dict[Term, list[str]]) -> list[str]:
    """List the descriptions of a class's schemes, without the titles that only other classes cite."""
    cited = values.get((owner, DCTERMS.bibliographicCitation))
    return [
        line
        for scheme in values.get((owner, SKOS.inScheme), [])
        for line in unowned.get(scheme, [])
        if not cited or _terms(line)[1] != DCTERMS.title or _terms(line)[2] in cited
    ]


def _divisions_from(division: Term, values: _Values, unowned: dict[Term, list[str]]) -> list[str]:
    """List the descriptions of a stem, its office, its agency and their scheme."""
    lineage: list[Term] = []
    while MC.ShelfDivision in values.get((division, RDF.type), []) and division not in lineage:
        lineage.append(division)
        division = values.get((division, SKOS.broader), [""])[0]
    schemes = values.get((lineage[0], SKOS.inScheme), []) if lineage else []
    return [line for each in (*lineage, *schemes) for line in unowned.get(each, [])]


def _identity(subject: Term, values: _Values) -> Identity | None:
    # Of a class's two schemes, take the edition.
    record_id, notation, scheme, source = (
        plain(min(values.get((subject, predicate), [""]), key=lambda term: term.count("/table/")))
        for predicate in _NAMING
    )
    types = values[subject, RDF.type]
    if MC.ShelfDivision in types and (subject, BF.source) not in values:
        return None
    if not (subject.startswith("<") and (record_id or notation) and {BF.Work, SKOS.Concept} & set(types)):
        return None
    iri = without_variant(plain(subject))
    return Identity(iri, record_id, notation, scheme if SKOS.Concept in types else None, source)
