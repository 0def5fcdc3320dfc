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
    """Add MARC records or RDF to the store in a folder, which is made if it is not there.

        marc2rdf.load("catalogue.mrc", "store")
        marc2rdf.load("monday.mrc", "store", update=True)

    Without `update`, nothing that is stored is replaced. With it, each record replaces its earlier self,
    and a deleted record is removed. Either the whole run takes effect, or the store stays as it was.
    """
    run = Run(sources, Converter(options or Options(), update=update), listener, accept_rdf=True)
    return load_run(run, store)
