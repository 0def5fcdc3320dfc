"""The process that runs visitors' queries, one after another, until its input closes."""

import faulthandler
import io
import os
import pickle
import sys
from contextlib import closing, suppress
from typing import IO, Any, NamedTuple

from pyoxigraph import (
    NamedNode,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    parse_query_results,
    serialize,
)

from marc2rdf.errors import Marc2RdfError, OutputError
from marc2rdf.files.outputs import open_output
from marc2rdf.rdf.syntaxes import SYNTAXES
from marc2rdf.rdf.terms import PREFIXES
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import answer_of, write_solutions
from marc2rdf.store.embedded import open_store

ANSWER_BYTES = 50_000_000
MEMORY_BYTES = 2_000_000_000
RESULT_FORMATS = {
    "json": QueryResultsFormat.JSON,
    "xml": QueryResultsFormat.XML,
    "csv": QueryResultsFormat.CSV,
    "tsv": QueryResultsFormat.TSV,
}
TABLE_FORMATS = (*RESULT_FORMATS, "xlsx")


class QueryRequest(NamedTuple):
    """A query, the format for its answer, and the dataset that the request names."""

    query: str
    format: str
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    file: str = ""
    """Where to write a table of any length."""


class QueryResponse(NamedTuple):
    """An HTTP status, and the answer or the cause."""

    status: int
    body: bytes


class _Capped(io.BytesIO):
    def write(self, data: Any) -> int:
        if self.tell() + len(data) > ANSWER_BYTES:
            raise OverflowError
        return super().write(data)


def answer(store: str, job: QueryRequest) -> QueryResponse:
    """Run a query on the store's current generation."""
    if syntax.calls_service(job.query):
        return QueryResponse(
            400, b"SERVICE is not allowed here. (If the word is only text, the query has a syntax error.)"
        )
    try:
        with closing(open_store(store)) as data:
            dataset: dict[str, Any] = {}
            if job.default_graphs or job.named_graphs:
                dataset = {
                    "default_graph": [NamedNode(iri) for iri in job.default_graphs],
                    "named_graphs": [NamedNode(iri) for iri in job.named_graphs],
                }
            result = data.store.query(job.query, **dataset)
            if not job.file:
                return QueryResponse(200, _serialised(result, job.format))
            with open_output(job.file) as stream:
                _write(result, stream, job.format)
            return QueryResponse(200, b"")
    except SyntaxError as error:
        return QueryResponse(400, str(syntax.syntax_error(job.query, "The query", error)).encode())
    except OverflowError:
        return QueryResponse(
            422, f"The query was stopped at the limit of {ANSWER_BYTES // 10**6} MB an answer.".encode()
        )
    except OutputError as error:
        return QueryResponse(422, f"The answer cannot be written: {error}.".encode())
    except Marc2RdfError:
        return QueryResponse(500, b"The store cannot be opened.")
    except (OSError, RuntimeError, ValueError, KeyError) as error:
        return QueryResponse(400, f"The query failed: {error}".encode())


def _serialised(result: Any, format: str) -> bytes:
    if format == "xlsx":  # A workbook shows its size only at its end.
        result = parse_query_results(_serialised(result, "tsv"), QueryResultsFormat.TSV)
    _write(result, output := _Capped(), format)
    return output.getvalue()


def _write(result: Any, stream: IO[bytes], format: str) -> None:
    if isinstance(result, QueryTriples):
        serialize(result, stream, SYNTAXES[format], prefixes=PREFIXES)
    elif format not in ("csv", "xlsx"):
        result.serialize(stream, RESULT_FORMATS[format])
    elif isinstance(result, QuerySolutions):  # Through our own writer, so that no cell is a formula.
        write_solutions(result, stream, format)
    else:
        answer_of(result).write(stream, format)


def _main(store: str, seconds: str, is_trusted: str = "") -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has priorities, or can limit memory.
        import resource

        os.nice(5 if is_trusted else 15)  # Pages come first, then the named questions.
        if not is_trusted:
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    while True:
        job = QueryRequest(*pickle.load(sys.stdin.buffer))
        # The server kills this process when time is up. Should the server be gone, this does.
        faulthandler.dump_traceback_later(float(seconds) + 5, exit=True)
        reply = answer(store, job)
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(tuple(reply), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    with suppress(EOFError, KeyboardInterrupt):
        _main(*sys.argv[1:])
