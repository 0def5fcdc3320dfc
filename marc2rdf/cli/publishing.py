"""`publish`, `harvest` and `describe`."""

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import (
    Command,
    credentials_for,
    destination,
    option_group,
    output_option,
    reads_records,
    update_option,
    user_option,
)
from marc2rdf.errors import OptionError
from marc2rdf.options import RDF_FORMATS
from marc2rdf.remote.servers import SERVER_KINDS, Server

if TYPE_CHECKING:
    from marc2rdf import Dataset, Publication

_URLS = ("graph_store_url", "update_url", "query_url")
_dataset_options = option_group(
    click.option("--title", help="The dataset's title."),
    click.option("--license", "--licence", metavar="IRI", help="The dataset's licence."),
    click.option("--publisher", metavar="NAME|IRI", help="The dataset's publisher."),
    click.option("--dump-url", metavar="URL", help="Where the public can download the dataset."),
    click.option("--sparql-url", metavar="URL", help="Where the public can query the dataset."),
)


def _target_options(required: bool) -> Callable[[Command], Command]:
    return option_group(
        click.option("--to", metavar="URL", help="The server's, dataset's or repository's own URL."),
        click.option("--server", "kind", required=required, type=click.Choice(SERVER_KINDS)),
        click.option(
            "--graph", required=required, metavar="IRI", help="The named graph to replace or update."
        ),
        click.option(
            "--graph-store-url", metavar="URL", help="For generic, or a path that is not the usual one."
        ),
        click.option("--update-url", metavar="URL", help="Likewise."),
        click.option("--query-url", metavar="URL", help="Likewise."),
        user_option,
        click.option("--with-ontology", is_flag=True, help="Add the ontology, in a graph of its own."),
        click.option("--with-description", is_flag=True, help="Add VoID and DCAT, in a graph of their own."),
        _dataset_options,
    )


@click.command()
@_target_options(required=True)
@update_option
@click.option("--dry-run", is_flag=True, help="Say what would happen, and change nothing.")
@reads_records()
def publish(user: str | None, console: Console, **arguments: Any) -> int:
    """Put MARC or RDF into a triple store, and check that it arrived.

    The password comes from MARC2RDF_PASSWORD, netrc or a prompt, and a bearer token from MARC2RDF_TOKEN.

    \b
    Example: marc2rdf publish records.mrc --server oxigraph --to http://localhost:7878 \\
                 --graph https://library.example/graph --base https://library.example/
    """
    server, dataset = _target(arguments)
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
@_target_options(required=False)
@reads_records(takes_files=False)
def harvest(url: str, user: str | None, console: Console, **arguments: Any) -> int:
    """Follow a catalogue by OAI-PMH or SRU, and keep a store or a graph in step.

    --user, MARC2RDF_PASSWORD and MARC2RDF_TOKEN are for URL, unless there is a --server: then they are for
    that, and URL's come from netrc.

    \b
    Example: marc2rdf harvest http://localhost:8080/oai --into replies --store catalogue
    """
    server, dataset = _target(arguments)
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


@click.command()
@click.option("--store", metavar="DIR", help="Describe a store that 'marc2rdf load' has made.")
@_dataset_options
@output_option
@click.option("-f", "--format", type=click.Choice(RDF_FORMATS), help="The RDF syntax.  [default: ttl]")
@reads_records(required=False)
def describe(output: str | None, console: Console, **arguments: Any) -> int:
    """Describe a dataset in VoID and DCAT.

    \b
    Example: marc2rdf describe records.mrc --title "Government documents" -o void.ttl
    """
    dataset = _dataset(arguments)
    marc2rdf.describe(output=destination(output), dataset=dataset, listener=console, **arguments)
    return console.status


def _target(arguments: dict[str, Any]) -> "tuple[Server | None, Dataset | None]":
    to, kind, dataset = arguments.pop("to"), arguments.pop("kind"), _dataset(arguments)
    urls = {name: url for name in _URLS if (url := arguments.pop(name))}
    is_described = arguments.pop("with_description") or dataset != marc2rdf.Dataset()
    if kind is None and (to or urls):
        raise OptionError(f"name the kind of server with --server: {', '.join(SERVER_KINDS)}")
    return _server(to, kind, urls) if kind else None, dataset if is_described else None


def _server(to: str | None, kind: str, urls: dict[str, str]) -> Server:
    if kind != "generic" and to:
        return dataclasses.replace(Server.at(to, kind), **urls)
    urls = ({"graph_store_url": to} if to else {}) | urls
    if len(urls) < len(_URLS):
        needed = "--graph-store-url, --update-url and --query-url" if kind == "generic" else "--to"
        raise OptionError(f"--server {kind} needs {needed}")
    return Server(kind=kind, **urls)


def _dataset(arguments: dict[str, Any]) -> "Dataset":
    return marc2rdf.Dataset(
        **{each.name: arguments.pop(each.name) for each in dataclasses.fields(marc2rdf.Dataset)}
    )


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
