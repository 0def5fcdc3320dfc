"""The routes, and what every response has in common."""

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
from marc2rdf.web.record_pages import findings_in
from marc2rdf.web.routes import pages, questions, sparql
from marc2rdf.web.site import Site, page, site_of


def _page(path: str, make: Callable[[Request], Response]) -> Route:
    async def respond(request: Request) -> Response:
        return await site_of(request).in_turn(make, request)

    return Route(path, respond, name=make.__name__)


# The site's own pages are under /-/, which no minted IRI starts with.
ROUTES = [
    _page("/", pages.home),
    Route("/sparql", sparql.endpoint, methods=["GET", "POST"]),
    _page("/.well-known/void", pages.void),
    _page("/-/search", pages.find),
    _page("/-/shelf", pages.shelf),
    _page("/-/questions", questions.question_list),
    Route("/-/questions/{name}", questions.question),
    _page("/-/ontology", pages.ontology),
    _page("/-/shapes", pages.shapes),
    _page("/-/resource", pages.by_iri),
    _page("/-/style.css", pages.style),
    _page("/{path:path}", pages.by_path),
]
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src data:; form-action 'self'",
    "X-Content-Type-Options": "nosniff",
}


def application(site: Site) -> Starlette:
    """Build the ASGI application for a site."""

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        # Otherwise each of the first readers would do this, all at once.
        for name in templates().list_templates(["html"]):
            templates().get_template(name)
        findings_in("")
        yield
        site.close()

    cors = Middleware(CORSMiddleware, allow_origins=["*"], allow_methods=["GET", "POST"], allow_headers=["*"])
    app = Starlette(
        routes=ROUTES,
        middleware=[cors, Middleware(BaseHTTPMiddleware, dispatch=_guard)],
        exception_handlers={HTTPException: _problem},
        lifespan=lifespan,
    )
    app.state.site = site
    return app


async def _guard(request: Request, respond: Callable[[Request], Awaitable[Response]]) -> Response:
    try:
        response = await respond(request)
    except Exception as error:  # One line in the log, and the server goes on.
        getLogger("marc2rdf").error("marc2rdf: %r failed: %s", request.url.path, cause_of(error))
        response = _problem(request, HTTPException(500, "The server could not make this page."))
    response.headers.update(_HEADERS)
    response.headers.add_vary_header("Accept")
    return response


def _problem(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    if "text/html" in request.headers.get("accept", ""):
        response = page(
            request, "problem.html", error.status_code, code=error.status_code, problem=error.detail
        )
    else:
        response = PlainTextResponse(f"{error.detail}\n", error.status_code)
    response.headers.update(error.headers or {})
    return response
