"""Loading MARC or RDF into the embedded store, whole or not at all."""

import dataclasses
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial

from marc2rdf.errors import OptionError, StoreError
from marc2rdf.files.outputs import Output, output_path
from marc2rdf.files.scratch import scratch_error, scratch_folder
from marc2rdf.inputs.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener, WarningListener, listener_or
from marc2rdf.pipeline.summary import Summary
from marc2rdf.store.embedded import EmbeddedStore, has_store, next_generation, open_store
from marc2rdf.store.repeats import look_up_stored
from marc2rdf.store.writing import write
from marc2rdf.updates.changes import Changes, gather
from marc2rdf.updates.read_back import ReadBackCheck
from marc2rdf.updates.request import LoadRequest

_COUNTED_BYTES = 1024 * 1024


def load_into(store: str | os.PathLike[str], request: LoadRequest, indexed: bool = True) -> Summary:
    """Put records into a store, which is made if it is not there.

    The run is written to a draft of the store's next generation. The draft becomes the store only if
    nothing fails, and after an update only if reading it back shows what was meant. Without `indexed`, a
    new store gets no index, which saves time when it will answer just one question.
    """
    with next_generation(store) as draft, ExitStack() as stack:
        current = None
        if not draft.is_empty():
            current = stack.enter_context(closing(open_store(store)))
        find_stored = None if current is None else partial(look_up_stored, current.store)
        changes = stack.enter_context(gather(request, draft, draft.read_notes(), find_stored))
        run = changes.run
        if run.is_update and not has_store(store):
            run.bookkeeper.warn(f"There was no store at {store} to update, so one was made.")

        draft.write_notes(changes.notes)
        write_draft = partial(write, draft, current, changes, run, indexed)
        if not run.is_update:
            write_draft()
            return run.summary

        check = _check_first_update if current is None else _check_update
        difference = check(draft, changes, write_draft)
        if difference is not None:
            raise StoreError(f"{store}: the update went wrong, so the store is as it was: {difference}")
        return run.summary


def _check_update(draft: EmbeddedStore, changes: Changes, write_draft: Callable[[], None]) -> str | None:
    """Write an update, read back all that it touched, and return what is wrong, if anything."""
    with closing(ReadBackCheck(changes.triples)) as check:
        check.expect_rest(draft, changes.removal)
        write_draft()
        return check.difference(draft)


def _check_first_update(
    draft: EmbeddedStore, changes: Changes, write_draft: Callable[[], None]
) -> str | None:
    """Do the same for a store that was empty, as at a first harvest. If the count is right, that is proof enough.

    Reading a whole catalogue back would take twice as long as loading it.
    """
    write_draft()
    if len(draft.store) == sum(piece.count(b"\n") for piece in changes.pieces(_COUNTED_BYTES)):
        return None
    with closing(ReadBackCheck(changes.triples)) as check:  # Some triples may simply have come twice.
        return check.difference(draft)


@contextmanager
def store_of(
    sources: "Sources | None",
    store: str | os.PathLike[str] | None,
    options: Options | None,
    listener: Listener | None,
    output: Output | None = None,
    indexed: bool = False,
) -> Iterator[str | os.PathLike[str]]:
    """Yield the folder of a store, for a command that takes either files or a store.

    Files are loaded into a temporary store, which lasts until the end of the `with` block. `output` is
    where the command will write, which must not be one of those files.
    """
    if sources is None and store is not None:
        yield store
        return
    if sources is None or store is not None:
        raise OptionError("give either files or a store")

    listener = listener_or(WarningListener, listener)
    request = LoadRequest(
        sources=sources, options=options or Options(), listener=listener, output=output_path(output)
    )
    with scratch_folder() as folder:
        try:
            summary = load_into(folder, request, indexed)
        except StoreError as error:
            # The user named no store, so the message must point to the temporary folder.
            raise scratch_error(error.__cause__ or error) from error
        listener.on_summary(dataclasses.replace(summary, settings=""))  # Nothing will be remembered.
        yield folder
