"""MARC or RDF into the embedded store."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from marc2rdf.errors import OptionError, StoreError
from marc2rdf.files import Output, output_path
from marc2rdf.interrupts import interruptible
from marc2rdf.marc.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter, Outcome
from marc2rdf.pipeline.listener import Listener, Warner
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, RDFS, SKOS
from marc2rdf.scratch import scratch_error, writing_scratch
from marc2rdf.store.embedded import Embedded, next_generation
from marc2rdf.updates.changes import Changes, gather
from marc2rdf.updates.proof import Proof

_ABOUT = NamedNode(f"{MC.iri}about")
_ANNOTATIONS = (DCTERMS.source, DCTERMS.bibliographicCitation)
_STATED = (MC.marc, RDFS.label, BF.edition)
_LC_ONTOLOGIES = BF.iri.removesuffix("bibframe/")


def load(
    sources: Sources,
    store: str | os.PathLike[str],
    *,
    update: bool = False,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Summary:
    """Add to a store, which is made if need be. With `update`, each record replaces its earlier self."""
    run = Run(sources, Converter(options or Options(), update=update), listener, accept_rdf=True)
    return load_run(run, store)


@contextmanager
def store_of(
    sources: "Sources | None",
    store: str | os.PathLike[str] | None,
    options: Options | None,
    listener: Listener | None,
    output: Output | None = None,
) -> Iterator[str | os.PathLike[str]]:
    """Give the folder of the store that is named, or of a temporary one that the sources are loaded into."""
    if sources is None and store is not None:
        yield store
    elif sources is not None and store is None:
        listener = listener or Warner()
        run = Run(
            sources, Converter(options or Options()), listener, accept_rdf=True, output=output_path(output)
        )
        with writing_scratch():
            temporary = tempfile.TemporaryDirectory(prefix="marc2rdf-", ignore_cleanup_errors=True)
        with temporary as folder:
            try:
                listener.on_summary(load_run(run, folder))
            except StoreError as error:
                raise scratch_error(error.__cause__ or error) from error
            yield folder
    else:
        raise OptionError("give either files or a store")


def load_run(run: Run, store: str | os.PathLike[str]) -> Summary:
    """Put a run into a store, whole or not at all."""
    with next_generation(store) as draft:
        if run.is_update and draft.is_new:
            run.summary.warnings.append(f"There was no store at {store} to update, so one was made.")
        if not run.is_update and not draft.is_empty():
            run.is_stored_as = partial(_is_stored_as, draft)
        with gather(run, draft) as changes:
            if run.is_update:
                _update(draft, changes, store)
            else:
                _apply(draft, changes)
        interruptible(draft.store.optimize)
    return run.summary


def _update(draft: Embedded, changes: Changes, store: str | os.PathLike[str]) -> None:
    with closing(Proof(changes.triples)) as proof:
        proof.expect_rest(draft, changes.removal)
        _apply(draft, changes)
        if difference := proof.difference(draft):
            raise StoreError(f"{store}: the update went wrong, so the store is as it was: {difference}")


def _apply(draft: Embedded, changes: Changes) -> None:
    for pattern in changes.removal.patterns():
        draft.store.update(f"DELETE {{ ?s ?p ?o }} WHERE {{ {pattern} }}")
    draft.store.update(f"DELETE DATA {{ {' '.join(changes.removal.triples)} }}")
    changes.triples.seek(0)
    # The loader keeps the labels of blank nodes only when it is given parsed triples.
    if changes.has_rdf:
        interruptible(
            lambda: draft.store.bulk_extend(parse(changes.triples, RdfFormat.N_TRIPLES, lenient=True))
        )
    else:
        interruptible(lambda: draft.store.bulk_load(changes.triples, RdfFormat.N_TRIPLES, lenient=True))


def _is_stored_as(draft: Embedded, outcome: Outcome) -> bool | None:
    """Tell whether the record under an outcome's IRI says the same, if the store has one."""
    owner = NamedNode(outcome.iri)
    subjects = [owner, *(quad.subject for quad in draft.store.quads_for_pattern(None, _ABOUT, owner))]
    stored = _said(
        owner, (quad for each in subjects for quad in draft.store.quads_for_pattern(each, None, None))
    )
    ours = {quad for quad in stored if not _may_be_bibframe(quad, owner)}
    if any(str(quad.object) == MC.ShelfDivision for quad in ours):  # A stem has these without any record.
        has_record = any(str(quad.predicate) == BF.source for quad in stored)
        ours = {quad for quad in ours if has_record and str(quad.predicate) != SKOS.broader}
    return ours <= _said(owner, parse(outcome.triples, RdfFormat.N_TRIPLES)) <= stored if ours else None


def _said(owner: NamedNode, quads: Iterable[Quad]) -> set[Quad]:
    """Keep what a record itself says, without what is derived and so may differ between releases."""
    return {
        quad
        for quad in quads
        if (
            str(quad.predicate) not in _ANNOTATIONS
            if quad.subject == owner
            else str(quad.predicate) in _STATED
        )
    }


def _may_be_bibframe(quad: Quad, owner: NamedNode) -> bool:
    # A full BIBFRAME description of the same work, loaded beside ours, is no other record.
    is_bibframe = str(quad.predicate) == RDF.type or quad.predicate.value.startswith(_LC_ONTOLOGIES)
    return quad.subject == owner and is_bibframe
