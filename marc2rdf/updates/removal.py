"""The triples that leave a graph with some records: all that they own, and what only they still used."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO

from marc2rdf.files.scratch import DiskSet
from marc2rdf.rdf.bibframe import is_minted_beside
from marc2rdf.rdf.ntriples import split_line
from marc2rdf.rdf.terms import CLASS, DCTERMS, MC, RDF, SKOS, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import compat, descriptions, shelf
from marc2rdf.updates.lookups import has_more_than, in_groups, rows_for

# With both triples in one OPTIONAL, Oxigraph would work that part out for the whole store.
_NODES_OF_A_RECORD = f"""
    ?node {MC.about} ?key FILTER (isIRI(?node))
    OPTIONAL {{ ?node {MC.stem} ?stem }} OPTIONAL {{ ?node {CLASS} ?class }}"""
_SCHEME_AND_CITATION = (
    f"?key {SKOS.inScheme} ?scheme OPTIONAL {{ ?key {DCTERMS.bibliographicCitation} ?citation }}"
)
_NO_CITATION = ""


class Removal:
    """What to delete from a graph. Fill it with `add_descriptions`, `add_records` and `add_shared`, in that order.

    It has two parts. Most deletions are *cleared subjects*, which lose all their triples: a work or class,
    and every node that is `mc:about` it. The rest are single `triples` of subjects that stay, such as the
    link from a scheme to a top concept that leaves.

    A blank node cannot be named in a deletion. So blank nodes in other people's RDF are left where they are, unless
    they are part of a BIBFRAME description that `add_descriptions` replaces.
    """

    def __init__(self) -> None:
        self.triples: list[str] = []
        """The single triples to delete, as lines of N-Triples."""
        self.unused_stems: set[Term] = set()
        """The SuDoc stems that lose their last stored number."""
        self.cleared_stems: set[str] = set()
        """The stems that are cleared because their Classification record leaves. Numbers may still use them."""
        self.blank_triple_count = 0
        """How many triples about blank nodes go with the cleared subjects."""
        self.blank_nodes = DiskSet()
        """The subjects of those triples. Their labels mean something only in the embedded store."""
        self._cleared = DiskSet()
        self._with_blank_nodes = DiskSet()  # The cleared subjects from which those blank nodes hang.
        self._blank_depth = 0
        # For each scheme, its classes that leave, counted by the title that they cite for it.
        self._leaving_classes: defaultdict[Term, Counter[Term]] = defaultdict(Counter)

    def __bool__(self) -> bool:
        """Whether there is anything to delete."""
        return bool(self._cleared or self.triples)

    def subjects(self) -> Iterator[Term]:
        """Yield the cleared subjects."""
        return iter(self._cleared)

    def clears(self, subject: Term) -> bool:
        """Return whether a subject loses all its triples."""
        return subject in self._cleared

    def patterns(self) -> Iterator[str]:
        """Yield SPARQL patterns that between them bind `?s ?p ?o` to all the triples of the cleared subjects.

        Blank nodes come first, and the deepest of them first, since they are found by way of the others.
        """
        for group in in_groups(self._with_blank_nodes):
            for depth in range(self._blank_depth, 0, -1):
                yield f"VALUES ?key {{ {' '.join(group)} }} {descriptions.blank_nodes_pattern(depth)}"
        for group in in_groups(self._cleared):
            yield f"VALUES ?s {{ {' '.join(group)} }} ?s ?p ?o"

    def add_descriptions(self, graph: Queryable, subjects: Iterable[Term]) -> None:
        """Clear some subjects of a BIBFRAME catalogue, with the nodes that exist only for their sake."""
        for group in in_groups(subjects):
            pending = [subject for subject in group if not self.clears(subject)]
            while pending:
                minted = set()
                for part in in_groups(pending):
                    minted |= self._remove_descriptions(graph, part)
                pending = sorted(node for node in minted if not self.clears(node))

    def add_records(self, graph: Queryable, iris: Iterable[str]) -> None:
        """Remove some works and classes, with their fields and numbers."""
        numbers_by_stem: Counter[Term] = Counter()
        for records in in_groups(f"<{iri}>" for iri in iris):
            nodes = rows_for(graph, records, "?stem ?class ?node", _NODES_OF_A_RECORD)
            self._cleared.update(str(node) for *_, node in nodes)
            for _, stem, class_node, _ in nodes:
                if stem is not None and _is_iri(str(class_node)):
                    numbers_by_stem[str(class_node)] += 1
            self.cleared_stems |= shelf.stems_on_the_shelf(graph, records)
            self._remove_from_schemes(graph, self._without_catalogues_works(graph, records))
        self.unused_stems = shelf.unused_stems(graph, numbers_by_stem)

    def add_shared(self, graph: Queryable, arriving_triples: IO[bytes], stems: set[Term]) -> None:
        """Remove the shared nodes that no record will use, and those that the arriving N-Triples describe anew.

        `stems` are those that the run has put on the shelf, or found to have no place there.
        """
        arriving = _ArrivingUses.read(arriving_triples, self.unused_stems)
        unused_stems = self.unused_stems - arriving.stems
        for divisions in in_groups(shelf.leaving_divisions(graph, unused_stems | stems | arriving.divisions)):
            self._remove_divisions(graph, divisions)
        for scheme, leaving in self._leaving_classes.items():
            if _is_iri(scheme):
                self._tidy_scheme(graph, scheme, leaving, arriving)

    def close(self) -> None:
        """Delete the list of subjects from disk."""
        self._cleared.close()
        self._with_blank_nodes.close()
        self.blank_nodes.close()

    def _remove_descriptions(self, graph: Queryable, subjects: list[Term]) -> set[Term]:
        """Clear some subjects and their blank nodes. Return the nodes that were minted beside those subjects."""
        self._cleared.update(subjects)
        links = rows_for(graph, subjects, "?o", "?key ?p ?o")
        levels = descriptions.blank_triples(graph, subjects)
        self._blank_depth = max(self._blank_depth, len(levels))
        for rows in levels:
            self.blank_triple_count += len(rows)
            self.blank_nodes.update(str(node) for _, node, _, _ in rows)
            self._with_blank_nodes.update(str(subject) for subject, *_ in rows)
            links += [(subject, value) for subject, *_, value in rows]
        return {str(value) for subject, value in links if is_minted_beside(str(subject), str(value))}

    def _without_catalogues_works(self, graph: Queryable, records: list[Term]) -> list[Term]:
        """Return the records that can be cleared. A work that a catalogue goes on describing loses only our part."""
        described = descriptions.described_by_a_catalogue(graph, records)
        staying = sorted(work for work in described if not self.clears(work))
        self.triples += descriptions.our_statements(graph, staying, with_types=False)
        return [record for record in records if record not in staying]

    def _remove_from_schemes(self, graph: Queryable, subjects: list[Term]) -> None:
        """Clear some subjects, and note what that takes from the schemes that they are in."""
        self._cleared.update(subjects)
        for concept, scheme in rows_for(graph, subjects, "?scheme", f"?scheme {SKOS.hasTopConcept} ?key"):
            if _is_iri(str(scheme)):
                self.triples.append(f"{scheme} {SKOS.hasTopConcept} {concept} .")
        for _, scheme, citation in rows_for(graph, subjects, "?scheme ?citation", _SCHEME_AND_CITATION):
            title = _NO_CITATION if citation is None else str(citation)
            self._leaving_classes[str(scheme)][title] += 1

    def _remove_divisions(self, graph: Queryable, divisions: list[shelf.LeavingDivision]) -> None:
        """Take divisions off the shelf. A Classification record for one stays, and only loses its place."""
        without_records = []
        for division in divisions:
            if not division.is_record:
                without_records.append(division.term)
                continue
            self.triples.append(f"{division.term} {RDF.type} {MC.ShelfDivision} .")
            if division.parent is not None:
                self.triples.append(f"{division.term} {SKOS.broader} {division.parent} .")
        if without_records:
            self._remove_from_schemes(graph, without_records)

    def _tidy_scheme(
        self, graph: Queryable, scheme: Term, leaving: Counter[Term], arriving: "_ArrivingUses"
    ) -> None:
        """Remove a scheme that loses its last class, or else the titles that only the leaving classes gave it."""
        if scheme in arriving.schemes_in_use:
            # Arriving classes may cite a title too. It is safe to delete only if they bring it again.
            if scheme in arriving.schemes_described:
                self.triples += _unused_titles(graph, scheme, leaving)
        elif has_more_than(graph, f"?user {SKOS.inScheme} {scheme}", leaving.total()):
            self.triples += _unused_titles(graph, scheme, leaving)
        else:
            self._cleared.add(scheme)


@dataclass
class _ArrivingUses:
    """Which shared nodes the arriving triples use or describe."""

    schemes_in_use: set[Term] = field(default_factory=set)
    schemes_described: set[Term] = field(default_factory=set)
    stems: set[Term] = field(default_factory=set)
    divisions: set[Term] = field(default_factory=set)

    @classmethod
    def read(cls, triples: IO[bytes], stems_in_question: set[Term]) -> "_ArrivingUses":
        """Go through a file of N-Triples. Of the stems that numbers use, note only those in question."""
        uses = cls()
        triples.seek(0)
        for line in triples:
            subject, predicate, value = split_line(line.decode())
            if predicate == SKOS.inScheme:
                uses.schemes_in_use.add(value)
            elif predicate == CLASS and value in stems_in_question:
                uses.stems.add(value)
            elif value == SKOS.ConceptScheme:
                uses.schemes_described.add(subject)
            elif value == MC.ShelfDivision:
                uses.divisions.add(subject)
        return uses


def _unused_titles(graph: Queryable, scheme: Term, leaving: Counter[Term]) -> Iterator[str]:
    """Yield, as N-Triples, the titles of a scheme that none of its remaining classes cites."""
    for _, title in rows_for(
        graph, [scheme], "?title", f"?key {DCTERMS.title} ?title FILTER (isLiteral(?title))"
    ):
        citing_classes = f"?user {DCTERMS.bibliographicCitation} {title} . ?user {SKOS.inScheme} {scheme}"
        if has_more_than(graph, citing_classes, leaving[str(title)]):
            continue
        if not compat.keeps_classes_without_citation(graph, scheme, leaving[_NO_CITATION]):
            yield f"{scheme} {DCTERMS.title} {title} ."


def _is_iri(term: Term) -> bool:
    return term.startswith("<")
