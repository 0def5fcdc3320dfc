"""The SPARQL 1.1 Protocol, and its form for browsers."""

import asyncio
from urllib.parse import parse_qsl

from pyoxigraph import QueryResultsFormat, RdfFormat, parse, parse_query_results
from starlette.datastructures import MultiDict
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import answer_of
from marc2rdf.web.negotiation import RDF_FORMATS, negotiate
from marc2rdf.web.paging import page_number, paged
from marc2rdf.web.sandbox_worker import TABLE_FORMATS, QueryRequest
from marc2rdf.web.site import data, page, site_of

_QUERY_BYTES = 1_000_000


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
    return await _answer(request, parameters)


async def _answer(request: Request, parameters: MultiDict) -> Response:
    if "update" in parameters:
        raise HTTPException(400, "This endpoint is read-only.")
    queries = parameters.getlist("query")
    query = queries[0] if len(queries) == 1 else ""
    is_graph = await site_of(request).in_turn(syntax.gives_graph, query)
    formats = RDF_FORMATS if is_graph else TABLE_FORMATS
    format = negotiate(request, (*formats, "html"))
    if not query.strip():
        if format == "html":
            return page(request, "syntax.html")
        raise HTTPException(400, "Give exactly one query, in the parameter 'query'.")
    default, named = (tuple(parameters.getlist(name)) for name in ("default-graph-uri", "named-graph-uri"))
    job = QueryRequest(query, format if format != "html" else "nt" if is_graph else "json", default, named)
    try:
        body = await asyncio.wrap_future(site_of(request).sandbox.submit(job))
    except HTTPException as error:
        if format != "html":
            raise
        return page(request, "syntax.html", error.status_code, problem=error.detail, query=query)
    if format == "html":
        return await site_of(request).in_turn(_page, request, job, body)
    return data(body, format, "answer" if "format" in request.query_params else None)


def _page(request: Request, job: QueryRequest, body: bytes) -> Response:
    if job.format == "nt":
        answer = answer_of(quad.triple for quad in parse(body, RdfFormat.N_TRIPLES))
    else:
        answer = answer_of(parse_query_results(body, QueryResultsFormat.JSON))
    return page(
        request,
        "syntax.html",
        answer=answer,
        rows=paged(answer, page_number(request)),
        catalogue=site_of(request).contents.catalogue,
        query=job.query,
        # The standard's TSV is for programs: a spreadsheet would run the formulas in it.
        formats=RDF_FORMATS if job.format == "nt" else [each for each in TABLE_FORMATS if each != "tsv"],
    )


async def _body(request: Request) -> str:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > _QUERY_BYTES:
            raise HTTPException(413, f"A query may be at most {_QUERY_BYTES // 10**6} MB long.")
    return body.decode(errors="replace")
