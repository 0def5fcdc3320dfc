"""The embedded Oxigraph store: a folder of generations, and a manifest that names the current one.

    catalogue/
        marc2rdf-store.json     {"format": 1, "generation": 7}
        marc2rdf-store.lock     held by the load that is running
        generation-6/           the generation before, which a reader may still have open
        generation-7/           Oxigraph's files, marc2rdf-notes.json and index-of-generation-7.sqlite

The current generation is never written. A load copies it to a draft, generation 8, changes the draft and its
index, and then replaces the manifest in one step. So a load that fails or is killed changes nothing, and readers
never see a store that is being written. `indexing` explains where the draft's index comes from.
"""

import json
import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import Store

from marc2rdf.errors import QueryError, StoreError, cause_of, is_from_listener
from marc2rdf.files.outputs import STORE_MANIFEST, locked, open_output
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import Answer, answer_of
from marc2rdf.sparql.long_answers import sorted_rows
from marc2rdf.store.index import Index
from marc2rdf.updates.notes import StoreNotes

FORMAT_VERSION = 1
_LOCK_FILE = "marc2rdf-store.lock"
_NOTES_FILE = "marc2rdf-notes.json"
_GENERATION_NAME = re.compile(r"generation-\d+")
# A draft gets its index in another way, and needs none of RocksDB's logs of its own activity.
_NOT_COPIED = shutil.ignore_patterns("index-*", "LOG*")
# Generations count from 1.
_NO_GENERATION = 0


class Manifest(NamedTuple):
    """What a store says of itself: its format, and the number of its current generation."""

    format: int
    generation: int


class EmbeddedStore:
    """One open generation of a store, or without `folder`, a graph in memory that has no index.

    Get one from `open_store` to read, or from `next_generation` to write.
    """

    def __init__(self, store: Store, folder: Path | None = None) -> None:
        self.store = store
        self.index_path = _index_path(folder) if folder else Path()
        self._notes_path = (folder or Path()) / _NOTES_FILE

    @cached_property
    def index(self) -> Index | None:
        """The index, or None if it is damaged or missing, as it is in a store that version 1.0 wrote."""
        return Index.open_if_usable(self.index_path)

    def query(self, text: str, name: str = "the query") -> Answer:
        """Run a query and return its whole answer. `name` is what an error message calls the query."""
        try:
            columns_and_rows = sorted_rows(self.store, text)
            if columns_and_rows is None:
                return answer_of(self.store.query(text))
            return Answer(*columns_and_rows, boolean=None, is_graph=False)
        except SyntaxError as error:
            raise syntax.syntax_error(text, name, error) from None
        except (OSError, RuntimeError) as error:
            raise QueryError(f"{name}: {cause_of(error)}") from error

    def read_notes(self) -> StoreNotes:
        """Return what the store knows about how it was made. Versions 1.0 and 1.1 kept no notes."""
        try:
            return StoreNotes.from_text(self._notes_path.read_text("ascii"))
        except FileNotFoundError:
            return StoreNotes()
        except (OSError, ValueError) as error:
            raise StoreError(
                f"{self._notes_path}: the store's settings cannot be read: {cause_of(error)}. Restore the store "
                "from a copy, or delete this file and give all the options again in the next load"
            ) from error

    def write_notes(self, notes: StoreNotes) -> None:
        """Set the notes of a draft. They take effect with the draft."""
        self._notes_path.write_text(notes.to_text(), "ascii")

    def is_empty(self) -> bool:
        """Tell whether the store has no triple."""
        return next(iter(self.store), None) is None

    def close(self) -> None:
        """Let go of the store's files, which Oxigraph closes when the last reference goes."""
        del self.store
        self.index = None


def has_store(folder: str | os.PathLike[str]) -> bool:
    """Tell whether a folder holds a store."""
    return _read_manifest(Path(folder)) is not None


def generation_of(folder: str | os.PathLike[str]) -> int:
    """Return the number of a store's current generation. Raise `StoreError` if the folder holds no store."""
    path = Path(folder)
    manifest = _read_manifest(path)
    if manifest is None:
        problem = "is not a marc2rdf store" if path.exists() else "there is no such store"
        raise StoreError(f"{path}: {problem}; 'marc2rdf load' makes one")
    return manifest.generation


def notes_of(folder: str | os.PathLike[str]) -> StoreNotes:
    """Return the notes of a store, or empty ones if there is no store yet."""
    if not has_store(folder):
        return StoreNotes()
    with closing(open_store(folder)) as store:
        return store.read_notes()


def version_of(folder: str | os.PathLike[str]) -> tuple[int, ...]:
    """Return a value that changes with every load.

    The generation alone would not do, because it starts again at 1 when a store is deleted and built again.
    """
    generation = generation_of(folder)
    manifest_status = Path(folder, STORE_MANIFEST).stat()
    return generation, manifest_status.st_ino, manifest_status.st_mtime_ns


def open_store(folder: str | os.PathLike[str]) -> EmbeddedStore:
    """Open the current generation of a store for reading. This takes no lock, so a load may run meanwhile."""
    path = Path(folder)
    generation = _generation_folder(path, generation_of(path))
    try:
        # Oxigraph takes this path as UTF-8 text, whatever the locale is.
        return EmbeddedStore(Store.read_only(os.fsencode(generation).decode()), generation)
    except UnicodeError:
        raise StoreError(f"{path}: a store cannot be read under a name that is not UTF-8") from None
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{path}: the store is damaged: {cause_of(error)}") from error


