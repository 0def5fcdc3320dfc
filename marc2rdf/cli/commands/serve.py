"""`marc2rdf serve`."""

from contextlib import suppress
from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import reads_records


@click.command()
@click.option("--store", metavar="DIR", help="Serve a store that 'marc2rdf load' has made.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=int, default=8000, show_default=True, help="The port; 0 takes any that is free.")
@click.option(
    "--query-timeout",
    type=float,
    default=10,
    show_default=True,
    metavar="SECONDS",
    help="Stop longer queries.",
)
@reads_records(required=False)
def serve(console: Console, **arguments: Any) -> int:
    """Browse MARC, RDF or a store, as pages, linked data and SPARQL.

    \b
    Example: marc2rdf serve examples
    """

    def announce(url: str) -> None:
        console.end_progress()
        console.shows_progress = False
        # Printed even with --quiet, since with `--port 0` there is no other way to learn the address.
        click.echo(f"Serving at {url} (Ctrl-C stops)", err=True)

    with suppress(KeyboardInterrupt):  # That is how a server is meant to end.
        marc2rdf.serve(on_ready=announce, listener=console, **arguments)
    return console.status
