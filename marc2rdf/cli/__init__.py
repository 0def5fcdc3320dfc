"""The `marc2rdf` command. Each subcommand is one call into the API."""

import gc
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

import click

import marc2rdf
from marc2rdf.cli import converting, publishing, querying, serving, validating
from marc2rdf.errors import Marc2RdfError, cause_of
from marc2rdf.marc.paths import printable
from marc2rdf.pipeline import GARBAGE_THRESHOLD

_FAILED, _INTERRUPTED, _PIPE_CLOSED, _TERMINATED = 2, 130, 141, 143


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(marc2rdf.__version__, prog_name="marc2rdf")
def cli() -> None:
    """MARC 21 classification fields 085, 086, 683 and 686 as linked data.

    \b
    Exit status: 0 done
                 1 done, but a record was unreadable or (in validate) a rule was broken
                 2 nothing could be done
    """


for command in (
    converting.convert,
    converting.export,
    validating.validate,
    validating.fix,
    querying.query,
    querying.load,
    publishing.publish,
    publishing.harvest,
    publishing.describe,
    serving.serve,
):
    cli.add_command(command)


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
