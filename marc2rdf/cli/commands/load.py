"""`marc2rdf load`."""

from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import reads_records, update_option


@click.command()
@click.option("--store", required=True, metavar="DIR", help="The store's folder, which is made if need be.")
@update_option
@reads_records()
def load(update: bool, console: Console, **arguments: Any) -> int:
    """Load MARC or RDF into an embedded store.

    \b
    Example: marc2rdf load examples --store catalogue
    """
    summary = marc2rdf.load(update=update, listener=console, **arguments)
    console.show_summary(summary, verb="loaded", update=update)
    return console.status
