"""The options that name a triple store and describe a dataset."""

import dataclasses
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

import marc2rdf
from marc2rdf.cli.shared import Command, option_group, user_option
from marc2rdf.errors import OptionError
from marc2rdf.remote.servers import SERVER_KINDS, Server

if TYPE_CHECKING:
    from marc2rdf import Dataset

_URLS = ("graph_store_url", "update_url", "query_url")
dataset_options = option_group(
    click.option("--title", help="The dataset's title."),
    click.option("--license", "--licence", metavar="IRI", help="The dataset's licence."),
    click.option("--publisher", metavar="NAME|IRI", help="The dataset's publisher."),
    click.option("--dump-url", metavar="URL", help="Where the public can download the dataset."),
    click.option("--sparql-url", metavar="URL", help="Where the public can query the dataset."),
)


def target_options(required: bool) -> Callable[[Command], Command]:
    """Give a command the options of `publish`."""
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
        dataset_options,
    )


def take_target(arguments: dict[str, Any]) -> "tuple[Server | None, Dataset | None]":
    """Take the server and the description out of a command's arguments."""
    to, kind, dataset = arguments.pop("to"), arguments.pop("kind"), take_dataset(arguments)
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


def take_dataset(arguments: dict[str, Any]) -> "Dataset":
    """Take the description out of a command's arguments."""
    return marc2rdf.Dataset(
        **{each.name: arguments.pop(each.name) for each in dataclasses.fields(marc2rdf.Dataset)}
    )
