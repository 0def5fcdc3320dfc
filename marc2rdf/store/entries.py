"""What the index holds, and what each subject of the graph adds to it.

No entry depends on a second subject. So when a subject changes, it is enough to take out the entries of its old
triples and to put in those of its new ones. For the same reason these rules must not change while `VERSION` in
`index` stays: what is taken out has to be exactly what was put in.

In the tables, `node` is the IRI of a number's own node, and `owner` that of the work or class that it belongs to.

- `numbers` has each document number (086), in shelf order by `key`. `bare` is its letters and digits alone.
  The stem of a Congress and its session has its X there, whether or not the record wrote it.
- `notations` has every other number, such as a Dewey number or a component, and the number of each class.
- `components` says which nodes are components of a synthesis.
- `records` gives each work and class a row number, under which `words` has its title or captions.
- `counts` has running totals of four kinds: `class` and `property` by term, `stem` by stem for the current
  numbers, and `all` for `subjects`, `works` and `classes` with a record, and current `unschemed` numbers.
"""

import itertools
import re
import sqlite3
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from operator import itemgetter
from typing import TypeAlias

from marc2rdf.numbers import compat, sudoc
from marc2rdf.rdf.ntriples import triples_in
from marc2rdf.rdf.records import record_kind
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, RDFS, SKOS, Term, plain

# The predicate and object of each triple of one subject.
Statements: TypeAlias = list[tuple[Term, Term]]
DescribedSubject: TypeAlias = tuple[Term, Statements]

SCHEMA = """
    CREATE TABLE numbers (key, owner, node, stem, is_cancelled, label, bare, PRIMARY KEY (key, owner, node)) WITHOUT ROWID;
    CREATE INDEX cancelled ON numbers (bare) WHERE is_cancelled;
    CREATE TABLE notations (label, owner, node, PRIMARY KEY (label, owner, node)) WITHOUT ROWID;
    CREATE TABLE components (node, synthesis, PRIMARY KEY (node, synthesis)) WITHOUT ROWID;
    CREATE TABLE records (id INTEGER PRIMARY KEY, iri UNIQUE);
    CREATE VIRTUAL TABLE words USING fts5(text, content='', tokenize='unicode61 remove_diacritics 0');
    CREATE TABLE counts (kind, key, count, PRIMARY KEY (kind, key)) WITHOUT ROWID;
"""
# The order matters in both tables of statements: `words` finds its row number in `records`.
_INSERT_BY_TABLE = {
    "numbers": "INSERT INTO numbers VALUES (?, ?, ?, ?, ?, ?, ?)",
    "notations": "INSERT INTO notations VALUES (?, ?, ?)",
    "components": "INSERT INTO components VALUES (?, ?)",
    "records": "INSERT INTO records (iri) VALUES (?)",
    "words": "INSERT INTO words (rowid, text) VALUES ((SELECT id FROM records WHERE iri = ?), ?)",
}
_DELETE_BY_TABLE = {
    "numbers": "DELETE FROM numbers WHERE (key, owner, node, stem, is_cancelled, label, bare) = (?, ?, ?, ?, ?, ?, ?)",
    "notations": "DELETE FROM notations WHERE (label, owner, node) = (?, ?, ?)",
    "components": "DELETE FROM components WHERE (node, synthesis) = (?, ?)",
    # The table keeps no copy of the text, so FTS5 must be told the words that it is to forget.
    "words": "INSERT INTO words (words, rowid, text) VALUES ('delete', (SELECT id FROM records WHERE iri = ?), ?)",
    "records": "DELETE FROM records WHERE iri = ?",
}
_ADD_TO_COUNT = "INSERT INTO counts VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count"
_SUBJECTS_PER_BATCH = 5000

_SEARCHED_PREDICATES = (RDFS.label, SKOS.prefLabel, SKOS.altLabel)
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
# These scripts put no spaces between words.
_UNSPACED_SCRIPTS = ("CJK", "HIRAGANA", "KATAKANA", "THAI")
_ACCENTED_LETTER_NAME = re.compile("LATIN SMALL LETTER (.) WITH")

# `load` passes every triple through this module, so the code for each subject is written for speed: the
# commonest terms are looked up once, here.
_TYPE = RDF.type
_ABOUT = MC.about
_LABEL = RDFS.label
_PREDICATE_OF_STATEMENT = itemgetter(0)


def subjects_in(texts: Iterable[str]) -> Iterator[DescribedSubject]:
    """Yield each subject with its statements, from pieces of N-Triples in which a subject's lines are together.

    A piece ends with a whole line, but a subject may go on in the next piece.
    """
    current_subject = ""
    statements: Statements = []
    for text in texts:
        for subject, predicate, value in triples_in(text):
            if subject != current_subject:
                if statements:
                    yield current_subject, statements
                current_subject = subject
                statements = []
            statements.append((predicate, value))
    if statements:
        yield current_subject, statements


def add_entries(database: sqlite3.Connection, subjects: Iterable[DescribedSubject]) -> None:
    """Put the entries of some subjects into an index."""
    _write_entries(database, subjects, _INSERT_BY_TABLE, count_sign=1)


def remove_entries(database: sqlite3.Connection, subjects: Iterable[DescribedSubject]) -> None:
    """Take out the entries of some subjects, which must have the statements that they were added with."""
    _write_entries(database, subjects, _DELETE_BY_TABLE, count_sign=-1)


