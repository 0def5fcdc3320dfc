"""What each subject of the graph adds to the index. No entry depends on a second subject."""

import itertools
import re
import sqlite3
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from operator import itemgetter
from typing import TypeAlias

from marc2rdf.numbers import sudoc
from marc2rdf.rdf.terms import BF, MC, RDF, RDFS, SKOS, Term, plain

# A subject, and the predicate and object of each of its triples.
Subject: TypeAlias = tuple[Term, list[tuple[Term, Term]]]

SCHEMA = """
    CREATE TABLE numbers (key, owner, node, stem, is_cancelled, label, bare, PRIMARY KEY (key, owner, node)) WITHOUT ROWID;
    CREATE INDEX cancelled ON numbers (bare) WHERE is_cancelled;
    CREATE TABLE notations (label, owner, node, PRIMARY KEY (label, owner, node)) WITHOUT ROWID;
    CREATE TABLE components (node, synthesis, PRIMARY KEY (node, synthesis)) WITHOUT ROWID;
    CREATE TABLE records (id INTEGER PRIMARY KEY, iri UNIQUE);
    CREATE VIRTUAL TABLE words USING fts5(text, content='', tokenize='unicode61 remove_diacritics 0');
    CREATE TABLE counts (kind, key, count, PRIMARY KEY (kind, key)) WITHOUT ROWID;
"""
_ADDING = {
    "numbers": "INSERT INTO numbers VALUES (?, ?, ?, ?, ?, ?, ?)",
    "notations": "INSERT INTO notations VALUES (?, ?, ?)",
    "components": "INSERT INTO components VALUES (?, ?)",
    "records": "INSERT INTO records (iri) VALUES (?)",
    "words": "INSERT INTO words (rowid, text) VALUES ((SELECT id FROM records WHERE iri = ?), ?)",
}
_REMOVING = {
    "numbers": "DELETE FROM numbers WHERE (key, owner, node, stem, is_cancelled, label, bare) = (?, ?, ?, ?, ?, ?, ?)",
    "notations": "DELETE FROM notations WHERE (label, owner, node) = (?, ?, ?)",
    "components": "DELETE FROM components WHERE (node, synthesis) = (?, ?)",
    "words": "INSERT INTO words (words, rowid, text) VALUES ('delete', (SELECT id FROM records WHERE iri = ?), ?)",
    "records": "DELETE FROM records WHERE iri = ?",
}
_COUNTING = "INSERT INTO counts VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET count = count + excluded.count"
_SUBJECTS_A_STEP = 5000
_WORDED = (RDFS.label, SKOS.prefLabel, SKOS.altLabel)
_TYPE, _ABOUT, _KEY, _LABEL, _STEM = RDF.type, MC.about, MC.sortKey, RDFS.label, MC.stem
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_PREDICATE = itemgetter(0)
_SUBJECTS_LINES = re.compile(r"(([^ ]++) .*+\n(?:\2 .*+\n)*+)")
_STATEMENT = re.compile(r" ([^ ]++) (.*) \.\n")


def subjects_in(texts: Iterable[str]) -> Iterator[Subject]:
    """Read pieces of N-Triples in which each subject's lines are together."""
    waiting = ""
    for text in itertools.chain(filter(None, texts), [""]):
        found = _SUBJECTS_LINES.findall(waiting + text)
        waiting = found.pop()[0] if text else ""  # The next piece may have more of it.
        yield from [(subject, _STATEMENT.findall(lines)) for lines, subject in found]


def enter(database: sqlite3.Connection, subjects: Iterable[Subject], sign: int) -> None:
    """Add the entries of some subjects, or with the sign -1 take them out."""
    rest = iter(subjects)
    while True:
        entries = _Entries()
        for subject in itertools.islice(rest, _SUBJECTS_A_STEP):
            entries.add(*subject)
        if not entries.subjects:
            return
        for table, statement in (_ADDING if sign > 0 else _REMOVING).items():
            database.executemany(statement, entries.rows[table])
        counts = ((kind, key, sign * n) for kind, each in entries.counts().items() for key, n in each.items())
        database.executemany(_COUNTING, counts)


