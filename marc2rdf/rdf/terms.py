"""RDF terms, the vocabularies that they come from, and nodes that collect statements.

A term is simply its text in N-Triples:

    BF.Work                  <http://id.loc.gov/ontologies/bibframe/Work>
    text("Wälder", "de")     "Wälder"@de
    integer(2)               "2"^^<http://www.w3.org/2001/XMLSchema#integer>

So writing a triple is joining three strings, which is an order of magnitude cheaper than an object for each
term. A bare IRI is not a term until it has its angle brackets.

`text`, `Node` and `ntriples` run for every triple of a conversion, and are written for speed.
"""

import json
from collections.abc import Iterable
from typing import TypeAlias

Term: TypeAlias = str

# The escapes that marc2rdf and Oxigraph write in a literal are also JSON's, and JSON's decoder is fast.
# It returns the string at the start of a text, and where that string ends.
_decode_leading_string = json.JSONDecoder(strict=False).raw_decode


class Namespace:
    """A vocabulary whose attributes are its terms: `SKOS.prefLabel` is `<http://www.w3.org/...#prefLabel>`.

    Any name is accepted, so a misspelt one is not noticed here.
    """

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, name: str) -> Term:
        if name.startswith("_"):  # Python's own questions, such as pickle's, must not be answered by a term.
            raise AttributeError(name)
        term = f"<{self.iri}{name}>"
        self.__dict__[name] = term  # From here on it is an ordinary attribute, which is faster.
        return term


BF = Namespace("http://id.loc.gov/ontologies/bibframe/")
BIBO = Namespace("http://purl.org/ontology/bibo/")
DCTERMS = Namespace("http://purl.org/dc/terms/")
LOBID = Namespace("http://purl.org/lobid/lv#")
MC = Namespace("https://w3id.org/marc2rdf/ns#")  # Our own ontology.
OWL = Namespace("http://www.w3.org/2002/07/owl#")
PROV = Namespace("http://www.w3.org/ns/prov#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
SCHEMA = Namespace("http://schema.org/")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")
SCHEMES = Namespace("http://id.loc.gov/vocabulary/classSchemes/")
STATUS = Namespace("http://id.loc.gov/vocabulary/mstatus/")
SH = Namespace("http://www.w3.org/ns/shacl#")
RULES = Namespace("https://w3id.org/marc2rdf/shapes#")  # Our own shapes.

CLASS: Term = getattr(MC, "class")  # `MC.class` cannot be written, since the name is a keyword in Python.

# The prefixes of converted data, in the order in which Turtle output declares them.
PREFIXES = {
    "bf": BF.iri,
    "bibo": BIBO.iri,
    "classSchemes": SCHEMES.iri,
    "dcterms": DCTERMS.iri,
    "lv": LOBID.iri,
    "mc": MC.iri,
    "mstatus": STATUS.iri,
    "owl": OWL.iri,
    "prov": PROV.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "schema": SCHEMA.iri,
    "skos": SKOS.iri,
    "xsd": XSD.iri,
}


def text(value: str, language: str = "") -> Term:
    """Return a literal for any text, with a language tag if one is given. The tag must be valid."""
    # Few texts need escaping, and four searches cost less than four replacements.
    if '"' in value or "\\" in value or "\n" in value or "\r" in value:
        value = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\r", "\\r")
    return f'"{value}"@{language}' if language else f'"{value}"'


def integer(value: int) -> Term:
    """Return an `xsd:integer` literal."""
    return f'"{value}"^^{XSD.integer}'


def boolean(value: bool) -> Term:
    """Return an `xsd:boolean` literal."""
    return f'"{str(value).lower()}"^^{XSD.boolean}'


def plain(term: Term) -> str:
    """Return the IRI or the text that a term stands for, without brackets, quotes, language or datatype."""
    if not term.startswith('"'):
        return term.strip("<>")
    if "\\" not in term:
        return term[1 : term.rindex('"')]
    unescaped, _end = _decode_leading_string(term)
    return str(unescaped)


def statement(predicate: Term, value: Term) -> str:
    """Return a triple without its subject, in the form that `Node.statements` holds.

    Use it to prepare, once, a statement that is made about many nodes, such as their type.
    """
    return f"{predicate} {value}"


class Node:
    """A subject, and the statements about it in the order in which they were made.

        work = Node("http://example.org/1#Work", [statement(RDF.type, BF.Work)])
        work.add_text(RDFS.label, "Soil survey")

    `add` and `add_text` are safe to call twice with the same arguments: they set `may_repeat`, and `ntriples`
    then drops the repeats. Code that knows its statements to be distinct can save that cost, by passing them
    to the constructor or appending to `statements`. The node keeps the list that it is given, and changes it.
    """

    __slots__ = ("may_repeat", "statements", "term")

    def __init__(self, iri: str, statements: list[str] | None = None) -> None:
        self.term = f"<{iri}>"
        self.statements = statements or []
        self.may_repeat = False

    def add(self, predicate: Term, value: Term) -> None:
        """Add a statement."""
        self.statements.append(f"{predicate} {value}")
        self.may_repeat = True

    def add_text(self, predicate: Term, value: str, language: str = "") -> None:
        """Add a statement whose value is a text, unless the text is empty."""
        if value:
            self.statements.append(f"{predicate} {text(value, language)}")
            self.may_repeat = True


def lines_about(subject: Term, statements: Iterable[str]) -> str:
    """Return one or more statements about a subject as N-Triples."""
    # One join writes all the lines: its separator ends one line and starts the next.
    joined = f" .\n{subject} ".join(statements)
    return f"{subject} {joined} .\n"


def serialize_nodes(nodes: Iterable[Node]) -> tuple[str, int]:
    """Return the statements of some nodes as N-Triples, and the number of triples.

    Every node must have at least one statement.
    """
    pieces: list[str] = []
    triple_count = 0
    for node in nodes:
        statements = dict.fromkeys(node.statements) if node.may_repeat else node.statements
        pieces.append(lines_about(node.term, statements))
        triple_count += len(statements)
    return "".join(pieces), triple_count
