"""Outlines: the needed fields of a record as one text, which a single pattern can then read.

    00067nam a2200049 a 4500■001▲d1▲■086▲0 ▼aA 1.1:▼zB▲

■, ▲ and ▼ stand for the record terminator, the field terminator and the delimiter of ISO 2709. After the leader, each
field is a ■, its tag, and its content between two ▲. Outlines serve only the hot path in `mapping/usual_works.py`.

An outline is not checked or cleaned. Printable ASCII in it stands for itself, and any other character only shows that
the field must be parsed. A field that was not where it should be lacks a ▲, and the ■ keeps it from running into the next.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TypeAlias

from marc2rdf.marc.forms.common import ParseSettings
from marc2rdf.marc.leader import LEADER_LENGTH

# Returns the outline of a frame, or None if the frame must be parsed.
Outliner: TypeAlias = Callable[[bytes, ParseSettings], str | None]

FORMS_WITH_OUTLINES = ("iso2709", "marcxml")


def outliner_of(form: str) -> Outliner:
    """Return the function that outlines records in one of those forms. Like the form, it is imported only here."""
    outliner: Outliner = import_module(f"marc2rdf.marc.forms.{form}_outline").outline
    return outliner


def in_tag_order(outline: str) -> str:
    """Return an outline with its fields sorted by tag. Those with the same tag keep their order."""
    fields = outline[LEADER_LENGTH:].split("\x1d")
    fields.sort(key=lambda field: field[:3])
    return outline[:LEADER_LENGTH] + "\x1d".join(fields)
