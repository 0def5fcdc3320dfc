"""MARC or RDF into the embedded store."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial

from marc2rdf.errors import OptionError, StoreError
from marc2rdf.files.outputs import Output, output_path
from marc2rdf.files.scratch import scratch_error, writing_scratch
from marc2rdf.inputs.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter
from marc2rdf.pipeline.listener import Listener, WarningListener, listener_or
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.store.embedded import has_store, next_generation, open_store
from marc2rdf.store.repeats import is_stored_as
from marc2rdf.store.writing import write
from marc2rdf.updates.changes import gather
from marc2rdf.updates.read_back import ReadBackCheck


@contextmanager
def store_of(
    sources: "Sources | None",
    store: str | os.PathLike[str] | None,
    options: Options | None,
    listener: Listener | None,
    output: Output | None = None,
    indexed: bool = False,
) -> Iterator[str | os.PathLike[str]]:
    """Give the folder of the store that is named, or of a temporary one that the sources are loaded into."""
    if sources is None and store is not None:
        yield store
    elif sources is not None and store is None:
        listener = listener_or(WarningListener, listener)
        run = Run(
            sources, Converter(options or Options()), listener, accept_rdf=True, output=output_path(output)
        )
        with writing_scratch():
            temporary = tempfile.TemporaryDirectory(prefix="marc2rdf-", ignore_cleanup_errors=True)
        with temporary as folder:
            try:
                listener.on_summary(load_run(run, folder, indexed))
            except StoreError as error:
                raise scratch_error(error.__cause__ or error) from error
            yield folder
    else:
        raise OptionError("give either files or a store")


def load_run(run: Run, store: str | os.PathLike[str], indexed: bool = True) -> Summary:
    """Put a run into a store, whole or not at all."""
    with next_generation(store) as draft, ExitStack() as stack:
        before = None if draft.is_empty() else stack.enter_context(closing(open_store(store)))
        if before and not run.is_update:
            run.is_stored_as = partial(is_stored_as, before.store)
        elif run.is_update and not has_store(store):
            run.summary.warnings.append(f"There was no store at {store} to update, so one was made.")
        changes = stack.enter_context(gather(run, draft))
        proof = stack.enter_context(closing(ReadBackCheck(changes.triples))) if run.is_update else None
        if proof:
            proof.expect_rest(draft, changes.removal)
        write(draft, before, changes, run, indexed)
        if proof and (difference := proof.difference(draft)):
            raise StoreError(f"{store}: the update went wrong, so the store is as it was: {difference}")
    return run.summary
