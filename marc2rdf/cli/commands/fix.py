"""`marc2rdf fix`: mend records, and write them again."""

from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import destination, marc_output_options, reads_records


@click.command()
@marc_output_options
@click.option("--only-changed", is_flag=True, help="Write just the records that were changed.")
@click.option("--log", metavar="FILE", help="List each change in FILE: .csv, .tsv, .xlsx or .jsonl.")
@click.option("--apply", metavar="SHEET", help="Also make the corrections in a sheet of findings.")
@click.option("--ignore", multiple=True, metavar="RULE", help="Do not mend a rule. May be repeated.")
@reads_records(writes_marc=True)
def fix(output: str, console: Console, **arguments: Any) -> int:
    """Mend what is certain, and write the records again.

    \b
    Example: marc2rdf fix examples -o mended.mrc --log changes.csv
    """
    mending = marc2rdf.fix(output=destination(output), listener=console, **arguments)
    console.show_findings(mending.summary)
    console.say(str(mending))
    for row_number, problem in mending.unapplied.items():
        console.warn(f"{arguments['apply']}, row {row_number}: not applied: {problem}")
    return 0 if mending.complete else 1
