"""`convert`, `describe` and `export`."""

import sys
from pathlib import Path
from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import destination, output_option, reads_records
from marc2rdf.cli.targets import dataset_options, take_dataset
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
    Example: marc2rdf convert examples --base https://library.example/ -o records.ttl
    """
    if output is None and sys.stdout.isatty():
        console.shows_progress = False  # The bar would be drawn over the data.
    return console.conclude(marc2rdf.convert(output=destination(output), listener=console, **arguments))


@click.command()
@click.option("--store", metavar="DIR", help="Describe a store that 'marc2rdf load' has made.")
@dataset_options
@output_option
@click.option("-f", "--format", type=click.Choice(RDF_FORMATS), help="The RDF syntax.  [default: ttl]")
@reads_records(required=False)
def describe(output: str | None, console: Console, **arguments: Any) -> int:
    """Describe a dataset in VoID and DCAT.

    \b
    Example: marc2rdf describe examples --title "Government documents" -o void.ttl
    """
    dataset = take_dataset(arguments)
    marc2rdf.describe(output=destination(output), dataset=dataset, listener=console, **arguments)
    return console.status


@click.command()
@click.argument("folder")
@click.option("--records", is_flag=True, help="Write the example records instead.")
def export(folder: str, records: bool) -> int:
    """Write out the ontology, shapes and queries, or example records.

    \b
    Example: marc2rdf export model
    """

    def announce(path: Path, copy: Path) -> None:
        click.echo(f"{path} was different, and is kept as {copy}.", err=True)

    written = marc2rdf.export(folder, records=records, on_kept=announce)
    names = dict.fromkeys(path.relative_to(folder).parts[0] for path in written)
    click.echo(f"{len(written)} files written to {folder}: {', '.join(names)}.", err=True)
    return 0
