"""The program that runs queries for a `Sandbox`, one after another, until its standard input closes.

    python -m marc2rdf.web.sandbox_worker STORE SECONDS trusted|untrusted

It reads a `QueryRequest` from standard input and writes a `QueryResponse` to standard output. The store is
opened afresh for every query, so that the answers follow its updates.
"""

import faulthandler
import io
import itertools
import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http import HTTPStatus
from typing import IO, Any, NamedTuple

from pyoxigraph import (
    DefaultGraph,
    NamedNode,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    Store,
    parse_query_results,
    serialize,
)

from marc2rdf.errors import Marc2RdfError, OutputError
from marc2rdf.files.outputs import open_output
from marc2rdf.files.scratch import scratch_file
from marc2rdf.pipeline.channels import PipeChannel, answer_requests
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.terms import PREFIXES
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import answer_of, write_solutions
from marc2rdf.sparql.long_answers import sorted_rows, tsv_lines
from marc2rdf.store.embedded import open_store

# The limits on a visitor's query, besides the limit of time.
ANSWER_BYTES = 50_000_000
MEMORY_BYTES = 2_000_000_000

RESULT_FORMATS = {
    "json": QueryResultsFormat.JSON,
    "xml": QueryResultsFormat.XML,
    "csv": QueryResultsFormat.CSV,
    "tsv": QueryResultsFormat.TSV,
}
TABLE_FORMATS = (*RESULT_FORMATS, "xlsx")
# In place of a format: only see whether the query is well-formed.
CHECK_SYNTAX = "check-syntax"

# What clients send for the default graph: a form's empty box, and rdflib's own name for it.
_DEFAULT_GRAPH_NAMES = ("", "urn:x-rdflib:default")
_TRIPLES_IN_A_CHUNK = 10_000

# The values of the program's last argument.
TRUSTED = "trusted"
UNTRUSTED = "untrusted"

# The server's own pages get the processor first, then the named questions, then visitors' queries.
_TRUSTED_NICENESS = 5
_UNTRUSTED_NICENESS = 15
# How long after its time is up a worker ends itself, if the server has not killed it.
_GRACE_SECONDS = 5


class QueryRequest(NamedTuple):
    """A SPARQL query, and how it is to be answered."""

    query: str
    format: str
    """One of `TABLE_FORMATS` for SELECT and ASK, an RDF syntax for CONSTRUCT and DESCRIBE, or `CHECK_SYNTAX`."""
    default_graphs: tuple[str, ...] = ()
    """The SPARQL protocol's `default-graph-uri` parameters."""
    named_graphs: tuple[str, ...] = ()
    """The SPARQL protocol's `named-graph-uri` parameters."""
    file: str = ""
    """Where to write the answer, which may then be of any length. Without a file, it is in the response.

    Such a query is always put to the default graph.
    """


class QueryResponse(NamedTuple):
    """An HTTP status, with the answer if the status is 200, and otherwise a message for the visitor."""

    status: int
    body: bytes


class _CappedBuffer(io.BytesIO):
    """A buffer that raises `OverflowError` rather than grow beyond `ANSWER_BYTES`."""

    def write(self, content: Any) -> int:
        if self.tell() + len(content) > ANSWER_BYTES:
            raise OverflowError
        return super().write(content)


def answer(store: str, request: QueryRequest) -> QueryResponse:
    """Run a query on the store's current generation. Whatever goes wrong becomes a status and a message."""
    if syntax.calls_service(request.query):  # SERVICE would let a visitor make the server call other hosts.
        return _failure(
            HTTPStatus.BAD_REQUEST,
            "SERVICE is not allowed here. (If the word is only text, the query has a syntax error.)",
        )
    try:
        return QueryResponse(HTTPStatus.OK.value, _run_query(store, request))
    except SyntaxError as error:
        return _failure(HTTPStatus.BAD_REQUEST, str(syntax.syntax_error(request.query, "The query", error)))
    except OverflowError:
        return stopped_at(f"{ANSWER_BYTES // 10**6} MB an answer")
    except OutputError as error:
        return _failure(HTTPStatus.UNPROCESSABLE_ENTITY, f"The answer cannot be written: {error}.")
    except Marc2RdfError:
        return _failure(HTTPStatus.INTERNAL_SERVER_ERROR, "The store cannot be opened.")
    except (OSError, RuntimeError, ValueError, KeyError) as error:
        return _failure(HTTPStatus.BAD_REQUEST, f"The query failed: {error}")


def stopped_at(limit: str) -> QueryResponse:
    """Return the response to a query that reached a limit, such as "10 seconds"."""
    return _failure(HTTPStatus.UNPROCESSABLE_ENTITY, f"The query was stopped at the limit of {limit}.")


