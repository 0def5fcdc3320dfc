"""The section "Instructions": a class's 683 notes, with a link on each number that they cite."""

import re
from typing import NamedTuple

from marc2rdf.rdf.terms import MC, RDF
from marc2rdf.web.resources import Resource


class Instruction(NamedTuple):
    """One 683, ready to show."""

    note: Resource
    pieces: list[str | Resource]
    """The sentence in order: plain text, and a resource for each number that is to be a link."""


def instructions_at(concept: Resource) -> list[Instruction]:
    """Return a class's instructions in the order of its record.

    `683 0#$iFor pies see$a641.824` has the pieces "For pies see ", the number 641.824, and "".
    """
    return [Instruction(note=note, pieces=_split_at_numbers(note)) for note in concept.links(MC.instruction)]


def _split_at_numbers(note: Resource) -> list[str | Resource]:
    sentence = note.text(RDF.value)
    numbers_by_label = {number.name: number for number in note.links(MC.cites)}
    if not numbers_by_label:
        return [sentence]

    # The longest label is tried first, so that a span wins over the number that starts it.
    labels = sorted(numbers_by_label, key=len, reverse=True)
    any_label = "|".join(re.escape(label) for label in labels)
    # A label inside a longer number does not count, such as 641 in 641.8 or in 640-641.
    whole_label = rf"(?<![\w.-])({any_label})(?![.-]?\w)"

    pieces: list[str | Resource] = []
    for position, piece in enumerate(re.split(whole_label, sentence)):
        is_label = position % 2 == 1  # `split` puts each match between the texts around it.
        pieces.append(numbers_by_label[piece] if is_label else piece)
    return pieces
