"""`load`, `publish` and `harvest`."""

from typing import TYPE_CHECKING, Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import credentials_for, reads_records
from marc2rdf.cli.targets import take_target, target_options

if TYPE_CHECKING:
    from marc2rdf import Publication

_update_option = click.option(
    "--update", is_flag=True, help="Let each record replace its earlier self, and remove deleted records."
)


@click.command()
@click.option("--store", required=True, metavar="DIR", help="The store's folder, which is made if need be.")
@_update_option
@reads_records()
def load(console: Console, **arguments: Any) -> int:
    """Load MARC or RDF into an embedded store.

    \b
    Example: marc2rdf load examples --store catalogue
    """
    return console.conclude(marc2rdf.load(listener=console, **arguments), "loaded")


@click.command()
@target_options(required=True)
@_update_option
@click.option("--dry-run", is_flag=True, help="Say what would happen, and change nothing.")
@reads_records()
def publish(user: str | None, console: Console, **arguments: Any) -> int:
    """Put MARC or RDF into a triple store, and check that it arrived.

    The password comes from MARC2RDF_PASSWORD, netrc or a prompt, and a bearer token from MARC2RDF_TOKEN.

    \b
    Example: marc2rdf publish examples --server oxigraph --to http://localhost:7878 \\
                 --graph https://library.example/graph --base https://library.example/
    """
    server, dataset = take_target(arguments)
    assert server
    credentials = credentials_for(server.update_url, user)
    publication = marc2rdf.publish(
        server=server, dataset=dataset, credentials=credentials, listener=console, **arguments
    )
    status = console.conclude(publication.summary, warnings=publication.warnings)
    console.say(*_outcome(publication, arguments["update"]))
    return status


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
def harvest(url: str, user: str | None, console: Console, **arguments: Any) -> int:
    """Keep a store or a graph in step, by OAI-PMH or SRU.

    --user, MARC2RDF_PASSWORD and MARC2RDF_TOKEN are for URL, unless there is a --server: then they are for
    that, and URL's come from netrc.

    \b
    Example: marc2rdf harvest http://localhost:8080/oai --into replies --store catalogue
    """
    server, dataset = take_target(arguments)
    role, address = ("server_credentials", server.update_url) if server else ("credentials", url)
    arguments[role] = credentials_for(address, user)
    done = marc2rdf.harvest(url, server=server, dataset=dataset, listener=console, **arguments)
    is_applied = bool(server or arguments["store"])
    if done.summary.records or done.summary.findings.counts:
        console.conclude(done.summary, warnings=done.warnings, update=is_applied)
    else:
        console.say("No records came.")
        for warning in done.warnings:
            console.warn(warning)
    console.say(*_outcome(done.publication, update=True) if done.publication else ())
    return 0 if done.complete else 1


def _outcome(publication: "Publication", update: bool) -> list[str]:
    graph, before, sent = publication.graph, publication.triples_before, publication.triples_sent
    if publication.triples_after is None:
        verb = "update" if update else "replace"
        lines = [
            f"Dry run: would {verb} <{graph}>, which has {before:,} triples, with {sent:,}. Nothing was sent."
        ]
        return lines + [f"Would also replace <{other}>." for other in publication.other_graphs]
    lines = [f"All {sent:,} triples arrived. <{graph}> had {before:,} and has {publication.triples_after:,}."]
    return lines + [f"Also replaced <{other}>." for other in publication.other_graphs]
