"""The top-level command, which holds all the others."""

import itertools

import click

import marc2rdf
from marc2rdf.cli.commands.convert import convert
from marc2rdf.cli.commands.describe import describe
from marc2rdf.cli.commands.export import export
from marc2rdf.cli.commands.fix import fix
from marc2rdf.cli.commands.harvest import harvest
from marc2rdf.cli.commands.load import load
from marc2rdf.cli.commands.publish import publish
from marc2rdf.cli.commands.query import query
from marc2rdf.cli.commands.serve import serve
from marc2rdf.cli.commands.shelve import shelve
from marc2rdf.cli.commands.to_marc import to_marc
from marc2rdf.cli.commands.validate import validate

# Every command, under the heading that it has in `marc2rdf --help`. Listing a command here registers it.
_COMMANDS_BY_HEADING = {
    "Check and mend records": [validate, fix],
    "Ask and browse": [query, shelve, serve],
    "Keep a store or a published graph": [load, publish, harvest],
    "Write files for other tools": [convert, to_marc, describe, export],
}
_ALL_COMMANDS = list(itertools.chain.from_iterable(_COMMANDS_BY_HEADING.values()))
_SHORT_HELP_WIDTH = 80


class _GroupWithHeadings(click.Group):
    """A group whose help lists the commands by what they are for, instead of alphabetically."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        name_width = max(map(len, self.commands))  # So that the sections line up with one another.
        for heading, commands in _COMMANDS_BY_HEADING.items():
            entries = [
                (f"{command.name:{name_width}}", command.get_short_help_str(_SHORT_HELP_WIDTH))
                for command in commands
            ]
            with formatter.section(heading):
                formatter.write_dl(entries)


@click.group(
    cls=_GroupWithHeadings,
    commands=_ALL_COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="""\b
Each command's --help has an example. This makes the folder that they read:
    marc2rdf export examples --records""",
)
@click.version_option(marc2rdf.__version__, prog_name="marc2rdf")
def cli() -> None:
    """MARC 21 classification fields 085, 086, 683 and 686 as linked data.

    \b
    Exit status: 0 done
                 1 done, but input was lost or (in validate) a rule was broken
                 2 nothing could be done
    """
