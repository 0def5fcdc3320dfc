"""The agency of a SuDoc number whose first letters are not its agency.

    086 0#$a94-2:H.RP.862    belongs to X, Congress, and files as X 94-2:H.RP.862
    086 0#$aXJH:117-1        belongs to X too
    086 0#$aIN PROCESS       is no number, and has no agency

`field_086` takes the first letters, because a record's digest holds them. This module corrects its triples.
The stem stays as the record has it.
"""

from functools import lru_cache

from marc2rdf.mapping.description import Description
from marc2rdf.numbers import compat, sudoc
from marc2rdf.numbers.agencies import AGENCY_NAMES
from marc2rdf.rdf.terms import MC, Node, text


def correct_agencies(description: Description, sudoc_numbers: dict[Node, str]) -> None:
    """Correct the agency and the sort key of each number whose first letters are not its agency."""
    # For speed: a record's stems are known already, and few of them need anything.
    if not any(map(needs_correction, description.stems)):
        return
    for node, number in sudoc_numbers.items():
        if not needs_correction(sudoc.stem_of(number)):
            continue
        agency = sudoc.agency_of(number)
        description.remove(node, MC.agency)
        description.remove(node, MC.agencyName)
        node.add_text(MC.agency, agency)
        node.add_text(MC.agencyName, AGENCY_NAMES.get(agency, ""))
        description.replace(node, MC.sortKey, text(sudoc.sort_key(number)))


@lru_cache(maxsize=16384)
def needs_correction(stem: str) -> bool:
    """Return whether the first letters of a stem are not its agency."""
    return sudoc.agency_of(stem) != compat.first_letters(stem)
