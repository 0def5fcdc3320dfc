"""Which of a 686's topics and numbers belong together.

$tEuropean part$z2$b49618$tAsian part$z2$b563  gives each topic the numbers that follow it.
"""

import re

from marc2rdf.mapping.citations import Citation, FieldElement

_TOPIC_FIRST, _NUMBERS_FIRST = re.compile("t+[abo]*|[abo]+"), re.compile("[abo]+t+")
# Under one topic, a code that comes again after another starts the next pair: $a $b $a $b.
_ALTERNATING = re.compile(r"a+b*o*|b+a*o*|o+")


def pairings(parts: list[FieldElement]) -> list[list[FieldElement]]:
    """Group the topics and the numbers of a field."""
    members = [part for part in parts if isinstance(part, Citation) or part[0] == "t"]
    # The one place of an option's instructions holds for the whole field.
    shared = [part for part in members if _code(part) == "o"]
    shared = shared if len(shared) == 1 else []
    members = [part for part in members if part not in shared]
    codes = "".join(map(_code, members))
    if codes.count("t") == 1 and codes.startswith(("a", "b")) and len(set(codes)) == len(codes):
        return [members + shared]
    is_numbers_first = codes.endswith("t") and not codes.startswith("t")
    groups = []
    for found in (_NUMBERS_FIRST if is_numbers_first else _TOPIC_FIRST).finditer(codes):
        own = members[found.start() : found.end()]
        topics = [part for part in own if _code(part) == "t"]
        numbers = [part for part in own if _code(part) != "t"]
        pairs = [
            numbers[pair.start() : pair.end()] for pair in _ALTERNATING.finditer("".join(map(_code, numbers)))
        ]
        is_regular = len({frozenset(map(_code, pair)) for pair in pairs}) == 1
        groups += [topics + pair + shared for pair in (pairs if is_regular else [numbers])]
    return groups or [shared]


def _code(part: FieldElement) -> str:
    return part.code if isinstance(part, Citation) else part[0]
