"""What every request draws on: the store, the sandbox and the templates."""

import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple
from urllib.parse import urlencode

from pyoxigraph import QueryResultsFormat, RdfFormat, parse, parse_query_results
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from marc2rdf.errors import StoreError
from marc2rdf.marc.sheets.offices import bodies_with
from marc2rdf.options import Options
from marc2rdf.pages import templates
from marc2rdf.questions import sparql
from marc2rdf.questions.answers import Answer, answer_of
from marc2rdf.questions.dataset import Dataset, description
from marc2rdf.questions.named import questions
from marc2rdf.questions.spelling import Spelling
from marc2rdf.rdf.iris import Iris
from marc2rdf.store.embedded import open_store, version_of
from marc2rdf.web.catalogue import Catalogue
from marc2rdf.web.components import Components
from marc2rdf.web.negotiation import MEDIA_TYPES
from marc2rdf.web.sandbox import Sandbox
from marc2rdf.web.sandbox_worker import Job
from marc2rdf.web.shelves import Shelves


class Contents(NamedTuple):
    """One generation of the store, with what is worth working out only once."""

    version: tuple[int, ...]
    catalogue: Catalogue
    spelling: Spelling
    shelves: Shelves
    components: Components
    counts: Answer
    description: Callable[[], bytes]
    """Gives the VoID, which is counted when it is first asked for."""


class Site:
    """A store being served."""

    def __init__(self, store: str, options: Options, query_timeout: float) -> None:
        self._store, self._base, self._bodies = store, Iris(options).base, bodies_with(options.offices)
        self._lock = threading.Lock()
        self._contents = self._open()
        self.sandbox = Sandbox(store, query_timeout)

    @property
    def contents(self) -> Contents:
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

    def ask(self, job: Job) -> Answer:
        """Run a query in the sandbox, for a page."""
        if sparql.gives_graph(job.query):
            triples = parse(self.sandbox.run(job._replace(format="nt")), RdfFormat.N_TRIPLES)
            return answer_of(quad.triple for quad in triples)
        return answer_of(
            parse_query_results(self.sandbox.run(job._replace(format="json")), QueryResultsFormat.JSON)
        )

    def _open(self) -> Contents:
        version, data = version_of(self._store), open_store(self._store)
        catalogue = Catalogue(data, self._base)
        counts = data.query(questions()["summary"].text)
        void = cache(partial(description, data, Dataset(), catalogue.base))
        spelling = Spelling(data, self._bodies)
        return Contents(
            version, catalogue, spelling, Shelves(catalogue, spelling), Components(catalogue), counts, void
        )


def site_of(request: Request) -> Site:
    """Give the site that a request is for."""
    site: Site = request.app.state.site
    return site


def page(request: Request, template: str, status: int = 200, **view: Any) -> Response:
    """Render a page."""

    def same_page(**changes: object) -> str:
        return "?" + urlencode({**request.query_params, **changes})

    return HTMLResponse(templates().get_template(template).render(view, same_page=same_page), status)


def data(body: bytes, format: str, download: str | None = None) -> Response:
    """Send RDF or query results, as a file of some name if one is given."""
    headers = {"Content-Disposition": f'attachment; filename="{download}.{format}"'} if download else None
    return Response(body, media_type=MEDIA_TYPES[format][0], headers=headers)
