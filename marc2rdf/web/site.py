"""What every request draws on: the store, the sandbox and the templates."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import urlencode

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from marc2rdf.errors import StoreError
from marc2rdf.inputs.sheets.offices import read_office_table
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener
from marc2rdf.rdf.iris import Iris
from marc2rdf.sparql.parameters import ParameterResolver
from marc2rdf.store.embedded import open_store, version_of
from marc2rdf.store.index import Index
from marc2rdf.store.indexing import temporary_index
from marc2rdf.templates import templates
from marc2rdf.web.catalogue import Catalogue
from marc2rdf.web.kept_answers import Answers
from marc2rdf.web.negotiation import MEDIA_TYPES
from marc2rdf.web.sandbox import Sandbox
from marc2rdf.web.shelves import Shelves

_Result = TypeVar("_Result")
_PAGES_AT_ONCE, _PATIENCE_WITH_QUESTIONS = 3, 60


@dataclass(frozen=True)
class StoreSnapshot:
    """One generation of the store, with what is worth working out only once."""

    version: tuple[int, ...]
    catalogue: Catalogue
    index: Index
    spelling: ParameterResolver
    shelves: Shelves


class Site:
    """A store being served."""

    def __init__(self, store: str, options: Options, query_timeout: float, listener: Listener) -> None:
        self._store, self._base, self._bodies = store, Iris(options).base, read_office_table(options.offices)
        self._lock, self._listener = threading.Lock(), listener
        self._contents, self._threads = self._open(), ThreadPoolExecutor(_PAGES_AT_ONCE)
        self.sandbox = Sandbox(store, query_timeout, is_trusted=False)
        self.answers = Answers(Sandbox(store, query_timeout * _PATIENCE_WITH_QUESTIONS, is_trusted=True))

    @property
    def contents(self) -> StoreSnapshot:
        """The store as it is now: a load shows without a restart."""
        with self._lock:
            try:
                if version_of(self._store) != self._contents.version:
                    self._contents = self._open()
            except (StoreError, FileNotFoundError):
                raise HTTPException(
                    503, "The store is gone, or is being built.", {"Retry-After": "30"}
                ) from None
            return self._contents

    async def in_turn(self, work: Callable[..., _Result], *arguments: object) -> _Result:
        """Make a page when a thread is free. More threads would only fight for the interpreter."""
        return await asyncio.wrap_future(self._threads.submit(work, *arguments))

    def close(self) -> None:
        """End the workers."""
        self.sandbox.close()
        self.answers.close()

    def _open(self) -> StoreSnapshot:
        version, data = version_of(self._store), open_store(self._store)
        index = data.index or temporary_index(data.store, self._listener.on_progress)
        catalogue, spelling = Catalogue(data, self._base), ParameterResolver(data, self._bodies, index)
        return StoreSnapshot(version, catalogue, index, spelling, Shelves(catalogue, index.stems, spelling))


def site_of(request: Request) -> Site:
    """Give the site that a request is for."""
    site: Site = request.app.state.site
    return site


def page(request: Request, template: str, status: int = 200, **view: Any) -> Response:
    """Render a page."""

    def same_page(**changes: object) -> str:
        return "?" + urlencode(
            {name: v for name, v in {**request.query_params, **changes}.items() if v is not None}
        )

    return HTMLResponse(templates().get_template(template).render(view, same_page=same_page), status)


def data(body: bytes, format: str, download: str | None = None) -> Response:
    """Send RDF or query results, as a file of some name if one is given."""
    return Response(
        body, media_type=MEDIA_TYPES[format][0], headers=attachment(download, format) if download else None
    )


def attachment(name: str, format: str) -> dict[str, str]:
    """Give the header that has a browser save a response."""
    return {"Content-Disposition": f'attachment; filename="{name}.{format}"'}
