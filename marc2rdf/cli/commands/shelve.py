"""`marc2rdf shelve`: a list in shelf order, checked and compared."""

from typing import IO

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import destination, output_option, reads_records
from marc2rdf.options import Options


@click.command()
@click.option(
    "--against",
    multiple=True,
    metavar="SOURCE",
    help="Compare the list with MARC, RDF, a store's folder or another sheet. May be repeated.",
)
@output_option
@click.option(
    "-f",
    "--format",
    type=click.Choice(["table", "csv", "tsv", "xlsx", "json"]),
    help="The format of the list.  [default: table]",
)
@reads_records(metavar="LIST")
def shelve(
    sources: list[str | IO[bytes]],
    against: tuple[str, ...],
    output: str | None,
    format: str | None,
    options: Options,
    console: Console,
) -> int:
    """Put a list in shelf order, check it, and compare it.

    LIST is a workbook, a CSV file or a bare list of SuDoc numbers. Every row and column comes back unchanged,
    with the office and any problem beside it.

    \b
    Example: marc2rdf shelve weeding.csv --against examples -o shelved.xlsx
    """
    from marc2rdf.shelving.table import table_format

    if len(sources) > 1:
        raise click.UsageError("name one list. Put --against before each source to compare it with.")
    format = table_format(format, output)  # Refuse a wrong format before the work, which may be long.
    target = destination(output, format)
    shelving = marc2rdf.shelve(sources[0], against=against, options=options, listener=console)
    console.end_progress()
    shelving.write(target, format)
    console.show_tally(shelving.findings, is_urgent=not shelving.complete)
    console.say(str(shelving))
    return 0 if shelving.complete else 1
