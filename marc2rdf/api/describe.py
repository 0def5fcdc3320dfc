"""The description of MARC, RDF or a store, as a file."""

import os
from contextlib import closing

from marc2rdf.files.outputs import Output, open_output
from marc2rdf.inputs.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.interrupts import interruptible
from marc2rdf.pipeline.listener import Listener
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.iris import Iris
from marc2rdf.sparql.base import base_of
from marc2rdf.sparql.dataset import DATASET_PREFIXES, Dataset, description
from marc2rdf.store.embedded import open_store
from marc2rdf.store.loading import store_of


def describe(
    sources: "Sources | None" = None,
    *,
    output: Output,
    store: str | os.PathLike[str] | None = None,
    dataset: Dataset | None = None,
    format: str | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> None:
    """Write the description of MARC, RDF or a store."""
    syntax, base = syntaxes.choose_syntax(format, output), Iris(options or Options()).base
    with store_of(sources, store, options, listener, output) as folder, closing(open_store(folder)) as data:
        counts = data.index.counts if data.index else None
        triples = interruptible(lambda: description(data, dataset or Dataset(), base_of(data, base), counts))
    with open_output(output) as stream:
        syntaxes.write([triples], stream, syntax, prefixes=DATASET_PREFIXES)
