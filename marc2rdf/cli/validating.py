"""`validate`."""

import sys
from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import destination, output_option, reads_records


@click.command()
@output_option
@click.option(
    "-f",
    "--format",
    type=click.Choice(["text", "jsonl", "csv", "xlsx", "ttl", "html"]),
    help="[default: text]",
)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option("--ignore", multiple=True, metavar="RULE", help="Leave a rule out. May be repeated.")
@click.option("--lang", type=click.Choice(["en", "fr"]), default="en", help="Language of the messages.")
@click.option("--shapes", multiple=True, metavar="FILE", help="Add your own SHACL shapes. May be repeated.")
@click.option("--engine", type=click.Choice(["fast", "pyshacl"]), help="[default: fast, where installed]")
@reads_records()
def validate(output: str | None, format: str | None, console: Console, **arguments: Any) -> int:
    """Check MARC or RDF against the standard.

    \b
    Example: marc2rdf validate records.mrc -o findings.html
    """
    from marc2rdf.validation.formats import report_format

    format = report_format(format, output)  # Before the work, which may be long.
    report = marc2rdf.validate(listener=console, **arguments)
    console.end_progress()
    report.write(destination(output, format), format)
    # A text report on a terminal has just said the same.
    if output or format != "text" or not sys.stdout.isatty():
        console.say(str(report))
    return 0 if report.passed else 1
