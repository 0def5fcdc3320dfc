"""Describing a batch by where its records lie in their file, so that a worker can read them itself.

Sending a whole catalogue to the workers is slow, most of all through a Dask scheduler. Where the workers see the same
files, a few numbers are enough. The records are looked up in the file and compared with it, so this works for any form
of MARC, and simply fails for a compressed file or a stream.
"""

import os
from pathlib import Path
from typing import IO, NamedTuple

from marc2rdf.inputs.batches import Batch

# How much of a file may lie between the records of one batch, such as the blanks and comments of XML.
_MAX_GAP_BYTES = 256 * 1024


class BatchInFile(NamedTuple):
    """A batch whose frames are still in their file."""

    template: Batch
    """The batch without its frames."""
    path: Path
    version: tuple[int, int]
    """The file's size and its time of change, by which a worker knows that it has the same file."""
    start: int
    places: list[tuple[int, int, int]]
    """Each record's position, and the start and the end of its frame, counted from `start`."""

    def read(self) -> Batch | None:
        """Return the batch with its frames, or None if this machine does not have the same file."""
        _, _, length = self.places[-1]
        try:
            with self.path.open("rb") as stream:
                stream.seek(self.start)
                content = stream.read(length)
                if _version_of(stream) != self.version:
                    return None
        except OSError:
            return None
        return self.template._replace(
            frames=[(position, content[start:end]) for position, start, end in self.places]
        )


class RangeFinder:
    """Finds the batches of one run in their files. They must come in the order of the input."""

    def __init__(self) -> None:
        self._file = ""
        self._next_start = 0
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
        # A subclass of bytes carries more than the file has, such as the header of a harvested record.
        frames = [(position, frame) for position, frame in batch.frames if type(frame) is bytes]
        if len(frames) < len(batch.frames):
            return None
        with path.open("rb") as stream:
            version = _version_of(stream)
            stream.seek(self._next_start)
            content = stream.read(sum(len(frame) for _, frame in frames) + _MAX_GAP_BYTES)

        places = []
        end = 0
        for position, frame in frames:
            start = end if content.startswith(frame, end) else content.find(frame, end)
            if start < 0:
                return None
            end = start + len(frame)
            places.append((position, start, end))
        found = BatchInFile(batch._replace(frames=[]), path, version, self._next_start, places)
        self._next_start += end
        return found


def _version_of(stream: IO[bytes]) -> tuple[int, int]:
    status = os.fstat(stream.fileno())
    return status.st_size, status.st_mtime_ns
