"""Finding the records again in RDF, so that an update can treat them as it treats MARC records.

A graph that marc2rdf wrote has three kinds of triples. A record *owns* those about its work or class, and
about every node that is `mc:about` that work or class. Schemes and the SuDoc hierarchy are *shared*, and
arrive only if a record that uses them does. Whatever else the file holds is simply added to the graph.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator

from marc2rdf.inputs.rdf_batches import record_batches
from marc2rdf.mapping.mapper import Identity
from marc2rdf.rdf.graph import TripleIndex
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.ntriples import lines_in, split_line
from marc2rdf.rdf.records import RecordKind, record_kind_in
from marc2rdf.rdf.terms import CLASS, DCTERMS, MC, SKOS, Term, plain
from marc2rdf.updates.incoming import Action, IncomingRecord
from marc2rdf.updates.stored import edition_among

_SHARED_TYPES = (SKOS.ConceptScheme, MC.ShelfDivision)


def split_records(chunks: Iterable[bytes], file: str) -> Iterator[IncomingRecord | bytes]:
    """Yield each work and class in some N-Triples as a record, and the triples that no record needs as bytes.

    Records that were kept apart as duplicates of one IRI come as one record, since they replace their earlier
    selves together.
    """
    # The first batch holds the shared nodes. A few of them may be Classification records too.
    all_batches = map(_RdfBatch, record_batches(chunks, apart=_SHARED_TYPES))
    shared = next(all_batches)
    positions = itertools.count(1)
    needed_by_records: set[str] = set()
    for batch in itertools.chain([shared], all_batches):
        if batch is not shared:
            yield "".join(batch.all_unowned_lines()).encode()
        needed = _shared_lines_by_record(batch, shared)
        for iri, lines in batch.owned_lines.items():
            needed_by_records.update(needed[iri])
            identity = batch.first_identities[iri]
            yield IncomingRecord(
                action=Action.STORE,
                identity=identity,
                file=file,
                position=next(positions),
                name=identity.id,
                is_marc=False,
                # Another program may give one `dcterms:source` to many records, so that alone replaces nothing.
                owns_oai_identifier=False,
                triples="".join(lines).encode(),
                shared_triples="".join(needed[iri]),
            )
    yield "".join(line for line in shared.all_unowned_lines() if line not in needed_by_records).encode()


class _RdfBatch:
    """A batch of N-Triples, with its lines sorted out by the record that owns them."""

    def __init__(self, ntriples: str) -> None:
        lines = list(dict.fromkeys(lines_in(ntriples)))
        self.graph = TripleIndex(map(split_line, lines))

        self.identities: dict[Term, Identity] = {}
        """The records, by their subject."""
        self.first_identities: dict[str, Identity] = {}
        """The first record with each IRI, where a duplicate counts under the IRI that it clashed with."""
        for subject in self.graph.all_subjects():
            identity = _identity_of(self.graph, subject)
            if identity is not None:
                self.identities[subject] = identity
                self.first_identities.setdefault(identity.iri, identity)

        self.owned_lines: defaultdict[str, list[str]] = defaultdict(list)
        """By the IRI of the record."""
        self.unowned_lines: defaultdict[Term, list[str]] = defaultdict(list)
        """By the subject that they describe."""
        for line in lines:
            owner = self._owner_of(line)
            if owner in self.identities:
                self.owned_lines[self.identities[owner].iri].append(f"{line}\n")
            else:
                self.unowned_lines[owner].append(f"{line}\n")

    def all_unowned_lines(self) -> Iterator[str]:
        return itertools.chain.from_iterable(self.unowned_lines.values())

    def lines_about(self, subject: Term) -> list[str]:
        return self.unowned_lines.get(subject, [])

    def _owner_of(self, line: str) -> Term:
        subject, predicate, value = split_line(line)
        if predicate == SKOS.hasTopConcept:  # It is the concept's record that makes it a top concept.
            return value
        return self.graph.first(subject, MC.about) or subject


def _identity_of(graph: TripleIndex, subject: Term) -> Identity | None:
    """Return how a subject is known, or None if it is no record that a later update could find again."""
    kind = record_kind_in(graph, subject)
    if kind is None or subject.startswith("_:"):
        return None
    record_id = graph.text(subject, DCTERMS.identifier)
    notation = graph.text(subject, SKOS.notation)
    if not (record_id or notation):
        return None
    scheme = None
    if kind is RecordKind.CLASS:
        scheme = edition_among(map(plain, graph.objects(subject, SKOS.inScheme)))
    return Identity(
        iri=without_variant(plain(subject)),
        id=record_id,
        notation=notation,
        scheme=scheme,
        oai_identifier=graph.text(subject, DCTERMS.source),
        agency=graph.text(subject, MC.controlAgency),
        is_derived=graph.has(subject, MC.derivedFrom),
    )


def _shared_lines_by_record(batch: _RdfBatch, shared: _RdfBatch) -> defaultdict[str, list[str]]:
    """Return, by the IRI of each record in a batch, the shared lines that the record needs."""
    needed: defaultdict[str, list[str]] = defaultdict(list)
    for subject, identity in batch.identities.items():
        needed[identity.iri] += _scheme_lines(batch.graph, subject, shared)
    for node in batch.graph.all_subjects():
        division = batch.graph.first(node, CLASS)
        owner = batch.graph.first(node, MC.about)
        if division is not None and owner is not None and owner in batch.identities:
            needed[batch.identities[owner].iri] += _shelf_lines(division, shared)
    return needed


def _scheme_lines(graph: TripleIndex, record: Term, shared: _RdfBatch) -> Iterator[str]:
    """Yield the descriptions of a class's schemes, without the titles that only other classes cite."""
    cited_titles = graph.objects(record, DCTERMS.bibliographicCitation)
    for scheme in graph.objects(record, SKOS.inScheme):
        for line in shared.lines_about(scheme):
            _, predicate, value = split_line(line)
            is_uncited_title = predicate == DCTERMS.title and bool(cited_titles) and value not in cited_titles
            if not is_uncited_title:
                yield line


def _shelf_lines(stem: Term, shared: _RdfBatch) -> Iterator[str]:
    """Yield the descriptions of a stem, its office, its agency and their scheme. Another class gives none."""
    lineage: list[Term] = []
    division: Term | None = stem
    while division is not None and shared.graph.is_a(division, MC.ShelfDivision) and division not in lineage:
        lineage.append(division)
        division = shared.graph.first(division, SKOS.broader)
    if lineage:
        for subject in (*lineage, *shared.graph.objects(stem, SKOS.inScheme)):
            yield from shared.lines_about(subject)
