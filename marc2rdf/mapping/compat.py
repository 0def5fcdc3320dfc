"""What keeps the IRIs that earlier releases gave to duplicate records.

When an id comes a second time with other data, the second record gets an IRI of its own, which holds a
digest of its triples: `http://example.org/123;5f0c2a9be41d7c38#Work`. Version 1.0 hashed all the lines that
it wrote for the record. Those IRIs are published, so the digest must go on covering exactly those lines, in
their order, however much is added to the mapping.

So a record is mapped in two stages. The first stage writes what version 1.0 wrote, and a `Snapshot` is taken.
The second stage adds to those triples and corrects them. `tests/mapping/test_compat.py` holds digests that
version 1.0 computed, and fails if the first stage changes.

In one case the first stage follows version 1.1: the SKOS matches of a 686 with several pairings, which 1.0
worked out for the field as a whole.

In another case the first stage alone cannot give the digest: see `EarlierIris`.
"""

import hashlib
from collections.abc import Collection

from marc2rdf.numbers.schemes import Scheme
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import Node, lines_about, serialize_nodes

_DIGEST_LENGTH = 16


def digest_of(ntriples: str) -> str:
    """Return the digest of the lines that version 1.0 wrote for a record."""
    return hashlib.sha256(ntriples.encode()).hexdigest()[:_DIGEST_LENGTH]


class Snapshot:
    """A record's triples as version 1.0 wrote them, and their digest.

    Nearly every record gains triples afterwards. So that its lines need not be written a second time, the snapshot
    keeps each node's lines apart, and `with_additions` puts the new lines between them. Both methods run for every
    record, and are written for speed.
    """

    __slots__ = ("_count", "_lines", "_sizes", "digest")

    def __init__(self, nodes: Collection[Node]) -> None:
        self._lines: list[str] = []
        self._sizes: list[int] = []  # How many statements each node had, repeats included.
        self._count = 0
        for node in nodes:
            statements = dict.fromkeys(node.statements) if node.may_repeat else node.statements
            self._lines.append(lines_about(node.term, statements))
            self._sizes.append(len(node.statements))
            self._count += len(statements)
        self.digest = digest_of("".join(self._lines))

    def with_additions(self, nodes: Collection[Node]) -> tuple[str, int]:
        """Return the N-Triples of the record's nodes, and their count, if statements have only been added.

        `nodes` starts with the nodes of the snapshot, and may go on with new ones.
        """
        pieces = []
        count = self._count
        remaining_nodes = iter(nodes)
        for lines, size, node in zip(self._lines, self._sizes, remaining_nodes, strict=False):
            pieces.append(lines)
            added = node.statements[size:]
            if added and node.may_repeat:
                earlier = set(node.statements[:size])
                added = [statement for statement in dict.fromkeys(added) if statement not in earlier]
            if added:
                pieces.append(lines_about(node.term, added))
                count += len(added)
        new_lines, new_count = serialize_nodes(remaining_nodes)
        pieces.append(new_lines)
        return "".join(pieces), count + new_count


class EarlierIris(Iris):
    """The IRIs of versions 1.0 and 1.1, whose `dewey.info` preset took the German subject groups for Dewey.

    Those IRIs are in the digest of a record that has a subject group. So under that preset such a record is mapped
    a second time, with these IRIs, only for its digest.
    """

    def _is_in_dewey_info(self, scheme: Scheme) -> bool:
        return super()._is_in_dewey_info(scheme) or (self._uses_dewey_info and scheme.is_subject_groups)
