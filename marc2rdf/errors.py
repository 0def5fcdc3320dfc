"""The errors that stop a run.

A fault in one record is not an error: it becomes a `Finding`, and the run goes on. An error means that the job
as a whole cannot be done. Its message is one sentence for the user, which names the thing and the cause, as in
"export.zip: the zip archive is cut off or damaged". The command line prints it without a traceback.
"""

_RAISED_BY_LISTENER = "This was raised by the listener that marc2rdf was given."


class Marc2RdfError(Exception):
    """The job could not be done. Every error that marc2rdf raises on purpose is of this class."""


class OptionError(Marc2RdfError, ValueError):
    """An option has a value that cannot be used."""


class InputError(Marc2RdfError):
    """An input is missing, cannot be opened, or is ill-formed as a whole."""


class NotMarcError(InputError):
    """An input holds no MARC records. The message says what it seems to be instead."""


class EmptyInputError(NotMarcError):
    """An input is empty, or is a collection without records. To an update, that is a day without changes."""


class LimitError(InputError):
    """An input is larger or deeper than the documented limits."""


class OutputError(Marc2RdfError):
    """An output, or a file in the temporary folder, could not be written."""


class WorkerError(Marc2RdfError):
    """A worker process or a cluster failed."""


class ShapesError(Marc2RdfError):
    """A shapes file is not usable SHACL."""


class QueryError(Marc2RdfError):
    """A query is unknown or ill-formed, or its parameters are wrong."""


class StoreError(Marc2RdfError):
    """An embedded store is missing, locked, damaged or of a newer format."""


class ServerError(Marc2RdfError):
    """A server could not be reached or started, refused a request, or gave an incomplete answer."""


class MissingExtraError(Marc2RdfError, ImportError):
    """A feature needs an optional part of the installation, such as `marc2rdf[serve]`."""


def missing_extra(feature: str, extra: str) -> MissingExtraError:
    """Return the error that says which extra a feature needs, and how to install it."""
    return MissingExtraError(f'{feature} needs the extra {extra!r}: run pip install "marc2rdf[{extra}]"')


def cause_of(error: BaseException) -> str:
    """Return another library's error as one line, for the end of a message of ours.

    For an `OSError` that is only the reason, such as "No such file or directory", without number or path.
    An error without any message is called by its class.
    """
    reason = getattr(error, "strerror", None) or error
    one_line = " ".join(str(reason).split())
    return one_line or type(error).__name__


def blame_listener(error: BaseException) -> None:
    """Note on an exception that the caller's own listener raised it."""
    error.add_note(_RAISED_BY_LISTENER)


def is_from_listener(error: BaseException) -> bool:
    """Return whether the caller's own listener raised an exception.

    A run calls the listener while an output or a store is open. The code that turns an `OSError` there into
    "cannot be written" asks this first, so that it does not blame a file that is sound.
    """
    return _RAISED_BY_LISTENER in getattr(error, "__notes__", ())
