"""`convert` and `export`."""

import sys
from pathlib import Path
from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import destination, output_option, reads_records
from marc2rdf.options import JSKOS_FORMATS, RDF_FORMATS


@click.command()
@output_option
@click.option(
    "-f",
    "--format",
    type=click.Choice(RDF_FORMATS + JSKOS_FORMATS),
    help="An RDF syntax, or JSKOS.  [default: ttl]",
)
@click.option("--graph", metavar="IRI", help="Write into a named graph (nq, trig and jsonld).")
@reads_records(reads_rdf=False)
def convert(output: str | None, console: Console, **arguments: Any) -> int:
    """Convert MARC to RDF.

    FILE is MARC in any common form, an archive, a folder, or - for standard input.

    \b
    Example: marc2rdf convert records.mrc --base https://library.example/ -o records.ttl
    """
    if output is None and sys.stdout.isatty():
        console.shows_progress = False  # The bar would be drawn over the data.
    return console.conclude(marc2rdf.convert(output=destination(output), listener=console, **arguments))


@click.command()
@click.argument("folder")
def export(folder: str) -> int:
    """Write out the ontology, the shapes and the queries.

    \b
    Example: marc2rdf export model
    """

    def announce(path: Path, copy: Path) -> None:
        click.echo(f"{path} was different, and is kept as {copy}.", err=True)

    written = marc2rdf.export(folder, on_kept=announce)
    click.echo(f"{len(written)} files written to {folder}: ontology.ttl, shapes.ttl and queries.", err=True)
    return 0
