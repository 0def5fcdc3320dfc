"""The `marc2rdf` command line. Every subcommand is one call into the API, and has no logic of its own.

    commands/      a module for each command, named after it; its `__init__.py` says how to add a command
    group.py       the list of commands, and the top-level help
    process.py     `main`: signals, exit statuses, and errors as one line
    shared.py      the FILE arguments and the options that most commands have
    targets.py     the options that name a triple store or describe a dataset
    safeguards.py  checks that catch a mistyped command before it costs a file
    console.py     progress, findings and summaries on standard error

`marc2rdf --help` imports all of these, so none of them imports a heavy library at its top.
"""

from marc2rdf.cli.group import cli
from marc2rdf.cli.process import main

__all__ = ["cli", "main"]
