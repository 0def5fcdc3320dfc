"""The routes for asking: the named questions as forms, and the SPARQL 1.1 Protocol."""

import itertools
from typing import Any
from urllib.parse import parse_qsl

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MultiDict
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.errors import QueryError
from marc2rdf.questions import sparql
from marc2rdf.questions.named import bound, questions
from marc2rdf.questions.notes import notes_on
from marc2rdf.web.negotiation import RDF_FORMATS, negotiate
from marc2rdf.web.sandbox_worker import TABLE_FORMATS, Job
from marc2rdf.web.site import data, page, site_of

_QUERY_BYTES = 1_000_000
_ROWS_IN_PAGE = 500


def question_list(request: Request) -> Response:
    """Name the questions."""
    return page(request, "questions.html", questions=questions().values())


def question(request: Request) -> Response:
    """Ask a named question with the parameters of its form."""
    asked = questions().get(request.path_params["name"])
    if asked is None:
        raise HTTPException(404, "There is no such question.")
    values = {name: value for name, value in request.query_params.items() if name != "format"}
    contents = site_of(request).contents
    try:
        query = bound(asked, values, contents.spelling)
    except QueryError as error:
        return page(request, "question.html", 400, question=asked, values=values, problem=str(error))
    if (format := negotiate(request, ("html", *TABLE_FORMATS))) != "html":
        return data(site_of(request).sandbox.run(Job(query, format)), format, download=asked.name)
    results = _results(request, Job(query, ""))
    if "answer" in results:
        results["notes"] = notes_on(
            results["answer"], asked, values, contents.catalogue.data, contents.spelling
        )
    return page(request, "question.html", **results, question=asked, values=values, query=query)


async def endpoint(request: Request) -> Response:
    """Answer a query sent in any of the protocol's three ways."""
    parameters = MultiDict(request.query_params.multi_items())
    if request.method == "POST":
        media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        body = await _body(request)
        if media_type == "application/x-www-form-urlencoded":
            parameters = MultiDict([*parameters.multi_items(), *parse_qsl(body)])
        elif media_type in ("application/sparql-query", "application/sparql-update"):
            parameters.append(media_type.rpartition("-")[2], body)
        else:
            raise HTTPException(415, "Send a form, or application/sparql-query.")
    return await run_in_threadpool(_answer, request, parameters)


def _answer(request: Request, parameters: MultiDict) -> Response:
    if "update" in parameters:
        raise HTTPException(400, "This endpoint is read-only.")
    queries = parameters.getlist("query")
    query = queries[0] if len(queries) == 1 else ""
    formats = RDF_FORMATS if sparql.gives_graph(query) else TABLE_FORMATS
    format = negotiate(request, (*formats, "html"))
    if not query.strip():
        if format == "html":
            return page(request, "sparql.html")
        raise HTTPException(400, "Give exactly one query, in the parameter 'query'.")
    graphs = (tuple(parameters.getlist(name)) for name in ("default-graph-uri", "named-graph-uri"))
    job = Job(query, format, *graphs)
    if format == "html":
        # The standard's TSV is for programs: a spreadsheet would run the formulas in it.
        downloads = [each for each in formats if each != "tsv"]
        return page(request, "sparql.html", **_results(request, job), query=query, formats=downloads)
    download = "answer" if "format" in request.query_params else None
    return data(site_of(request).sandbox.run(job), format, download)


def _results(request: Request, job: Job) -> dict[str, Any]:
    """Run a query for a page, which shows a failure beside the form that caused it."""
    site = site_of(request)
    try:
        answer = site.ask(job)
    except HTTPException as error:
        return {"status": error.status_code, "problem": error.detail}
    return {
        "answer": answer,
        "rows": list(itertools.islice(answer, _ROWS_IN_PAGE)),
        "catalogue": site.contents.catalogue,
    }


async def _body(request: Request) -> str:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > _QUERY_BYTES:
            raise HTTPException(413, f"A query may be at most {_QUERY_BYTES // 10**6} MB long.")
    return body.decode(errors="replace")
