"""The forms that MARC is saved in.

Each form cuts a stream into frames, one for each record however damaged, and parses one frame at a time.
Framing, which also gives the faults of the document as a whole, is cheap and sequential; parsing is what
runs in parallel.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib import import_module
from typing import Protocol, cast

from marc2rdf.marc.forms.common import Framed, ParseSettings
from marc2rdf.marc.record import Record

FORMS = ("iso2709", "marcxml", "marcedit", "marcjson", "aleph", "lines", "flat", "turbomarc")


class Form(Protocol):
    """What the module of each form provides."""

    frames: Callable[[Iterable[bytes]], Iterator[Framed]]
    parse: Callable[[bytes, ParseSettings], Record]


@cache
def form_named(name: str) -> Form:
    """Load a form's module, so that a run pays only for the libraries of the forms that it meets."""
    return cast(Form, import_module(f"{__name__}.{name}"))
