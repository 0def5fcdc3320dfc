"""The embedded Oxigraph store: a folder of generations, and a manifest that names the current one.

A load builds the next generation beside the current one and then replaces the manifest. So a load that
fails changes nothing, and readers never see a store that is being written.
"""

import json
import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import Store

from marc2rdf.errors import QueryError, StoreError, cause_of
from marc2rdf.files.outputs import STORE_MANIFEST, locked, open_output
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import Answer, answer_of
from marc2rdf.store.index import Index

FORMAT_VERSION = 1
_LOCK = "marc2rdf-store.lock"
_NOT_COPIED = shutil.ignore_patterns("index-*", "LOG*")
_GENERATION = re.compile(r"generation-\d+")


class Manifest(NamedTuple):
    """What a store says of itself."""

    format: int
    generation: int


class EmbeddedStore:
    """An open store."""

    def __init__(self, store: Store, folder: Path | None = None) -> None:
        self.store = store
        self.index_path = _index_of(folder) if folder else Path()

    @cached_property
    def index(self) -> Index | None:
        """The index, which a store of an earlier release lacks."""
        return Index.at(self.index_path)

    def query(self, text: str, name: str = "the query") -> Answer:
        """Run a query."""
        try:
            return answer_of(self.store.query(text))
        except SyntaxError as error:
            raise syntax.syntax_error(text, name, error) from None
        except (OSError, RuntimeError) as error:
            raise QueryError(f"{name}: {cause_of(error)}") from error

    def is_empty(self) -> bool:
        """Tell whether the store has no triple."""
        return next(iter(self.store), None) is None

    def close(self) -> None:
        """Let go of the store's files, which Oxigraph does when the last reference goes."""
        del self.store
        self.index = None


def has_store(folder: str | os.PathLike[str]) -> bool:
    """Tell whether a folder holds a store."""
    return _read_manifest(Path(folder)) is not None


def generation_of(folder: str | os.PathLike[str]) -> int:
    """Give the number of a store's current generation."""
    path = Path(folder)
    manifest = _read_manifest(path)
    if manifest is None:
        problem = "is not a marc2rdf store" if path.exists() else "there is no such store"
        raise StoreError(f"{path}: {problem}; 'marc2rdf load' makes one")
    return manifest.generation


def version_of(folder: str | os.PathLike[str]) -> tuple[int, ...]:
    """Give what changes with every load, also when a store is deleted and built again."""
    generation, manifest = generation_of(folder), Path(folder, STORE_MANIFEST).stat()
    return generation, manifest.st_ino, manifest.st_mtime_ns


def open_store(folder: str | os.PathLike[str]) -> EmbeddedStore:
    """Open the current generation of a store for reading."""
    path = Path(folder)
    generation = _generation(path, generation_of(path))
    try:
        # Oxigraph takes this path as UTF-8 text, whatever the locale is.
        return EmbeddedStore(Store.read_only(os.fsencode(generation).decode()), generation)
    except UnicodeError:
        raise StoreError(f"{path}: a store cannot be read under a name that is not UTF-8") from None
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{path}: the store is damaged: {cause_of(error)}") from error


@contextmanager
def next_generation(folder: str | os.PathLike[str]) -> Iterator[EmbeddedStore]:
    """Open a copy of a store for writing, and make it the current one if no error stops the writing."""
    path = Path(folder)
    is_new = not path.exists()
    try:
        with _locked(path):
            current = manifest.generation if (manifest := _read_manifest(path)) else 0
            with _draft(path, current) as draft:
                yield draft
            with open_output(path / STORE_MANIFEST) as stream:
                stream.write(json.dumps(Manifest(FORMAT_VERSION, current + 1)._asdict()).encode() + b"\n")
    except (OSError, RuntimeError, sqlite3.Error) as error:
        raise StoreError(
            f"{path}: the store cannot be written, and is as it was: {cause_of(error)}"
        ) from error
    finally:
        if is_new and path.is_dir() and [each.name for each in path.iterdir()] in ([], [_LOCK]):
            shutil.rmtree(path, ignore_errors=True)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    path.mkdir(parents=True, exist_ok=True)
    foreign = [
        e for e in path.iterdir() if not (_GENERATION.fullmatch(e.name) or e.name.startswith((_LOCK, ".")))
    ]
    if foreign and _read_manifest(path) is None:
        raise StoreError(f"{path}: is not a marc2rdf store, and is not empty")
    with locked(path / _LOCK, StoreError(f"{path}: the store is locked by another load")):
        yield


@contextmanager
def _draft(path: Path, current: int) -> Iterator[EmbeddedStore]:
    target = _generation(path, current + 1)
    try:
        shutil.rmtree(target, ignore_errors=True)
        if current:
            shutil.copytree(
                _generation(path, current), target, copy_function=_link_or_copy, ignore=_NOT_COPIED
            )
        with suppress(OSError):
            _index_of(_generation(path, current - 1)).rename(_index_of(target))
        # The current generation stays for one more load, since a reader may still have it open.
        _remove_generations(path, keep=(_generation(path, current), target))
        draft = EmbeddedStore(Store(target), target)
        try:
            yield draft
            draft.store.flush()
        finally:
            draft.close()
    except BaseException:
        shutil.rmtree(target, ignore_errors=True)
        raise


def _link_or_copy(source: str, target: str) -> None:
    # RocksDB never changes a table file, so generations can share them and a copy costs next to nothing.
    if source.endswith(".sst"):
        with suppress(OSError):
            os.link(source, target)
            return
    shutil.copyfile(source, target)


def _generation(path: Path, number: int) -> Path:
    return path / f"generation-{number}"


def _index_of(generation: Path) -> Path:
    # An earlier release copies the file along unchanged, and then the number shows that it is out of date.
    return generation / f"index-of-{generation.name}.sqlite"


def _remove_generations(path: Path, keep: tuple[Path, ...]) -> None:
    for each in path.iterdir():
        if _GENERATION.fullmatch(each.name) and each not in keep:
            shutil.rmtree(each, ignore_errors=True)


def _read_manifest(path: Path) -> Manifest | None:
    try:
        content = json.loads((path / STORE_MANIFEST).read_bytes())
        if content["format"] > FORMAT_VERSION:
            raise StoreError(
                f"{path}: the store has format {content['format']}, which is newer than this marc2rdf "
                f"reads ({FORMAT_VERSION}); upgrade marc2rdf"
            )
        return Manifest(content["format"], int(content["generation"]))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise StoreError(f"{path}: the store's {STORE_MANIFEST} cannot be read: {cause_of(error)}") from error
