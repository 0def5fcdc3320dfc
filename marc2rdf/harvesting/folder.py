"""The folder of a harvest: a numbered folder of replies for each whole list, and a hidden file of what is done.

A list is gathered in a hidden folder and gets its number when it is whole, so other commands never see part of one.
One write of the state decides each step, and so a run may be killed at any point.
"""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

from marc2rdf.errors import OptionError, OutputError, cause_of
from marc2rdf.files.outputs import locked, open_output

_STATE, _LOCK = ".marc2rdf-harvest.json", ".marc2rdf-harvest.lock"
_FORMAT = 1


@dataclass
class HarvestState:
    """What the runs so far have done."""

    format: int = _FORMAT
    settings: dict[str, str | None] = field(default_factory=dict)
    """What every run must repeat, by flag."""
    prefix: str = ""
    lists: int = 0
    since: str = ""
    """The server's time when the last whole list began."""
    began: str = ""
    """The same for the list that is being gathered."""
    token: str = ""
    """What asks for the rest of that list."""
    pages: int = 0
    """How many of its replies lead up to that token."""
    applied: dict[str, list[int]] = field(default_factory=dict)
    """For each store or graph: how many lists it has taken, and then a store's generation or a graph's size."""


class Folder:
    """A folder that this run alone may change."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.state = HarvestState(**json.loads((path / _STATE).read_bytes()))
        except FileNotFoundError:
            self.state = HarvestState()
        except (ValueError, TypeError) as error:
            raise OutputError(f"{path / _STATE}: cannot be read: {cause_of(error)}") from None
        if self.state.format != _FORMAT:
            raise OutputError(f"{path}: was harvested by a newer marc2rdf; upgrade marc2rdf")
        # The last run may have been killed just after its list came to an end.
        if (draft := self._draft(self.state.lists)).exists():
            draft.rename(self._list(self.state.lists))

    def insist_on(self, settings: dict[str, str | None], optional: dict[str, str | None]) -> None:
        """Refuse a run that would mix another source or other IRIs in. A later run may leave out what is optional."""
        if not (self.state.lists or self.state.pages):
            self.state.settings, self.state.prefix = settings | optional, ""
            return
        settings = settings | {flag: value for flag, value in optional.items() if value}
        for flag, earlier in self.state.settings.items():
            if settings.get(flag, earlier) != earlier:
                had = f"with {flag} {earlier}" if earlier else f"without {flag}"
                had = "with another URL" if flag == "URL" else had
                raise OptionError(
                    f"{self.path}: was harvested {had}; do the same again, or use another folder"
                )

    def save(self) -> None:
        """Keep the state."""
        with open_output(self.path / _STATE) as stream:
            stream.write(json.dumps(asdict(self.state), indent=1).encode() + b"\n")

    def lists_after(self, count: int) -> list[Path]:
        """Give the whole lists that follow so many."""
        lists = [self._list(number) for number in range(count + 1, self.state.lists + 1)]
        if missing := [each for each in lists if not each.is_dir()]:
            raise OutputError(f"{missing[0]}: these replies are gone; harvest anew into another folder")
        return lists

    def begin(self, began: str = "") -> None:
        """Start a list, in place of any that was not finished."""
        self.state.began, self.state.token, self.state.pages = began, "", 0
        self.save()
        if (draft := self._draft(self.state.lists + 1)).exists():
            shutil.rmtree(draft)

    def add(self, reply: bytes, token: str = "") -> None:
        """Keep a reply, and the token that asks for the next."""
        path = self._draft(self.state.lists + 1) / f"{self.state.pages + 1:07}.xml"
        with open_output(path, make_folder=True) as stream:
            stream.write(reply)
        self.state.pages += 1
        if token:
            self.state.token = token
            self.save()

    def finish(self) -> None:
        """Count the list as done. One without any reply that was kept leaves no folder."""
        state, draft = self.state, self._draft(self.state.lists + 1)
        if pages := state.pages:
            kept = {f"{page:07}.xml" for page in range(1, pages + 1)}
            for stale in [each for each in draft.iterdir() if each.name not in kept]:
                stale.unlink()
        state.lists, state.since, state.token, state.pages = state.lists + bool(pages), state.began, "", 0
        self.save()
        if pages:
            draft.rename(self._list(state.lists))

    def _list(self, number: int) -> Path:
        return self.path / f"{number:06}"

    def _draft(self, number: int) -> Path:
        return self.path / f".{number:06}"


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    """Make the folder if need be, and keep other runs out of it."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        if not (path / _STATE).exists() and any(not each.name.startswith(".") for each in path.iterdir()):
            raise OutputError(f"{path}: is not the folder of a harvest, and is not empty")
        with locked(path / _LOCK, OutputError(f"{path}: another harvest is running in this folder")):
            yield Folder(path)
    except OSError as error:
        raise OutputError(f"{path}: cannot be written: {cause_of(error)}") from error
