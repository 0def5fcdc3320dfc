"""A file of N-Triples as the bodies of requests: in several pieces, or streamed as one."""

import os
from collections.abc import Callable, Iterator
from typing import IO, TypeAlias

from marc2rdf.rdf.ntriples import split_line

# Called with the number of bytes that have been sent so far.
UploadProgress: TypeAlias = Callable[[int], None]

# Small enough for the default limits of servers and proxies, and to repeat cheaply.
PIECE_BYTES = 4_000_000


class FileBody:
    """A whole file as the body of one request, which starts again if the request is repeated."""

    def __init__(self, file: IO[bytes], progress: UploadProgress) -> None:
        self._file = file
        self._progress = progress

    def __len__(self) -> int:
        return self._file.seek(0, os.SEEK_END)

    def __iter__(self) -> Iterator[bytes]:
        self._file.seek(0)
        while block := self._file.read(PIECE_BYTES):
            yield block
            self._progress(self._file.tell())


def pieces_of(ntriples: IO[bytes]) -> Iterator[bytes]:
    """Yield a file of N-Triples in pieces of whole lines, each for one request of about `PIECE_BYTES`.

    A blank node's label holds for one request only, so all the lines with blank nodes go together in the first
    piece, whatever their size. Only a user's own RDF has any.
    """
    ntriples.seek(0)
    blank_node_piece = b"".join(line for line in ntriples if _has_blank_node(line))
    if blank_node_piece:
        yield blank_node_piece

    ntriples.seek(0)
    while lines := ntriples.readlines(PIECE_BYTES):
        if blank_node_piece:
            lines = [line for line in lines if not _has_blank_node(line)]
        if lines:
            yield b"".join(lines)


def _has_blank_node(line: bytes) -> bool:
    if b"_:" not in line:  # This runs for every triple, and nearly all are settled without being split.
        return False
    subject, _, value = split_line(line.decode())
    return subject.startswith("_:") or value.startswith("_:")
