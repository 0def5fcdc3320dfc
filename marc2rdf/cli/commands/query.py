"""`marc2rdf query`."""

from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import credentials_for, destination, output_option, reads_records, user_option
from marc2rdf.files.outputs import open_output, refuse_to_replace
from marc2rdf.files.suffixes import RDF_OUTPUT_FORMATS
from marc2rdf.options import Options
from marc2rdf.wording import counted

# In `--list`, the titles start in this column, and a question's parameters are indented below its title.
_TITLE_COLUMN = 21
_PARAMETER_INDENT = " " * (_TITLE_COLUMN + 2)


def _list_questions(context: click.Context, _option: click.Parameter, is_given: bool) -> None:
    """Handle `--list`, which prints and exits as `--help` does, and so needs no question."""
    if not is_given:
        return
    for question in marc2rdf.questions().values():
        click.echo(question.name.ljust(_TITLE_COLUMN) + question.title)
        for name, meaning in question.parameters.items():
            click.echo(f"{_PARAMETER_INDENT}-p {name}=...  {meaning}")
    context.exit()


def _parse_parameters(
    _context: click.Context, _option: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str]:
    """Turn `-p agency=A -p from=A13` into `{"agency": "A", "from": "A13"}`."""
    parameters: dict[str, str] = {}
    for pair in pairs:
        name, equals_sign, value = pair.partition("=")
        if not equals_sign or name in parameters:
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
    callback=_parse_parameters,
    help="Narrow the question, as in -p agency=A. May be repeated.",
)
@output_option
@click.option(
    "-f",
    "--format",
    type=click.Choice(["table", "csv", "tsv", "xlsx", "json", *RDF_OUTPUT_FORMATS]),
    help="The format of the answer.  [default: table, or ttl for triples]",
)
@click.option(
    "--list",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_list_questions,
    help="List the named questions and their parameters.",
)
@click.option("--show", is_flag=True, help="Print the query's SPARQL instead of running it.")
@reads_records(required=False)
def query(
    question: str,
    output: str | None,
    format: str | None,
    user: str | None,
    show: bool,
    console: Console,
    **arguments: Any,
) -> int:
    """Answer a question about MARC, RDF, a store or an endpoint.

    \b
    Examples: marc2rdf query expansions examples
              marc2rdf query documents examples -p office="Forest Service" -o shelf.xlsx
    """
    refuse_to_replace(output, [question])  # The question may be the name of a file.
    if show:
        _write_sparql(question, arguments["parameters"], arguments["options"], output)
        return 0

    endpoint = arguments["endpoint"]
    credentials = credentials_for(endpoint, user) if endpoint else None
    answer = marc2rdf.query(question, credentials=credentials, listener=console, **arguments)
    answer.write(destination(output, format), format)
    if answer.boolean is None:  # The answer to an ASK query has no rows to count.
        console.say(f"{counted(len(answer), 'row')}.")
        # Without its reason, an empty answer would read as "there are none".
        console.say(*answer.notes, even_if_quiet=not answer)
    if not answer and endpoint and not arguments["graph"]:
        console.say("If the data is in a named graph, give it with --graph.")
    return console.status


def _write_sparql(question: str, parameters: dict[str, str], options: Options, output: str | None) -> None:
    from marc2rdf.api.query import query_text

    sparql = query_text(question, parameters, options)
    with open_output(destination(output)) as stream:
        stream.write(sparql.encode())
