"""What a column can be for, and the headings that say so.

To make marc2rdf understand another heading, add it to `HEADING_PATTERNS`.
"""

import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum

from marc2rdf.errors import OptionError
from marc2rdf.marc.characters import WITHOUT_MARKS


class Role(StrEnum):
    """What a column holds. The values are the words that `--columns` takes."""

    # In a list of works, where only the call number is required:
    NUMBER = "number"
    ID = "id"
    TITLE = "title"
    # In a table of classes, where both are required:
    NOTATION = "notation"
    CAPTION = "caption"


_NUMBER_WORD = "(?:number|num|no|nr)s?"
# "SuDoc", "Supt. of Docs. no.", "Gov Doc Call Number", "086 $a"
_SUDOC_HEADING = (
    "(?:su(?:pt?of)?docs?|superintendentofdocuments|gov(?:t|ernment)?doc(?:ument)?s?)"
    f"(?:call|class|classification|stem)?(?:{_NUMBER_WORD})?"
    "|086a?"
)
# For each role, the patterns of its headings, the surest first. A pattern must match a whole `heading_key`,
# so it is written in lower case, without spaces, punctuation or accents.
HEADING_PATTERNS = {
    Role.NUMBER: (
        _SUDOC_HEADING,
        f"(?:item|permanent|display|local)?(?:call(?:{_NUMBER_WORD})?|shelfmark)|cote|signatur",
        ".*sudoc.*|.*call(?:number|no).*",
    ),
    Role.ID: (
        f"id|identifier|001|(?:record|bib|bibrecord|control|system|sys|mms|cgp)(?:id|{_NUMBER_WORD})?|recordbiblio",
        f"oclc(?:{_NUMBER_WORD})?",
        "(?:item)?barcode",
    ),
    Role.TITLE: (
        "title|245a?|titel|titre",
        ".*title",
    ),
    Role.NOTATION: (
        f"notation|(?:ddc|dewey)(?:notation|class|{_NUMBER_WORD})?|class(?:{_NUMBER_WORD})?|indice",
        f"{_NUMBER_WORD}|code",
    ),
    Role.CAPTION: (
        "caption|(?:pref)?label|heading|(?:klassen)?benennung|libelle|intitule",
        "description|name",
    ),
}
_ANY_HEADING = re.compile("|".join("|".join(patterns) for patterns in HEADING_PATTERNS.values()))

# GPO has spelt this heading of its lists of deletions in many ways: "System Number", "Sys. No.", "CGP System #".
_SYSTEM_NUMBER_HEADING = re.compile(f"(?:cgp|gpo|aleph)?sys(?:tem)?(?:id|{_NUMBER_WORD})?")
# The call numbers that `shelve` adds to a list, when the shelved list is read again.
_ADDED_NUMBER_HEADING = re.compile(r"(?:shelf|match)_number(?:_[0-9]+)?")

# A cell of this many characters is a title or a note, even if it has "SuDoc" in it.
TOO_LONG_FOR_A_HEADING = 40

# A heading may have a comma in it, so a comma separates choices only before "role=".
_BETWEEN_CHOICES = re.compile(rf",\s*(?=(?:{'|'.join(Role)})=)")


def heading_key(heading: str) -> str:
    """Return a heading without case, spaces, punctuation and accents: "Call No." becomes "callno"."""
    decomposed = unicodedata.normalize("NFD", heading.translate(WITHOUT_MARKS).casefold())
    return re.sub(r"[\W_]", "", decomposed)


def is_usual_heading(cell: str) -> bool:
    """Return whether a cell is a usual name of a column, for any role."""
    if len(cell) >= TOO_LONG_FOR_A_HEADING:
        return False
    if cell.strip().isdigit():  # "001" can head a column, but is as likely to be an id or a class number.
        return False
    return _ANY_HEADING.fullmatch(heading_key(cell)) is not None


def is_sudoc_heading(cell: str) -> bool:
    """Return whether a cell is one of the surest names for a column of SuDoc numbers."""
    return re.fullmatch(_SUDOC_HEADING, heading_key(cell)) is not None


def is_system_number_heading(cell: str) -> bool:
    """Return whether a cell names a column of GPO's system numbers."""
    return _SYSTEM_NUMBER_HEADING.fullmatch(heading_key(cell)) is not None


def is_added_number_heading(cell: str) -> bool:
    """Return whether a cell names a column of call numbers that `shelve` has added."""
    return _ADDED_NUMBER_HEADING.fullmatch(cell) is not None


def parse_column_choices(arguments: Iterable[str]) -> dict[Role, str]:
    """Return the columns that the user chose with `--columns`, by role.

    An argument is `ROLE=HEADING`, or several of those with commas between: `number=Shelf mark,title=3`.
    A column's position, counted from 1, can stand for its heading.
    """
    choices = {}
    for argument in arguments:
        for choice in _BETWEEN_CHOICES.split(argument):
            role, _, heading = choice.partition("=")
            if role not in list(Role) or not heading.strip():
                raise OptionError(
                    f"the column {choice!r} is not ROLE=HEADING; the roles are {', '.join(Role)}"
                )
            choices[Role(role)] = heading.strip()
    return choices
