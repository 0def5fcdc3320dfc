"""`/sparql`: the SPARQL 1.1 Protocol for programs, and a form for browsers.

The protocol has three ways to send a query, and this route takes them all:

    GET  /sparql?query=...
    POST /sparql    as application/x-www-form-urlencoded, with query=... in the body
    POST /sparql    as application/sparql-query, with the query as the body

The query itself runs in the site's sandbox, which sets the limits. Without a query, a client that prefers RDF
gets the endpoint's description of itself.
"""

import asyncio
import io
from urllib.parse import parse_qsl

from pyoxigraph import QueryResultsFormat, RdfFormat, parse, parse_query_results
from starlette.datastructures import MultiDict
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.iris import is_iri
from marc2rdf.sparql import syntax
from marc2rdf.sparql.answers import answer_of
from marc2rdf.sparql.dataset import dataset_iri
from marc2rdf.web.negotiation import RDF_FORMATS, negotiate
from marc2rdf.web.paging import page_number, paged
from marc2rdf.web.sandbox_worker import CHECK_SYNTAX, TABLE_FORMATS, QueryRequest
from marc2rdf.web.service_description import SERVICE_PREFIXES, service_description
from marc2rdf.web.site import data_response, render_page, site_of

_TEMPLATE = "sparql.html"
_MEGABYTE = 1_000_000
_MAX_BODY_BYTES = 1 * _MEGABYTE
# The formats in which the sandbox hands over an answer that is to become a page.
_GRAPH_FOR_PAGE = "nt"
_TABLE_FOR_PAGE = "json"
# The page does not offer the standard's TSV, because a spreadsheet would run the formulas in it.
_TABLE_DOWNLOADS = tuple(format for format in TABLE_FORMATS if format != "tsv")


async def endpoint(request: Request) -> Response:
    """Answer a query in the format that the client asks for. A browser without a query gets the form."""
    parameters = await _protocol_parameters(request)
    if "update" in parameters:
        raise HTTPException(400, "This endpoint is read-only.")
    queries = parameters.getlist("query")
    if len(queries) != 1 or not queries[0].strip():
        is_a_look = not queries and request.method != "POST"
        return await _respond_without_query(request, may_describe=is_a_look)

    query = queries[0]
    site = site_of(request)
    gives_graph = await site.run_in_thread(syntax.gives_graph, query)
    data_formats = RDF_FORMATS if gives_graph else TABLE_FORMATS
    try:
        format = negotiate(request, (*data_formats, "html"))
    except HTTPException:
        # A mistyped CONSTRUCT seems to ask for rows. Its sender must hear of the mistake, and not of formats.
        await asyncio.wrap_future(site.sandbox.submit(QueryRequest(query, CHECK_SYNTAX)))
        raise

    if format == "html":
        format_for_page = _GRAPH_FOR_PAGE if gives_graph else _TABLE_FOR_PAGE
        return await _answer_as_page(request, _query_request(query, format_for_page, parameters))

    body = await asyncio.wrap_future(site.sandbox.submit(_query_request(query, format, parameters)))
    # Only the form's download links have `?format=`. The protocol itself uses `Accept`.
    download_name = "answer" if "format" in request.query_params else None
    return data_response(body, format, download_name)


async def _respond_without_query(request: Request, may_describe: bool) -> Response:
    """Answer a request that has no query.

    A browser gets the form. A client that prefers RDF gets the service description. Any other client is refused.
    """
    try:
        format = negotiate(request, (*TABLE_FORMATS, "html", *RDF_FORMATS))
    except HTTPException:
        format = ""
    if format == "html":
        return render_page(request, _TEMPLATE)
    if format in RDF_FORMATS and may_describe:
        return await site_of(request).run_in_thread(_describe_service, request, format)
    raise HTTPException(400, "Give exactly one query, in the parameter 'query'.")


def _describe_service(request: Request, format: str) -> Response:
    # A client looks for the address that it has asked, so that address is used and not the data's base.
    endpoint_url = str(request.url.replace(query=""))
    if not is_iri(endpoint_url):
        raise HTTPException(400, "The Host header is not the name of a host.")
    triples = service_description(endpoint_url, dataset_iri(site_of(request).snapshot.catalogue.base))
    body = io.BytesIO()
    syntaxes.write([triples], body, format, prefixes=SERVICE_PREFIXES)
    return data_response(body.getvalue(), format)


async def _protocol_parameters(request: Request) -> MultiDict:
    """Return the parameters from the address and the body together, however the query was sent."""
    parameters = request.query_params.multi_items()
    if request.method == "POST":
        media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        body = await _read_body(request)
        if media_type == "application/x-www-form-urlencoded":
            parameters.extend(parse_qsl(body))
        elif media_type == "application/sparql-query":
            parameters.append(("query", body))
        elif media_type == "application/sparql-update":
            parameters.append(("update", body))
        else:
            raise HTTPException(415, "Send a form, or application/sparql-query.")
    return MultiDict(parameters)


async def _read_body(request: Request) -> str:
    """Return a request's body, and stop reading as soon as the body is too long."""
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > _MAX_BODY_BYTES:
            raise HTTPException(413, f"A query may be at most {_MAX_BODY_BYTES // _MEGABYTE} MB long.")
    return body.decode(errors="replace")


def _query_request(query: str, format: str, parameters: MultiDict) -> QueryRequest:
    default_graphs = tuple(parameters.getlist("default-graph-uri"))
    named_graphs = tuple(parameters.getlist("named-graph-uri"))
    return QueryRequest(query, format, default_graphs, named_graphs)


async def _answer_as_page(request: Request, query_request: QueryRequest) -> Response:
    """Show the form with the answer below it, or with the reason why the query failed."""
    site = site_of(request)
    try:
        body = await asyncio.wrap_future(site.sandbox.submit(query_request))
    except HTTPException as error:
        return render_page(
            request, _TEMPLATE, error.status_code, problem=error.detail, query=query_request.query
        )
    return await site.run_in_thread(_render_answer, request, query_request, body)


def _render_answer(request: Request, query_request: QueryRequest, body: bytes) -> Response:
    is_graph = query_request.format == _GRAPH_FOR_PAGE
    if is_graph:
        answer = answer_of(quad.triple for quad in parse(body, RdfFormat.N_TRIPLES))
    else:
        answer = answer_of(parse_query_results(body, QueryResultsFormat.JSON))
    return render_page(
        request,
        _TEMPLATE,
        query=query_request.query,
        answer=answer,
        rows=paged(answer, page_number(request)),
        catalogue=site_of(request).snapshot.catalogue,
        download_formats=RDF_FORMATS if is_graph else _TABLE_DOWNLOADS,
    )
