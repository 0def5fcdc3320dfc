"""The command as a process: its start, its signals, and the ways in which it ends.

A command returns the exit status 0 or 1 itself. Whatever else stops it is turned here into one line on
standard error and one of the statuses below, so that no traceback reaches a user.
"""

import gc
import io
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

import click

from marc2rdf.cli.group import cli
from marc2rdf.errors import Marc2RdfError, cause_of
from marc2rdf.pipeline import tune_memory
from marc2rdf.wording import printable, redact

_FAILED = 2
# A shell reports a process that a signal ended as 128 plus the signal's number. These follow that custom.
_INTERRUPTED = 130  # SIGINT
_PIPE_CLOSED = 141  # SIGPIPE
_TERMINATED = 143  # SIGTERM

_STDOUT_DESCRIPTOR = 1
_STDERR_DESCRIPTOR = 2


def main() -> NoReturn:
    """Run the command that `sys.argv` names, and exit. With MARC2RDF_DEBUG set, an error keeps its traceback."""
    tune_memory()
    signal.signal(signal.SIGTERM, _raise_system_exit)
    try:
        status = _run_command()
    except click.exceptions.Exit as early_exit:  # From --help, --version or --list.
        status = early_exit.exit_code
    except click.ClickException as usage_error:
        _print_usage_error(usage_error)
        _discard_further_output()
        status = _FAILED
    except (KeyboardInterrupt, click.Abort, SystemExit) as interruption:
        _exit_at_once(interruption)
    except BrokenPipeError:  # As in `marc2rdf convert records.mrc | head`.
        _discard_further_output()
        status = _PIPE_CLOSED
    except Exception as error:
        if os.environ.get("MARC2RDF_DEBUG"):
            raise
        _print_error(_explain(error))
        _discard_further_output()
        status = _FAILED
    gc.freeze()  # Python would otherwise search all that is left for garbage as it exits.
    sys.exit(status)


def _run_command() -> int:
    # Click's own main() would end a closed pipe with status 1, which here means something else.
    with cli.make_context("marc2rdf", sys.argv[1:]) as context:
        return cli.invoke(context) or 0


def _raise_system_exit(*_: object) -> NoReturn:
    """Handle SIGTERM as an exception, so that a half-written output is still removed."""
    sys.exit(_TERMINATED)


def _explain(error: Exception) -> str:
    if isinstance(error, Marc2RdfError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError):
        return f"{error.filename}: {cause_of(error)}" if error.filename else cause_of(error)
    return f"internal error ({type(error).__name__}: {cause_of(error)}); MARC2RDF_DEBUG=1 shows where"


def _print_error(message: str) -> None:
    # A URL can get into any error, as when it is given in the place of a file.
    line = printable(redact(message))
    with suppress(OSError):  # Even if standard error cannot be written, the exit status must be right.
        click.echo(f"marc2rdf: {line}", err=True)


def _print_usage_error(error: click.ClickException) -> None:
    text = io.StringIO()
    error.show(text)
    with suppress(OSError):
        click.echo(redact(text.getvalue()), err=True, nl=False)


def _discard_further_output() -> None:
    # Python flushes both streams as it exits, and would fail again on a closed pipe or a full disk.
    for descriptor in (_STDOUT_DESCRIPTOR, _STDERR_DESCRIPTOR):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


def _exit_at_once(interruption: BaseException) -> NoReturn:
    """End after Ctrl-C or SIGTERM, without waiting for a thread that may still be at work in Oxigraph.

    The exception has passed through every `with` block on its way here, so the cleaning up is done. Code
    that was interrupted may have added notes to the exception, which tell the user what state it left.
    """
    notes = getattr(interruption, "__notes__", [])
    is_sigterm = isinstance(interruption, SystemExit)
    if notes or not is_sigterm:
        _print_error(". ".join(["interrupted", *notes]))
    _discard_further_output()
    os._exit(_TERMINATED if is_sigterm else _INTERRUPTED)
