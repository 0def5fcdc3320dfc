"""The `marc2rdf` command. Each subcommand is one call into the API."""

import gc
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

import click

import marc2rdf
from marc2rdf.cli import asking, checking, converting, storing
from marc2rdf.errors import Marc2RdfError, cause_of
from marc2rdf.pipeline import GARBAGE_THRESHOLD
from marc2rdf.wording import printable

_FAILED, _INTERRUPTED, _PIPE_CLOSED, _TERMINATED = 2, 130, 141, 143
_JOBS = {
    "Check and mend records": [checking.validate, checking.fix],
    "Ask and browse": [asking.query, asking.serve],
    "Keep a store or a published graph": [storing.load, storing.publish, storing.harvest],
    "Write files for other tools": [converting.convert, converting.describe, converting.export],
}


class _ByJob(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for job, commands in _JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(f"{each.name:8}", each.get_short_help_str(80)) for each in commands])


@click.group(
    cls=_ByJob,
    commands=[command for commands in _JOBS.values() for command in commands],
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


def main() -> NoReturn:
    """Run a command, and turn whatever stops it into one line and an exit status."""
    gc.set_threshold(GARBAGE_THRESHOLD)
    # As an exception, termination still removes a half-written output.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    try:
        # Click's own main() would end a closed pipe with status 1, which here means something else.
        with cli.make_context("marc2rdf", sys.argv[1:]) as context:
            status = cli.invoke(context) or 0
    except click.exceptions.Exit as done:
        status = done.exit_code
    except click.ClickException as error:
        with suppress(OSError):
            error.show()
        status = _stop(None, _FAILED)
    except (KeyboardInterrupt, click.Abort, SystemExit) as interruption:
        _abandon(interruption)
    except BrokenPipeError:
        status = _stop(None, _PIPE_CLOSED)
    except Exception as error:
        if os.environ.get("MARC2RDF_DEBUG"):
            raise
        status = _stop(_explanation(error), _FAILED)
    gc.freeze()  # Python would search all that is left for garbage as it exits.
    sys.exit(status)


def _explanation(error: Exception) -> str:
    if isinstance(error, Marc2RdfError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError):
        return f"{error.filename}: {cause_of(error)}" if error.filename else cause_of(error)
    return f"internal error ({type(error).__name__}: {cause_of(error)}); MARC2RDF_DEBUG=1 shows where"


def _stop(message: str | None, status: int) -> int:
    if message:
        with suppress(OSError):  # With nowhere to say it, the status must still be right.
            click.echo(f"marc2rdf: {printable(message)}", err=True)
    # Python flushes both streams as it exits, and would fail again on a closed pipe or a full disk.
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    return status


def _abandon(interruption: BaseException) -> NoReturn:
    """Leave at once, since a thread may still be at work in the engine. What had to be undone has been."""
    notes = getattr(interruption, "__notes__", [])
    is_signal = isinstance(interruption, SystemExit)
    message = ". ".join(["interrupted", *notes]) if notes or not is_signal else None
    os._exit(_stop(message, _TERMINATED if is_signal else _INTERRUPTED))
