"""`query` and `serve`."""

from contextlib import suppress
from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import credentials_for, destination, output_option, reads_records, user_option
from marc2rdf.files.outputs import open_output, refuse_to_replace
from marc2rdf.options import RDF_FORMATS
from marc2rdf.wording import counted


def _list_questions(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        for question in marc2rdf.questions().values():
            click.echo(f"{question.name:21}{question.title}")
            for name, meaning in question.parameters.items():
                click.echo(f"{'':23}-p {name}=...  {meaning}")
        context.exit()


def _parameters(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    parameters: dict[str, str] = {}
    for name, equals, value in (pair.partition("=") for pair in pairs):
        if not equals or name in parameters:
            raise click.BadParameter(f"{name!r} must be given once, as KEY=VALUE")
        parameters[name] = value
    return parameters


@click.command()
@click.argument("question", metavar="NAME|FILE.rq")
@click.option("--store", metavar="DIR", help="Ask a store that 'marc2rdf load' has made.")
@click.option("--endpoint", metavar="URL", help="Ask a SPARQL endpoint.")
@click.option("--graph", metavar="IRI", help="The graph to ask at the endpoint.")
@user_option
@click.option(
    "-p",
    "--parameter",
    "parameters",
    multiple=True,
    metavar="KEY=VALUE",
    callback=_parameters,
    help="Narrow it.",
)
@output_option
@click.option(
    "-f",
    "--format",
    type=click.Choice(["table", "csv", "tsv", "xlsx", "json", *RDF_FORMATS]),
    help="[default: table, or ttl for triples]",
)
@click.option(
    "--list",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_list_questions,
    help="Name the questions.",
)
@click.option("--show", is_flag=True, help="Print the query's SPARQL instead of running it.")
@reads_records(required=False)
def query(
    output: str | None, format: str | None, user: str | None, show: bool, console: Console, **arguments: Any
) -> int:
    """Answer a question about MARC, RDF, a store or an endpoint.

    \b
    Examples: marc2rdf query expansions examples
              marc2rdf query documents examples -p office="Forest Service" -o shelf.xlsx
    """
    from marc2rdf.api.query import query_text

    refuse_to_replace(output, [arguments["question"]])
    if show:
        text = query_text(arguments["question"], arguments["parameters"], arguments["options"])
        with open_output(destination(output)) as stream:
            stream.write(text.encode())
        return 0
    credentials = credentials_for(arguments["endpoint"], user) if arguments["endpoint"] else None
    answer = marc2rdf.query(credentials=credentials, listener=console, **arguments)
    answer.write(destination(output, format), format)
    if answer.boolean is None:
        console.say(f"{counted(len(answer), 'row')}.", *answer.notes)
    if not answer and arguments["endpoint"] and not arguments["graph"]:
        console.say("If the data is in a named graph, give it with --graph.")
    return console.status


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
        click.echo(f"Serving at {url} (Ctrl-C stops)", err=True)

    with suppress(KeyboardInterrupt):  # That is how a server is meant to end.
        marc2rdf.serve(on_ready=announce, listener=console, **arguments)
    return console.status
