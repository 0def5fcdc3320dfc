"""Writing the index, and its life across the generations of a store.

The index lies in its generation's folder, so it takes effect in the same step as the graph. It is written only
while that generation is a draft. For each load, `store.writing` chooses one of three ways:

- `index_conversion` builds it from the mapper's own output, for a first load of MARC.
- `index_update` follows a change that is small beside the store.
- `index_graph` builds it from the whole graph: for a first load with RDF, after a large change, and when the
  current generation has no usable index.

Copying the index for every update would cost as much as the index is large. So two files take turns. An updated
index keeps a table `changes`, with the triples before and after of each subject that the update changed. The
next update takes over the file of the generation before the current one, which is due to be removed anyway
(`embedded` moves it into the draft), and catches up from that table:

    generation 1    builds file A.
    generation 2    has no older file to take over. It copies A to B, and applies its own changes.
    generation 3    takes over A, applies the changes that B has kept, and then its own.
    generation 4    takes over B, applies the changes that A has kept, and then its own.

An update also copies after an index was built anew, since that one has no `changes`, and after a failed load,
since the older file went with the draft.

A store works without an index. `query` and `describe` then ask the graph, more slowly; `serve` builds a
`temporary_index`; and the next load gives the store a new one. The temporary store that `query` and `describe`
make from files is never indexed, since it answers only once.
"""

import itertools
import shutil
import sqlite3
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TypeAlias

from pyoxigraph import BlankNode, NamedNode, Store

from marc2rdf.files.scratch import DiskSet, scratch_error, scratch_folder
from marc2rdf.rdf.syntaxes import as_ntriples
from marc2rdf.rdf.terms import BF, MC, Term
from marc2rdf.store.entries import SCHEMA, DescribedSubject, add_entries, remove_entries, subjects_in
from marc2rdf.store.index import VERSION, Index

# Takes the name of a stage, how much of it is done, and its whole size.
_Progress: TypeAlias = Callable[[str, int, int], None]

# The mapper writes a subject's type first. These are the commonest types of subjects that only one record describes.
_UNSHARED_TYPES = {BF.Work, BF.Classification, MC.GovernmentClassification}
_TRIPLES_PER_PIECE = 20_000
# A draft that fails is thrown away, so it needs no journal. The cache is 64 MB.
_WRITING_SETTINGS = "PRAGMA journal_mode = OFF; PRAGMA cache_size = -64000"


def index_graph(path: Path, graph: Store, progress: _Progress) -> None:
    """Build an index from all of a graph, in place of any file at `path`."""
    with _new_index(path) as database:
        add_entries(database, subjects_in(_pieces_of(graph, progress)))


def temporary_index(graph: Store, progress: _Progress) -> Index:
    """Build an index in the temporary folder, for a store that has none and that a reader may not write to.

    The file is deleted when nothing refers to the index any more.
    """
    with ExitStack() as cleanup:
        path = cleanup.enter_context(scratch_folder()) / "index.sqlite"
        try:
            index_graph(path, graph, progress)
            index = Index(path)
        except sqlite3.Error as error:
            raise scratch_error(error) from error
        weakref.finalize(index, cleanup.pop_all().close)
    return index


def index_conversion(path: Path, texts: Iterable[str], graph: Store) -> None:
    """Build an index from the mapper's own N-Triples, which must be all that `graph` holds.

    That is several times faster than reading the graph back. But a class, a scheme or a shelf division may be
    described in several places of the text, and the index needs each subject whole. Those are read from the graph.
    """
    with _new_index(path) as database, closing(DiskSet()) as shared_subjects:
        add_entries(database, _without_shared(subjects_in(texts), shared_subjects))
        add_entries(database, subjects_in(_ntriples_about(graph, subject) for subject in shared_subjects))


def index_update(path: Path, current: Path, before: Store, after: Store, touched: Iterable[Term]) -> None:
    """Write the index of `after` at `path`, given that only the `touched` subjects may differ from `before`.

    `current` is the index of `before`, and is only read. A file that is at `path` already is the index of the
    generation before that one. Raise `sqlite3.DatabaseError` if either file is damaged.
    """
    with closing(sqlite3.connect(f"{current.resolve().as_uri()}?immutable=1", uri=True)) as current_database:
        can_catch_up = path.exists() and _keeps_changes(current_database)
        if not can_catch_up:
            shutil.copyfile(current, path)
        with _open_for_writing(path) as database:
            if can_catch_up:
                _apply_changes(database, kept_in=current_database)
            _keep_changes(database, before, after, touched)
            _apply_changes(database, kept_in=database)


def _pieces_of(graph: Store, progress: _Progress) -> Iterator[str]:
    """Yield a graph as pieces of N-Triples. Oxigraph gives the triples of each subject together."""
    quads = iter(graph)
    total = len(graph)
    for done in range(0, total, _TRIPLES_PER_PIECE):
        progress("indexing", done, total)
        yield as_ntriples(itertools.islice(quads, _TRIPLES_PER_PIECE)).decode()


def _without_shared(subjects: Iterable[DescribedSubject], shared: DiskSet) -> Iterator[DescribedSubject]:
    """Yield the works and the nodes that belong to a record, and put every other subject into `shared`."""
    for subject, statements in subjects:
        _, first_object = statements[0]
        if first_object in _UNSHARED_TYPES or MC.about in dict(statements):
            yield subject, statements
        else:
            shared.add(subject)


def _ntriples_about(graph: Store, subject: Term) -> str:
    node = BlankNode(subject.removeprefix("_:")) if subject.startswith("_:") else NamedNode(subject[1:-1])
    return as_ntriples(graph.quads_for_pattern(node, None, None)).decode()


def _keeps_changes(database: sqlite3.Connection) -> bool:
    return database.execute("SELECT 1 FROM sqlite_master WHERE name = 'changes'").fetchone() is not None


def _keep_changes(database: sqlite3.Connection, before: Store, after: Store, touched: Iterable[Term]) -> None:
    """Fill the table `changes` anew, with the old and the new N-Triples of each subject that differs."""
    database.executescript("DROP TABLE IF EXISTS changes; CREATE TABLE changes (before, after)")
    with closing(DiskSet()) as subjects:
        subjects.update(touched)
        for subject in subjects:
            old_triples = _ntriples_about(before, subject)
            new_triples = _ntriples_about(after, subject)
            if old_triples != new_triples:
                database.execute("INSERT INTO changes VALUES (?, ?)", (old_triples, new_triples))


def _apply_changes(database: sqlite3.Connection, kept_in: sqlite3.Connection) -> None:
    """Bring an index forward by one generation, from the table `changes` of the same index or of another."""
    old_texts = (text for (text,) in kept_in.execute("SELECT before FROM changes"))
    remove_entries(database, subjects_in(old_texts))
    new_texts = (text for (text,) in kept_in.execute("SELECT after FROM changes"))
    add_entries(database, subjects_in(new_texts))
    database.execute("DELETE FROM counts WHERE count = 0")


@contextmanager
def _new_index(path: Path) -> Iterator[sqlite3.Connection]:
    path.unlink(missing_ok=True)
    with _open_for_writing(path) as database:
        database.executescript(f"{SCHEMA} PRAGMA user_version = {VERSION}")
        yield database


@contextmanager
def _open_for_writing(path: Path) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(path)) as database:
        database.executescript(_WRITING_SETTINGS)
        yield database
        database.commit()
