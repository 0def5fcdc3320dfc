"""Going on with a folder that version 1.1 made.

Version 1.1 kept what each target had taken in the folder, with a mark of the target's condition: the generation of
an embedded store, or the size of a graph. It also sent a pasted URL to the server as it was.
"""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from marc2rdf.harvesting.folder import HarvestFolder, HarvestSettings, HarvestState
from marc2rdf.harvesting.folder_settings import URL_SETTING, url_digest
from marc2rdf.remote.publishing import Destination
from marc2rdf.updates.notes import StoreNotes


class OldTarget(NamedTuple):
    """A target's name in `HarvestState.applied`, and the mark of its present condition."""

    name: str
    mark: int


def lists_taken(folder: HarvestFolder, target: OldTarget, notes: StoreNotes) -> int:
    """Return how many lists version 1.1 gave a target, or 0 if the target may have lost some of them since."""
    was_built_anew = not notes.may_hold_others
    if was_built_anew or target.name not in folder.state.applied:
        return 0
    lists, mark = folder.state.applied[target.name]
    if all(path.is_dir() for path in folder.list_paths(lists)):
        return lists if target.mark == mark else 0
    # The user has deleted old replies, which cannot be applied again. So a target that has grown is trusted.
    return lists if target.mark >= mark else 0


def name_of_store(path: Path) -> str:
    """Return the name of an embedded store in `HarvestState.applied`."""
    return os.fsencode(path.resolve()).decode(errors="replace")


def name_of_graph(destination: Destination) -> str:
    """Return the name of a remote graph in `HarvestState.applied`."""
    digest = hashlib.sha256(destination.server.update_url.encode()).hexdigest()
    return f"{destination.graph} at {digest[:16]}"


def adopt_pasted_arguments(state: HarvestState, typed_url: str, settings: HarvestSettings) -> None:
    """If a folder knows its URL with OAI-PMH's arguments in it, let it know them as the options that they are."""
    typed_digest = url_digest(typed_url)
    has_pasted_arguments = settings[URL_SETTING] != typed_digest
    if not has_pasted_arguments or state.settings.get(URL_SETTING) != typed_digest:
        return
    state.settings[URL_SETTING] = settings[URL_SETTING]
    for flag in ("--set", "--from"):
        state.settings[flag] = state.settings.get(flag) or settings[flag]
