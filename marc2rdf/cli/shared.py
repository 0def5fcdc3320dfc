"""The arguments and options that several commands have."""

import dataclasses
import functools
import sys
from collections.abc import Callable
from typing import IO, Any, TypeAlias

import click

from marc2rdf.cli import safeguards
from marc2rdf.cli.console import Console
from marc2rdf.errors import OptionError
from marc2rdf.marc.forms import FORMS
from marc2rdf.options import DEFAULT_BASE, RDF_FORMATS, SHEET, Options
from marc2rdf.remote.servers import Credentials, checked_url

Command: TypeAlias = Callable[..., int]


def option_group(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Make one decorator of several options, which keep their order in the help."""
    return lambda command: functools.reduce(lambda inner, option: option(inner), reversed(options), command)


_reading_options = option_group(
    click.option(
        "--base", default=DEFAULT_BASE, show_default=True, metavar="IRI", help="Start of every IRI."
    ),
    click.option("--id-field", default="001", show_default=True, metavar="TAG", help="Record id, e.g. 035a."),
    click.option("--work-iri", metavar="TEMPLATE", help="IRIs of works, e.g. 'https://d-nb.info/{id}'."),
    click.option(
        "--class-iri",
        metavar="TEMPLATE",
        help="IRIs of classes, from {notation}, {scheme} and {edition}; or the preset dewey.info.",
    ),
    click.option("--default-language", metavar="CODE", help="Language of classes with no 084 $e or 040 $b."),
    click.option("--default-source", metavar="CODE", help="Source of an 086 that names none, e.g. sudocs."),
    click.option("--default-scheme", metavar="CODE", help="Scheme of classes with no 084 $a, e.g. ddc/23."),
    click.option(
        "--input-format",
        type=click.Choice([*FORMS, SHEET, *RDF_FORMATS]),
        metavar="FORM",
        help=f"Override the content: {', '.join(FORMS)}, {SHEET}, or an RDF format.",
    ),
    click.option("--encoding", metavar="NAME", help="Override the content: utf-8, marc-8, cp1252, ..."),
    click.option(
        "--columns",
        multiple=True,
        metavar="ROLE=HEADING",
        help="A sheet's column for number, id, title, notation or caption. May be repeated.",
    ),
    click.option("--all-dewey", is_flag=True, help="Convert every 082 and 083, also without an 085."),
    click.option("--offices", metavar="FILE", help="Your own names of SuDoc offices: symbol,name a row."),
    click.option(
        "-j",
        "--jobs",
        type=click.IntRange(min=0),
        default=0,
        metavar="N",
        help="Processes to use.  [default: every core, once the input is large]",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Work on the Dask cluster at tcp://HOST:PORT."),
    click.option("--findings", metavar="FILE", help="Write every finding to FILE, as JSON lines."),
    click.option(
        "-q", "--quiet", is_flag=True, help="Show no progress, and no summary unless input is lost."
    ),
)

output_option = click.option(
    "-o",
    "--output",
    metavar="OUT",
    help="Write to OUT, whose ending sets the format; .gz compresses.  [default: standard output]",
)
user_option = click.option("--user", metavar="NAME", help="The user at the server.")


def reads_records(
    *, required: bool = True, reads_rdf: bool = True, writes_marc: bool = False, takes_files: bool = True
) -> Callable[[Command], Command]:
    """Give a command its FILE arguments and the reading options, as `sources`, `options` and `console`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(findings: str | None, quiet: bool, files: tuple[str, ...] = (), **arguments: Any) -> int:
            options = Options(
                **{field.name: arguments.pop(field.name) for field in dataclasses.fields(Options)}
            )
            if takes_files:
                arguments["sources"] = [sys.stdin.buffer if file == "-" else file for file in files] or None
            read = [*files, *filter(None, [options.offices, arguments.get("apply")])]
            outputs = {
                "the output": arguments.get("output"),
                "the findings": findings,
                "the log": arguments.get("log"),
            }
            safeguards.check_outputs(outputs, read, arguments.get("store"), reads_rdf, writes_marc)
            safeguards.check_inputs(files, takes_output="output" in arguments)
            safeguards.check_default_codes(options)
            update = arguments.get("update", False)
            with Console(quiet=quiet, findings_file=findings, update=update) as console:
                return command(options=options, console=console, **arguments)

        if not takes_files:
            return _reading_options(run)
        metavar = "FILE..." if required else "[FILE]..."
        return click.argument("files", nargs=-1, required=required, metavar=metavar)(_reading_options(run))

    return decorate


def destination(output: str | None, format: str | None = None) -> str | IO[bytes]:
    """Give the file that was named, or standard output."""
    if format == "xlsx" and output in (None, "-") and sys.stdout.isatty():
        raise OptionError("a workbook cannot be shown in a terminal; name a file with -o")
    return sys.stdout.buffer if output in (None, "-") else str(output)


def credentials_for(url: str, user: str | None) -> Credentials:
    """Find credentials, and ask for a password that is nowhere to be found."""
    credentials = Credentials.find(checked_url(url), user)
    if user is None or credentials.password is not None:
        return credentials
    if not sys.stdin.isatty():
        raise OptionError(f"there is no password for {user}: set MARC2RDF_PASSWORD, or use netrc")
    return Credentials(user=user, password=click.prompt(f"Password for {user}", hide_input=True, err=True))
