"""`load`: MARC or RDF into the embedded store."""

import os

from marc2rdf.inputs.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.converter import Converter
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.summary import Summary
from marc2rdf.store.loading import load_run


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
