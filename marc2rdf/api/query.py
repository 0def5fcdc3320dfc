"""`query`: a question, put to files, a store or an endpoint."""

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
from marc2rdf.sparql.questions import BoundQuestion, questions, read_question
from marc2rdf.store.embedded import open_store
from marc2rdf.store.loading import store_of
from marc2rdf.updates.settings import warn_of_loading_options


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
    """Ask a question of exactly one of `sources` (MARC or RDF), a `store` and an `endpoint`.

    `question` is the name of one of `questions()`, the path of a query file, or SPARQL text. `parameters` narrow
    a named question, or bind the variables of a query of your own; one that is None is left out. `graph` and
    `credentials` are for an endpoint. Sources are loaded into a temporary store first, so for several questions
    it is faster to `load` them once.

        marc2rdf.query("documents", store="catalogue", parameters={"office": "Forest Service"})
    """
    given = {name: str(value) for name, value in (parameters or {}).items() if value is not None}
    user_query = _UserQuery(question, given, options)
    user_query.sparql()  # A mistake in the question should show before a long load.
    _check_one_target(sources, store, endpoint)
    if sources is None:
        warn_of_loading_options(options, listener)
    if endpoint is not None:
        return _ask_endpoint(user_query, endpoint, graph, credentials)
    if graph is not None:
        raise OptionError("a graph can only be chosen at an endpoint")
    with store_of(sources, store, options, listener) as folder, closing(open_store(folder)) as embedded:
        return interruptible(lambda: user_query.ask(embedded, embedded.index))


def query_text(
    question: str | os.PathLike[str], parameters: Mapping[str, str], options: Options | None = None
) -> str:
    """Return a question's SPARQL with the parameters bound, as `query --show` prints it."""
    return _UserQuery(question, parameters, options).sparql()


class _UserQuery:
    """The query that a user has named, with its parameters.

    A query with a heading takes its parameters as the heading declares, whether it is a named question or a
    user's edited copy of one. In any other query, each parameter binds the variable of the same name.
    """

    def __init__(
        self, question: str | os.PathLike[str], parameters: Mapping[str, str], options: Options | None
    ) -> None:
        self._name, self._text = _name_and_text(question)
        self._question = read_question(self._name, self._text)
        self._parameters = parameters
        self._offices = read_office_table(options.offices if options else None)

    def sparql(self) -> str:
        """Return the query with its parameters bound as far as that can be done without any data."""
        if self._question is None:
            return syntax.bind(self._text, self._name, self._parameters)
        return BoundQuestion(
            self._question, self._parameters, ParameterResolver(table=self._offices)
        ).sparql()

    def ask(self, data: Queryable, index: QuestionIndex | None = None) -> Answer:
        """Run the query, and return its answer with any notes."""
        if self._question is None:
            bound = None
            sparql = self.sparql()
        else:
            bound = BoundQuestion(
                self._question, self._parameters, ParameterResolver(data, self._offices, index)
            )
            sparql = bound.indexed_sparql()
        answer = data.query(sparql, self._name)
        answer.notes = notes_on(answer, bound, data)
        return answer


def _check_one_target(sources: object, store: object, endpoint: object) -> None:
    targets = [target for target in (sources, store, endpoint) if target is not None]
    if len(targets) == 1:
        return
    message = "give either files, or a store, or an endpoint"
    if sources is not None:  # A parameter with a space and no quotation marks arrives as a file.
        message += f"; the files given are {reprlib.repr(sources)}"
    raise OptionError(message)


def _ask_endpoint(
    user_query: _UserQuery, endpoint: str, graph: str | None, credentials: Credentials | None
) -> Answer:
    # The HTTP client is slow to import, and only an endpoint needs it.
    from marc2rdf.remote.endpoint import Endpoint
    from marc2rdf.remote.http import Client

    url = checked_url(endpoint)
    if graph:
        graph = checked_iri(graph, "the graph")
    with closing(Client(credentials or Credentials.find(url))) as client:
        return user_query.ask(Endpoint(client, url, graph))


def _name_and_text(question: str | os.PathLike[str]) -> tuple[str, str]:
    """Return what messages call a query, and its text. A string is tried as a name, as SPARQL, then as a path."""
    if isinstance(question, str):
        if question in questions():
            return question, questions()[question].text
        if _is_sparql(question):
            return "the query", question
    path = os.fspath(question)
    return path, _read_query_file(path)


def _is_sparql(text: str) -> bool:
    # A keyword is not enough, since a file may be called select.rq.
    keyword, _ = syntax.form_of(text)
    return bool(keyword) and ("{" in text or "<" in text)


def _read_query_file(path: str) -> str:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        if Path(path).suffix:
            raise QueryError(f"{path}: {cause_of(error)}") from error
        raise QueryError(f"there is no question {path!r}; try {', '.join(questions())}") from None
    encoding = encodings.wide_encoding(content) or encodings.of_text(content, None)[0]
    return encodings.decode(content, encoding).removeprefix("\ufeff")
