"""What every route draws on: the store as it is now, the sandboxes, and ways to make a response."""

import asyncio
import io
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar
from urllib.parse import urlencode

from pyoxigraph import Quad
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from marc2rdf.errors import StoreError
from marc2rdf.inputs.sheets.offices import read_office_table
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.iris import Iris
from marc2rdf.sparql.parameters import ParameterResolver
from marc2rdf.store.embedded import open_store, version_of
from marc2rdf.store.index import Index
from marc2rdf.store.indexing import temporary_index
from marc2rdf.templates import templates
from marc2rdf.web.captions import caption_of
from marc2rdf.web.catalogue import Catalogue
from marc2rdf.web.kept_answers import AnswerCache
from marc2rdf.web.negotiation import MEDIA_TYPES, RDF_FORMATS
from marc2rdf.web.sandbox import Sandbox
from marc2rdf.web.shelves import Shelves

_Result = TypeVar("_Result")

# Making a page is mostly Python, so more threads would only fight for the interpreter.
_PAGE_THREADS = 3
# A named question is known to end, and may take this many times as long as a visitor's own query.
_QUESTION_TIMEOUT_FACTOR = 60
_RDF_MEDIA_TYPES = {format: MEDIA_TYPES[format][0] for format in RDF_FORMATS if format != "jsonld-compact"}


@dataclass(frozen=True)
class StoreSnapshot:
    """One generation of the store, with what is worth working out only once for that generation."""

    version: tuple[int, ...]
    """A value that changes with every load."""
    catalogue: Catalogue
    index: Index
    resolver: ParameterResolver
    """Turns what a visitor types, such as `a13`, into the values that the data has."""
    shelves: Shelves


class Site:
    """A store that is being served. All requests share one `Site`.

    Visitors' own queries go to `sandbox`. Named questions go through `answers` to a second sandbox, so
    that heavy queries at `/sparql` cannot hold them up. Call `close` to end the processes of both.
    """

    def __init__(self, store: str, options: Options, query_timeout: float, listener: Listener) -> None:
        self._store_folder = store
        self._base = Iris(options).base
        self._office_table = read_office_table(options.offices)
        self._listener = listener
        self._snapshot_lock = threading.Lock()
        self._snapshot = self._open_snapshot()
        self._page_threads = ThreadPoolExecutor(_PAGE_THREADS)
        self.sandbox = Sandbox(store, query_timeout, is_trusted=False)
        question_timeout = query_timeout * _QUESTION_TIMEOUT_FACTOR
        self.answers = AnswerCache(Sandbox(store, question_timeout, is_trusted=True))

    @property
    def snapshot(self) -> StoreSnapshot:
        """The store as it is now. It is opened again after a load, so a load shows without a restart.

        Read this once for a request, so that the whole page comes from one generation.
        """
        with self._snapshot_lock:
            try:
                if version_of(self._store_folder) != self._snapshot.version:
                    self._snapshot = self._open_snapshot()
            except (StoreError, FileNotFoundError):
                raise HTTPException(
                    503, "The store is gone, or is being built.", {"Retry-After": "30"}
                ) from None
            return self._snapshot

    async def run_in_thread(self, function: Callable[..., _Result], *arguments: object) -> _Result:
        """Call a blocking function as soon as one of the threads for pages is free, and return its result."""
        return await asyncio.wrap_future(self._page_threads.submit(function, *arguments))

    def close(self) -> None:
        """End the worker processes, and delete the kept answers."""
        self.sandbox.close()
        self.answers.close()

    def _open_snapshot(self) -> StoreSnapshot:
        # The version is read first. If a load ends in between, the next request opens the store again.
        version = version_of(self._store_folder)
        data = open_store(self._store_folder)
        index = data.index or temporary_index(data.store, self._listener.on_progress)
        catalogue = Catalogue(data, self._base)
        resolver = ParameterResolver(data, self._office_table, index)
        return StoreSnapshot(
            version=version,
            catalogue=catalogue,
            index=index,
            resolver=resolver,
            shelves=Shelves(catalogue, index.stems, resolver),
        )


def site_of(request: Request) -> Site:
    """Return the site that a request is for."""
    site: Site = request.app.state.site
    return site


def render_page(request: Request, template: str, status: int = 200, **variables: Any) -> Response:
    """Return a template, filled in with some variables, as a response.

    Every template can also call two functions. `caption_of(resource)` is the rule for captions, and
    `same_page(page=2, format=none)` gives the current address with some parameters set or removed.
    `rdf_media_types` has the media type of each syntax.
    """
    functions = {"caption_of": caption_of, "same_page": partial(_changed_query_string, request)}
    html = templates().get_template(template).render(variables, rdf_media_types=_RDF_MEDIA_TYPES, **functions)
    return HTMLResponse(html, status)


def data_response(body: bytes, format: str, download_name: str | None = None) -> Response:
    """Return RDF or query results as a response. With `download_name`, a browser saves it as a file."""
    headers = attachment(download_name, format) if download_name else None
    return Response(body, media_type=MEDIA_TYPES[format][0], headers=headers)


def rdf_response(quads: Iterable[Quad], format: str) -> Response:
    """Return some statements as a response in one of the `RDF_FORMATS`."""
    body = io.BytesIO()
    syntaxes.write([syntaxes.as_ntriples(quads)], body, format)
    return data_response(body.getvalue(), format)


def attachment(name: str, format: str) -> dict[str, str]:
    """Return the header that makes a browser save a response. The name is not escaped, so is never a visitor's."""
    suffix = format.removesuffix("-compact")
    return {"Content-Disposition": f'attachment; filename="{name}.{suffix}"'}


def _changed_query_string(request: Request, **changes: object) -> str:
    parameters = {**request.query_params, **changes}
    return "?" + urlencode({name: value for name, value in parameters.items() if value is not None})
