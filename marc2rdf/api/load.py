"""`load`: MARC or RDF into the embedded store."""

import os

from marc2rdf.inputs.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener
from marc2rdf.pipeline.summary import Summary
from marc2rdf.store.loading import load_into
from marc2rdf.updates.request import LoadRequest


def load(
    sources: "Sources | None",
    store: str | os.PathLike[str],
    *,
    update: bool = False,
    delete: "Sources | None" = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Summary:
    """Add MARC records or RDF to the store in a folder, which is made if it is not there.

        marc2rdf.load("catalogue.mrc", "store")
        marc2rdf.load("monday.mrc", "store", update=True)
        marc2rdf.load(None, "store", delete="deleted.csv")

    Without `update`, nothing that is stored is replaced. With it, each record replaces its earlier self,
    and a deleted record is removed. Either the whole run takes effect, or the store stays as it was.

    `delete` is one or more lists of records to remove, by id or as MARC. It implies `update`, and is applied
    after the sources. The store remembers the options that decide what a record becomes: see `Options`.
    """
    request = LoadRequest.of(sources, update=update, delete=delete, options=options, listener=listener)
    return load_into(store, request)
