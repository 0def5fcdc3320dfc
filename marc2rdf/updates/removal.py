"""What leaves a graph with some records: all that they own, and what only they still used."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import IO

from marc2rdf.questions.answers import Queryable
from marc2rdf.rdf.terms import DCTERMS, MC, SKOS, Term
from marc2rdf.scratch import scratch_database
from marc2rdf.updates.lookups import exceeds, in_groups, rows_for

_CITATION = DCTERMS.bibliographicCitation


class Removal:
    """The subjects that lose all their triples, and single triples of others."""

    def __init__(self) -> None:
        self._database = scratch_database("CREATE TABLE subjects (term PRIMARY KEY) WITHOUT ROWID")
        self.triples: list[str] = []
        """As N-Triples."""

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

    def add_records(self, graph: Queryable, iris: Iterable[str], arriving: IO[bytes]) -> None:
        """Take out works and classes. `arriving` has the N-Triples that come in their place."""
        citations: dict[Term, Counter[Term]] = {}
        in_scheme = f"?key {SKOS.inScheme} ?scheme OPTIONAL {{ ?key {_CITATION} ?citation }}"
        for owners in in_groups(f"<{iri}>" for iri in iris):
            nodes = rows_for(graph, owners, "?node", f"?node {MC.about} ?key FILTER (isIRI(?node))")
            self._clear([*owners, *(str(node) for _, node in nodes)])
            for top, scheme in rows_for(graph, owners, "?scheme", f"?scheme {SKOS.hasTopConcept} ?key"):
                self.triples += [f"{scheme} {SKOS.hasTopConcept} {top} ."] * str(scheme).startswith("<")
            for _, scheme, citation in rows_for(graph, owners, "?scheme ?citation", in_scheme):
                citations.setdefault(str(scheme), Counter())[str(citation or "")] += 1
        mentioned, described = _mentioned_and_described(arriving) if citations else (set(), set())
        for scheme, leaving in citations.items():
            if not scheme.startswith("<"):
                continue
            if scheme not in mentioned and not exceeds(
                graph, f"?user {SKOS.inScheme} {scheme}", leaving.total()
            ):
                self._clear([scheme])
            elif scheme in described or scheme not in mentioned:
                self.triples += _unused_titles(graph, scheme, leaving)

    def close(self) -> None:
        """Forget everything."""
        self._database.close()

    def _clear(self, subjects: Iterable[Term]) -> None:
        self._database.executemany("INSERT OR IGNORE INTO subjects VALUES (?)", zip(subjects))


def _mentioned_and_described(arriving: IO[bytes]) -> tuple[set[Term], set[Term]]:
    """Find the schemes that arriving classes are in, and those whose descriptions arrive too."""
    mentioned, described = set(), set()
    in_scheme, is_scheme = f" {SKOS.inScheme} ".encode(), f" {SKOS.ConceptScheme} .\n".encode()
    arriving.seek(0)
    for line in arriving:
        if in_scheme in line:
            mentioned.add(line.split(b" ")[2].decode())
        elif line.endswith(is_scheme):
            described.add(line.split(b" ")[0].decode())
    return mentioned, described


def _unused_titles(graph: Queryable, scheme: Term, leaving: Counter[Term]) -> Iterator[str]:
    """Give the titles that no remaining class cites. A class of format 1 cites none, and may have given any."""
    member = f"?user {SKOS.inScheme} {scheme}"
    silent = f"{member} FILTER NOT EXISTS {{ ?user {_CITATION} ?any }}"
    for _, title in rows_for(
        graph, [scheme], "?title", f"?key {DCTERMS.title} ?title FILTER (isLiteral(?title))"
    ):
        citing = f"?user {_CITATION} {title} . {member}"
        if not (exceeds(graph, citing, leaving[str(title)]) or exceeds(graph, silent, leaving[""])):
            yield f"{scheme} {DCTERMS.title} {title} ."
