"""Taking apart the N-Triples that marc2rdf or Oxigraph wrote.

Both write one triple a line, with single blanks between the terms and " ." at the end:

    <http://example.org/1> <http://www.w3.org/2000/01/rdf-schema#label> "Soil survey" .

Only the object can hold a blank, so splitting at the first two is enough, and is many times faster than
parsing. Text from anywhere else must go through `rdf.syntaxes` first.
"""

import re
from collections.abc import Iterator
from typing import TypeAlias

from marc2rdf.rdf.terms import Term

# A subject, a predicate and an object.
TermTriple: TypeAlias = tuple[Term, Term, Term]

_LINE = re.compile(r"([^ ]++) ([^ ]++) (.*) \.\n")


def split_line(line: str) -> TermTriple:
    """Return the subject, predicate and object of a line, which may still have its line feed."""
    subject, predicate, rest = line.split(" ", 2)
    return subject, predicate, rest[: rest.rindex(" .")]


def subject_of(line: str) -> Term:
    """Return the subject of a line."""
    return line.partition(" ")[0]


def lines_in(ntriples: str) -> list[str]:
    """Return the lines of a text in which every line is complete, without their line feeds."""
    # Not `splitlines`, which also breaks at characters that a literal may hold, such as U+2028.
    return ntriples.split("\n")[:-1]


def triples_in(ntriples: str) -> Iterator[TermTriple]:
    """Yield the triples of a text in which every line is complete."""
    return iter(_LINE.findall(ntriples))  # In half the time of `split_line`.
