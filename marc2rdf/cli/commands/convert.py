"""`marc2rdf convert`."""

import sys
from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import destination, output_option, reads_records
from marc2rdf.files.suffixes import RDF_OUTPUT_FORMATS
from marc2rdf.options import JSKOS_FORMATS


@click.command()
@output_option
@click.option(
    "-f",
    "--format",
    type=click.Choice(RDF_OUTPUT_FORMATS + JSKOS_FORMATS),
    help="An RDF syntax, or JSKOS.  [default: by the ending of OUT, or else ttl]",
)
@click.option(
    "--graph", metavar="IRI", help="Write into a named graph, in nq, trig or either kind of JSON-LD."
)
@reads_records(reads_rdf=False)
def convert(output: str | None, console: Console, **arguments: Any) -> int:
    """Convert MARC to RDF.

    FILE is MARC in any common form, an archive, a folder, or - for standard input.

    \b
    Example: marc2rdf convert examples --base https://library.example/ -o records.ttl
    """
    if output is None and sys.stdout.isatty():
        console.shows_progress = False  # The bar would be drawn over the data.
    summary = marc2rdf.convert(output=destination(output), listener=console, **arguments)
    console.show_summary(summary)
    return console.status
