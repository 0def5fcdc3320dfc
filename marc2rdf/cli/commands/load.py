"""`marc2rdf load`."""

from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import delete_option, deletion_lists, reads_records, update_option


@click.command()
@click.option("--store", required=True, metavar="DIR", help="The store's folder, which is made if need be.")
@update_option
@delete_option
@reads_records(required=False)
def load(update: bool, delete: tuple[str, ...], console: Console, **arguments: Any) -> int:
    """Load MARC or RDF into an embedded store.

    The store remembers --base and the other options that decide what a record becomes, so a later run can
    leave them out.

    \b
    Example: marc2rdf load examples --store catalogue
    """
    lists = deletion_lists(delete, arguments["sources"])
    summary = marc2rdf.load(update=update, delete=lists, listener=console, **arguments)
    console.show_summary(summary, verb="loaded", update=update or bool(lists))
    return console.status
