"""Getting at the documents inside gzip and zip archives."""

import gzip
import io
import itertools
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import IO

from marc2rdf.errors import InputError, LimitError, cause_of
from marc2rdf.marc.limits import ARCHIVE_DEPTH, check_expansion
from marc2rdf.scratch import scratch_file, writing_scratch

_BLOCK = 1 << 20
_HEAD = 1 << 16
# What the standard library raises for a damaged, encrypted or exotic archive.
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


class Document:
    """A stream of bytes with a name, whose start can be looked at before it is read."""

    def __init__(self, name: str, blocks: Iterable[bytes], *, chosen: bool) -> None:
        self.name = name
        self.chosen = chosen
        """Whether the user named it, as opposed to the folder or the archive that it is in."""
        self.damage: str | None = None
        self._rest = self._until_damage(blocks)
        self.head = b""
        while len(self.head) < _HEAD and (block := next(self._rest, None)) is not None:
            self.head += block

    def blocks(self) -> Iterator[bytes]:
        """Read the document, once, from its start."""
        return itertools.chain([self.head], self._rest)

    def _until_damage(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        try:
            yield from blocks
        except _DAMAGE as error:
            self.damage = cause_of(error)


class _BlockStream(io.RawIOBase):
    """Blocks as a file, which gzip wants."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = filter(None, blocks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: bytearray) -> int:  # type: ignore[override]
        self._rest = self._rest or memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


class Container:
    """One file or stream, which may be an archive, and how much of it has been read."""

    def __init__(self, name: str, stream: IO[bytes], *, chosen: bool) -> None:
        self._name, self._stream, self._chosen = name, stream, chosen
        self._packed = self._unpacked = 0
        self.progress = 0
        """How many of the file's own bytes have been dealt with."""

    def documents(self) -> Iterator[Document]:
        """Give the file itself, or what it holds."""
        return self._unpack(Document(self._name, self._own_blocks(), chosen=self._chosen), depth=0)

    def _own_blocks(self) -> Iterator[bytes]:
        while block := self._stream.read(_BLOCK):
            if isinstance(block, str):
                raise InputError(f"{self._name}: the stream gives text; open it in binary mode")
            self._packed += len(block)
            self.progress = self._packed
            yield block

    def _unpack(self, document: Document, depth: int) -> Iterator[Document]:
        is_gzip, is_zip = document.head.startswith(b"\x1f\x8b"), document.head.startswith(b"PK\x03\x04")
        if not (is_gzip or is_zip):
            yield document
        elif depth == ARCHIVE_DEPTH:
            raise LimitError(f"archives are nested deeper than the limit of {ARCHIVE_DEPTH}")
        elif is_gzip:
            inner = Document(document.name, self._gunzipped(document), chosen=document.chosen)
            yield from self._unpack(inner, depth + 1)
        else:
            yield from self._members(document, depth)

    def _gunzipped(self, document: Document) -> Iterator[bytes]:
        with gzip.GzipFile(fileobj=_BlockStream(document.blocks()), mode="rb") as stream:
            yield from self._expanded(stream)

    def _members(self, document: Document, depth: int) -> Iterator[Document]:
        with scratch_file() as copy:  # A zip is read from its end, and a pipe cannot seek.
            with writing_scratch():
                copy.writelines(document.blocks())
                copy.flush()
            try:
                archive = zipfile.ZipFile(copy)
            except _DAMAGE as error:
                raise InputError(f"{document.name}: the zip archive is cut off or damaged") from error
            members = [member for member in archive.infolist() if not member.is_dir()]
            check_expansion(self._packed, self._unpacked + sum(member.file_size for member in members))
            for member in members:
                blocks = self._unzipped(archive, member, is_outermost=depth == 0)
                inner = Document(f"{document.name}/{member.filename}", blocks, chosen=False)
                yield from self._unpack(inner, depth + 1)

    def _unzipped(self, zip: zipfile.ZipFile, member: zipfile.ZipInfo, is_outermost: bool) -> Iterator[bytes]:
        done = 0
        with zip.open(member.filename if member.flag_bits & 1 else member) as stream:
            for block in self._expanded(stream):  # type: ignore[arg-type]
                done += len(block)
                if is_outermost:
                    self.progress = member.header_offset + member.compress_size * done // member.file_size
                yield block

    def _expanded(self, stream: io.BufferedIOBase) -> Iterator[bytes]:
        # read1 hands over all that came before a damaged place, where read would drop it.
        while block := stream.read1(_BLOCK):
            self._unpacked += len(block)
            check_expansion(self._packed, self._unpacked)
            yield block
