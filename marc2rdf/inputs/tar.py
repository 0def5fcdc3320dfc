"""Reading a tar archive as a stream, without taking a damaged archive for a shorter one.

The standard library's tarfile stops in silence at a header that is cut off or garbled, and ignores whatever
follows the end of the archive. Either would lose records unnoticed, so here both raise `EOFError`.
"""

import io
import tarfile
from collections.abc import Iterator
from typing import IO, Self

# A read that meets a cut returns nothing at all, so reads are kept small.
_MAX_READ_BYTES = 64 * 1024


class TarMember:
    """A file in a tar archive. It can be read only until the next member is asked for."""

    def __init__(self, header: tarfile.TarInfo, content: IO[bytes]) -> None:
        self.name = header.name.removeprefix("./")
        self.is_sparse = header.issparse()
        """Whether runs of zero bytes were left out, so that the member may be larger than the archive."""
        self._content = content

    def read1(self, size: int) -> bytes:
        """Return up to `size` bytes, or none at the end of the member."""
        try:
            return self._content.read(min(size, _MAX_READ_BYTES))
        except tarfile.TarError:
            raise EOFError("the tar archive is cut off") from None


def members_of(stream: io.RawIOBase) -> Iterator[TarMember]:
    """Yield the regular files of an uncompressed tar archive, passing over folders and links.

    `EOFError` is raised on reaching damage, after the members that lie before it.
    """
    try:
        # "r|" reads without seeking. With a buffer of one tar block, tarfile reads nothing past the end mark.
        with tarfile.open(
            fileobj=stream, mode="r|", tarinfo=_StrictHeader, bufsize=tarfile.BLOCKSIZE
        ) as archive:
            while header := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]  # tarfile would keep every header.
                content = archive.extractfile(header) if header.isfile() else None
                if content:
                    yield TarMember(header, content)
    except tarfile.TarError:
        raise EOFError("the tar archive is cut off or damaged") from None
    _require_only_padding(stream)


def _require_only_padding(stream: io.RawIOBase) -> None:
    """Refuse anything but zero bytes after the end mark, such as a second archive joined on with `cat`."""
    while block := stream.read(_MAX_READ_BYTES):
        if block.strip(b"\0"):
            raise EOFError("there is more after the end of the tar archive")


class _StrictHeader(tarfile.TarInfo):
    """A header whose damage becomes a `ReadError`, which tarfile does not swallow."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if str(error) == "end of file header":  # The proper end mark, whose error class is not public.
                raise
            raise tarfile.ReadError from error
