"""`marc2rdf to-marc`."""

from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.safeguards import refuse_to_replace_full_records
from marc2rdf.cli.shared import credentials_for, destination, marc_output_options, reads_records, user_option
from marc2rdf.wording import counted


@click.command("to-marc")
@click.option("--store", metavar="DIR", help="Read a store that 'marc2rdf load' has made.")
@click.option("--endpoint", metavar="URL", help="Read the graph at a SPARQL endpoint.")
@click.option("--graph", metavar="IRI", help="The named graph to read at the endpoint.")
@user_option
@marc_output_options
@reads_records(required=False, writes_marc=True)
def to_marc(output: str, user: str | None, console: Console, **arguments: Any) -> int:
    """Turn the fields in a graph into brief MARC records.

    FILE is RDF that marc2rdf wrote, a BIBFRAME catalogue, or MARC. Each work or class gives a record with its id,
    its 085, 086, 683, 686 and 765, and what those fields need to convert again. Merge the fields into your
    catalogue by id. Never load these records over full ones.

    \b
    Example: marc2rdf to-marc examples -o brief.mrc
    """
    refuse_to_replace_full_records(output)
    endpoint = arguments["endpoint"]
    credentials = credentials_for(endpoint, user) if endpoint else None
    result = marc2rdf.to_marc(
        output=destination(output), credentials=credentials, listener=console, **arguments
    )
    console.say(str(result))
    if result.duplicates:
        console.warn(
            f"the id or class number of an earlier record comes again in {counted(result.duplicates, 'record')}; "
            "check those before you merge"
        )
    for iri, problem in result.unwritten.items():
        console.warn(f"{iri} is not in the output: {problem}")
    return console.status if result.complete else 1
