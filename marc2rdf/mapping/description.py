"""The triples that one record owns, and how to add to them.

How to add a triple
-------------------
Get the node that is its subject, and call `add` (or `add_text`, which leaves out an empty text):

    description.owner.add_text(DCTERMS.identifier, "123")        # on the work or the class
    node = description.node("035-1", typed(BF.Identifier))       # on a node under it, <123#035-1>
    node.add_text(RDF.value, "(OCoLC)7")

Where to add it
---------------
In `works.describe` or `classes.describe`, AFTER the call of `description.take_digest()`. The triples from
before that call are hashed into the IRIs of duplicate records (see `compat`), so they are fixed: none may be
added, removed, changed or moved. After the call you are free to add to any node, old or new. If one of the
fixed triples is wrong, leave the code that writes it, and call `Description.replace` or `remove` after the digest.
"""

from collections.abc import Iterable, Iterator
from functools import cache, cached_property, lru_cache
from typing import TypeAlias

from marc2rdf.mapping.compat import Snapshot
from marc2rdf.marc.links import linkage_of
from marc2rdf.marc.record import Field, Record
from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.iris import Iris, encode
from marc2rdf.rdf.terms import MC, RDF, SCHEMES, Node, Term, serialize_nodes, statement

_ABOUT = MC.about

NamedField: TypeAlias = tuple[str, Field]
"""A field with the name of its node, such as `683-2` for a record's second 683."""


class Description:
    """A work or a class (the owner), and the nodes that are minted under it.

    A node is known by a name such as `086-1`, and its IRI is `document` with that name as the fragment.
    Every node points at the owner with `mc:about`, which is how an update finds all that a record owns.
    """

    _snapshot: Snapshot  # Set by `take_digest`.

    def __init__(self, record: Record, iris: Iris, iri: str, document: str, language: str = "") -> None:
        self.record = record
        self.iris = iris
        self.iri = iri
        self.document = document
        self.language = language
        """The language tag of the record's notes and captions."""
        self.owner = Node(iri)
        self.scheme_triples = ""
        """What the record says of its scheme. Records share a scheme, so a run writes these lines once."""
        self.stems: tuple[str, ...] = ()
        """The stems of the record's SuDoc numbers, which a run also describes once."""
        self.dewey_labels: dict[Node, str] = {}
        """The label of each node that stands for a Dewey number, for `dewey_links`."""
        self.has_subject_groups = False
        """Whether the record names a class among the German subject groups."""
        self.digest = ""
        """The hash that `take_digest` makes, which is part of a duplicate record's IRI."""
        self._about_owner = f"{_ABOUT} {self.owner.term}"
        self._nodes = {"": self.owner}
        self._has_replacements = False

    def node(self, name: str, statements: Iterable[str] = ()) -> Node:
        """Return the node with a name, and mint it if it does not exist yet.

        A new node starts with `statements`, followed by its `mc:about`. They are usually just its types,
        from `typed`, but any distinct results of `statement(predicate, value)` will do. They are ignored
        if the node exists.
        """
        node = self._nodes.get(name)
        if node is None:
            node = Node(f"{self.document}#{name}", [*statements, self._about_owner])
            self._nodes[name] = node
        return node

    def take_digest(self) -> None:
        """Hash the triples so far. Whatever is added or replaced after this call moves no IRI."""
        self._snapshot = Snapshot(self._nodes.values())
        self.digest = self._snapshot.digest

    def replace(self, node: Node, predicate: Term, value: Term) -> None:
        """Correct the value of a node's property, which keeps its line's place in the output."""
        start = statement(predicate, "")
        index = next(index for index, old in enumerate(node.statements) if old.startswith(start))
        node.statements[index] = statement(predicate, value)
        self._has_replacements = True

    def remove(self, node: Node, predicate: Term) -> None:
        """Take back a node's property, if the node has it."""
        start = statement(predicate, "")
        node.statements[:] = [old for old in node.statements if not old.startswith(start)]
        self._has_replacements = True

    def ntriples(self) -> tuple[bytes, int, str]:
        """Return the triples as N-Triples, their count, and the record's digest.

        The owner comes first, then the nodes in the order of their minting, each with its lines together.
        """
        nodes = self._nodes.values()
        if self._has_replacements:
            lines, count = serialize_nodes(nodes)
        else:
            lines, count = self._snapshot.with_additions(nodes)
        return lines.encode(), count, self.digest

    def class_term(self, scheme: Scheme, notation: str) -> Term:
        """Return the IRI of a class, whether or not any record describes that class."""
        self.has_subject_groups |= scheme.is_subject_groups
        iri, _ = self.iris.class_(scheme, notation)
        return f"<{iri}>"

    def named_fields(self, tag: str) -> Iterator[NamedField]:
        """Yield the record's fields with a tag, each with the name of its node.

        Fields are counted within their tag, so that adding a field with another tag changes no IRI.
        """
        for count, field in enumerate(self.record.get(tag), 1):
            yield f"{tag}-{count}", field

    def alternate_scripts(self, tag: str, occurrence: int | None = None) -> list[NamedField]:
        """Return the 880s whose $6 names a tag, or only those that also name an occurrence number."""
        if "880" not in self.record.fields:
            return []
        return self._880s_by_linkage.get((tag, occurrence), [])

    @cached_property
    def _880s_by_linkage(self) -> dict[tuple[str, int | None], list[NamedField]]:
        """The 880s by tag and occurrence number, and again by tag and None."""
        by_linkage: dict[tuple[str, int | None], list[NamedField]] = {}
        for name, field in self.named_fields("880"):
            tag, occurrence = linkage_of(field)
            by_linkage.setdefault((tag, occurrence), []).append((name, field))
            by_linkage.setdefault((tag, None), []).append((name, field))
        return by_linkage


@cache
def typed(*types: Term) -> tuple[str, ...]:
    """Return an `rdf:type` statement for each type, to start a node with."""
    return tuple(statement(RDF.type, rdf_type) for rdf_type in types)


@lru_cache(maxsize=256)
def scheme_code_term(code: str) -> Term:
    """Return the IRI of a code, such as `ddc`, in the Library of Congress's list of classification schemes."""
    return f"<{SCHEMES.iri}{encode(code, '/')}>"
