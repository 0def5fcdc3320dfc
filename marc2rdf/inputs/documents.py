"""A document: one plain file, one member of an archive, or the content of a compressed file.

Inputs may be pipes, and may be larger than memory. So a document is read once, from start to end, as an
iterator of *blocks* of bytes. A block has no meaning of its own, and may end anywhere.
"""

import io
import itertools
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from marc2rdf.errors import cause_of
from marc2rdf.marc import encodings

# What the standard library raises for a damaged, encrypted or exotic archive.
DAMAGE_ERRORS = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    RuntimeError,
    ValueError,
)
# An .xlsx workbook is a zip archive, and starts with these bytes too.
ZIP_SIGNATURE = b"PK\x03\x04"
_MIN_HEAD_BYTES = 64 * 1024


class Document:
    """A named stream of bytes, whose start can be examined before the stream is read.

    Damage does not raise an error, because the records before a damaged place are still worth having. The
    blocks just end early, and `damage` says why. So always check `damage` after reading:

        for block in document.blocks():
            ...
        if document.damage:
            ...
    """

    def __init__(
        self, name: str, blocks: Iterable[bytes], *, named_by_user: bool, damage: str | None = None
    ) -> None:
        self.name = name
        self.named_by_user = named_by_user
        """False if the user only named the folder or the archive that holds the document."""
        self.damage = damage
        """Why the document cannot be read to its end, once reading has come that far."""
        self._unread_blocks = self._until_damage(blocks)
        self.head = self._read_head()
        """At least the first 64 KiB, or the whole of a shorter document."""

    def blocks(self) -> Iterator[bytes]:
        """Return the bytes from the start, with `head` as the first block. They can be read only once."""
        return itertools.chain([self.head], self._unread_blocks)

    def text_blocks(self, requested_encoding: str | None = None) -> Iterator[bytes]:
        """Return `blocks()`, with UTF-16 or UTF-32 turned into UTF-8.

        Everything that reads text looks for ASCII bytes such as `<record>`, which those two encodings hide.
        """
        encoding = self.wide_encoding(requested_encoding)
        return encodings.as_utf8(self.blocks(), encoding) if encoding else self.blocks()

    def wide_encoding(self, requested_encoding: str | None = None) -> str | None:
        """Return the kind of UTF-16 or UTF-32 that the bytes show, or else that the user asked for."""
        if self.head.startswith(ZIP_SIGNATURE):
            return None
        detected_encoding = encodings.wide_encoding(self.head)
        if detected_encoding:
            return detected_encoding
        if requested_encoding and encodings.is_wide(requested_encoding):
            return requested_encoding
        return None

    def _read_head(self) -> bytes:
        head = b""
        for block in self._unread_blocks:
            head += block
            if len(head) >= _MIN_HEAD_BYTES:
                break
        return head

    def _until_damage(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        try:
            yield from blocks
        except DAMAGE_ERRORS as error:
            self.damage = cause_of(error)


class BlockStream(io.RawIOBase):
    """An iterator of blocks as a readable file, for libraries such as gzip and tarfile that want one."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        # An empty block would be taken for the end of the file.
        self._blocks = filter(None, blocks)
        self._unread = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._unread:
            self._unread = memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._unread))
        buffer[:size] = self._unread[:size]
        self._unread = self._unread[size:]
        return size