def bare(number: str) -> str:
    """Keep a number's letters and digits."""
    return _NOT_ALPHANUMERIC.sub("", number.upper())


def folded(text: str) -> str:
    """Take case and the accents of Latin letters off words, and make a word of each ideograph."""
    return text if text.isascii() else "".join(map(_folded, unicodedata.normalize("NFC", text.casefold())))


class _Entries:
    """Rows by table, and counts by kind."""

    def __init__(self) -> None:
        self.rows: dict[str, list[tuple[object, ...]]] = {table: [] for table in _ADDING}
        self.subjects, self.predicates, self.types = 0, list[Term](), list[Term]()
        self._totals, self._stems = Counter[str](), Counter[str]()

    def counts(self) -> dict[str, Counter[str]]:
        return {
            "all": self._totals + Counter(subjects=self.subjects),
            "class": Counter(self.types),
            "property": Counter(self.predicates),
            "stem": self._stems,
        }

    def add(self, subject: Term, triples: list[tuple[Term, Term]]) -> None:
        self.subjects += 1
        said, iri = dict(triples), subject[1:-1]
        if len(said) == len(triples):
            self.predicates += said
            types = [said[_TYPE]] if _TYPE in said else []
        else:  # Of several values, the same must count in any order.
            said = dict(sorted(triples))
            self.predicates += map(_PREDICATE, triples)
            types = [value for predicate, value in triples if predicate == _TYPE]
        self.types += types
        if subject[0] != "<":
            return
        if said.get(_ABOUT, "")[:1] == "<":
            self._add_node(iri, said, types, triples)
        elif BF.Work in types or (
            SKOS.Concept in types and (MC.ShelfDivision not in types or BF.source in said)
        ):
            self._add_record(iri, said, types, triples)

    def _add_record(
        self, iri: str, said: dict[Term, Term], types: list[Term], triples: list[tuple[Term, Term]]
    ) -> None:
        words = sorted([plain(value) for predicate, value in triples if predicate in _WORDED])
        self.rows["records"].append((iri,))
        self.rows["words"].append((iri, folded(" ".join(words))))
        if SKOS.Concept in types:
            self._totals["classes"] += 1
            self.rows["notations"] += (
                [(plain(said[SKOS.notation]), iri, iri)] if SKOS.notation in said else []
            )

    def _add_node(
        self, iri: str, said: dict[Term, Term], types: list[Term], triples: list[tuple[Term, Term]]
    ) -> None:
        if MC.component in said:
            self.rows["components"] += [(plain(value), iri) for p, value in triples if p == MC.component]
        if _LABEL not in said or BF.Classification not in types:
            return
        label, owner = plain(said[_LABEL]), said[_ABOUT][1:-1]
        if _KEY not in said:
            self.rows["notations"].append((label, owner, iri))
            return
        stem, is_cancelled = plain(said.get(_STEM, "")), BF.status in said
        # A SuDoc number that does not say so is still found beside the others.
        key = sudoc.sort_key(label) if not stem and sudoc.resembles(label) else plain(said[_KEY])
        self.rows["numbers"].append((key, owner, iri, stem, is_cancelled, label, bare(label)))
        if stem and not is_cancelled:
            self._stems[stem] += 1
        elif not is_cancelled and BF.source not in said:
            self._totals["unschemed"] += 1


@cache
def _folded(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith(("CJK", "HIRAGANA", "KATAKANA", "THAI")):
        return f" {character} "
    if plain_letter := re.match("LATIN SMALL LETTER (.) WITH", name):
        return plain_letter[1].lower()
    return "" if name.startswith(("COMBINING", "MODIFIER LETTER")) else character
