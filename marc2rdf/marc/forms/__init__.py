"""The forms that MARC is saved in, and how a file in any of them becomes records.

Framing before parsing
----------------------
Every form is read in two steps.

1. *Framing* cuts the stream into *frames*. A frame is the bytes of one record, however damaged. The framer
   looks only for the signs that part records, such as the terminator in ISO 2709, `<record>` in XML, or an
   empty line in text. It also yields what concerns the document as a whole, such as the fault that the
   file stops early.
2. *Parsing* turns one frame into a `Record`, and needs nothing from the other frames.

    form = form_named("marcxml")
    for framed in form.frames(blocks):
        if isinstance(framed, bytes):
            record = form.parse(framed, ParseSettings(tags=frozenset({"001", "086"})))

There are three reasons for the split. Damage stays in one record, whereas a parser of the whole file would
stop at the first stray `&` or wrong length. Framing is cheap, so one process can frame while many others
parse. And a frame can be parsed for just the few fields that are needed, and again later for more.

The modules
-----------
Each name in `FORMS` is a module here, which opens with a sample of its form. The others are their parts:

    common                        `ParseSettings`, and helpers for all forms
    iso2709_framing, _layout      for `iso2709`
    xml_framing                   for `marcxml` and `turbomarc`
    envelopes, result_pages       the OAI-PMH or SRU reply around records in XML
    json_framing                  for `marcjson`
    paragraphs, tagged_lines      framing and parsing for `marcedit`, `aleph`, `flat` and `lines`
    outlines, *_outline           a quicker way than parsing, for `iso2709` and `marcxml`
    mnemonics                     `{acute}` and its like, for `marcedit`

To add a form, write a module that provides what `Form` describes, name it in `FORMS`, and teach
`inputs/detection.py` to recognise it. Then add a writer for it to `FORMS` in `tests/support/records.py`,
which puts it through the tests that all forms share.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib import import_module
from typing import Protocol, cast

from marc2rdf.marc.forms.common import Framed, ParseSettings
from marc2rdf.marc.record import Record

FORMS = ("iso2709", "marcxml", "marcedit", "marcjson", "aleph", "lines", "flat", "turbomarc")


class Form(Protocol):
    """The two functions that the module of each form provides."""

    frames: Callable[[Iterable[bytes]], Iterator[Framed]]
    """Yields the frames of a document, which arrives in blocks that may be cut anywhere.

    It raises `NotMarcError` if the document proves to hold no MARC, and `LimitError` past a limit.
    """

    parse: Callable[[bytes, ParseSettings], Record]
    """Returns the record in a frame.

    Damage raises no error. It is noted in `Record.faults`, and at worst the result is `Record.unreadable`.
    """


@cache
def form_named(name: str) -> Form:
    """Return the module of one of the `FORMS`.

    It is imported only here, so that a run pays for a library such as lxml only if it meets that form.
    """
    return cast(Form, import_module(f"{__name__}.{name}"))
