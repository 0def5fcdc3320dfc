"""A small graph in memory, for looking things up in one record or one batch of records."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from marc2rdf.rdf.ntriples import TermTriple, triples_in
from marc2rdf.rdf.terms import RDF, Term, plain


class TripleIndex:
    """Some triples, indexed by subject and predicate. Terms are N-Triples text, as in `rdf.terms`.

        graph = TripleIndex.from_ntriples(text)
        for work in graph.subjects(RDF.type, BF.Work):
            print(graph.text(work, RDFS.label))

    Values come back in the order in which the triples were given, and a triple given twice comes back twice.
    The index cannot be changed. An rdflib `Graph` would do the same job many times more slowly.
    """

    def __init__(self, triples: Iterable[TermTriple]) -> None:
        self._objects: dict[tuple[Term, Term], list[Term]] = {}
        for subject, predicate, value in triples:
            self._objects.setdefault((subject, predicate), []).append(value)

    @classmethod
    def from_ntriples(cls, ntriples: str) -> "TripleIndex":
        """Index a text of N-Triples that marc2rdf or Oxigraph wrote."""
        return cls(triples_in(ntriples))

    def objects(self, subject: Term, predicate: Term) -> Sequence[Term]:
        """Return all the values of a subject's property."""
        return self._objects.get((subject, predicate), ())

    def first(self, subject: Term, predicate: Term) -> Term | None:
        """Return the first value of a subject's property, or None if it has none."""
        values = self._objects.get((subject, predicate))
        return values[0] if values else None

    def text(self, subject: Term, predicate: Term) -> str:
        """Return the first value without its quotes or brackets, or an empty string if there is none."""
        values = self._objects.get((subject, predicate))
        return plain(values[0]) if values else ""

    def has(self, subject: Term, predicate: Term) -> bool:
        """Return whether a subject has any value for a property."""
        return (subject, predicate) in self._objects

    def is_a(self, subject: Term, rdf_type: Term) -> bool:
        """Return whether a subject has a type."""
        return rdf_type in self.objects(subject, RDF.type)

    def subjects(self, predicate: Term, value: Term) -> Sequence[Term]:
        """Return the subjects that have a value for a property. The first call builds a second index."""
        return self._subjects.get((predicate, value), ())

    def all_subjects(self) -> list[Term]:
        """Return every subject once, in the order of its first triple."""
        return list(dict.fromkeys(subject for subject, _ in self._objects))

    def __iter__(self) -> Iterator[TermTriple]:
        """Yield every triple. The values of one subject's property come together."""
        for (subject, predicate), values in self._objects.items():
            for value in values:
                yield subject, predicate, value

    @cached_property
    def _subjects(self) -> dict[tuple[Term, Term], list[Term]]:
        subjects: dict[tuple[Term, Term], list[Term]] = {}
        for subject, predicate, value in self:
            subjects.setdefault((predicate, value), []).append(subject)
        return subjects
