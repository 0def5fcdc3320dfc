"""`marc2rdf validate`: check MARC or RDF against the standard."""

import os
import sys
from typing import Any

import click

import marc2rdf
from marc2rdf.cli.console import Console
from marc2rdf.cli.shared import destination, output_option, reads_records
from marc2rdf.options import LANGUAGES


@click.command()
@output_option
@click.option(
    "-f",
    "--format",
    type=click.Choice(["text", "jsonl", "csv", "xlsx", "ttl", "html"]),
    help="The kind of report.  [default: text]",
)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option("--ignore", multiple=True, metavar="RULE", help="Leave a rule out. May be repeated.")
@click.option("--lang", type=click.Choice(LANGUAGES), default="en", help="Language of the messages.")
@click.option("--shapes", multiple=True, metavar="FILE", help="Add your own SHACL shapes. May be repeated.")
@click.option(
    "--engine",
    type=click.Choice(["fast", "pyshacl"]),
    help="The SHACL engine.  [default: fast, where installed]",
)
@reads_records()
def validate(output: str | None, format: str | None, console: Console, **arguments: Any) -> int:
    """Check MARC or RDF against the standard.

    \b
    Example: marc2rdf validate examples -o findings.html
    """
    from marc2rdf.validation.formats import report_format

    format = report_format(format, output)  # Refuse a wrong format before the work, which may be long.
    report = marc2rdf.validate(listener=console, **arguments)
    console.end_progress()
    report.write(destination(output, format), format)
    # A text report ends with the summary, which need not show twice in one terminal or log.
    is_summary_shown = not output and format == "text" and _outputs_go_to_one_place()
    if not is_summary_shown:
        console.say(str(report))
    if report.fixable:
        console.say(f"'marc2rdf fix' would mend {report.fixable:,} of these.")
    return 0 if report.passed else 1


def _outputs_go_to_one_place() -> bool:
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):  # One of them is no file.
        return False
