"""The embedded Oxigraph store: a folder of generations, and a manifest that names the current one.

A load builds the next generation beside the current one and then replaces the manifest. So a load that
fails changes nothing, and readers never see a store that is being written.
"""

import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import Store

from marc2rdf.errors import QueryError, StoreError, cause_of
from marc2rdf.files import STORE_MANIFEST, locked, open_output
from marc2rdf.questions import sparql
from marc2rdf.questions.answers import Answer, answer_of

FORMAT_VERSION = 1
_LOCK = "marc2rdf-store.lock"
_GENERATION = re.compile(r"generation-\d+")


class Manifest(NamedTuple):
    """What a store says of itself."""

    format: int
    generation: int


class Embedded:
    """An open store."""

    def __init__(self, store: Store, is_new: bool = False) -> None:
        self.store, self.is_new = store, is_new

    def query(self, text: str, name: str = "the query") -> Answer:
        """Run a query."""
        try:
            return answer_of(self.store.query(text))
        except SyntaxError as error:
            raise sparql.syntax_error(text, name, error) from None
        except (OSError, RuntimeError) as error:
            raise QueryError(f"{name}: {cause_of(error)}") from error

    def is_empty(self) -> bool:
        """Tell whether the store has no triple."""
        return next(iter(self.store), None) is None

    def close(self) -> None:
        """Let go of the store's files, which Oxigraph does when the last reference goes."""
        del self.store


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


def open_store(folder: str | os.PathLike[str]) -> Embedded:
    """Open the current generation of a store for reading."""
    path = Path(folder)
    try:
        # Oxigraph takes this path as UTF-8 text, whatever the locale is.
        return Embedded(Store.read_only(os.fsencode(_generation(path, generation_of(path))).decode()))
    except UnicodeError:
        raise StoreError(f"{path}: a store cannot be read under a name that is not UTF-8") from None
    except (OSError, RuntimeError) as error:
        raise StoreError(f"{path}: the store is damaged: {cause_of(error)}") from error


@contextmanager
def next_generation(folder: str | os.PathLike[str]) -> Iterator[Embedded]:
    """Open a copy of a store for writing, and make it the current one if no error stops the writing."""
    path = Path(folder)
    is_new = not path.exists()
    try:
        with _locked(path):
            current = manifest.generation if (manifest := _read_manifest(path)) else 0
            # The current generation stays for one more load, since a reader may still have it open.
            _remove_generations(path, keep=current)
            with _draft(
                _generation(path, current) if current else None, _generation(path, current + 1)
            ) as draft:
                yield draft
            with open_output(path / STORE_MANIFEST) as stream:
                stream.write(json.dumps(Manifest(FORMAT_VERSION, current + 1)._asdict()).encode() + b"\n")
    except (OSError, RuntimeError) as error:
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
def _draft(source: Path | None, target: Path) -> Iterator[Embedded]:
    try:
        if source:
            shutil.copytree(source, target, copy_function=_link_or_copy)
        draft = Embedded(Store(target), is_new=source is None)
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


def _remove_generations(path: Path, keep: int) -> None:
    for each in path.iterdir():
        if _GENERATION.fullmatch(each.name) and each != _generation(path, keep):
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
