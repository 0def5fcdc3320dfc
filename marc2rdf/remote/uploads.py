"""A file of N-Triples as the bodies of requests that are small enough for a proxy."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import IO, TypeAlias

from marc2rdf.rdf.ntriples import split_line

# Called with the number of bytes that have been sent so far.
UploadProgress: TypeAlias = Callable[[int], None]

# By default, nginx refuses a body of more than 1,048,576 bytes.
PIECE_BYTES = 1_000_000


@dataclass(frozen=True, kw_only=True)
class Piece:
    """The triples for one request."""

    body: bytes
    has_blank_nodes: bool
    """If so, a store that is sent the piece twice keeps it twice, since it makes new nodes each time."""


def pieces_of(ntriples: IO[bytes]) -> Iterator[Piece]:
    """Yield a file of N-Triples in pieces of whole lines, each of at most `PIECE_BYTES`.

    A blank node's label holds for one request only, so lines that are linked by blank nodes stay in one piece,
    even if that makes it too large. Only a user's own RDF has any.
    """
    ntriples.seek(0)
    for body in _packed(_linked_lines(line for line in ntriples if _blank_nodes_in(line))):
        yield Piece(body=body, has_blank_nodes=True)
    ntriples.seek(0)
    for body in _packed(line for line in ntriples if not _blank_nodes_in(line)):
        yield Piece(body=body, has_blank_nodes=False)


def _packed(parts: Iterable[bytes]) -> Iterator[bytes]:
    body = bytearray()
    for part in parts:
        if body and len(body) + len(part) > PIECE_BYTES:
            yield bytes(body)
            body.clear()
        body += part
    if body:
        yield bytes(body)


def _linked_lines(lines: Iterable[bytes]) -> Iterator[bytes]:
    """Yield lines in groups, so that no two groups have a blank node in common."""
    lines_by_node: defaultdict[str, list[bytes]] = defaultdict(list)
    for line in lines:
        for node in _blank_nodes_in(line):
            lines_by_node[node].append(line)

    for first_node in list(lines_by_node):
        group: dict[bytes, None] = {}  # A set that keeps its order.
        nodes_to_visit = [first_node]
        while nodes_to_visit:
            for line in lines_by_node.pop(nodes_to_visit.pop(), []):
                group[line] = None
                nodes_to_visit += _blank_nodes_in(line)
        yield b"".join(group)


def _blank_nodes_in(line: bytes) -> list[str]:
    if b"_:" not in line:  # This runs for every triple, and nearly all are settled without being split.
        return []
    subject, _, value = split_line(line.decode())
    return [term for term in (subject, value) if term.startswith("_:")]
