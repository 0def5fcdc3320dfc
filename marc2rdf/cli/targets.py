"""The options that name a triple store and describe a dataset, and the objects that are made of them.

The API takes one `Server` and one `Dataset` where the command line has a dozen flags. The `pop_` functions
remove those flags from a command's arguments, so that what remains can be passed on to the API as it is.
"""

import dataclasses
from typing import TYPE_CHECKING, Any, NamedTuple

import click

import marc2rdf
from marc2rdf.cli.shared import CommandDecorator, option_group, user_option
from marc2rdf.errors import OptionError
from marc2rdf.remote.servers import SERVER_KINDS, Server

if TYPE_CHECKING:
    from marc2rdf import Dataset

# These are the names of options, and also of the fields of `Server`.
_URL_NAMES = ("graph_store_url", "update_url", "query_url")

# One option for each field of `Dataset`, under the field's name.
dataset_options = option_group(
    click.option("--title", help="The dataset's title."),
    click.option("--description", metavar="TEXT", help="A few sentences on what the dataset holds."),
    click.option("--license", "--licence", metavar="IRI", help="The dataset's licence."),
    click.option("--publisher", metavar="NAME|IRI", help="The dataset's publisher."),
    click.option("--dump-url", metavar="URL", help="Where the public can download the dataset."),
    click.option("--sparql-url", metavar="URL", help="Where the public can query the dataset."),
)


def target_options(required: bool) -> CommandDecorator:
    """Return a decorator that adds the options for publishing. `required` applies to --server and --graph."""
    return option_group(
        click.option(
            "--to",
            metavar="URL",
            help="The address of the triple store, or of the dataset or repository in it.",
        ),
        click.option(
            "--server",
            "kind",
            required=required,
            type=click.Choice(SERVER_KINDS),
            help="The kind of triple store.",
        ),
        click.option(
            "--graph", required=required, metavar="IRI", help="The named graph to replace or update."
        ),
        click.option(
            "--graph-store-url",
            metavar="URL",
            help="Where to send graphs, for a generic server or an unusual path.",
        ),
        click.option("--update-url", metavar="URL", help="Where to send SPARQL updates, in the same cases."),
        click.option("--query-url", metavar="URL", help="Where to send SPARQL queries, in the same cases."),
        user_option,
        click.option("--with-ontology", is_flag=True, help="Add the ontology, in a graph of its own."),
        click.option(
            "--with-description",
            is_flag=True,
            help="Add a description of the dataset, in a graph of its own.",
        ),
        dataset_options,
    )


class Target(NamedTuple):
    """Where a command publishes, and how the dataset is described there."""

    server: Server | None
    """None without --server."""
    dataset: "Dataset | None"
    """None if no description is to be published."""


def pop_target(arguments: dict[str, Any]) -> Target:
    """Remove the options for the server and for the description, and return what they say."""
    dataset = pop_dataset(arguments)
    server = _pop_server(arguments)
    with_description = arguments.pop("with_description")
    has_details = dataset != marc2rdf.Dataset()  # A --title, for example, implies --with-description.
    return Target(server=server, dataset=dataset if with_description or has_details else None)


def pop_dataset(arguments: dict[str, Any]) -> "Dataset":
    """Remove the `dataset_options`, and return the description that they make."""
    values = {field.name: arguments.pop(field.name) for field in dataclasses.fields(marc2rdf.Dataset)}
    return marc2rdf.Dataset(**values)


def _pop_server(arguments: dict[str, Any]) -> Server | None:
    kind = arguments.pop("kind")
    base_url = arguments.pop("to")
    explicit_urls = {}
    for name in _URL_NAMES:
        url = arguments.pop(name)
        if url:
            explicit_urls[name] = url
    if kind is not None:
        return _build_server(kind, base_url, explicit_urls)
    if base_url or explicit_urls:
        raise OptionError(f"name the kind of server with --server: {', '.join(SERVER_KINDS)}")
    return None


def _build_server(kind: str, base_url: str | None, explicit_urls: dict[str, str]) -> Server:
    """Work out a server's three URLs from --to. A URL that has been given by its own option wins."""
    if base_url and kind != "generic":
        return dataclasses.replace(Server.at(base_url, kind), **explicit_urls)
    urls = dict(explicit_urls)
    if base_url:  # A generic server has no usual paths, so --to can only be its graph store.
        urls.setdefault("graph_store_url", base_url)
    if len(urls) < len(_URL_NAMES):
        needed = "--graph-store-url, --update-url and --query-url" if kind == "generic" else "--to"
        raise OptionError(f"--server {kind} needs {needed}")
    return Server(kind=kind, **urls)
