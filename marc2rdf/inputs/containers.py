"""Finding the documents inside archives and compressed files.

zip, tar, gzip, bzip2 and xz are recognised by their content, and may be nested. Nothing is unpacked under its
own name: members are read as streams, so a member called `../x` can do no harm.
"""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any, TypeAlias

from marc2rdf.errors import InputError, LimitError, cause_of
from marc2rdf.files.limits import ARCHIVE_DEPTH, check_expansion
from marc2rdf.files.scratch import scratch_file
from marc2rdf.inputs.documents import DAMAGE_ERRORS, ZIP_SIGNATURE, BlockStream, Document
from marc2rdf.wording import printable

_BLOCK_BYTES = 1024 * 1024

# A function such as `gzip.open`, which takes a compressed stream and returns a plain one.
_Decompressor: TypeAlias = Callable[[Any], Any]
_DECOMPRESSOR_BY_SIGNATURE: dict[bytes, _Decompressor] = {
    rb"\x1f\x8b": gzip.open,
    # Plain text might start with "BZh", so the mark of a first block, or of an empty stream, must follow.
    rb"BZh[1-9](?:1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}

_WORKBOOK_MEMBER = "xl/workbook.xml"  # Every .xlsx file has this member.
_ZIP_ENCRYPTED_FLAG = 1

_TAR_HEADER_BYTES = 512
_TAR_CHECKSUM = slice(148, 156)


class Container:
    """One open file or stream, which may be an archive.

    `documents()` yields the file itself if it is plain, and otherwise everything that it holds, at any
    depth. A member is named by the way to it, such as `export.zip/2024.tar/part1.mrc`. All members come
    from the same stream, so read each document before asking for the next.

    A `LimitError` is raised if archives are nested too deeply, or expand too much.
    """

    def __init__(self, name: str, stream: IO[bytes], *, named_by_user: bool) -> None:
        self._name = name
        self._stream = stream
        self._named_by_user = named_by_user
        self._packed_bytes = 0
        self._unpacked_bytes = 0
        self.progress = 0
        """How many bytes of the file, as it is on disk, have been dealt with."""

    def documents(self) -> Iterator[Document]:
        """Yield the file itself, or the documents that it holds."""
        whole_file = Document(self._name, self._read_stream(), named_by_user=self._named_by_user)
        return self._unpack(whole_file, depth=0)

    def _read_stream(self) -> Iterator[bytes]:
        while block := self._stream.read(_BLOCK_BYTES):
            if isinstance(block, str):
                raise InputError(f"{self._name}: the stream gives text; open it in binary mode")
            self._packed_bytes += len(block)
            self.progress = self._packed_bytes
            yield block

    def _unpack(self, document: Document, depth: int) -> Iterator[Document]:
        """Yield a plain document as it is, or else its contents. `depth` counts the archives around it."""
        decompressor = _decompressor_for(document.head)
        is_tar = _is_tar(document.head)
        is_zip = document.head.startswith(ZIP_SIGNATURE)
        if not (decompressor or is_tar or is_zip):
            yield document
        elif depth == ARCHIVE_DEPTH:
            raise LimitError(f"archives are nested deeper than the limit of {ARCHIVE_DEPTH}")
        elif decompressor:
            yield from self._unpack_compressed(document, decompressor, depth)
        elif is_tar:
            yield from self._unpack_tar(document, depth)
        else:
            yield from self._unpack_zip(document, depth)

    def _unpack_compressed(
        self, document: Document, decompressor: _Decompressor, depth: int
    ) -> Iterator[Document]:
        def decompressed_blocks() -> Iterator[bytes]:
            with decompressor(BlockStream(document.blocks())) as stream:
                yield from self._read_within_limit(stream)

        content = Document(document.name, decompressed_blocks(), named_by_user=document.named_by_user)
        # A compressed tar counts as one archive, as a zip does.
        content_depth = depth if _is_tar(content.head) else depth + 1
        yield from self._unpack(content, content_depth)

    def _unpack_tar(self, archive: Document, depth: int) -> Iterator[Document]:
        from marc2rdf.inputs.tar import members_of  # Few runs need tarfile, so few pay for importing it.

        try:
            for member in members_of(BlockStream(archive.blocks())):
                # Only a sparse member is larger than the room that it takes.
                blocks = self._read_within_limit(member) if member.is_sparse else _read_blocks(member)
                yield from self._unpack(_member_document(archive, member.name, blocks), depth + 1)
        except DAMAGE_ERRORS as error:
            archive.damage = archive.damage or cause_of(error)
        if archive.damage:
            # The damage may lie between members, so an empty document reports it for the archive.
            yield Document(archive.name, [], named_by_user=False, damage=archive.damage)

    def _unpack_zip(self, archive: Document, depth: int) -> Iterator[Document]:
        with scratch_file() as copy:  # A zip is read from its end, and a pipe cannot seek.
            copy.writelines(archive.blocks())
            copy.flush()
            try:
                zip_file = zipfile.ZipFile(copy)
            except DAMAGE_ERRORS as error:
                raise InputError(f"{archive.name}: the zip archive is cut off or damaged") from error

            members = [member for member in zip_file.infolist() if not member.is_dir()]
            declared_bytes = sum(member.file_size for member in members)
            check_expansion(self._packed_bytes, self._unpacked_bytes + declared_bytes)

            if _WORKBOOK_MEMBER in zip_file.namelist():  # A workbook stays whole, for `sheets` to read.
                copy.seek(0)
                yield Document(archive.name, _read_blocks(copy), named_by_user=archive.named_by_user)
                return
            for member in members:
                blocks = self._read_zip_member(zip_file, member, is_outermost=depth == 0)
                yield from self._unpack(_member_document(archive, member.filename, blocks), depth + 1)

    def _read_zip_member(
        self, zip_file: zipfile.ZipFile, member: zipfile.ZipInfo, *, is_outermost: bool
    ) -> Iterator[bytes]:
        # zipfile's error for an encrypted member quotes what it was given, and a name reads better there.
        is_encrypted = member.flag_bits & _ZIP_ENCRYPTED_FLAG
        bytes_read = 0
        with zip_file.open(member.filename if is_encrypted else member) as stream:
            for block in self._read_within_limit(stream):
                bytes_read += len(block)
                if is_outermost:
                    # The file has been copied whole, so progress is estimated from the place in the member.
                    packed_bytes_read = member.compress_size * bytes_read // member.file_size
                    self.progress = member.header_offset + packed_bytes_read
                yield block

    def _read_within_limit(self, unpacking_stream: Any) -> Iterator[bytes]:
        """Yield a stream's blocks, counting them against the limit on expansion."""
        for block in _read_blocks(unpacking_stream):
            self._unpacked_bytes += len(block)
            check_expansion(self._packed_bytes, self._unpacked_bytes)
            yield block


def _member_document(archive: Document, member_name: str, blocks: Iterator[bytes]) -> Document:
    return Document(f"{archive.name}/{printable(member_name)}", blocks, named_by_user=False)


def _decompressor_for(head: bytes) -> _Decompressor | None:
    for signature, decompressor in _DECOMPRESSOR_BY_SIGNATURE.items():
        if re.match(signature, head):
            return decompressor
    return None


def _is_tar(head: bytes) -> bool:
    """Recognise a tar by the checksum of its first header, since old ones have no signature."""
    if len(head) < _TAR_HEADER_BYTES:
        return False
    header = bytearray(head[:_TAR_HEADER_BYTES])
    octal_checksum = re.fullmatch(rb" *([0-7]+)[ \0]*", head[_TAR_CHECKSUM])
    # The checksum is the sum of the header's bytes, with blanks in its own place.
    header[_TAR_CHECKSUM] = b" " * len(head[_TAR_CHECKSUM])
    return octal_checksum is not None and int(octal_checksum[1], 8) == sum(header)


def _read_blocks(stream: Any) -> Iterator[bytes]:
    # read1 hands over all that came before a damaged place, where read would drop it.
    while block := stream.read1(_BLOCK_BYTES):
        yield block
