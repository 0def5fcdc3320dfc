"""`marc2rdf describe`."""

from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import destination, output_option, reads_records
from marc2rdf.cli.targets import dataset_options, pop_dataset
from marc2rdf.files.suffixes import RDF_OUTPUT_FORMATS


@click.command()
@click.option("--store", metavar="DIR", help="Describe a store that 'marc2rdf load' has made.")
@dataset_options
@output_option
@click.option("-f", "--format", type=click.Choice(RDF_OUTPUT_FORMATS), help="The RDF syntax.  [default: ttl]")
@reads_records(required=False)
def describe(output: str | None, console: Console, **arguments: Any) -> int:
    """Describe a dataset in VoID and DCAT.

    The counts come from the data. A portal that follows DCAT-AP also needs --title and --description.

    \b
    Example: marc2rdf describe examples --title "Government documents" -o void.ttl
    """
    dataset = pop_dataset(arguments)
    marc2rdf.describe(output=destination(output), dataset=dataset, listener=console, **arguments)
    return console.status
