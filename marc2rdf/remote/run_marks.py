"""Telling whether the run that made a staging graph has ended.

A staging graph's name holds the id of its run. While the run lasts, it holds a lock in a folder of the same name in
the temporary folder, and the operating system releases that lock however the run ends. So a free lock proves that
a run has ended. Silence would not: a run may be slow, or its machine asleep. Nothing is known of a run whose
folder is not there, such as one on another machine.
"""

import re
import secrets
import shutil
import tempfile
import time
from contextlib import ExitStack
from datetime import UTC, datetime
from enum import Enum, auto
from pathlib import Path

from marc2rdf.files.outputs import locked
from marc2rdf.files.scratch import scratch_error

# The time at which the run started, and a random part, as in `20260301T020000Z-5f1c09ab2e77`.
RUN_ID = re.compile(r"[0-9]{8}T[0-9]{6}Z-[0-9a-f]{12}")
# No server is still at work on an update that was sent this long ago.
MAX_COMMIT_SECONDS = 12 * 3600


class RunState(Enum):
    """What this machine knows of a run."""

    ALIVE = auto()
    ENDED = auto()
    ENDED_IN_COMMIT = auto()
    """The run has ended, but the server may still be reading its staging graphs."""
    UNKNOWN = auto()


class _LockTakenError(Exception):
    """The run is alive."""


class RunMark:
    """The mark of one run in the temporary folder. Without `run_id`, it is that of a new run."""

    def __init__(self, run_id: str | None = None) -> None:
        self.run_id = run_id or f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}-{secrets.token_hex(6)}"
        self._folder = Path(tempfile.gettempdir(), f"marc2rdf-run-{self.run_id}")
        self._lock_file = self._folder / "lock"
        self._commit_file = self._folder / "committing"
        self._held = ExitStack()

    def hold(self) -> None:
        """Show the run as alive, until `release` is called or the process ends."""
        try:
            self._folder.mkdir(mode=0o700)
            self._held.enter_context(locked(self._lock_file, _LockTakenError()))
        except OSError as error:
            raise scratch_error(error) from error

    def release(self) -> None:
        """Show the run as ended."""
        self._held.close()

    def remove(self) -> None:
        """Delete the mark of a run that has no staging graph left."""
        shutil.rmtree(self._folder, ignore_errors=True)

    def begin_commit(self) -> None:
        """Record that the server is about to be asked to read the run's staging graphs."""
        try:
            self._commit_file.touch()
        except OSError as error:
            raise scratch_error(error) from error

    def end_commit(self) -> None:
        """Record that the server has carried that request out, or has refused it."""
        self._commit_file.unlink(missing_ok=True)

    @property
    def is_committing(self) -> bool:
        """Whether the server may be reading the staging graphs. Dropping them could then empty the real graph."""
        try:
            return time.time() - self._commit_file.stat().st_mtime < MAX_COMMIT_SECONDS
        except FileNotFoundError:
            return False

    def state(self) -> RunState:
        """Return what has become of the run."""
        try:
            if not self._folder.is_dir():
                return RunState.UNKNOWN
            with locked(self._lock_file, _LockTakenError()):
                return RunState.ENDED_IN_COMMIT if self.is_committing else RunState.ENDED
        except _LockTakenError:
            return RunState.ALIVE
        except OSError:  # The run is another user's.
            return RunState.UNKNOWN
