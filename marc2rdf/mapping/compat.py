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
"""

import hashlib
from collections.abc import Iterable

from marc2rdf.rdf.terms import Node, serialize_nodes

_DIGEST_LENGTH = 16


class Snapshot:
    """A record's triples as version 1.0 wrote them: the N-Triples, the number of lines, and the digest."""

    __slots__ = ("count", "digest", "triples")

    def __init__(self, nodes: Iterable[Node]) -> None:
        lines, self.count = serialize_nodes(nodes)
        self.triples = lines.encode()
        self.digest = hashlib.sha256(self.triples).hexdigest()[:_DIGEST_LENGTH]

    def lacks_triples_of(self, nodes: Iterable[Node]) -> bool:
        """Tell whether triples may have been added to the nodes since the snapshot was taken."""
        count = 0
        for node in nodes:
            count += len(node.statements)
        return count != self.count
