"""Starting the server. This module loads without the extra, so that it can name it."""

import importlib.util
import os
import socket
from collections.abc import Callable
from typing import TYPE_CHECKING

from marc2rdf.errors import OptionError, ServerError, cause_of, missing_extra
from marc2rdf.inputs.sources import Sources
from marc2rdf.options import Options
from marc2rdf.pipeline.listener import Listener, listener_or
from marc2rdf.store.loading import store_of

if TYPE_CHECKING:
    from starlette.applications import Starlette


def create_app(
    store: str | os.PathLike[str],
    *,
    query_timeout: float = 10,
    options: Options | None = None,
    listener: Listener | None = None,
) -> "Starlette":
    """Make the ASGI application for a store, to run in a server of your own at the root of its host."""
    _require_extra()
    from marc2rdf.web.app import application
    from marc2rdf.web.site import Site

    if not query_timeout > 0:
        raise OptionError("the time limit of a query must be more than 0 seconds")
    listener = listener_or(Listener, listener)
    return application(Site(os.fspath(store), options or Options(), query_timeout, listener))


def serve(
    sources: "Sources | None" = None,
    *,
    store: str | os.PathLike[str] | None = None,
    host: str = "127.0.0.1",
    port: int = 8000,
    query_timeout: float = 10,
    on_ready: Callable[[str], None] | None = None,
    options: Options | None = None,
    listener: Listener | None = None,
) -> None:
    """Serve MARC, RDF or a store until interrupted. `on_ready` gets the URL; port 0 takes a free one."""
    _require_extra()
    import uvicorn

    # The port is taken first, so that a clash shows before a long load.
    with _bound(host, port) as listening, store_of(sources, store, options, listener, indexed=True) as folder:
        app = create_app(folder, query_timeout=query_timeout, options=options, listener=listener)
        if on_ready:
            on_ready(f"http://{f'[{host}]' if ':' in host else host}:{listening.getsockname()[1]}/")
        uvicorn.Server(uvicorn.Config(app, log_level="warning", server_header=False)).run([listening])


def _require_extra() -> None:
    if not all(map(importlib.util.find_spec, ("starlette", "uvicorn"))):
        raise missing_extra("serving", "serve")


def _bound(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listening = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        cause = cause_of(error).partition(" (while")[0]
        raise ServerError(f"cannot listen on {host}, port {port}: {cause}") from error
    # Or each page would wait 40 ms for an ACK.
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listening
