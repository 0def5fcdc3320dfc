"""Serving a catalogue as pages, linked data and a SPARQL endpoint.

Starlette and uvicorn come with the extra `serve`. They are imported inside the functions, so that this
module loads without them and can say what to install.
"""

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
from marc2rdf.updates.settings import warn_of_loading_options

if TYPE_CHECKING:
    from starlette.applications import Starlette

_PACKAGES_OF_EXTRA = ("starlette", "uvicorn")


def create_app(
    store: str | os.PathLike[str],
    *,
    query_timeout: float = 10,
    options: Options | None = None,
    listener: Listener | None = None,
) -> "Starlette":
    """Return the ASGI application for a store, to run in a server of your own.

        app = marc2rdf.create_app("catalogue.store")

    The application must be at the root of its host. `query_timeout` is the number of seconds after which a
    query at `/sparql` is stopped. Of the `options`, the base and the table of offices count. The `listener`
    hears of progress if the store has no index, so that a temporary index must be built.
    """
    _require_extra()
    from marc2rdf.web.app import application
    from marc2rdf.web.site import Site

    if not query_timeout > 0:  # Written so that NaN is refused too.
        raise OptionError("the time limit of a query must be more than 0 seconds")
    site = Site(os.fspath(store), options or Options(), query_timeout, listener_or(Listener, listener))
    return application(site)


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
    """Serve MARC, RDF or a store until the process is interrupted.

        marc2rdf.serve("records.mrc", port=0, on_ready=print)

    Give either `sources`, which are loaded into a temporary store first, or the folder of a `store`. Port 0
    takes any free port. `on_ready` is called with the site's URL once the data is ready. The other
    arguments are those of `create_app`.
    """
    _require_extra()
    import uvicorn

    if sources is None:
        warn_of_loading_options(options, listener, used=["base"])
    # The port is taken first, so that a clash shows before a long load.
    with (
        _listen(host, port) as server_socket,
        store_of(sources, store, options, listener, indexed=True) as store_folder,
    ):
        app = create_app(store_folder, query_timeout=query_timeout, options=options, listener=listener)
        if on_ready:
            on_ready(_site_url(host, server_socket))
        config = uvicorn.Config(app, log_level="warning", server_header=False)
        uvicorn.Server(config).run([server_socket])


def _require_extra() -> None:
    for package in _PACKAGES_OF_EXTRA:
        if not importlib.util.find_spec(package):
            raise missing_extra("serving", "serve")


def _listen(host: str, port: int) -> socket.socket:
    """Return a socket that listens at a host's port."""
    family = socket.AF_INET6 if _is_ipv6(host) else socket.AF_INET
    try:
        server_socket = socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        # Python adds "(while attempting to bind on address ...)", which the message already says.
        cause = cause_of(error).partition(" (while")[0]
        raise ServerError(f"cannot listen on {host}, port {port}: {cause}") from error
    # Without this, each page would wait 40 ms for an ACK.
    server_socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return server_socket


def _site_url(host: str, server_socket: socket.socket) -> str:
    port = server_socket.getsockname()[1]
    host_in_url = f"[{host}]" if _is_ipv6(host) else host
    return f"http://{host_in_url}:{port}/"


def _is_ipv6(host: str) -> bool:
    return ":" in host
