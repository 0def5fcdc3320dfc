"""`marc2rdf harvest`."""

from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import credentials_for, reads_records
from marc2rdf.cli.targets import pop_target, target_options


@click.command()
@click.argument("url")
@click.option(
    "--into", required=True, metavar="DIR", help="The folder in which to keep the server's replies."
)
@click.option("--set", metavar="NAME", help="Take only the records of one OAI-PMH set.")
@click.option(
    "--from",
    "since",
    metavar="DATE",
    help="In the first run, take only what has changed since this day or time.",
)
@click.option(
    "--prefix", metavar="NAME", help="The server's name for MARCXML, if marc2rdf does not find it by itself."
)
@click.option("--query", metavar="CQL", help="Use SRU, and take the result of this search.")
@click.option(
    "--prune", is_flag=True, help="Fetch the whole list, and remove the harvested records that have left it."
)
@click.option("--store", metavar="DIR", help="Apply the records to the embedded store in this folder.")
@target_options(required=False)
@reads_records(takes_files=False)
def harvest(url: str, user: str | None, store: str | None, console: Console, **arguments: Any) -> int:
    """Keep a store or a graph in step, by OAI-PMH or SRU.

    The first run takes all the records at URL, and each later run takes what has changed. The records go into
    a --store, or into a --graph of a triple store. With neither, they are only fetched.

    --user, MARC2RDF_PASSWORD and MARC2RDF_TOKEN are for the catalogue. With --server they are for the triple
    store, and the catalogue's user and password come from netrc.

    \b
    Example: marc2rdf harvest http://localhost:8080/oai --into replies --store catalogue
    """
    target = pop_target(arguments)
    if target.server:
        arguments["server_credentials"] = credentials_for(target.server.update_url, user)
    else:
        arguments["credentials"] = credentials_for(url, user)
    harvested = marc2rdf.harvest(
        url, store=store, server=target.server, dataset=target.dataset, listener=console, **arguments
    )

    summary = harvested.summary
    if summary.records or summary.findings.counts:
        was_applied = bool(target.server or store)
        console.show_summary(summary, warnings=harvested.warnings, update=was_applied)
    else:
        console.say("No records came.", *harvested.notes)
        for warning in harvested.warnings:
            console.warn(warning)
    if not (target.server or store):
        console.say(
            "The replies were kept, but applied to nothing. To apply them, run again with --store or --server."
        )
    if harvested.publication:
        console.show_publication(harvested.publication, update=True)
    return 0 if harvested.complete else 1
