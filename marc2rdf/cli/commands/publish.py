"""`marc2rdf publish`."""

from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import credentials_for, delete_option, deletion_lists, reads_records, update_option
from marc2rdf.cli.targets import pop_target, target_options


@click.command()
@target_options(required=True)
@update_option
@delete_option
@click.option("--dry-run", is_flag=True, help="Say what would happen, and change nothing.")
@reads_records(required=False)
def publish(
    user: str | None, update: bool, delete: tuple[str, ...], console: Console, **arguments: Any
) -> int:
    """Put MARC or RDF into a triple store, and check that it arrived.

    The password comes from MARC2RDF_PASSWORD, netrc or a prompt, and a bearer token from MARC2RDF_TOKEN.

    \b
    Example: marc2rdf publish examples --server oxigraph --to http://localhost:7878 \\
                 --graph https://library.example/graph --base https://library.example/
    """
    lists = deletion_lists(delete, arguments["sources"])
    update = update or bool(lists)
    target = pop_target(arguments)
    assert target.server  # Click has required --server.
    publication = marc2rdf.publish(
        server=target.server,
        dataset=target.dataset,
        credentials=credentials_for(target.server.update_url, user),
        update=update,
        delete=lists,
        listener=console,
        **arguments,
    )
    console.show_summary(publication.summary, warnings=publication.warnings, update=update)
    console.show_publication(publication, update=update)
    return console.status
