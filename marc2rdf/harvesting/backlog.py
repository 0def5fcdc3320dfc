"""Working out which of a folder's lists a store or a graph still lacks.

The target itself notes what it has taken, in the same step as it takes the records. So a store that is restored
from a copy, or built anew, has the note that fits its data. In `StoreNotes.harvests` the note looks like this:

    "9f2c...": {"lists": 12, "last_mark": "41d0...", "settings": "--base https://library.example/ --all-dewey"}

The key is the mark of the folder's first list, which stays the same wherever the folder is moved. When in doubt,
all the lists are applied again. That takes time, and leaves the same records.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from marc2rdf.harvesting import compat
from marc2rdf.harvesting.folder import HarvestFolder
from marc2rdf.harvesting.kept_records import newest_iris
from marc2rdf.harvesting.targets import Target, TargetContent
from marc2rdf.options import Options
from marc2rdf.updates.catalogues import CatalogueChoice, choose_catalogue
from marc2rdf.updates.lookups import rows_for

_NEW_SETTINGS = (
    "All the kept replies were applied again, so the records of this harvest have the new settings."
)
_RECORDS_LOST = (
    "Records that an earlier run had stored were missing, so all the kept replies were applied again."
)
_OTHER_LISTS = (
    "The store has taken replies that this folder lacks, as happens when a folder is restored from a copy. "
    "So all the kept replies were applied again."
)


@dataclass(frozen=True, kw_only=True)
class Backlog:
    """What a target needs in order to be in step with a folder."""

    lists: list[Path]
    """It may be empty, when only the note has to be written."""
    harvests: dict[str, Any]
    """The target's note once it has taken those lists."""
    warnings: list[str]


def find_backlog(folder: HarvestFolder, target: Target, options: Options) -> Backlog | None:
    """Return what a target lacks of a folder that has at least one list, or None if it lacks nothing."""
    marks = folder.state.marks
    with target.read() as content:
        choice = choose_catalogue(options, content.notes, content.graph)
        old_note = content.notes.harvests.get(marks[0])
        if old_note is None:
            taken = _taken_under_version_1_1(folder, target, content)
            doubt = ""
        else:
            taken = old_note["lists"]
            doubt = _doubt_about(old_note, marks, choice)
        may_be_untrue = old_note is None or target.has_separate_notes
        if may_be_untrue and not doubt and _lacks_records(content, folder.list_paths(taken), choice.options):
            doubt = _RECORDS_LOST

    note = {"lists": len(marks), "last_mark": marks[-1], "settings": choice.settings.in_words(choice.base)}
    if doubt:
        return Backlog(lists=folder.lists_after(0), harvests={marks[0]: note}, warnings=[doubt])
    if note == old_note:
        return None
    return Backlog(lists=folder.lists_after(taken), harvests={marks[0]: note}, warnings=[])


def _taken_under_version_1_1(folder: HarvestFolder, target: Target, content: TargetContent) -> int:
    if not folder.state.applied:
        return 0
    return compat.lists_taken(folder, target.as_known_to_version_1_1(), content.notes)


def _doubt_about(note: dict[str, Any], marks: list[str], choice: CatalogueChoice) -> str:
    """Return why the lists that a note counts must be applied again, or nothing if they need not."""
    if note["last_mark"] not in marks:
        return _OTHER_LISTS
    if note["settings"] != choice.settings.in_words(choice.base) or choice.renames_offices:
        return _NEW_SETTINGS
    return ""


def _lacks_records(content: TargetContent, lists: list[Path], options: Options) -> bool:
    """Look for the newest records of some lists. A graph that was dropped, replaced or put back lacks those first."""
    iris = newest_iris(lists, options)
    if not iris:
        return False
    if content.graph is None:
        return True
    stored = rows_for(content.graph, [f"<{iri}>" for iri in iris], "?type", "?key a ?type")
    return {record.value for record, _ in stored} != set(iris)
