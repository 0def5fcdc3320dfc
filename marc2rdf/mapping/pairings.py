"""Which of a 686's topics and numbers belong together.

One field can state several relationships, and only the order of its subfields tells them apart:

    $tEuropean part$b49618$tAsian part$b563     each topic has the numbers that follow it
    $b49618$tEuropean part$b563$tAsian part     each topic has the numbers before it
    $a1$b2$a3$b4                                without topics, numbers in turn make pairs

The field's codes are written as a string, such as "tbtb", and regular expressions cut that string up.
"""

import re
from typing import NamedTuple

from marc2rdf.mapping.citations import Citation, FieldElement, citations, subfields

_TOPICS_THEN_NUMBERS = re.compile("t+[abo]*|[abo]+")
_NUMBERS_THEN_TOPICS = re.compile("[abo]+t+")
# Under one topic, a code that comes again after another starts the next pair: "abab" is "ab" and "ab".
_PAIR_OF_NUMBERS = re.compile("a+b*o*|b+a*o*|o+")


class Pairing(NamedTuple):
    """Some topics ($t), and the numbers ($a, $b, $o) that go with them. Either list may be empty."""

    topics: list[str]
    numbers: list[Citation]


def find_pairings(elements: list[FieldElement]) -> list[Pairing]:
    """Group the topics and the numbers of a 686. There is always at least one pairing."""
    # A single $o, the place of an option's instructions, holds for the whole field.
    shared = citations(elements, "o")
    if len(shared) != 1:
        shared = []
    members = [element for element in elements if _is_topic_or_number(element) and element not in shared]

    pairings = []
    for group in _groups_by_topic(members):
        topics = [topic for _, topic in subfields(group)]
        for numbers in _pairs(citations(group, "abo")):
            pairings.append(Pairing(topics=topics, numbers=numbers + shared))
    return pairings or [Pairing(topics=[], numbers=shared)]


def _groups_by_topic(members: list[FieldElement]) -> list[list[FieldElement]]:
    """Cut the topics and numbers into groups, each with one run of topics at most."""
    codes = "".join(map(_code, members))
    # In $b$t$a no code repeats, so there is one relationship, with its topic in the middle.
    if "t" in codes and codes.startswith(("a", "b")) and len(set(codes)) == len(codes):
        return [members]
    numbers_come_first = codes.endswith("t") and not codes.startswith("t")
    pattern = _NUMBERS_THEN_TOPICS if numbers_come_first else _TOPICS_THEN_NUMBERS
    return [members[match.start() : match.end()] for match in pattern.finditer(codes)]


def _pairs(numbers: list[Citation]) -> list[list[Citation]]:
    """Cut numbers into pairs if every pair would have the same codes. Otherwise they stay together."""
    matches = list(_PAIR_OF_NUMBERS.finditer("".join(map(_code, numbers))))
    kinds_of_pair = {frozenset(match[0]) for match in matches}
    if len(kinds_of_pair) != 1:
        return [numbers]
    return [numbers[match.start() : match.end()] for match in matches]


def _is_topic_or_number(element: FieldElement) -> bool:
    return isinstance(element, Citation) or _code(element) == "t"


def _code(element: FieldElement) -> str:
    return element.code if isinstance(element, Citation) else element[0]
