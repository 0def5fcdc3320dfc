"""The arguments and options that several commands have, and what is made of them."""

import dataclasses
import functools
import sys
from collections.abc import Callable
from typing import IO, Any, TypeAlias

import click

from marc2rdf.cli import safeguards
from marc2rdf.cli.console import Console
from marc2rdf.cli.safeguards import PlannedOutput
from marc2rdf.errors import OptionError
from marc2rdf.marc.forms import FORMS
from marc2rdf.options import DEFAULT_BASE, RDF_FORMATS, SHEET, Options
from marc2rdf.remote.servers import Credentials, checked_url

# A command's function takes its options by keyword, and returns the exit status.
CommandFunction: TypeAlias = Callable[..., int]
CommandDecorator: TypeAlias = Callable[[CommandFunction], CommandFunction]


def option_group(*options: CommandDecorator) -> CommandDecorator:
    """Return one decorator that adds several options, which keep their order in the help."""

    def add_options(command: CommandFunction) -> CommandFunction:
        for option in reversed(options):  # A stack of decorators is applied from the bottom up.
            command = option(command)
        return command

    return add_options


# One option for each field of `Options`, under the field's name, and then two for the console.
# Those that a store remembers have no default here, so that `Options` can tell when they were left out.
_reading_options = option_group(
    click.option(
        "--base", metavar="IRI", help=f"The start of every IRI that is made.  [default: {DEFAULT_BASE}]"
    ),
    click.option(
        "--id-field", metavar="TAG", help="The field that holds a record's id, such as 035a.  [default: 001]"
    ),
    click.option(
        "--work-iri",
        metavar="TEMPLATE",
        help="Name the works by a template, such as 'https://d-nb.info/{id}'.",
    ),
    click.option(
        "--class-iri",
        metavar="TEMPLATE",
        help="Name the classes by a template with {notation}, {scheme} and {edition}, or give dewey.info.",
    ),
    click.option(
        "--default-language",
        metavar="CODE",
        help="The language of a class whose record gives none in 084 $e or 040 $b.",
    ),
    click.option(
        "--default-source", metavar="CODE", help="The scheme of an 086 that names none, such as sudocs."
    ),
    click.option(
        "--default-scheme",
        metavar="CODE",
        help="The scheme of a class whose record has no 084 $a, such as ddc/23.",
    ),
    click.option(
        "--input-format",
        type=click.Choice([*FORMS, SHEET, *RDF_FORMATS]),
        metavar="FORM",
        help=f"The form of the input, if it is guessed wrongly: {', '.join(FORMS)}, {SHEET}, or an RDF format.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The encoding of the input, if it is guessed wrongly, such as marc-8 or cp1252.",
    ),
    click.option(
        "--columns",
        multiple=True,
        metavar="ROLE=HEADING",
        help="Say which column of a sheet holds the number, id, title, notation or caption. May be repeated.",
    ),
    click.option(
        "--all-dewey/--no-all-dewey",
        default=None,
        help="Also convert the works that have an 082 or 083 and no 085.",
    ),
    click.option(
        "--offices",
        metavar="FILE",
        help="A sheet of your own names for SuDoc offices, or GPO's List of Classes.",
    ),
    click.option(
        "-j",
        "--jobs",
        type=click.IntRange(min=0),
        default=0,
        metavar="N",
        help="How many processes to use.  [default: every core, once the input is large]",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Work on the Dask cluster at tcp://HOST:PORT."),
    click.option("--findings", metavar="FILE", help="Write every finding to FILE, as JSON lines."),
    click.option(
        "-q",
        "--quiet",
        is_flag=True,
        help="Print only what needs your attention, and no progress or summary.",
    ),
)

output_option = click.option(
    "-o",
    "--output",
    metavar="OUT",
    help="Write to this file. Its ending chooses the format, and .gz compresses it.  [default: standard output]",
)
marc_output_options = option_group(
    click.option(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="Write to this .mrc, .xml or .mrk file, or give - for standard output.",
    ),
    click.option(
        "-f",
        "--format",
        type=click.Choice(["iso2709", "marcxml", "marcedit"]),
        help="The form of MARC.  [default: by the ending of OUT]",
    ),
)
user_option = click.option(
    "--user", metavar="NAME", help="The user name with which to sign in to the server."
)
update_option = click.option(
    "--update", is_flag=True, help="Let each record replace its earlier version, and remove deleted records."
)
delete_option = click.option(
    "--delete",
    multiple=True,
    metavar="FILE",
    help="Remove the records that FILE lists by id, or holds as MARC. Implies --update. May be repeated.",
)


def reads_records(
    *,
    required: bool = True,
    reads_rdf: bool = True,
    writes_marc: bool = False,
    takes_files: bool = True,
    metavar: str = "FILE...",
) -> CommandDecorator:
    """Return a decorator that adds the FILE arguments and the reading options to a command.

    The command does not see these one by one. It is called, after the checks in `safeguards.py`, with:

        sources  the files, where "-" has become standard input; None if there are no files
        options  an `Options` made from --base, --jobs and the rest
        console  a `Console` made from --quiet and --findings

    `required` is false for a command that can use a store instead of files. `takes_files` is false for a
    command that gets its records elsewhere, and so has no `sources`. `reads_rdf` and `writes_marc` tell the
    safeguards which existing files an output may replace. `metavar` is what the help calls the files.
    """

    def decorate(command: CommandFunction) -> CommandFunction:
        @functools.wraps(command)
        def run(findings: str | None, quiet: bool, files: tuple[str, ...] = (), **arguments: Any) -> int:
            options = _pop_options(arguments)
            if takes_files:
                arguments["sources"] = _sources(files)
            outputs = [
                PlannedOutput(arguments.get("output"), "the output", is_marc=writes_marc),
                PlannedOutput(findings, "the findings"),
                PlannedOutput(arguments.get("log"), "the log"),
            ]
            side_inputs = [name for name in (options.offices, arguments.get("apply")) if name]
            side_inputs += arguments.get("delete", ())
            side_inputs += arguments.get("against", ())
            safeguards.check_outputs(outputs, [*files, *side_inputs], arguments.get("store"), reads_rdf)
            safeguards.check_inputs(files, takes_output="output" in arguments)
            safeguards.check_default_codes(options)
            with Console(quiet=quiet, findings_file=findings) as console:
                return command(options=options, console=console, **arguments)

        with_options = _reading_options(run)
        if not takes_files:
            return with_options
        shown = metavar if required else "[FILE]..."
        add_files = click.argument("files", nargs=-1, required=required, metavar=shown)
        return add_files(with_options)

    return decorate


def _pop_options(arguments: dict[str, Any]) -> Options:
    names = [field.name for field in dataclasses.fields(Options) if field.name in arguments]
    values = {name: arguments.pop(name) for name in names}
    return Options(**{name: value for name, value in values.items() if value is not None})


def _sources(files: tuple[str, ...]) -> list[str | IO[bytes]] | None:
    if not files:
        return None
    return [sys.stdin.buffer if file == "-" else file for file in files]


def destination(output: str | None, format: str | None = None) -> str | IO[bytes]:
    """Return the file that `-o` names, or standard output if it names none or "-"."""
    if output is not None and output != "-":
        return output
    if format == "xlsx" and sys.stdout.isatty():
        raise OptionError("a workbook cannot be shown in a terminal; name a file with -o")
    return sys.stdout.buffer


def credentials_for(url: str, user: str | None) -> Credentials:
    """Return the credentials for a server, from the environment or netrc.

    If `--user` was given and neither has a password, ask for the password at the terminal.
    """
    credentials = Credentials.find(checked_url(url), user)
    if user is None or credentials.password is not None:
        return credentials
    if not sys.stdin.isatty():
        raise OptionError(f"there is no password for {user}: set MARC2RDF_PASSWORD, or use netrc")
    password = click.prompt(f"Password for {user}", hide_input=True, err=True)
    return Credentials(user=user, password=password)


def deletion_lists(delete: tuple[str, ...], sources: object) -> list[str | IO[bytes]] | None:
    """Return the files that `--delete` names. A command needs either those or files of records."""
    if not delete and sources is None:
        raise click.UsageError("Missing argument 'FILE...'. Name files of records, or a list with --delete.")
    return _sources(delete)
