"""A question, put to files, a store or an endpoint."""

import os
import reprlib
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from marc2rdf.errors import OptionError, QueryError, cause_of
from marc2rdf.interrupts import interruptible
from marc2rdf.marc import encodings
from marc2rdf.marc.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener
from marc2rdf.questions import sparql
from marc2rdf.questions.answers import Answer
from marc2rdf.questions.named import questions, read_question
from marc2rdf.rdf.iris import checked_iri
from marc2rdf.remote.servers import Credentials, checked_url
from marc2rdf.store.embedded import open_store
from marc2rdf.store.loading import store_of


def query(
    question: str | os.PathLike[str],
    sources: "Sources | None" = None,
    *,
    store: str | os.PathLike[str] | None = None,
    endpoint: str | None = None,
    graph: str | None = None,
    parameters: Mapping[str, str | None] | None = None,
    credentials: Credentials | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> Answer:
    """Ask a named question, a query in a file, or SPARQL text, of MARC or RDF, a store, or an endpoint."""
    stated = {key: str(value) for key, value in (parameters or {}).items() if value is not None}
    name, text = query_text(question, stated)
    if sum(each is not None for each in (sources, store, endpoint)) != 1:
        # A parameter with a space and no quotation marks arrives as a file.
        files = "" if sources is None else f"; the files given are {reprlib.repr(sources)}"
        raise OptionError(f"give either files, or a store, or an endpoint{files}")
    if endpoint is not None:
        from marc2rdf.remote.endpoint import Endpoint
        from marc2rdf.remote.http import Client

        url, graph = checked_url(endpoint), graph and checked_iri(graph, "the graph")
        with closing(Client(credentials or Credentials.find(url))) as client:
            return Endpoint(client, url, graph).query(text, name)
    if graph is not None:
        raise OptionError("a graph can only be chosen at an endpoint")
    with store_of(sources, store, options, listener) as folder, closing(open_store(folder)) as embedded:
        return interruptible(lambda: embedded.query(text, name))


def query_text(question: str | os.PathLike[str], parameters: Mapping[str, str]) -> tuple[str, str]:
    """Give a question's name for messages, and its SPARQL with the parameters bound."""
    name = os.fspath(question)
    if named := questions().get(name) if isinstance(question, str) else None:
        return name, named.sparql(parameters)
    if isinstance(question, str) and ("{" in name or "<" in name) and sparql.form_of(name)[0]:
        return "the query", sparql.bind(name, "the query", parameters)
    try:
        content = Path(name).read_bytes()
    except OSError as error:
        if Path(name).suffix:
            raise QueryError(f"{name}: {cause_of(error)}") from error
        raise QueryError(f"there is no question {name!r}; try {', '.join(questions())}") from None
    encoding = encodings.wide_encoding(content) or encodings.of_text(content, None)[0]
    text = encodings.decode(content, encoding).removeprefix("\ufeff")
    # The file of a named question, perhaps edited, takes its parameters in the same way.
    if copy := read_question(name, text):
        return name, copy.sparql(parameters)
    return name, sparql.bind(text, name, parameters)
