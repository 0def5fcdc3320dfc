"""Queries to a remote SPARQL endpoint, with a check that each answer is whole.

Many endpoints send at most a fixed number of rows and do not say so. A librarian who asks for every call number
must not take the first 10,000 for all of them, so an answer of a suspicious size is checked by a second query.
"""

import re
import secrets

import httpx
from pyoxigraph import QueryResultsFormat, RdfFormat, parse, parse_query_results

from marc2rdf.errors import ServerError
from marc2rdf.remote.failures import excerpt_of
from marc2rdf.remote.http import Client
from marc2rdf.remote.servers import without_query
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import Answer, CutShortError, answer_of
from marc2rdf.wording import redact

_ACCEPT_ROWS = "application/sparql-results+json, application/sparql-results+xml;q=0.9"
_ACCEPT_TRIPLES = "application/n-triples, text/turtle;q=0.9, application/rdf+xml;q=0.8"
# Servers that cap their answers in silence do so at a multiple of one of these.
_ROUND_NUMBERS = (100, 1024)
# Virtuoso names blank nodes in a way that no label may be written, such as nodeID://b10001.
_VIRTUOSO_LABEL = re.compile(rb'("bnode", "value": "|<bnode>)nodeID://')


class Endpoint:
    """A SPARQL endpoint, which answers queries as the embedded store does.

    With `graph`, queries see that named graph alone, as their default graph. `preamble` is put before every query,
    for a store that needs instructions of its own.
    """

    def __init__(self, client: Client, url: str, graph: str | None = None, preamble: str = "") -> None:
        self._client = client
        self._url = url
        self._shown_url = without_query(url)
        self._graph = graph
        self._preamble = preamble

    def query(self, text: str, name: str = "the query") -> Answer:
        """Return the answer to a query, or raise `CutShortError` if the server seems to have sent only part.

        `name` is what messages call the query.
        """
        keyword, _ = syntax.form_of(text)
        gives_graph = syntax.gives_graph(text)
        if gives_graph:
            response = self._post(text, _ACCEPT_TRIPLES)
            answer = self._triples_in(response)
        else:
            response = self._post(text, _ACCEPT_ROWS)
            answer = self._rows_in(response)

        timeout_message = response.headers.get("X-SQL-Message")  # Virtuoso sends this when its time is up.
        if timeout_message:
            raise self._error(f"the answer to {name} was cut short: {timeout_message}")
        if keyword == "ASK" and answer.boolean is None:  # Virtuoso gives a row for true, and none for false.
            return answer_of(any(any(row.values()) for row in answer))

        if gives_graph:
            is_cut = self._triples_are_cut(text, answer, response)
        else:
            is_cut = keyword == "SELECT" and self._rows_are_cut(text, answer, response)
        if is_cut:
            raise CutShortError(
                f"{self._shown_url}: the answer to {name} seems to be cut short at {len(answer):,} rows; "
                "narrow the question or raise the server's limit (in Virtuoso, ResultSetMaxRows)"
            )
        return answer

    def count(self, pattern: str, prologue: str = "") -> int:
        """Return the number of matches of a pattern such as `?s ?p ?o`. `prologue` declares its prefixes."""
        rows = list(self._select(f"{prologue}SELECT (COUNT(*) AS ?total) WHERE {{ {pattern} }}"))
        total = str(rows[0].get("total")) if len(rows) == 1 else ""
        if not total.isdecimal():
            raise self._error("the server did not answer a count with a number")
        return int(total)

    def _rows_are_cut(self, query: str, answer: Answer, response: httpx.Response) -> bool:
        """Check a suspicious answer to a SELECT by having the server count the rows."""
        is_suspicious = "X-SPARQL-MaxRows" in response.headers or _is_round(len(answer))
        if not is_suspicious or syntax.has_limit(query, len(answer)):
            return False
        _, body_start = syntax.form_of(query)
        subquery = f"{{ {query[body_start:]}\n}}"  # The line feed ends any comment on the last line.
        try:
            return self.count(subquery, prologue=query[:body_start]) != len(answer)
        except ServerError:
            return True  # The suspicion stands.

    def _triples_are_cut(self, query: str, answer: Answer, response: httpx.Response) -> bool:
        """Triples cannot be counted by another query, so see whether the server would send any more rows."""
        size = _size_under_limit(query, answer)
        if size == 0:
            return False
        if _is_round(size) and syntax.has_limit(query, size):
            return False
        # Virtuoso stops one triple past its limit, and does not say so. nginx hides which server is behind it.
        may_be_virtuoso = response.headers.get("Server", "").startswith(("Virtuoso", "nginx"))
        is_suspicious = may_be_virtuoso or _is_round(size) or _is_round(size - 1)
        return is_suspicious and not self._can_send_more_rows_than(size)

    def _can_send_more_rows_than(self, size: int) -> bool:
        """Ask for `size + 1` rows that need no data: a join of n lists of the ten digits has 10**n rows."""
        digit_lists = [f"VALUES ?d{place} {{ 0 1 2 3 4 5 6 7 8 9 }}" for place in range(len(str(size)))]
        probe = self._select(f"SELECT ?d0 WHERE {{ {' '.join(digit_lists)} }} LIMIT {size + 1}")
        return len(probe) > size

    def _select(self, query: str) -> Answer:
        return self._rows_in(self._post(query, _ACCEPT_ROWS))

    def _post(self, query: str, accept: str) -> httpx.Response:
        # Virtuoso reuses the plan of a query that it has seen, even one made when the graph was empty.
        # A random comment makes every query new.
        form = {"query": f"{self._preamble}{query}\n# {secrets.token_hex(8)}\n"}
        if self._graph:
            form["default-graph-uri"] = self._graph
        return self._client.request("POST", self._url, data=form, headers={"Accept": accept})

    def _triples_in(self, response: httpx.Response) -> Answer:
        rdf_format = RdfFormat.from_media_type(_media_type(response))
        if rdf_format is None:
            raise self._not_an_endpoint(response)
        try:
            return answer_of(quad.triple for quad in parse(response.content, rdf_format))
        except SyntaxError as error:
            raise self._ill_formed(error) from None

    def _rows_in(self, response: httpx.Response) -> Answer:
        media_type = _media_type(response)
        if media_type.endswith("json"):
            results_format = QueryResultsFormat.JSON
        elif media_type.endswith("xml"):
            results_format = QueryResultsFormat.XML
        else:
            raise self._not_an_endpoint(response)
        content = _VIRTUOSO_LABEL.sub(rb"\1", response.content)
        try:
            return answer_of(parse_query_results(content, results_format))
        except SyntaxError as error:
            raise self._ill_formed(error) from None

    def _not_an_endpoint(self, response: httpx.Response) -> ServerError:
        excerpt = excerpt_of(response, self._client.secrets_sent_to(self._url))
        return self._error(f"is not a SPARQL endpoint; it sent {_media_type(response)}: {excerpt}")

    def _ill_formed(self, error: SyntaxError) -> ServerError:
        return self._error(f"the answer is ill-formed or cut short: {error.msg}")

    def _error(self, cause: str) -> ServerError:
        return ServerError(f"{self._shown_url}: {redact(cause, self._client.secrets_sent_to(self._url))}")


def _size_under_limit(query: str, answer: Answer) -> int:
    """Return the number that a server's limit applies to, in the answer to a CONSTRUCT or a DESCRIBE."""
    keyword, _ = syntax.form_of(query)
    if keyword != "DESCRIBE":
        return len(answer)
    # The limit is on the resources that a pattern finds. `DESCRIBE <iri>` has no pattern.
    if "{" not in query:
        return 0
    return len({row["subject"] for row in answer})


def _media_type(response: httpx.Response) -> str:
    content_type: str = response.headers.get("Content-Type", "")
    return content_type.partition(";")[0]


def _is_round(count: int) -> bool:
    return count > 0 and any(count % number == 0 for number in _ROUND_NUMBERS)
