"""An RDF input in any syntax, as chunks of N-Triples whose blank nodes have the same labels in every run."""

import hashlib
import itertools
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from pyoxigraph import BlankNode, Triple

from marc2rdf.files.scratch import scratch_database, scratch_file
from marc2rdf.inputs.batches import UnparsedRdf
from marc2rdf.rdf import syntaxes

_TRIPLES_IN_A_CHUNK = 10_000
_DIGEST_CHARACTERS = 16


def read_rdf(document: UnparsedRdf, base: str) -> Iterator[bytes]:
    """Yield the triples of an RDF input, from all of its graphs. Relative IRIs are resolved against `base`."""
    with scratch_file() as copy:
        # The labels of blank nodes depend on the whole file, so it is read to its end before it is parsed.
        digest = hashlib.sha256()
        for block in document.blocks:
            digest.update(block)
            copy.write(block)
        copy.seek(0)

        quads = syntaxes.read(copy, document.syntax, document.file, base)
        with closing(_StableLabels(digest.hexdigest()[:_DIGEST_CHARACTERS])) as labels:
            while triples := [quad.triple for quad in itertools.islice(quads, _TRIPLES_IN_A_CHUNK)]:
                chunk = syntaxes.as_ntriples(triples)
                may_have_blank_nodes = b"_:" in chunk
                if may_have_blank_nodes:
                    chunk = syntaxes.as_ntriples(map(labels.relabel, triples))
                yield chunk


class _StableLabels:
    """Labels the blank nodes of a file by the file's digest and the order in which they first appear.

    A parser labels them at random, so loading the same file twice would otherwise store them twice.
    """

    def __init__(self, file_digest: str) -> None:
        self._file_digest = file_digest
        self._database = scratch_database("CREATE TABLE labels (label UNIQUE)")

    def relabel(self, triple: Triple) -> Triple:
        return Triple(self._stable(triple.subject), triple.predicate, self._stable(triple.object))

    def close(self) -> None:
        self._database.close()

    def _stable(self, term: Any) -> Any:
        if not isinstance(term, BlankNode):
            return term
        self._database.execute("INSERT OR IGNORE INTO labels VALUES (?)", (term.value,))
        (number,) = self._database.execute(
            "SELECT rowid - 1 FROM labels WHERE label = ?", (term.value,)
        ).fetchone()
        return BlankNode(f"b{self._file_digest}n{number}")
