"""The members of a tar archive, as a stream. The standard library takes a damaged one for a shorter one."""

import io
import tarfile
from collections.abc import Iterator
from typing import IO, Self


class _WholeHeader(tarfile.TarInfo):
    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if str(error) == "end of file header":
                raise
            raise tarfile.ReadError from error


class _Member:
    def __init__(self, content: IO[bytes]) -> None:
        self._content = content

    def read1(self, size: int) -> bytes:
        try:
            return self._content.read(min(size, 1 << 16))
        except tarfile.TarError:
            raise EOFError("the tar archive is cut off") from None


def members_of(stream: io.RawIOBase) -> Iterator[tuple[str, _Member, bool]]:
    """Give each file's name and content, and whether it is sparse. Damage raises EOFError."""
    try:
        with tarfile.open(
            fileobj=stream, mode="r|", tarinfo=_WholeHeader, bufsize=tarfile.BLOCKSIZE
        ) as archive:
            while member := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]  # It would remember them all.
                if member.isfile() and (content := archive.extractfile(member)):
                    yield member.name.removeprefix("./"), _Member(content), member.issparse()
    except tarfile.TarError:
        raise EOFError("the tar archive is cut off or damaged") from None
    if any(block.strip(b"\0") for block in iter(lambda: stream.read(1 << 16), b"")):
        raise EOFError("there is more after the end of the tar archive")