@contextmanager
def next_generation(folder: str | os.PathLike[str]) -> Iterator[EmbeddedStore]:
    """Yield a draft of the next generation, and make it the current one if the `with` block ends without an error.

    The draft starts as a copy of the current generation, or empty if there is no store yet. The caller changes
    its graph and writes its index. Only one draft of a store can be open at a time.
    """
    path = Path(folder)
    is_new_folder = not path.exists()
    try:
        path.mkdir(parents=True, exist_ok=True)
        _refuse_foreign_folder(path)
        with locked(path / _LOCK_FILE, StoreError(f"{path}: the store is locked by another load")):
            manifest = _read_manifest(path)
            current = manifest.generation if manifest else _NO_GENERATION
            with _draft_after(path, current) as draft:
                yield draft
            _switch_to(path, current + 1)
    except (OSError, RuntimeError, sqlite3.Error) as error:
        if is_from_listener(error):
            raise
        raise StoreError(
            f"{path}: the store cannot be written, and is as it was: {cause_of(error)}"
        ) from error
    finally:
        if is_new_folder:
            _remove_if_unused(path)


def _switch_to(path: Path, generation: int) -> None:
    """Make a generation the current one. `open_output` renames a finished file into place, which is atomic."""
    manifest = Manifest(format=FORMAT_VERSION, generation=generation)
    with open_output(path / STORE_MANIFEST) as stream:
        stream.write(json.dumps(manifest._asdict()).encode() + b"\n")


def _refuse_foreign_folder(path: Path) -> None:
    """Refuse a folder of other files. Hidden files, and what a killed first load has left, do not count."""
    has_foreign_files = any(
        not _GENERATION_NAME.fullmatch(entry.name) and not entry.name.startswith((_LOCK_FILE, "."))
        for entry in path.iterdir()
    )
    if has_foreign_files and not has_store(path):
        raise StoreError(f"{path}: is not a marc2rdf store, and is not empty")


def _remove_if_unused(path: Path) -> None:
    """Remove the folder that a failed first load has made."""
    if path.is_dir() and all(entry.name == _LOCK_FILE for entry in path.iterdir()):
        shutil.rmtree(path, ignore_errors=True)


@contextmanager
def _draft_after(path: Path, current: int) -> Iterator[EmbeddedStore]:
    """Yield the generation after `current`, open for writing. Flush and close it, or after an error remove it."""
    draft_folder = _generation_folder(path, current + 1)
    try:
        _prepare_draft_folder(path, current, draft_folder)
        draft = EmbeddedStore(Store(draft_folder), draft_folder)
        try:
            yield draft
            draft.store.flush()
        finally:
            draft.close()
    except BaseException:
        shutil.rmtree(draft_folder, ignore_errors=True)
        raise


def _prepare_draft_folder(path: Path, current: int, draft_folder: Path) -> None:
    """Fill a draft with the current generation's graph and the previous one's index, and remove older ones."""
    current_folder = _generation_folder(path, current)
    previous_folder = _generation_folder(path, current - 1)
    shutil.rmtree(draft_folder, ignore_errors=True)  # A load that was killed has left it.
    if current != _NO_GENERATION:
        shutil.copytree(current_folder, draft_folder, copy_function=_link_or_copy, ignore=_NOT_COPIED)
    with suppress(OSError):  # Without that index, `indexing` copies or builds one.
        _index_path(previous_folder).rename(_index_path(draft_folder))
    # The current generation stays for one more load, since a reader may still have it open.
    for entry in path.iterdir():
        if _GENERATION_NAME.fullmatch(entry.name) and entry not in (current_folder, draft_folder):
            shutil.rmtree(entry, ignore_errors=True)


def _link_or_copy(original: str, copy: str) -> None:
    # RocksDB never changes a table file, so generations can share them and a copy costs next to nothing.
    if original.endswith(".sst"):
        with suppress(OSError):
            os.link(original, copy)
            return
    shutil.copyfile(original, copy)


def _generation_folder(path: Path, generation: int) -> Path:
    return path / f"generation-{generation}"


def _index_path(generation_folder: Path) -> Path:
    # Version 1.0 copies the file along unchanged, and then the number in its name shows that it is out of date.
    return generation_folder / f"index-of-{generation_folder.name}.sqlite"


def _read_manifest(path: Path) -> Manifest | None:
    """Return a store's manifest, or None if there is none. Raise `StoreError` if it is damaged or too new."""
    try:
        content = json.loads((path / STORE_MANIFEST).read_bytes())
        if content["format"] > FORMAT_VERSION:
            raise StoreError(
                f"{path}: the store has format {content['format']}, which is newer than this marc2rdf "
                f"reads ({FORMAT_VERSION}); upgrade marc2rdf"
            )
        return Manifest(format=content["format"], generation=int(content["generation"]))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise StoreError(f"{path}: the store's {STORE_MANIFEST} cannot be read: {cause_of(error)}") from error
