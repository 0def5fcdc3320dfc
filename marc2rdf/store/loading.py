"""MARC or RDF into the embedded store."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from marc2rdf.errors import OptionError
from marc2rdf.marc.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter, Outcome
from marc2rdf.pipeline.listener import Listener, Warner
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.terms import BF, MC, RDF
from marc2rdf.store.embedded import Embedded, next_generation
from marc2rdf.updates.changes import gather
from marc2rdf.updates.replacement import earlier_selves, owned_by

_ABOUT = NamedNode(f"{MC.iri}about")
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
    with next_generation(store) as draft:
        if not update and not draft.is_empty():
            run.conflicts = partial(_conflicts, draft)
        with gather(run) as changes:
            for pattern in owned_by(earlier_selves(draft.query, changes.records, run.summary)):
                draft.store.update(f"DELETE {{ ?s ?p ?o }} WHERE {{ {pattern} }}")
            # The loader keeps the labels of blank nodes only when it is given parsed triples.
            if changes.may_repeat:
                draft.store.bulk_extend(parse(changes.triples, RdfFormat.N_TRIPLES, lenient=True))
            else:
                draft.store.bulk_load(changes.triples, RdfFormat.N_TRIPLES, lenient=True)
        draft.store.optimize()
    return run.summary


@contextmanager
def store_of(
    sources: "Sources | None",
    store: str | os.PathLike[str] | None,
    options: Options | None,
    listener: Listener | None,
) -> Iterator[str | os.PathLike[str]]:
    """Give the folder of the store that is named, or of a temporary one that the sources are loaded into."""
    if sources is None and store is not None:
        yield store
    elif sources is not None and store is None:
        listener = listener or Warner()
        with tempfile.TemporaryDirectory(prefix="marc2rdf-", ignore_cleanup_errors=True) as folder:
            listener.on_summary(load(sources, folder, options=options, listener=listener))
            yield folder
    else:
        raise OptionError("give either files or a store")


def _conflicts(draft: Embedded, outcome: Outcome) -> bool:
    """Tell whether the store has another record under this one's IRI."""
    owner = NamedNode(outcome.iri)
    subjects = [owner, *(quad.subject for quad in draft.store.quads_for_pattern(None, _ABOUT, owner))]
    stored = {quad for subject in subjects for quad in draft.store.quads_for_pattern(subject, None, None)}
    ours = {quad for quad in stored if not _may_be_bibframe(quad, owner)}
    return bool(ours) and not ours <= set(parse(outcome.triples, RdfFormat.N_TRIPLES)) <= stored


def _may_be_bibframe(quad: Quad, owner: NamedNode) -> bool:
    # A full BIBFRAME description of the same work, loaded beside ours, is no other record.
    is_bibframe = str(quad.predicate) == RDF.type or quad.predicate.value.startswith(_LC_ONTOLOGIES)
    return quad.subject == owner and is_bibframe
