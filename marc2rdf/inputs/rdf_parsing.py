"""An RDF input in any syntax, as chunks of N-Triples whose blank nodes have the same labels in every run."""

import hashlib
import itertools
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import lru_cache
from typing import Any

from pyoxigraph import BlankNode, NamedNode, Quad, RdfFormat, Triple, parse

from marc2rdf.errors import InputError
from marc2rdf.files.scratch import scratch_database, scratch_file
from marc2rdf.inputs.batches import UnparsedRdf
from marc2rdf.inputs.bibframe.signs import starts_like_a_catalogue
from marc2rdf.numbers.addresses import escaped
from marc2rdf.rdf import plain_ntriples, syntaxes
from marc2rdf.rdf.iris import is_iri

_TRIPLES_IN_A_CHUNK = 10_000
_DIGEST_CHARACTERS = 16
_HEAD_BYTES = 4096
_SYNTAXES_WITH_NTRIPLES = ("nt", "nq", "ttl", "trig")
_RECENT_LABELS = 10_000


def read_rdf(document: UnparsedRdf, base: str, on_escaped: Callable[[str], None]) -> Iterator[bytes]:
    """Yield the triples of an RDF input, from all of its graphs. Relative IRIs are resolved against `base`.

    The Library of Congress's converter copies blanks from a record into its IRIs, which RDF/XML lets through. So in
    a catalogue in that syntax, such an IRI is escaped and passed to `on_escaped`, where other RDF would be refused.
    """
    with scratch_file() as copy:
        # The labels of blank nodes depend on the whole file, so it is read to its end before it is parsed.
        copy.writelines(document.blocks)
        copy.seek(0)
        if document.syntax in _SYNTAXES_WITH_NTRIPLES and plain_ntriples.is_plain(copy):
            yield from plain_ntriples.chunks_in(copy)
            return

        digest = hashlib.file_digest(copy, "sha256")  # type: ignore[call-overload]
        copy.seek(0)
        escapes_iris = document.syntax == "rdfxml" and starts_like_a_catalogue(copy.read(_HEAD_BYTES))
        copy.seek(0)

        quads = syntaxes.read(copy, document.syntax, document.file, base, checks_iris=not escapes_iris)
        # A quad of the default graph serves as a triple, which saves a tenth of the time.
        has_graphs = syntaxes.SYNTAXES[document.syntax].supports_datasets
        statements: Iterator[Triple | Quad] = (quad.triple for quad in quads) if has_graphs else quads
        with closing(_StableLabels(digest.hexdigest()[:_DIGEST_CHARACTERS])) as labels:
            while triples := list(itertools.islice(statements, _TRIPLES_IN_A_CHUNK)):
                chunk = syntaxes.as_ntriples(triples)
                if escapes_iris and _first_error_in(chunk):
                    triples = [_with_iris_escaped(triple, on_escaped) for triple in triples]
                    chunk = syntaxes.as_ntriples(triples)
                    error = _first_error_in(chunk)
                    if error:
                        raise InputError(f"{document.file}: ill-formed RDF: {error}")
                may_have_blank_nodes = b"_:" in chunk
                if may_have_blank_nodes:
                    chunk = syntaxes.as_ntriples(map(labels.relabel, triples))
                yield chunk


def _first_error_in(ntriples: bytes) -> str:
    try:
        deque(parse(ntriples, RdfFormat.N_TRIPLES), maxlen=0)
    except SyntaxError as error:
        return error.msg.rpartition(": ")[2]
    return ""


def _with_iris_escaped(triple: Triple | Quad, on_escaped: Callable[[str], None]) -> Triple:
    return Triple(*(_escaped(term, on_escaped) for term in (triple.subject, triple.predicate, triple.object)))


def _escaped(term: Any, on_escaped: Callable[[str], None]) -> Any:
    """Return a term with those characters escaped that an IRI cannot hold. An IRI that is past help stays as it is."""
    if not isinstance(term, NamedNode) or is_iri(term.value):
        return term
    address, hash_sign, fragment = term.value.partition("#")
    iri = f"{escaped(address)}{hash_sign}{escaped(fragment)}"
    if not is_iri(iri):
        return term
    on_escaped(term.value)
    return NamedNode(iri)


class _StableLabels:
    """Labels the blank nodes of a file by the file's digest and the order in which they first appear.

    A parser labels them at random, so loading the same file twice would otherwise store them twice.
    """

    def __init__(self, file_digest: str) -> None:
        self._file_digest = file_digest
        self._database = scratch_database("CREATE TABLE labels (label UNIQUE)")
        self._recent_node = lru_cache(_RECENT_LABELS)(self._node_for)

    def relabel(self, triple: Triple | Quad) -> Triple:
        return Triple(self._stable(triple.subject), triple.predicate, self._stable(triple.object))

    def close(self) -> None:
        self._database.close()

    def _stable(self, term: Any) -> Any:
        return self._recent_node(term.value) if isinstance(term, BlankNode) else term

    def _node_for(self, label: str) -> BlankNode:
        self._database.execute("INSERT OR IGNORE INTO labels VALUES (?)", (label,))
        (number,) = self._database.execute(
            "SELECT rowid - 1 FROM labels WHERE label = ?", (label,)
        ).fetchone()
        return BlankNode(f"b{self._file_digest}n{number}")
