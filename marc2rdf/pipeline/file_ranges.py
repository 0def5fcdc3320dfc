"""Describing a batch by where its records lie in their file, so that a worker can read them itself.

Sending a whole catalogue to the workers is slow, most of all through a Dask scheduler. Where the workers see the same
files, a few numbers are enough. The records are looked up in the file and compared with it, so this works for any form
of MARC, and simply fails for a compressed file or a stream.
"""

import os
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import IO, NamedTuple, TypeAlias

from marc2rdf.inputs.batches import Batch

# How much of a file may lie between the records of one batch, such as the blanks and comments of XML.
_MAX_GAP_BYTES = 256 * 1024

# The start of each frame, and the end of each.
_Places: TypeAlias = tuple[list[int], list[int]]


class BatchInFile(NamedTuple):
    """A batch whose frames are still in their file."""

    template: Batch
    """The batch without its frames."""
    path: Path
    version: tuple[int, int]
    """The file's size and its time of change, by which a worker knows that it has the same file."""
    start: int
    positions: Sequence[int]
    """Each record's number in the file."""
    starts: list[int]
    """Where each frame starts, counted from `start`."""
    ends: list[int]

    def read(self) -> Batch | None:
        """Return the batch with its frames, or None if this machine does not have the same file."""
        try:
            with self.path.open("rb") as stream:
                stream.seek(self.start)
                content = stream.read(self.ends[-1])
                if _version_of(stream) != self.version:
                    return None
        except OSError:
            return None
        places = zip(self.positions, self.starts, self.ends, strict=True)
        return self.template._replace(
            frames=[(position, content[start:end]) for position, start, end in places]
        )


class RangeFinder:
    """Finds the batches of one run in their files. They must come in the order of the input."""

    def __init__(self) -> None:
        self._file = ""
        self._next_start = 0
        self._version = (0, 0)
        self._unusable_files: set[str] = set()

    def find(self, batch: Batch) -> BatchInFile | None:
        """Return where a batch lies, or None if its bytes must be sent."""
        if batch.file in self._unusable_files:
            return None
        is_first_batch = batch.frames[0][0] == 1
        if is_first_batch or batch.file != self._file:
            self._file = batch.file
            self._next_start = 0
        try:
            found = self._look_up(batch, Path(batch.file).resolve())
        except OSError:
            found = None
        if found is None:
            self.give_up(batch.file)
        return found

    def give_up(self, file: str) -> None:
        """Look for no more batches in a file."""
        self._unusable_files.add(file)

    def _look_up(self, batch: Batch, path: Path) -> BatchInFile | None:
        # On macOS, reading standard input again under /dev/fd would move its position.
        if not path.is_file() or path.is_relative_to("/dev/fd"):
            return None
        positions, frames = zip(*batch.frames, strict=True)
        # A subclass of bytes carries more than the file has, such as the header of a harvested record.
        if set(map(type, frames)) != {bytes}:
            return None
        with path.open("rb") as stream:
            version = _version_of(stream)
            # The run goes on reading the file that it opened, even if a newer one takes its name.
            if self._next_start and version != self._version:
                return None
            self._version = version
            stream.seek(self._next_start)
            find_places = _adjoining_places if batch.form == "iso2709" else _places
            places = find_places(stream, frames)
        if places is None:
            return None
        starts, ends = places
        found = BatchInFile(
            batch._replace(frames=[]), path, version, self._next_start, positions, starts, ends
        )
        self._next_start += ends[-1]
        return found


def _places(stream: IO[bytes], frames: Sequence[bytes]) -> _Places | None:
    """Find frames from a stream's position on, whatever lies between them."""
    content = stream.read(sum(map(len, frames)) + _MAX_GAP_BYTES)
    starts = []
    ends = []
    end = 0
    for frame in frames:
        start = end if content.startswith(frame, end) else content.find(frame, end)
        if start < 0:
            return None
        end = start + len(frame)
        starts.append(start)
        ends.append(end)
    return starts, ends


def _adjoining_places(stream: IO[bytes], frames: Sequence[bytes]) -> _Places | None:
    """Find frames of ISO 2709 without reading the whole file a second time.

    Nothing lies between those frames, because a frame with filler beside it is a `Padded`. So it is enough to see that
    the first and the last are where they should be.
    """
    batch_start = stream.tell()
    ends = list(accumulate(map(len, frames)))
    starts = [0, *ends[:-1]]
    for index in (0, -1):
        stream.seek(batch_start + starts[index])
        if stream.read(len(frames[index])) != frames[index]:
            return None
    return starts, ends


def _version_of(stream: IO[bytes]) -> tuple[int, int]:
    status = os.fstat(stream.fileno())
    return status.st_size, status.st_mtime_ns
