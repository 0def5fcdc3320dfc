"""The errors that stop a run. Each message is one sentence for the user, naming the thing and the cause."""


class Marc2RdfError(Exception):
    """Nothing could be done."""


class OptionError(Marc2RdfError, ValueError):
    """An option has a value that cannot be used."""


class InputError(Marc2RdfError):
    """An input is missing, cannot be opened, or is ill-formed as a whole."""


class NotMarcError(InputError):
    """An input holds no MARC records."""


class LimitError(InputError):
    """An input is larger or deeper than the documented limits."""


class OutputError(Marc2RdfError):
    """An output could not be written."""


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
    """A feature needs an optional part of the installation."""


def missing_extra(feature: str, extra: str) -> MissingExtraError:
    """Say which extra a feature needs, and how to get it."""
    return MissingExtraError(f'{feature} needs the extra {extra!r}: run pip install "marc2rdf[{extra}]"')


def cause_of(error: BaseException) -> str:
    """Give another library's error as one line, without its codes."""
    return " ".join(str(getattr(error, "strerror", None) or error).split()) or type(error).__name__
