"""Cutting a graph of any size, with its triples in any order, into batches of whole records."""

import itertools
from array import array
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing
from sqlite3 import Connection

from marc2rdf.files.scratch import scratch_database, writing_scratch
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.terms import CLASS, DCTERMS, MC, RDF, SKOS, Term

BATCH_BYTES = 20_000_000
_SCHEMA = """
    CREATE TABLE terms (id INTEGER PRIMARY KEY, term UNIQUE);
    CREATE TABLE passages (term, lines);
    CREATE TABLE links (one, other);
    CREATE TABLE roots (id INTEGER PRIMARY KEY, root);
"""
_ID = "(SELECT id FROM terms WHERE term = ?)"
_IN_ORDER = """
    SELECT root, passages.rowid, lines FROM passages JOIN roots ON roots.id = passages.term ORDER BY root, passages.rowid"""
_OURS = f"<{MC.iri}"
# Our other properties lead to a node of the same record.
_LEADING_OUT = (CLASS, MC.indicatedSource, MC.authority, MC.realWorldObject)
_APART = 0


def batches(chunks: Iterable[bytes], apart: Collection[Term] = ()) -> Iterator[str]:
    """Give N-Triples in batches that no record or blank node reaches across, each in the order in which they came.

    The first batch, which may be empty, has the things of the types `apart`.
    """
    with closing(scratch_database(_SCHEMA)) as database, writing_scratch():
        database.execute("INSERT INTO terms VALUES (?, '')", (_APART,))
        for chunk in chunks:
            _enter(database, chunk.decode().split("\n")[:-1], apart)
        database.executemany("INSERT INTO roots VALUES (?, ?)", enumerate(_roots(database)))
        batch, size, last = list[tuple[int, str]](), BATCH_BYTES, _APART
        for root, position, lines in database.execute(_IN_ORDER):
            if root != last and size >= BATCH_BYTES:
                yield _joined(batch)
                size = 0
            batch.append((position, lines))
            size, last = size + len(lines), root
        yield _joined(batch)


def _enter(database: Connection, lines: list[str], apart: Collection[Term]) -> None:
    owned, links = [], []
    for line in lines:
        subject, predicate, value = line[:-2].split(" ", 2)
        if predicate == SKOS.hasTopConcept and value[0] == "<":  # The concept's record says so.
            subject = value
        elif predicate == RDF.type and value in apart:
            links.append((subject, ""))
        elif predicate == DCTERMS.identifier or predicate == SKOS.notation:
            links.append((subject, f"<{without_variant(subject[1:-1])}>" if subject[0] == "<" else subject))
        is_inward = (predicate.startswith(_OURS) and predicate not in _LEADING_OUT) or value[0] == "_"
        if is_inward and value[0] != '"':
            links.append((subject, value))
        owned.append((subject, f"{line}\n"))
    passages = [
        (term, "".join([line for _, line in own]))
        for term, own in itertools.groupby(owned, lambda each: each[0])
    ]
    links = [link for link in links if link[0] != link[1]]
    terms = dict.fromkeys([*(term for term, _ in passages), *(other for _, other in links)])
    database.executemany("INSERT OR IGNORE INTO terms (term) VALUES (?)", zip(terms))
    database.executemany(f"INSERT INTO passages VALUES ({_ID}, ?)", passages)
    database.executemany(f"INSERT INTO links VALUES ({_ID}, {_ID})", links)


def _roots(database: Connection) -> Iterator[int]:
    """Give for each term the first that it is linked with, however indirectly."""
    ((count,),) = database.execute("SELECT COUNT(*) FROM terms")
    earlier = array("I", range(count))

    def root(term: int) -> int:
        while earlier[term] != term:
            earlier[term] = term = earlier[earlier[term]]
        return term

    for link in database.execute("SELECT * FROM links"):
        first, second = sorted(map(root, link))
        earlier[second] = first
    return map(root, range(count))


def _joined(batch: list[tuple[int, str]]) -> str:
    text = "".join([lines for _, lines in sorted(batch)])
    batch.clear()
    return text
