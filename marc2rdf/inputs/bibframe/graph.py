"""The triples of a run's RDF files, indexed on disk, so that neither their number nor their order matters."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from marc2rdf.files.scratch import scratch_database
from marc2rdf.rdf.ntriples import TermTriple
from marc2rdf.rdf.terms import BF, RDF, Term, plain

# BIBFRAME's classes for a work. A catalogue may state a subclass alone. A `bf:Hub` only gathers works.
_WORK_CLASSES = """
    Work Arrangement Audio Cartography Collection Dataset Integrating Kit Manuscript MixedMaterial Monograph
    MovingImage Multimedia MusicAudio NonMusicAudio NotatedMovement NotatedMusic Object Serial StillImage Text
"""
_WORK_TYPES = frozenset(getattr(BF, name) for name in _WORK_CLASSES.split())

_SCHEMA = """
    CREATE TABLE triples (subject, file, predicate, value, PRIMARY KEY (subject, file, predicate, value))
        WITHOUT ROWID;
    -- The rowid keeps the order of the input.
    CREATE TABLE works (subject, file, UNIQUE (subject, file));
"""
# A query must repeat this condition word for word, or SQLite will not use the index.
_IS_LINK = f"""substr(value, 1, 1) != '"' AND predicate != '{RDF.type}'"""


class DiskGraph:
    """Triples, each with the number of its file. Call `add` for all of them, then `finish`, and then read.

    Files are told apart because two of them may describe one work, as it was on Monday and on Tuesday.
    """

    def __init__(self) -> None:
        self._database = scratch_database(_SCHEMA)

    def add(self, file: int, triples: list[TermTriple]) -> None:
        """Add some triples of a file."""
        self._database.executemany(f"INSERT OR IGNORE INTO triples VALUES (?, {file}, ?, ?)", triples)
        works = [
            (subject, file) for subject, verb, value in triples if value in _WORK_TYPES and verb == RDF.type
        ]
        self._database.executemany("INSERT OR IGNORE INTO works VALUES (?, ?)", works)

    def finish(self) -> None:
        """Index the links backwards, which is quicker at the end than triple by triple."""
        self._database.execute(f"CREATE INDEX links ON triples (value, file) WHERE {_IS_LINK}")

    def works(self) -> Iterator["GraphNode"]:
        """Yield whatever is typed as a work, once for each file that says so, in the order of the input."""
        for subject, file in self._database.execute("SELECT subject, file FROM works ORDER BY rowid"):
            yield GraphNode(self, subject, file)

    def versions_of(self, work: Term) -> list["GraphNode"]:
        """Return a work as each file has it, in the order of the input."""
        query = "SELECT file FROM works WHERE subject = ? ORDER BY file"
        return [GraphNode(self, work, file) for (file,) in self._database.execute(query, (work,))]

    def statements(self, subject: Term, file: int) -> list[tuple[Term, Term]]:
        """Return the predicates and values that one file has for a subject, sorted."""
        query = (
            "SELECT predicate, value FROM triples WHERE subject = ? AND file = ? ORDER BY predicate, value"
        )
        return self._database.execute(query, (subject, file)).fetchall()

    def file_describing(self, subject: Term, preferred_file: int) -> int:
        """Return `preferred_file` if it gives a subject a type or no file does, and else the last that does."""
        if not subject.startswith("<"):
            return preferred_file
        typing_files = f"SELECT file FROM triples WHERE subject = :subject AND predicate = '{RDF.type}'"
        query = f"""
            SELECT COALESCE(({typing_files} AND file = :file), ({typing_files} ORDER BY file DESC), :file)"""
        (file,) = self._database.execute(query, {"subject": subject, "file": preferred_file}).fetchone()
        return int(file)

    def links_to(self, value: Term) -> Iterable[tuple[Term, Term, int]]:
        """Return the subject, the predicate and the file of each triple that leads to a node."""
        query = f"SELECT subject, predicate, file FROM triples WHERE value = ? AND {_IS_LINK}"
        return self._database.execute(query, (value,))

    def close(self) -> None:
        """Delete the triples from disk."""
        self._database.close()


@dataclass(frozen=True)
class GraphNode:
    """A node as one file describes it.

        for title in work.nodes(BF.title):
            print(title.text(BF.mainTitle))

    Values are sorted, so that the same graph gives the same record in any syntax and any order.
    """

    graph: DiskGraph
    term: Term
    file: int

    @property
    def iri(self) -> str:
        """The IRI without brackets, or an empty string for a blank node."""
        return plain(self.term) if self.term.startswith("<") else ""

    @property
    def types(self) -> list[Term]:
        """The node's classes."""
        return self.values(RDF.type)

    def values(self, predicate: Term) -> list[Term]:
        """Return the values of a property as terms."""
        return self.properties.get(predicate, [])

    def texts(self, predicate: Term) -> list[str]:
        """Return the literals of a property that are not blank. Those with a language tag come last."""
        literals = [value for value in self.values(predicate) if value.startswith('"')]
        literals.sort(key=_has_language)
        return [text for text in map(plain, literals) if text.strip()]

    def text(self, *predicates: Term) -> str:
        """Return the first text of the first property that has one, or an empty string."""
        for predicate in predicates:
            for text in self.texts(predicate):
                return text
        return ""

    def nodes(self, predicate: Term) -> list["GraphNode"]:
        """Return the nodes that a property leads to. A node that this file only names may be in another file."""
        terms = [value for value in self.values(predicate) if not value.startswith('"')]
        return [GraphNode(self.graph, term, self.graph.file_describing(term, self.file)) for term in terms]

    def referrers(self, predicate: Term) -> list["GraphNode"]:
        """Return the nodes that lead here by a property: those of this file, or if it has none, of the others."""
        nodes = [
            GraphNode(self.graph, term, file) for term, verb, file in self.links_here if verb == predicate
        ]
        in_this_file = [node for node in nodes if node.file == self.file]
        last_versions = {node.term: node for node in sorted(nodes, key=lambda node: node.file)}
        return in_this_file or list(last_versions.values())

    @cached_property
    def properties(self) -> dict[Term, list[Term]]:
        """The values by predicate."""
        properties: dict[Term, list[Term]] = {}
        for predicate, value in self.graph.statements(self.term, self.file):
            properties.setdefault(predicate, []).append(value)
        return properties

    @cached_property
    def links_here(self) -> list[tuple[Term, Term, int]]:
        """The subject, the predicate and the file of each triple that leads to this node."""
        return list(self.graph.links_to(self.term))


def _has_language(literal: Term) -> bool:
    return literal.rpartition('"')[2].startswith("@")