def bare_number(number: str) -> str:
    """Return a number's letters and digits, in capitals: "a 1.1/3:984" gives "A113984"."""
    return _NOT_ALPHANUMERIC.sub("", number.upper())


def fold_for_search(text: str) -> str:
    """Return text without case or the accents of Latin letters, and with each ideograph as a word of its own.

    ASCII is returned as it is, because SQLite ignores its case.
    """
    if text.isascii():
        return text
    return "".join(map(_fold_character, unicodedata.normalize("NFC", text.casefold())))


def _write_entries(
    database: sqlite3.Connection,
    subjects: Iterable[DescribedSubject],
    sql_by_table: Mapping[str, str],
    count_sign: int,
) -> None:
    remaining = iter(subjects)
    while True:
        batch = _EntryBatch()
        for subject, statements in itertools.islice(remaining, _SUBJECTS_PER_BATCH):
            batch.add(subject, statements)
        if not batch.subject_count:
            return
        for table, sql in sql_by_table.items():
            database.executemany(sql, batch.rows[table])
        for kind, counts in batch.counts().items():
            database.executemany(
                _ADD_TO_COUNT, [(kind, key, count_sign * count) for key, count in counts.items()]
            )


class _EntryBatch:
    """The entries of some subjects: rows for each table, and amounts for the counts."""

    def __init__(self) -> None:
        self.rows: dict[str, list[tuple[object, ...]]] = {table: [] for table in _INSERT_BY_TABLE}
        self.subject_count = 0
        # Counting a whole list at the end is faster than counting its items as they come.
        self._predicates: list[Term] = []
        self._types: list[Term] = []
        self._totals = Counter[str]()
        self._stems = Counter[str]()

    def counts(self) -> dict[str, Counter[str]]:
        """Return the amounts for the table `counts`, by kind."""
        return {
            "all": self._totals + Counter(subjects=self.subject_count),
            "class": Counter(self._types),
            "property": Counter(self._predicates),
            "stem": self._stems,
        }

    def add(self, subject: Term, statements: Statements) -> None:
        """Add the entries of one subject."""
        self.subject_count += 1
        objects = dict(statements)
        if len(objects) == len(statements):  # No predicate repeats, as in most subjects.
            self._predicates += objects
            types = [objects[_TYPE]] if _TYPE in objects else []
        else:
            # Sort the values, so that the same one is indexed whatever order the triples came in.
            objects = dict(sorted(statements))
            self._predicates += map(_PREDICATE_OF_STATEMENT, statements)
            types = [value for predicate, value in statements if predicate == _TYPE]
        self._types += types

        if subject[0] != "<":  # A blank node is only counted.
            return
        iri = subject[1:-1]
        if objects.get(_ABOUT, "")[:1] == "<":  # The subject is a node that belongs to a record.
            if MC.component in objects:
                self._add_components(iri, statements)
            if _LABEL in objects and BF.Classification in types:
                self._add_number(iri, objects)
        elif record_kind(types, has_source=BF.source in objects, has_id=DCTERMS.identifier in objects):
            self._add_record(iri, statements)
            if SKOS.Concept in types:
                self._add_class(iri, objects)
            else:
                self._totals["works"] += 1

    def _add_record(self, iri: str, statements: Statements) -> None:
        labels = sorted(
            [plain(value) for predicate, value in statements if predicate in _SEARCHED_PREDICATES]
        )
        self.rows["records"].append((iri,))
        self.rows["words"].append((iri, fold_for_search(" ".join(labels))))

    def _add_class(self, iri: str, objects: dict[Term, Term]) -> None:
        self._totals["classes"] += 1
        if SKOS.notation in objects:  # A class is both the owner and the node of its own number.
            self.rows["notations"].append((plain(objects[SKOS.notation]), iri, iri))

    def _add_components(self, synthesis: str, statements: Statements) -> None:
        for predicate, value in statements:
            if predicate == MC.component:
                self.rows["components"].append((plain(value), synthesis))

    def _add_number(self, node: str, objects: dict[Term, Term]) -> None:
        label = plain(objects[_LABEL])
        owner = objects[_ABOUT][1:-1]
        if MC.sortKey not in objects:  # Only document numbers have a sort key.
            self.rows["notations"].append((label, owner, node))
            return
        stem = plain(objects.get(MC.stem, ""))
        is_cancelled = BF.status in objects
        key = compat.current_sort_key(plain(objects[MC.sortKey]), stem)
        # A SuDoc number whose field does not name its scheme has no stem, but is still found beside the others.
        if not stem and sudoc.resembles(label):
            key = sudoc.sort_key(label)
        stem = sudoc.in_full(stem)
        self.rows["numbers"].append((key, owner, node, stem, is_cancelled, label, bare_number(label)))
        if is_cancelled:
            return
        if stem:
            self._stems[stem] += 1
        elif BF.source not in objects:
            self._totals["unschemed"] += 1


@cache
def _fold_character(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith(_UNSPACED_SCRIPTS):
        return f" {character} "
    # The name finds the plain letter also where Unicode has no decomposition, as for ø and ł.
    accented = _ACCENTED_LETTER_NAME.match(name)
    if accented:
        return accented[1].lower()
    if name.startswith(("COMBINING", "MODIFIER LETTER")):
        return ""
    return character
