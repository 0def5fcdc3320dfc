"""A question, put to files, a store or an endpoint."""

import os
import reprlib
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from marc2rdf.errors import OptionError, QueryError, cause_of
from marc2rdf.inputs.sheets.offices import read_office_table
from marc2rdf.inputs.sources import Sources
from marc2rdf.marc import encodings
from marc2rdf.options import Options
from marc2rdf.pipeline.interrupts import interruptible
from marc2rdf.pipeline.listener import Listener
from marc2rdf.rdf.iris import checked_iri
from marc2rdf.remote.servers import Credentials, checked_url
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import Answer, Queryable
from marc2rdf.sparql.hints import notes_on
from marc2rdf.sparql.index import QuestionIndex
from marc2rdf.sparql.parameters import ParameterResolver
from marc2rdf.sparql.questions import build_query, questions, read_question, resolve_parameters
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
    asked = _Asked(question, stated, options)
    asked.text()  # A mistake in the question should show before a long load.
    if sum(each is not None for each in (sources, store, endpoint)) != 1:
        # A parameter with a space and no quotation marks arrives as a file.
        files = "" if sources is None else f"; the files given are {reprlib.repr(sources)}"
        raise OptionError(f"give either files, or a store, or an endpoint{files}")
    if endpoint is not None:
        from marc2rdf.remote.endpoint import Endpoint
        from marc2rdf.remote.http import Client

        url, graph = checked_url(endpoint), graph and checked_iri(graph, "the graph")
        with closing(Client(credentials or Credentials.find(url))) as client:
            return asked.answer(Endpoint(client, url, graph))
    if graph is not None:
        raise OptionError("a graph can only be chosen at an endpoint")
    with store_of(sources, store, options, listener) as folder, closing(open_store(folder)) as embedded:
        return interruptible(lambda: asked.answer(embedded, embedded.index))


def query_text(
    question: str | os.PathLike[str], parameters: Mapping[str, str], options: Options | None = None
) -> str:
    """Give a question's SPARQL with the parameters bound."""
    return _Asked(question, parameters, options).text()


class _Asked:
    """A question with its parameters."""

    def __init__(
        self, question: str | os.PathLike[str], parameters: Mapping[str, str], options: Options | None
    ) -> None:
        self._name, self._text = _name_and_text(question)
        # The file of a named question, perhaps edited, takes its parameters in the same way.
        self._named = read_question(self._name, self._text)
        self._parameters, self._table = parameters, read_office_table(options.offices if options else None)

    def text(self, spelling: ParameterResolver | None = None) -> str:
        if self._named is None:
            return syntax.bind(self._text, self._name, self._parameters)
        spelling = spelling or ParameterResolver(table=self._table)
        return build_query(
            self._named, resolve_parameters(self._named, self._parameters, spelling), spelling.index
        )

    def answer(self, data: Queryable, index: QuestionIndex | None = None) -> Answer:
        spelling = ParameterResolver(data, self._table, index)
        answer = data.query(self.text(spelling), self._name)
        answer.notes = notes_on(answer, self._named, self._parameters, data, spelling)
        return answer


def _name_and_text(question: str | os.PathLike[str]) -> tuple[str, str]:
    name = os.fspath(question)
    if named := questions().get(name) if isinstance(question, str) else None:
        return name, named.text
    if isinstance(question, str) and ("{" in name or "<" in name) and syntax.form_of(name)[0]:
        return "the query", name
    try:
        content = Path(name).read_bytes()
    except OSError as error:
        if Path(name).suffix:
            raise QueryError(f"{name}: {cause_of(error)}") from error
        raise QueryError(f"there is no question {name!r}; try {', '.join(questions())}") from None
    encoding = encodings.wide_encoding(content) or encodings.of_text(content, None)[0]
    return name, encodings.decode(content, encoding).removeprefix("\ufeff")
