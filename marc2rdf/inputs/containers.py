"""Getting at the documents inside archives and compressed files."""

import bz2
import gzip
import io
import itertools
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from marc2rdf.errors import InputError, LimitError, cause_of
from marc2rdf.files.limits import ARCHIVE_DEPTH, check_expansion
from marc2rdf.files.scratch import scratch_file, writing_scratch
from marc2rdf.marc import encodings
from marc2rdf.wording import printable

_BLOCK = 1 << 20
_HEAD = 1 << 16
# What the standard library raises for a damaged, encrypted or exotic archive.
DAMAGE = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    RuntimeError,
    ValueError,
)
ZIP = b"PK\x03\x04"
WORKBOOK = "xl/workbook.xml"
_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](?:1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}


class Document:
    """A stream of bytes with a name, whose start can be looked at before it is read."""

    def __init__(
        self, name: str, blocks: Iterable[bytes], *, chosen: bool, damage: str | None = None
    ) -> None:
        self.name = name
        self.chosen = chosen
        """Whether the user named it, as opposed to the folder or the archive that it is in."""
        self.damage = damage
        self._rest = self._until_damage(blocks)
        self.head = b""
        while len(self.head) < _HEAD and (block := next(self._rest, None)) is not None:
            self.head += block

    def blocks(self) -> Iterator[bytes]:
        """Read the document, once, from its start."""
        return itertools.chain([self.head], self._rest)

    def text_blocks(self, encoding: str | None = None) -> tuple[Iterator[bytes], bool]:
        """Read it with UTF-16 or UTF-32 turned into UTF-8, and say whether that was needed."""
        wide = encodings.wide_encoding(self.head) or (encoding if encodings.is_wide(encoding or "") else None)
        if not wide or self.head.startswith(ZIP):
            return self.blocks(), False
        return encodings.as_utf8(self.blocks(), wide), True

    def _until_damage(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        try:
            yield from blocks
        except DAMAGE as error:
            self.damage = cause_of(error)


class BlockStream(io.RawIOBase):
    """Blocks as a file."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = filter(None, blocks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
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
        decompressors = (each for start, each in _DECOMPRESSORS.items() if re.match(start, document.head))
        decompressor, is_tar = next(decompressors, None), _is_tar(document.head)
        if not (decompressor or is_tar or document.head.startswith(ZIP)):
            yield document
        elif depth == ARCHIVE_DEPTH:
            raise LimitError(f"archives are nested deeper than the limit of {ARCHIVE_DEPTH}")
        elif decompressor:
            inner = Document(
                document.name, self._decompressed(document, decompressor), chosen=document.chosen
            )
            # A compressed tar is one archive, as a zip is.
            yield from self._unpack(inner, depth + (not _is_tar(inner.head)))
        else:
            yield from (self._tar_members if is_tar else self._zip_members)(document, depth)

    def _decompressed(self, document: Document, decompressor: Callable[[Any], Any]) -> Iterator[bytes]:
        with decompressor(BlockStream(document.blocks())) as stream:
            yield from self._expanded(stream)

    def _tar_members(self, document: Document, depth: int) -> Iterator[Document]:
        from marc2rdf.inputs.tar import members_of

        try:
            for name, content, is_sparse in members_of(BlockStream(document.blocks())):
                # Only a sparse member is larger than the room that it takes.
                blocks = self._expanded(content) if is_sparse else _blocks(content)
                yield from self._unpack(
                    Document(f"{document.name}/{printable(name)}", blocks, chosen=False), depth + 1
                )
        except DAMAGE as error:
            document.damage = document.damage or cause_of(error)
        if document.damage:
            yield Document(document.name, [], chosen=False, damage=document.damage)

    def _zip_members(self, document: Document, depth: int) -> Iterator[Document]:
        with scratch_file() as copy:  # A zip is read from its end, and a pipe cannot seek.
            with writing_scratch():
                copy.writelines(document.blocks())
                copy.flush()
            try:
                archive = zipfile.ZipFile(copy)
            except DAMAGE as error:
                raise InputError(f"{document.name}: the zip archive is cut off or damaged") from error
            members = [member for member in archive.infolist() if not member.is_dir()]
            check_expansion(self._packed, self._unpacked + sum(member.file_size for member in members))
            if WORKBOOK in archive.namelist():
                copy.seek(0)
                yield Document(document.name, _blocks(copy), chosen=document.chosen)
                return
            for member in members:
                blocks = self._unzipped(archive, member, is_outermost=depth == 0)
                inner = Document(f"{document.name}/{printable(member.filename)}", blocks, chosen=False)
                yield from self._unpack(inner, depth + 1)

    def _unzipped(self, zip: zipfile.ZipFile, member: zipfile.ZipInfo, is_outermost: bool) -> Iterator[bytes]:
        done = 0
        with zip.open(member.filename if member.flag_bits & 1 else member) as stream:
            for block in self._expanded(stream):
                done += len(block)
                if is_outermost:
                    self.progress = member.header_offset + member.compress_size * done // member.file_size
                yield block

    def _expanded(self, stream: Any) -> Iterator[bytes]:
        for block in _blocks(stream):
            self._unpacked += len(block)
            check_expansion(self._packed, self._unpacked)
            yield block


def _is_tar(head: bytes) -> bool:
    """Know a tar by the checksum of its first header, since old ones have no signature."""
    stated = re.fullmatch(rb" *([0-7]+)[ \0]*", head[148:156])
    return bool(
        stated and len(head) >= 512 and int(stated[1], 8) == sum(head[:148] + b" " * 8 + head[156:512])
    )


def _blocks(stream: Any) -> Iterator[bytes]:
    # read1 hands over all that came before a damaged place, where read would drop it.
    return iter(lambda: stream.read1(_BLOCK), b"")
