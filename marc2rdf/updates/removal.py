"""What leaves a graph with some records: all that they own, and what only they still used."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import IO

from marc2rdf.files.scratch import scratch_database
from marc2rdf.rdf.terms import CLASS, DCTERMS, MC, RDF, SKOS, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates import shelf
from marc2rdf.updates.lookups import has_more_than, in_groups, rows_for

_CITATION = DCTERMS.bibliographicCitation
# With both triples in one OPTIONAL, Oxigraph would work that out for the whole store.
_NODES = f"""
    ?node {MC.about} ?key FILTER (isIRI(?node))
    OPTIONAL {{ ?node {MC.stem} ?notation }} OPTIONAL {{ ?node {CLASS} ?stem }}"""
_IN_SCHEME = f"?key {SKOS.inScheme} ?scheme OPTIONAL {{ ?key {_CITATION} ?citation }}"
_BODY = re.compile("class/sudocs/(?:agency|office)/")
_AS_STEM = f"?key a {MC.ShelfDivision} ; {SKOS.notation} ?notation"


class Removal:
    """The subjects that lose all their triples, and single triples of others."""

    def __init__(self) -> None:
        self._database = scratch_database("CREATE TABLE subjects (term PRIMARY KEY) WITHOUT ROWID")
        self.triples: list[str] = []
        """As N-Triples."""
        self.unused_stems: set[Term] = set()
        """Those that lose their last stored number."""
        self.cleared_stems: set[str] = set()
        """Those that leave with a Classification record of theirs, although numbers may still use them."""
        self._citations: dict[Term, Counter[Term]] = {}

    def __bool__(self) -> bool:
        return next(self.subjects(), None) is not None

    def subjects(self) -> Iterator[Term]:
        """Give the subjects."""
        return (term for (term,) in self._database.execute("SELECT term FROM subjects"))

    def clears(self, subject: Term) -> bool:
        """Tell whether a subject is among them."""
        return bool(self._database.execute("SELECT 1 FROM subjects WHERE term = ?", (subject,)).fetchone())

    def patterns(self) -> Iterator[str]:
        """Give patterns that between them bind `?s ?p ?o` to all the triples of the subjects."""
        return (f"VALUES ?s {{ {' '.join(group)} }} ?s ?p ?o" for group in in_groups(self.subjects()))

    def add_records(self, graph: Queryable, iris: Iterable[str]) -> None:
        """Take out works and classes."""
        stems: Counter[Term] = Counter()
        for owners in in_groups(f"<{iri}>" for iri in iris):
            nodes = rows_for(graph, owners, "?notation ?stem ?node", _NODES)
            self._clear(str(node) for *_, node in nodes)
            stems.update(
                str(stem) for _, notation, stem, _ in nodes if notation and str(stem).startswith("<")
            )
            self.cleared_stems.update(row[1].value for row in rows_for(graph, owners, "?notation", _AS_STEM))
            self._take_out(graph, owners)
        self.unused_stems = shelf.unused_stems(graph, stems)

    def add_shared(self, graph: Queryable, triples: IO[bytes]) -> None:
        """Take out what records share and none will use, or what these arriving N-Triples describe anew."""
        arriving = _Arriving(triples, self.unused_stems)
        emptied = shelf.with_emptied(graph, self.unused_stems - arriving.stems, arriving.bodies)
        for division, parent, has_record in emptied:
            if not has_record:
                self._take_out(graph, [division])
            else:
                self.triples.append(f"{division} {RDF.type} {MC.ShelfDivision} .")
                self.triples += [f"{division} {SKOS.broader} {parent} ."] if parent else []
        self._clear(arriving.bodies)  # Their names may have been corrected.
        for scheme, leaving in self._citations.items():
            if not scheme.startswith("<"):
                continue
            is_mentioned = scheme in arriving.mentioned
            if not is_mentioned and not has_more_than(
                graph, f"?user {SKOS.inScheme} {scheme}", leaving.total()
            ):
                self._clear([scheme])
            elif scheme in arriving.described or not is_mentioned:
                self.triples += _unused_titles(graph, scheme, leaving)

    def close(self) -> None:
        """Forget everything."""
        self._database.close()

    def _take_out(self, graph: Queryable, subjects: list[Term]) -> None:
        self._clear(subjects)
        for top, scheme in rows_for(graph, subjects, "?scheme", f"?scheme {SKOS.hasTopConcept} ?key"):
            self.triples += [f"{scheme} {SKOS.hasTopConcept} {top} ."] * str(scheme).startswith("<")
        for _, scheme, citation in rows_for(graph, subjects, "?scheme ?citation", _IN_SCHEME):
            self._citations.setdefault(str(scheme), Counter())[str(citation or "")] += 1

    def _clear(self, subjects: Iterable[Term]) -> None:
        self._database.executemany("INSERT OR IGNORE INTO subjects VALUES (?)", zip(subjects))


class _Arriving:
    """What some N-Triples use and describe of the things that records share."""

    def __init__(self, triples: IO[bytes], stems: set[Term]) -> None:
        self.mentioned: set[Term] = set()
        """The schemes that classes are in."""
        self.described: set[Term] = set()
        self.stems: set[Term] = set()
        """Those of the given stems that numbers have."""
        self.bodies: set[Term] = set()
        """The agencies and offices."""
        triples.seek(0)
        for line in triples:
            subject, predicate, value = line[:-3].decode().split(" ", 2)
            if predicate == SKOS.inScheme:
                self.mentioned.add(value)
            elif predicate == CLASS and value in stems:
                self.stems.add(value)
            elif value == SKOS.ConceptScheme:
                self.described.add(subject)
            elif value == MC.ShelfDivision and _BODY.search(subject):
                self.bodies.add(subject)


def _unused_titles(graph: Queryable, scheme: Term, leaving: Counter[Term]) -> Iterator[str]:
    """Give the titles that no remaining class cites. A class of format 1 cites none, and may have given any."""
    member = f"?user {SKOS.inScheme} {scheme}"
    silent = f"{member} FILTER NOT EXISTS {{ ?user {_CITATION} ?any }}"
    titled = f"?key {DCTERMS.title} ?title FILTER (isLiteral(?title))"
    for _, title in rows_for(graph, [scheme], "?title", titled):
        citing = f"?user {_CITATION} {title} . {member}"
        if not (
            has_more_than(graph, citing, leaving[str(title)]) or has_more_than(graph, silent, leaving[""])
        ):
            yield f"{scheme} {DCTERMS.title} {title} ."
