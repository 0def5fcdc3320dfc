"""`describe`: the description of MARC, RDF or a store, as a file."""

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
from marc2rdf.store.embedded import EmbeddedStore, open_store
from marc2rdf.store.loading import store_of
from marc2rdf.updates.settings import warn_of_loading_options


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
    """Write a description in VoID and DCAT of either `sources` (MARC or RDF) or a `store`.

    The counts come from the data, and `dataset` adds what only the publisher knows. `format` is an RDF syntax;
    without it, the suffix of `output` decides.

        marc2rdf.describe(store="catalogue", output="void.ttl", dataset=marc2rdf.Dataset(title="Our catalogue"))
    """
    syntax = syntaxes.choose_syntax(format, output)
    given_base = Iris(options or Options()).base
    if sources is None:
        warn_of_loading_options(options, listener, used=["base"])
    with store_of(sources, store, options, listener, output) as folder, closing(open_store(folder)) as data:
        triples = interruptible(lambda: _describe_store(data, dataset or Dataset(), given_base))
    with open_output(output) as stream:
        syntaxes.write([triples], stream, syntax, prefixes=DATASET_PREFIXES)


def _describe_store(data: EmbeddedStore, dataset: Dataset, given_base: str) -> bytes:
    counts = data.index.counts if data.index else None
    return description(
        data, dataset, base_of(data, given_base), counts, data.read_notes().settings_in_words()
    )
