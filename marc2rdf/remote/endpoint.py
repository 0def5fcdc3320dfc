"""Queries to a remote SPARQL endpoint."""

import re
import secrets

import httpx
from pyoxigraph import QueryResultsFormat, RdfFormat, parse, parse_query_results

from marc2rdf.errors import ServerError
from marc2rdf.remote.http import Client, words_of
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import Answer, CutShortError, answer_of

_ACCEPT_ROWS = "application/sparql-results+json, application/sparql-results+xml;q=0.9"
_ACCEPT_TRIPLES = "application/n-triples, text/turtle;q=0.9, application/rdf+xml;q=0.8"
# Servers that cap their answers in silence do so at a round number.
_ROUND_NUMBERS = (100, 1024)
# Virtuoso names blank nodes in a way that no label may be written.
_VIRTUOSO_LABEL = re.compile(rb'("bnode", "value": "|<bnode>)nodeID://')


class Endpoint:
    """An endpoint, and optionally the one graph in it to ask."""

    def __init__(self, client: Client, url: str, graph: str | None = None, preamble: str = "") -> None:
        self._client, self._url, self._graph, self._preamble = client, url, graph, preamble

    def query(self, text: str, name: str = "the query") -> Answer:
        """Run a query, and refuse an answer that seems to be cut short."""
        keyword, start = syntax.form_of(text)
        answer, response = self._send(text, syntax.gives_graph(text))
        if state := response.headers.get("X-SQL-Message"):  # Virtuoso, when its time is up.
            raise ServerError(f"{self._url}: the answer to {name} was cut short: {state}")
        if keyword == "ASK" and answer.boolean is None:  # Virtuoso gives a row for true, and none for false.
            return answer_of(any(value for row in answer for value in row.values()))
        if syntax.gives_graph(text):
            is_cut = self._graph_is_cut(answer, response, text)
        else:
            may_be_cut = "X-SPARQL-MaxRows" in response.headers or _is_round(len(answer))
            is_cut = may_be_cut and keyword == "SELECT" and not syntax.has_limit(text, len(answer))
            is_cut = is_cut and self._rows_in_all(text, start) != len(answer)
        if is_cut:
            raise CutShortError(
                f"{self._url}: the answer to {name} seems to be cut short at {len(answer):,} rows; "
                "narrow the question or raise the server's limit (in Virtuoso, ResultSetMaxRows)"
            )
        return answer

    def count(self, pattern: str, prologue: str = "") -> int:
        """Count the matches of a pattern."""
        rows = list(self._send(f"{prologue}SELECT (COUNT(*) AS ?total) WHERE {{ {pattern} }}")[0])
        if len(rows) != 1 or not str(rows[0].get("total")).isdecimal():
            raise ServerError(f"{self._url}: the server did not answer a count with a number")
        return int(str(rows[0]["total"]))

    def _graph_is_cut(self, answer: Answer, response: httpx.Response, query: str) -> bool:
        """Triples cannot be counted by another query, so see whether the server would send any more rows."""
        size = len(answer)
        if syntax.form_of(query)[0] == "DESCRIBE":  # The limit is on the resources that a pattern finds.
            size = len({row["subject"] for row in answer}) if "{" in query else 0
        # Virtuoso stops one triple past its limit, and does not say so.
        is_virtuoso = response.headers.get("Server", "").startswith("Virtuoso")
        if not (size and (is_virtuoso or _is_round(size) or _is_round(size - 1))):
            return False
        if syntax.has_limit(query, size) and _is_round(size):
            return False
        digits = " ".join(f"VALUES ?d{at} {{ 0 1 2 3 4 5 6 7 8 9 }}" for at in range(len(str(size))))
        return len(self._send(f"SELECT ?d0 WHERE {{ {digits} }} LIMIT {size + 1}")[0]) <= size

    def _rows_in_all(self, query: str, start: int) -> int | None:
        try:
            return self.count(f"{{ {query[start:]}\n}}", prologue=query[:start])
        except ServerError:
            return None

    def _send(self, text: str, is_graph: bool = False) -> tuple[Answer, httpx.Response]:
        # Virtuoso reuses the plan of a query that it has seen, even one made when the graph was empty.
        form = {"query": f"{self._preamble}{text}\n# {secrets.token_hex(8)}\n"}
        form |= {"default-graph-uri": self._graph} if self._graph else {}
        accept = _ACCEPT_TRIPLES if is_graph else _ACCEPT_ROWS
        response = self._client.request("POST", self._url, data=form, headers={"Accept": accept})
        media_type = response.headers.get("Content-Type", "").partition(";")[0]
        try:
            if is_graph and (syntax := RdfFormat.from_media_type(media_type)):
                return answer_of(quad.triple for quad in parse(response.content, syntax)), response
            if not is_graph and media_type.endswith(("json", "xml")):
                results = QueryResultsFormat.JSON if media_type.endswith("json") else QueryResultsFormat.XML
                content = _VIRTUOSO_LABEL.sub(rb"\1", response.content)
                return answer_of(parse_query_results(content, results)), response
        except SyntaxError as error:
            raise ServerError(f"{self._url}: the answer is ill-formed or cut short: {error.msg}") from None
        raise ServerError(
            f"{self._url}: is not a SPARQL endpoint; it sent {media_type}: {words_of(response)}"
        )


def _is_round(count: int) -> bool:
    return count > 0 and any(count % size == 0 for size in _ROUND_NUMBERS)
