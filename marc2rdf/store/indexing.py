"""Writing the index, which lies in its generation's folder and so takes effect in the same step as the graph.

Copying it for each update would cost as much as it is large. So an update takes over the index of the generation
before the current one, which is due to go, and brings it up to date with the changes that the current one has kept.
"""

import itertools
import shutil
import sqlite3
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pyoxigraph import BlankNode, NamedNode, Store

from marc2rdf.files.scratch import scratch_database, writing_scratch
from marc2rdf.rdf.syntaxes import as_ntriples
from marc2rdf.rdf.terms import BF, MC, Term
from marc2rdf.store.entries import SCHEMA, Subject, enter, subjects_in
from marc2rdf.store.index import VERSION, Index

_OWNED = {BF.Work, BF.Classification, MC.GovernmentClassification}
_CHANGES = "CREATE TABLE changes (before, after)"
_TRIPLES_A_STEP = 20_000


def index_graph(path: Path, graph: Store, progress: Callable[[str, int, int], None]) -> None:
    """Build an index from all of a graph."""

    def texts() -> Iterator[str]:
        quads, total = iter(graph), len(graph)
        for done in range(0, total, _TRIPLES_A_STEP):
            progress("indexing", done, total)
            yield as_ntriples(itertools.islice(quads, _TRIPLES_A_STEP)).decode()

    with _writing(path, is_new=True) as database:
        enter(database, subjects_in(texts()), 1)


def temporary_index(graph: Store, progress: Callable[[str, int, int], None]) -> Index:
    """Build an index outside a store that has none, which may not be written."""
    with writing_scratch():
        folder = tempfile.TemporaryDirectory(prefix="marc2rdf-", ignore_cleanup_errors=True)
        index_graph(path := Path(folder.name, "index.sqlite"), graph, progress)
    weakref.finalize(index := Index(path), folder.cleanup)
    return index


def index_conversion(path: Path, texts: Iterable[str], graph: Store) -> None:
    """Build an index from the mapper's own N-Triples, which are all of a graph. That is several times faster."""
    with _writing(path, is_new=True) as database, closing(_Terms()) as shared:

        def described_once(subjects: Iterable[Subject]) -> Iterator[Subject]:
            for subject, triples in subjects:
                if triples[0][1] in _OWNED or MC.about in dict(triples):
                    yield subject, triples
                else:
                    shared.add([subject])

        enter(database, described_once(subjects_in(texts)), 1)
        enter(database, subjects_in(_text(graph, each) for each in shared), 1)


def index_update(path: Path, current: Path, before: Store, after: Store, touched: Iterable[Term]) -> None:
    """Follow a change to some subjects. A file at `path` is the index that came before the current one."""
    with closing(sqlite3.connect(f"{current.resolve().as_uri()}?immutable=1", uri=True)) as kept:
        is_behind = (
            path.exists() and kept.execute("SELECT 1 FROM sqlite_master WHERE name = 'changes'").fetchone()
        )
        if not is_behind:
            shutil.copyfile(current, path)
        with _writing(path, is_new=False) as database, closing(_Terms()) as subjects:
            if is_behind:
                _play(database, kept)
            database.executescript(f"DROP TABLE IF EXISTS changes; {_CHANGES}")
            subjects.add(touched)
            pairs = ((_text(before, each), _text(after, each)) for each in subjects)
            database.executemany(
                "INSERT INTO changes VALUES (?, ?)", (pair for pair in pairs if pair[0] != pair[1])
            )
            _play(database, database)


class _Terms:
    """A set on disk."""

    def __init__(self) -> None:
        self._database = scratch_database("CREATE TABLE terms (term PRIMARY KEY) WITHOUT ROWID")
        self.close = self._database.close

    def add(self, terms: Iterable[Term]) -> None:
        self._database.executemany("INSERT OR IGNORE INTO terms VALUES (?)", zip(terms))

    def __iter__(self) -> Iterator[Term]:
        return (term for (term,) in self._database.execute("SELECT term FROM terms"))


def _text(graph: Store, subject: Term) -> str:
    node = BlankNode(subject[2:]) if subject[0] == "_" else NamedNode(subject[1:-1])
    return as_ntriples(graph.quads_for_pattern(node, None, None)).decode()


def _play(database: sqlite3.Connection, keeper: sqlite3.Connection) -> None:
    for column, sign in (("before", -1), ("after", 1)):
        texts = keeper.execute(f"SELECT {column} FROM changes")
        enter(database, subjects_in(text for (text,) in texts), sign)
    database.execute("DELETE FROM counts WHERE count = 0")


@contextmanager
def _writing(path: Path, is_new: bool) -> Iterator[sqlite3.Connection]:
    if is_new:
        path.unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as database:
        # A draft that fails is thrown away, so it needs no journal.
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -64000")
        if is_new:
            database.executescript(f"{SCHEMA} PRAGMA user_version = {VERSION}")
        yield database
        database.commit()
