"""The folder of a harvest, which keeps every reply and knows how far the work has come.

    replies/
        .marc2rdf-harvest.json    the `HarvestState`
        000001/0000001.xml        the first whole list, with a file for each page
        000001/0000002.xml
        000002/0000001.xml        the second list: a later night's changes
        .000003/0000001.xml       the draft of the list that is being fetched

A list is all the pages that one request and its sequels bring. Its draft is hidden until the list has ended, so
other commands never read part of a list. One write of the state decides each step, so a run may be killed at any point.
"""

import json
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TypeAlias

from marc2rdf.errors import OutputError, cause_of, is_from_listener
from marc2rdf.files.outputs import locked, open_output

# The values of a run's options, by the flag that messages name them with, such as {"--set": "maps"}.
HarvestSettings: TypeAlias = dict[str, str | None]

_STATE_FILE = ".marc2rdf-harvest.json"
_LOCK_FILE = ".marc2rdf-harvest.lock"
_STATE_FORMAT = 1
_MARK_BYTES = 8


@dataclass
class HarvestState:
    """What the runs so far have done. The fields' names are the keys in the file, so they cannot change."""

    format: int = _STATE_FORMAT
    settings: HarvestSettings = field(default_factory=dict)
    """The first run's options, which no later run may change; see `folder_settings`."""
    prefix: str = ""
    """The OAI-PMH metadata prefix that the first run chose."""
    lists: int = 0
    """The number of finished lists."""
    marks: list[str] = field(default_factory=list)
    """A random name for each list. A store notes it, and so can tell the list from another with its number."""
    pruned_lists: int = 0
    """The number of lists whose records have all either come again in a later list, or been pruned."""
    since: str = ""
    """The folder's date: it has every change before this time, by the server's clock."""
    began: str = ""
    """The date that the folder will have if the draft comes whole."""
    token: str = ""
    """The resumption token that asks for the rest of the draft."""
    pages: int = 0
    """The number of pages in the draft that lead up to that token."""
    applied: dict[str, list[int]] = field(default_factory=dict)
    """What each store or graph had taken under version 1.1; see `compat`."""

    @property
    def has_replies(self) -> bool:
        """Whether any reply has been kept, if only in a draft."""
        return self.lists > 0 or self.pages > 0


class HarvestFolder:
    """A harvest's folder, locked for this run by `open_folder`.

    To fetch a list, call `begin_list`, then `add_page` for each reply, and `finish_list`. To go on with a draft
    whose token is in the state, leave `begin_list` out.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.state = read_state(path)
        if len(self.state.marks) < self.state.lists:  # Version 1.1 gave its lists no marks.
            self._mark_new_lists()
            self.save_state()
        # The last run may have been killed between counting its list and renaming the draft.
        finished_draft = self._draft_path(self.state.lists)
        if finished_draft.exists():
            finished_draft.rename(self._list_path(self.state.lists))

    def save_state(self) -> None:
        """Write the state, so that the file is either the old state or the new one."""
        with open_output(self.path / _STATE_FILE) as stream:
            stream.write(json.dumps(asdict(self.state), indent=1).encode() + b"\n")

    def list_paths(self, count: int) -> list[Path]:
        """Return the folders of the first `count` lists, whether or not they are still there."""
        return [self._list_path(number) for number in range(1, count + 1)]

    def lists_after(self, count: int) -> list[Path]:
        """Return the folders of the finished lists in their order, without the first `count`."""
        paths = self.list_paths(self.state.lists)[count:]
        for path in paths:
            if not path.is_dir():
                raise OutputError(
                    f"{path}: these replies are needed, and are gone. Restore them from a copy, "
                    "or harvest anew into another folder"
                )
        return paths

    def draft_pages(self) -> list[Path]:
        """Return the pages of the draft, in their order."""
        return [self._current_draft / _page_name(number) for number in range(1, self.state.pages + 1)]

    def begin_list(self, next_date: str = "") -> None:
        """Start an empty draft, in place of any that was not finished."""
        self.state.began = next_date
        self.state.token = ""
        self.state.pages = 0
        self.save_state()
        if self._current_draft.exists():
            shutil.rmtree(self._current_draft)

    def add_page(self, reply: bytes, next_token: str = "") -> None:
        """Add a reply to the draft. With `next_token`, a later run can go on after this page."""
        path = self._current_draft / _page_name(self.state.pages + 1)
        with open_output(path, make_folder=True) as stream:
            stream.write(reply)
        self.state.pages += 1
        if next_token:
            self.state.token = next_token
            self.save_state()

    def finish_list(self, *, moves_date: bool) -> None:
        """Make the draft the next list. With `moves_date`, the folder gets the date that `begin_list` was given."""
        draft = self._current_draft
        # A killed run may have written into the draft after it last saved the state.
        for path in set(draft.iterdir()).difference(self.draft_pages()):
            path.unlink()
        self.state.lists += 1
        self._mark_new_lists()
        if moves_date:
            self.state.since = self.state.began
        self.state.token = ""
        self.state.pages = 0
        self.save_state()
        draft.rename(self._list_path(self.state.lists))

    def _mark_new_lists(self) -> None:
        while len(self.state.marks) < self.state.lists:
            self.state.marks.append(secrets.token_hex(_MARK_BYTES))

    @property
    def _current_draft(self) -> Path:
        return self._draft_path(self.state.lists + 1)

    def _list_path(self, number: int) -> Path:
        return self.path / f"{number:06}"

    def _draft_path(self, number: int) -> Path:
        return self.path / f".{number:06}"


@contextmanager
def open_folder(path: Path) -> Iterator[HarvestFolder]:
    """Yield the folder of a harvest, making it if need be, and keep other runs out of it meanwhile."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        if not (path / _STATE_FILE).exists() and _has_visible_entries(path):
            raise OutputError(f"{path}: is not the folder of a harvest, and is not empty")
        with locked(path / _LOCK_FILE, OutputError(f"{path}: another harvest is running in this folder")):
            yield HarvestFolder(path)
    except OSError as error:
        if is_from_listener(error):
            raise
        raise OutputError(f"{path}: cannot be written: {cause_of(error)}") from error


def read_state(folder: Path) -> HarvestState:
    """Return the state of a folder, which need not exist yet. This takes no lock and writes nothing."""
    path = folder / _STATE_FILE
    try:
        state = HarvestState(**json.loads(path.read_bytes()))
    except (FileNotFoundError, NotADirectoryError):
        return HarvestState()
    except (OSError, ValueError, TypeError) as error:
        raise OutputError(f"{path}: cannot be read: {cause_of(error)}") from None
    if state.format != _STATE_FORMAT:
        raise OutputError(f"{folder}: was harvested by a newer marc2rdf; upgrade marc2rdf")
    return state


def _page_name(number: int) -> str:
    return f"{number:07}.xml"


def _has_visible_entries(folder: Path) -> bool:
    return any(not entry.name.startswith(".") for entry in folder.iterdir())