def _failure(status: HTTPStatus, message: str) -> QueryResponse:
    return QueryResponse(status.value, message.encode())


def _run_query(store: str, request: QueryRequest) -> bytes:
    """Return the answer, or no bytes if the request has it written to a file."""
    if request.format == CHECK_SYNTAX:
        Store().query(request.query)  # On an empty store, parsing is nearly all that there is to do.
        return b""
    with closing(open_store(store)) as opened:
        if not request.file:
            result = opened.store.query(request.query, **_dataset_arguments(request))
            return _capped_bytes(result, request.format)
        with _long_result(opened.store, request.query) as result, open_output(request.file) as stream:
            _write_result(result, stream, request.format)
        return b""


@contextmanager
def _long_result(store: Store, query: str) -> Iterator[Any]:
    """Yield the result of a query as Oxigraph gives it, but if possible sorted on disk and not in memory."""
    columns_and_rows = sorted_rows(store, query)
    if columns_and_rows is None:
        yield store.query(query)
        return
    with scratch_file() as file:
        file.writelines(tsv_lines(*columns_and_rows))
        file.seek(0)
        yield parse_query_results(file, QueryResultsFormat.TSV)


def _dataset_arguments(request: QueryRequest) -> dict[str, Any]:
    """Return the arguments that confine Oxigraph to the graphs which the request names, if it names any."""
    default_graphs = [NamedNode(iri) for iri in request.default_graphs if iri not in _DEFAULT_GRAPH_NAMES]
    named_graphs = [NamedNode(iri) for iri in request.named_graphs if iri not in _DEFAULT_GRAPH_NAMES]
    if not default_graphs and not named_graphs:
        return {}
    if len(default_graphs) < len(request.default_graphs):
        return {"default_graph": [DefaultGraph(), *default_graphs], "named_graphs": named_graphs}
    return {"default_graph": default_graphs, "named_graphs": named_graphs}


def _capped_bytes(result: Any, format: str) -> bytes:
    if format == "xlsx":
        # A workbook shows its size only at its end, so apply the limit to the same rows as TSV first.
        result = parse_query_results(_capped_bytes(result, "tsv"), QueryResultsFormat.TSV)
    buffer = _CappedBuffer()
    _write_result(result, buffer, format)
    return buffer.getvalue()


def _write_result(result: Any, stream: IO[bytes], format: str) -> None:
    """Write Oxigraph's result, which is triples, rows or a boolean."""
    if isinstance(result, QueryTriples):
        _write_triples(result, stream, format)
    elif format not in ("csv", "xlsx"):
        result.serialize(stream, RESULT_FORMATS[format])
    elif isinstance(result, QuerySolutions):  # Through our own writer, so that no cell is a formula.
        write_solutions(result, stream, format)
    else:
        answer_of(result).write(stream, format)


def _write_triples(triples: QueryTriples, stream: IO[bytes], format: str) -> None:
    if format == "jsonld":
        syntaxes.write(_chunks_of(triples), stream, format)
    elif format == "jsonld-compact":
        # The triples come in any order, so a record can be nested only when all of them are there.
        whole_answer = _CappedBuffer()
        for chunk in _chunks_of(triples):
            whole_answer.write(chunk)
        syntaxes.write([whole_answer.getvalue()], stream, format)
    else:
        serialize(triples, stream, syntaxes.SYNTAXES[format], prefixes=PREFIXES)


def _chunks_of(triples: QueryTriples) -> Iterator[bytes]:
    while chunk := syntaxes.as_ntriples(itertools.islice(triples, _TRIPLES_IN_A_CHUNK)):
        yield chunk


def _limit_this_process(is_trusted: bool) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has priorities, or can limit memory.
        import resource

        if is_trusted:
            os.nice(_TRUSTED_NICENESS)
        else:
            os.nice(_UNTRUSTED_NICENESS)
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))


def _main(store: str, seconds: str, trust: str) -> None:
    def answer_in_time(request_fields: tuple[Any, ...]) -> tuple[Any, ...]:
        # The server kills this process when time is up. Should the server be gone, this watchdog does.
        faulthandler.dump_traceback_later(float(seconds) + _GRACE_SECONDS, exit=True)
        response = answer(store, QueryRequest(*request_fields))
        faulthandler.cancel_dump_traceback_later()
        return tuple(response)

    _limit_this_process(is_trusted=trust == TRUSTED)
    answer_requests(PipeChannel(incoming=sys.stdin.buffer, outgoing=sys.stdout.buffer), answer_in_time)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):  # Ctrl-C in the server's terminal reaches the workers too.
        _main(*sys.argv[1:])
