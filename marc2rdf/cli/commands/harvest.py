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
    "--into", required=True, metavar="DIR", help="The folder that keeps the replies and what is done."
)
@click.option("--set", metavar="NAME", help="Take one OAI-PMH set.")
@click.option("--from", "since", metavar="DATE", help="Let the first run start at a day or a time.")
@click.option("--prefix", metavar="NAME", help="The metadata prefix, or SRU's schema.  [default: found]")
@click.option("--query", metavar="CQL", help="Search by SRU.")
@click.option("--store", metavar="DIR", help="Apply what came to an embedded store.")
@target_options(required=False)
@reads_records(takes_files=False)
def harvest(url: str, user: str | None, store: str | None, console: Console, **arguments: Any) -> int:
    """Keep a store or a graph in step, by OAI-PMH or SRU.

    --user, MARC2RDF_PASSWORD and MARC2RDF_TOKEN are for URL, unless there is a --server: then they are for
    that, and URL's come from netrc.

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
        console.say("No records came.")
        for warning in harvested.warnings:
            console.warn(warning)
    if harvested.publication:
        console.show_publication(harvested.publication, update=True)
    return 0 if harvested.complete else 1
