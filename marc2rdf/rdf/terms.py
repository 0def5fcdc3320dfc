"""RDF terms as their N-Triples text, which is an order of magnitude cheaper than an object for each."""

import json
from collections.abc import Iterable
from typing import TypeAlias

Term: TypeAlias = str
_UNESCAPE = json.JSONDecoder(strict=False).raw_decode


class Namespace:
    """A vocabulary whose attributes are its terms."""

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, name: str) -> Term:
        if name.startswith("_"):
            raise AttributeError(name)
        term = self.__dict__[name] = f"<{self.iri}{name}>"
        return term


BF = Namespace("http://id.loc.gov/ontologies/bibframe/")
DCTERMS = Namespace("http://purl.org/dc/terms/")
MC = Namespace("https://w3id.org/marc2rdf/ns#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
PROV = Namespace("http://www.w3.org/ns/prov#")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")
SCHEMES = Namespace("http://id.loc.gov/vocabulary/classSchemes/")
STATUS = Namespace("http://id.loc.gov/vocabulary/mstatus/")
SH = Namespace("http://www.w3.org/ns/shacl#")
RULES = Namespace("https://w3id.org/marc2rdf/shapes#")

CLASS: Term = getattr(MC, "class")  # The name is a keyword in Python.

PREFIXES = {
    "bf": BF.iri,
    "classSchemes": SCHEMES.iri,
    "dcterms": DCTERMS.iri,
    "mc": MC.iri,
    "mstatus": STATUS.iri,
    "owl": OWL.iri,
    "prov": PROV.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "skos": SKOS.iri,
    "xsd": XSD.iri,
}


def text(value: str, language: str = "") -> Term:
    """Make a literal, with a language tag if one is given."""
    if '"' in value or "\\" in value or "\n" in value or "\r" in value:
        value = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\r", "\\r")
    return f'"{value}"@{language}' if language else f'"{value}"'


def integer(value: int) -> Term:
    """Make a whole-number literal."""
    return f'"{value}"^^{XSD.integer}'


def boolean(value: bool) -> Term:
    """Make a true or false literal."""
    return f'"{str(value).lower()}"^^{XSD.boolean}'


def plain(term: Term) -> str:
    """Give a term without its N-Triples syntax."""
    if term.startswith('"'):
        return str(_UNESCAPE(term)[0]) if "\\" in term else term[1 : term.rindex('"')]
    return term.strip("<>")


def statement(predicate: Term, value: Term) -> str:
    """Prepare what is said of many nodes alike, to put in their `statements`."""
    return f"{predicate} {value}"


class Node:
    """A subject and what is said of it, each thing once and in the order of saying."""

    __slots__ = ("may_repeat", "statements", "term")

    def __init__(self, iri: str, statements: list[str] | None = None) -> None:
        self.term = f"<{iri}>"
        self.statements = statements or []
        self.may_repeat = False

    def add(self, predicate: Term, value: Term) -> None:
        """State something."""
        self.statements.append(f"{predicate} {value}")
        self.may_repeat = True

    def add_text(self, predicate: Term, value: str, language: str = "") -> None:
        """State a text, unless it is empty."""
        if value:
            self.statements.append(f"{predicate} {text(value, language)}")
            self.may_repeat = True


def ntriples(nodes: Iterable[Node]) -> tuple[str, int]:
    """Write nodes as lines of N-Triples, and count the lines."""
    parts: list[str] = []
    count = 0
    for node in nodes:
        term, statements = node.term, dict.fromkeys(node.statements) if node.may_repeat else node.statements
        parts += (term, " ", f" .\n{term} ".join(statements), " .\n")
        count += len(statements)
    return "".join(parts), count
