"""The folder of a harvest, which keeps every reply and knows how far the work has come.

    replies/
        .marc2rdf-harvest.json    the `HarvestState`
        000001/0000001.xml        the first whole list, with a file for each page
        000001/0000002.xml
        000002/0000001.xml        the second list: a later night's changes
        .000003/0000001.xml       the draft of the list that is being fetched

A list is all the pages that one request and its sequels bring. Its draft is hidden until the list is whole, so
other commands never read part of a list. One write of the state decides each step, so a run may be killed at any point.
"""

import json
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TypeAlias

from marc2rdf.errors import OptionError, OutputError, cause_of, is_from_listener
from marc2rdf.files.outputs import locked, open_output

# The values of a run's options, by the flag that messages name them with, such as {"--set": "maps"}.
HarvestSettings: TypeAlias = dict[str, str | None]
# Called after each page with the number of records fetched, and the size of the list if the server states it.
HarvestProgress: TypeAlias = Callable[[int, int | None], None]

# The setting that holds a digest of the catalogue's URL, which is of no use in a message.
URL_SETTING = "URL"

_STATE_FILE = ".marc2rdf-harvest.json"
_LOCK_FILE = ".marc2rdf-harvest.lock"
_STATE_FORMAT = 1


@dataclass
class HarvestState:
    """What the runs so far have done. The fields' names are the keys in the file, so they cannot change."""

    format: int = _STATE_FORMAT
    settings: HarvestSettings = field(default_factory=dict)
    """The options that every run must repeat."""
    prefix: str = ""
    """The OAI-PMH metadata prefix that the first run chose."""
    lists: int = 0
    """The number of whole lists."""
    since: str = ""
    """The server's time when the last whole list began. The next list asks for the changes since then."""
    began: str = ""
    """The server's time when the draft began."""
    token: str = ""
    """The resumption token that asks for the rest of the draft."""
    pages: int = 0
    """The number of pages in the draft that lead up to that token."""
    applied: dict[str, list[int]] = field(default_factory=dict)
    """What each store or graph has taken; see `targets`."""


class HarvestFolder:
    """A harvest's folder, locked for this run by `open_folder`.

    To fetch a list, call `begin_list`, then `add_page` for each reply, and `finish_list`. To go on with a draft
    whose token is in the state, leave `begin_list` out.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.state = _read_state(path)
        # The last run may have been killed between counting its list and renaming the draft.
        finished_draft = self._draft_path(self.state.lists)
        if finished_draft.exists():
            finished_draft.rename(self._list_path(self.state.lists))

    def require_settings(self, required: HarvestSettings, optional: HarvestSettings) -> None:
        """Refuse a run that would mix the records of another catalogue, or other IRIs, into the folder.

        A folder without replies adopts the settings. Later runs must give the same `required` ones, and may leave
        out the `optional` ones.
        """
        if self.state.lists == 0 and self.state.pages == 0:
            self.state.settings = required | optional
            self.state.prefix = ""
            return
        given = required | {flag: value for flag, value in optional.items() if value}
        for flag, earlier_value in self.state.settings.items():
            if flag in given and given[flag] != earlier_value:
                how = _describe_setting(flag, earlier_value)
                raise OptionError(
                    f"{self.path}: was harvested {how}; do the same again, or use another folder"
                )

    def save_state(self) -> None:
        """Write the state, so that the file is either the old state or the new one."""
        with open_output(self.path / _STATE_FILE) as stream:
            stream.write(json.dumps(asdict(self.state), indent=1).encode() + b"\n")

    def lists_after(self, count: int) -> list[Path]:
        """Return the folders of the whole lists in their order, without the first `count`."""
        paths = [self._list_path(number) for number in range(count + 1, self.state.lists + 1)]
        for path in paths:
            if not path.is_dir():
                raise OutputError(f"{path}: these replies are gone; harvest anew into another folder")
        return paths

    def begin_list(self, server_time: str = "") -> None:
        """Start an empty draft, in place of any that was not finished."""
        self.state.began = server_time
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

    def finish_list(self) -> None:
        """Make the draft the next whole list. A draft without pages leaves no list, but still moves the date on."""
        draft = self._current_draft
        has_pages = self.state.pages > 0
        if has_pages:
            self._remove_uncounted_files(draft)
            self.state.lists += 1
        self.state.since = self.state.began
        self.state.token = ""
        self.state.pages = 0
        self.save_state()
        if has_pages:
            draft.rename(self._list_path(self.state.lists))

    def _remove_uncounted_files(self, draft: Path) -> None:
        """Remove what a killed run wrote into the draft after it last saved the state."""
        page_names = {_page_name(number) for number in range(1, self.state.pages + 1)}
        for path in list(draft.iterdir()):
            if path.name not in page_names:
                path.unlink()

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


def _read_state(folder: Path) -> HarvestState:
    path = folder / _STATE_FILE
    try:
        state = HarvestState(**json.loads(path.read_bytes()))
    except FileNotFoundError:
        return HarvestState()
    except (ValueError, TypeError) as error:
        raise OutputError(f"{path}: cannot be read: {cause_of(error)}") from None
    if state.format != _STATE_FORMAT:
        raise OutputError(f"{folder}: was harvested by a newer marc2rdf; upgrade marc2rdf")
    return state


def _describe_setting(flag: str, value: str | None) -> str:
    if flag == URL_SETTING:
        return "with another URL"
    return f"with {flag} {value}" if value else f"without {flag}"


def _page_name(number: int) -> str:
    return f"{number:07}.xml"


def _has_visible_entries(folder: Path) -> bool:
    return any(not entry.name.startswith(".") for entry in folder.iterdir())
