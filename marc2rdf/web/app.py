"""The table of routes, and what every response has in common: headers, CORS and the page for an error."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from logging import getLogger

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from marc2rdf.errors import cause_of
from marc2rdf.templates import templates
from marc2rdf.web.routes import pages, questions, records, shelf, sparql, vocabulary
from marc2rdf.web.site import Site, render_page, site_of
from marc2rdf.web.views.marc_fields import findings_in

_SECURITY_HEADERS = {
    # Pages have no scripts, and load nothing from any other host.
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src data:; form-action 'self'",
    "X-Content-Type-Options": "nosniff",
}


def _threaded_route(path: str, handler: Callable[[Request], Response]) -> Route:
    """Return a route whose blocking handler runs on one of the site's threads for pages."""

    async def respond(request: Request) -> Response:
        return await site_of(request).run_in_thread(handler, request)

    return Route(path, respond, name=handler.__name__)


# The site's own pages are under /-/, which no minted IRI starts with. A new route outside /-/ must also go
# into `catalogue._RESERVED_PATH`. The last route matches every address, so it must stay last.
ROUTES = [
    _threaded_route("/", pages.home),
    Route("/sparql", sparql.endpoint, methods=["GET", "POST"]),
    _threaded_route("/.well-known/void", vocabulary.dataset_description),
    _threaded_route("/-/search", pages.search_results),
    _threaded_route("/-/shelf", shelf.shelf),
    _threaded_route("/-/questions", questions.question_list),
    Route("/-/questions/{name}", questions.question),
    _threaded_route("/-/ontology", vocabulary.ontology),
    _threaded_route("/-/shapes", vocabulary.shapes),
    _threaded_route("/-/resource", records.resource_by_iri),
    _threaded_route("/-/style.css", pages.style_sheet),
    _threaded_route("/{path:path}", records.resource_by_path),
]


def application(site: Site) -> Starlette:
    """Return the ASGI application that serves a site.

    Routes reach the site through `site_of(request)`. The application closes the site when the server shuts
    down.
    """

    @asynccontextmanager
    async def lifespan(_app: Starlette) -> AsyncIterator[None]:
        _fill_caches()
        yield
        site.close()

    cors = Middleware(CORSMiddleware, allow_origins=["*"], allow_methods=["GET", "POST"], allow_headers=["*"])
    app = Starlette(
        routes=ROUTES,
        middleware=[cors, Middleware(BaseHTTPMiddleware, dispatch=_finish_response)],
        exception_handlers={HTTPException: _error_response},
        lifespan=lifespan,
    )
    app.state.site = site
    return app


def _fill_caches() -> None:
    """Compile the templates and load the shapes. Otherwise the first visitors would all do so at once."""
    for name in templates().list_templates(["html"]):
        templates().get_template(name)
    findings_in("")


async def _finish_response(request: Request, respond: Callable[[Request], Awaitable[Response]]) -> Response:
    """Add the common headers to a response, and turn an unexpected error into one line in the log."""
    try:
        response = await respond(request)
    except Exception as error:
        getLogger("marc2rdf").error("marc2rdf: %r failed: %s", request.url.path, cause_of(error))
        response = _error_response(request, HTTPException(500, "The server could not make this page."))
    response.headers.update(_SECURITY_HEADERS)
    response.headers.add_vary_header("Accept")
    return response


def _error_response(request: Request, error: Exception) -> Response:
    """Return an error as a page for a browser, and as a line of text for any other client."""
    assert isinstance(error, HTTPException)
    status = error.status_code
    if "text/html" in request.headers.get("accept", ""):
        response = render_page(request, "problem.html", status, code=status, problem=error.detail)
    else:
        response = PlainTextResponse(f"{error.detail}\n", status)
    response.headers.update(error.headers or {})
    return response
