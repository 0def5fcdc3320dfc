"""Queries to a remote SPARQL endpoint."""

import secrets

import httpx
from pyoxigraph import QueryResultsFormat, RdfFormat, parse, parse_query_results

from marc2rdf.errors import ServerError
from marc2rdf.questions import sparql
from marc2rdf.questions.answers import Answer, answer_of
from marc2rdf.remote.http import Client, words_of

_ACCEPT_ROWS = "application/sparql-results+json, application/sparql-results+xml;q=0.9"
_ACCEPT_TRIPLES = "application/n-triples, text/turtle;q=0.9, application/rdf+xml;q=0.8"
# Servers that cap their answers in silence do so at a round number.
_ROUND_NUMBERS = (100, 1024)


class Endpoint:
    """An endpoint, and optionally the one graph in it to ask."""

    def __init__(self, client: Client, url: str, graph: str | None = None, preamble: str = "") -> None:
        self._client, self._url, self._graph, self._preamble = client, url, graph, preamble

    def query(self, text: str, name: str = "the query") -> Answer:
        """Run a query, and refuse an answer that seems to be cut short."""
        keyword, start = sparql.form_of(text)
        answer, response = self._send(text, sparql.gives_graph(text))
        if state := response.headers.get("X-SQL-Message"):  # Virtuoso, when its time is up.
            raise ServerError(f"{self._url}: the answer to {name} was cut short: {state}")
        if keyword == "ASK" and answer.boolean is None:  # Virtuoso gives a row for true, and none for false.
            return answer_of(any(value for row in answer for value in row.values()))
        is_capped = "X-SPARQL-MaxRows" in response.headers
        is_round = len(answer) > 0 and any(len(answer) % size == 0 for size in _ROUND_NUMBERS)
        if keyword == "SELECT" and (is_capped or is_round) and not sparql.has_limit(text, len(answer)):
            is_capped = self._rows_in_all(text, start) != len(answer)
        elif keyword == "SELECT":
            is_capped = False
        if is_capped:
            raise ServerError(
                f"{self._url}: the answer to {name} seems to be cut short at {len(answer):,} rows; "
                "narrow the question or raise the server's limit (in Virtuoso, ResultSetMaxRows)"
            )
        return answer

    def count(self, pattern: str, prologue: str = "") -> int:
        """Count the matches of a pattern."""
        # Virtuoso reuses the plan of a query that it has seen, even one made when the graph was empty.
        unseen = f"\n# {secrets.token_hex(8)}\n"
        rows = list(self._send(f"{prologue}SELECT (COUNT(*) AS ?total) WHERE {{ {pattern} }}{unseen}")[0])
        if len(rows) != 1 or not str(rows[0].get("total")).isdecimal():
            raise ServerError(f"{self._url}: the server did not answer a count with a number")
        return int(str(rows[0]["total"]))

    def _rows_in_all(self, query: str, start: int) -> int | None:
        try:
            return self.count(f"{{ {query[start:]}\n}}", prologue=query[:start])
        except ServerError:
            return None

    def _send(self, text: str, is_graph: bool = False) -> tuple[Answer, httpx.Response]:
        form = {"query": self._preamble + text} | ({"default-graph-uri": self._graph} if self._graph else {})
        accept = _ACCEPT_TRIPLES if is_graph else _ACCEPT_ROWS
        response = self._client.request("POST", self._url, data=form, headers={"Accept": accept})
        media_type = response.headers.get("Content-Type", "").partition(";")[0]
        try:
            if is_graph and (syntax := RdfFormat.from_media_type(media_type)):
                return answer_of(quad.triple for quad in parse(response.content, syntax)), response
            if not is_graph and media_type.endswith(("json", "xml")):
                results = QueryResultsFormat.JSON if media_type.endswith("json") else QueryResultsFormat.XML
                return answer_of(parse_query_results(response.content, results)), response
        except SyntaxError as error:
            raise ServerError(f"{self._url}: the answer is ill-formed or cut short: {error.msg}") from None
        raise ServerError(
            f"{self._url}: is not a SPARQL endpoint; it sent {media_type}: {words_of(response)}"
        )
