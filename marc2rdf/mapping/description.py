"""The triples that one record owns."""

import hashlib
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache

from marc2rdf.marc.links import linkage_of
from marc2rdf.marc.record import Field, Record
from marc2rdf.numbers.notation import Notation
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.iris import Iris, encode
from marc2rdf.rdf.terms import (
    BF,
    CLASS,
    DCTERMS,
    MC,
    RDF,
    RDFS,
    SCHEMES,
    Node,
    Term,
    ntriples,
    statement,
    text,
)

_ABOUT = MC.about


class Description:
    """A work or a class, and the nodes minted under it."""

    def __init__(self, record: Record, iris: Iris, iri: str, document: str, language: str = "") -> None:
        self.record, self.iris, self.iri, self.document = record, iris, iri, document
        self.language = language
        """The tag of the record's notes and captions."""
        self.owner = Node(iri)
        self._about = f"{_ABOUT} {self.owner.term}"
        self.scheme_triples = ""
        """What the record says of its scheme, which is shared and so is written once a run."""
        self.stems: tuple[str, ...] = ()
        """Its SuDoc stems, which are shared too."""
        self._nodes = {"": self.owner}
        self._corrections: list[tuple[Node, str, str]] = []
        self._annotations: list[tuple[Node, str]] = []
        if record.oai_identifier:
            self.annotate(self.owner, DCTERMS.source, text(record.oai_identifier))

    def node(self, name: str, *types: Term) -> Node:
        """Give a node under the record, which points back at its work or class, minting it if need be."""
        return self._nodes.get(name) or self.new_node(name, [*_typed(types)])

    def new_node(self, name: str, statements: list[str]) -> Node:
        """Mint a node that does not exist yet. The list of prepared statements becomes its own."""
        statements.append(self._about)
        node = self._nodes[name] = Node(f"{self.document}#{name}", statements)
        return node

    def field_node(self, name: str, field: Field, *types: Term) -> Node:
        """Mint the node of a field, which keeps the whole field as the standard prints it."""
        node = self.node(name, *types)
        node.add_text(MC.marc, field.printed())
        return node

    def number_node(self, name: str, number: Notation, scheme: Scheme) -> Node:
        """Mint the node of a cited number, which has the same shape in every field."""
        types = (BF.Classification, BF.ClassificationDdc) if scheme.is_dewey else (BF.Classification,)
        node = self.node(name, *types)
        node.add_text(RDFS.label, number.label)
        node.add_text(BF.classificationPortion, number.start)
        node.add_text(BF.spanEnd, number.end)
        node.add_text(BF.table, number.table)
        node.add_text(BF.tableSeq, number.sequence)
        if scheme.code:
            node.add(BF.source, scheme_code_term(scheme.code))
        node.add_text(BF.edition, scheme.edition)
        if number.host or not number.sequence:  # An add table that is found nowhere names no class.
            node.add(CLASS, self.class_term(scheme, number.label))
        return node

    def class_term(self, scheme: Scheme, notation: str) -> Term:
        """Name a class, whether or not any record describes it."""
        return f"<{self.iris.class_(scheme, notation)[0]}>"

    def named_fields(self, tag: str) -> Iterator[tuple[str, Field]]:
        """Give each field with its node's name, counted within the tag so that no other tag moves it."""
        for count, field in enumerate(self.record.get(tag), 1):
            yield f"{tag}-{count}", field

    def alternate_scripts(self, tag: str, occurrence: int | None = None) -> list[tuple[str, Field]]:
        """List the 880s that stand for a tag, or for one occurrence of it, each with its node's name."""
        return self._alternate_scripts.get((tag, occurrence), []) if "880" in self.record.fields else []

    @cached_property
    def _alternate_scripts(self) -> dict[tuple[str, int | None], list[tuple[str, Field]]]:
        found: dict[tuple[str, int | None], list[tuple[str, Field]]] = {}
        for name, field in self.named_fields("880"):
            tag, occurrence = linkage_of(field)
            for key in ((tag, occurrence), (tag, None)):
                found.setdefault(key, []).append((name, field))
        return found

    def annotate(self, node: Node, predicate: Term, value: Term) -> None:
        """State something that is no part of the record's digest, and so moves no IRI that holds the digest."""
        self._annotations.append((node, statement(predicate, value)))

    def derived_node(self, name: str) -> Node:
        """Mint a node that is no part of the record's digest."""
        node = Node(f"{self.document}#{name}", [])
        self._annotations.append((node, self._about))
        return node

    def correct(self, node: Node, stated: str, better: str) -> None:
        """Put a better statement in the place of one, which still counts for the digest."""
        self._corrections.append((node, stated, better))

    def ntriples(self) -> tuple[bytes, int, str]:
        """Write the triples, once, a subject's together. Give their count and their digest too."""
        lines, count = ntriples(self._nodes.values())
        triples = lines.encode()
        digest = hashlib.sha256(triples).hexdigest()[:16]
        if not (self._annotations or self._corrections):
            return triples, count, digest
        for node, stated, better in self._corrections:
            node.statements[node.statements.index(stated)] = better
        for node, said in self._annotations:
            node.statements.append(said)
        lines, count = ntriples(dict.fromkeys([*self._nodes.values(), *dict(self._annotations)]))
        return lines.encode(), count, digest


@cache
def _typed(types: tuple[Term, ...]) -> list[str]:
    return [statement(RDF.type, kind) for kind in types]


@lru_cache(maxsize=256)
def scheme_code_term(code: str) -> Term:
    """Name a scheme in LC's list of source codes."""
    return f"<{SCHEMES.iri}{encode(code, '/')}>"
