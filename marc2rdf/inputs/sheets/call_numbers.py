"""Finding the call numbers in a cell, as library systems export them.

    A 13.2:T 71; C 3.2:P 81             two numbers, which bars or line breaks may also part
    ['A 13.2:T 71', 'C 3.2:P 81']       the same, as a script prints a list
    |aA 13.2:|bT 71                     one number, with Sierra's delimiters
    MICROFICHE A 13.2:T 71              one number, after its format or location
    A 13.2;T 75                         one number, with a slip

A semicolon or a line break may stand within a number as well as between two. So a cell is cut at every such
mark, and a piece that does not start like a call number is joined to the piece before it again.
"""

import re
from collections import Counter
from collections.abc import Iterable
from enum import Enum
from functools import cache, lru_cache

from marc2rdf.marc.characters import WITHOUT_MARKS
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import office_table


class Likeness(Enum):
    """What a call number looks like, whatever its column is headed."""

    SUDOC = "a SuDoc number"
    MISTYPED_SUDOC = "a SuDoc number with a slip, or with unusual spacing"
    OTHER_SCHEME = "a Library of Congress or Dewey number"
    UNKNOWN = "words, or a local number"


class SudocTest:
    """Tells which of a column's call numbers are SuDoc numbers, sound or mistyped.

    A well-formed SuDoc number always is one, and a number that plainly belongs to another scheme never is. In
    between, the column decides. `A 13.2;T 75` is a slip where most numbers are SuDoc numbers. In a column that is
    meant for them, anything that starts like one is.
    """

    def __init__(self, first_cells: Iterable[str], *, is_sudoc_column: bool) -> None:
        counts = Counter(likeness_of(number) for cell in first_cells for number in call_numbers_in(cell))
        is_mostly_sudoc = (
            counts[Likeness.SUDOC] + counts[Likeness.MISTYPED_SUDOC] >= counts[Likeness.OTHER_SCHEME]
        )
        self._allows_slips = is_sudoc_column or is_mostly_sudoc
        self._is_sudoc_column = is_sudoc_column

    def __call__(self, number: str) -> bool:
        likeness = likeness_of(number)
        if likeness is Likeness.MISTYPED_SUDOC:
            return self._allows_slips
        if likeness is Likeness.UNKNOWN:
            return self._is_sudoc_column and bool(sudoc.agency_of(number))
        return likeness is Likeness.SUDOC


_NEEDS_CUTTING = re.compile(r"""[;|\n\r"'$‡ǂ]""")
_BETWEEN_PIECES = re.compile(
    r"""(
      \s* ["'] \s* [,;|]? \s* ["']      # "…";"…"  or  '…', '…'
    | \s* [;|] \s* ["']?                # a semicolon or a bar, which may be Sierra's delimiter
    | \s* (?: \$\$? | [‡ǂ] ) (?=\w)     # the delimiters of other systems
    | \s* [\n\r] \s*
    )""",
    re.VERBOSE,
)
_ENCLOSED = re.compile(r"""(?:\[\s*)?["'](?P<content>.*)["'](?:\s*\])?|\[\s*\]""", re.DOTALL)
_DELIMITERS = ("|", "$", "$$", "‡", "ǂ")
# A cancelled number, the code of the scheme and the like are no part of the call number.
_CODES_LEFT_OUT = "z012568"
_OPEN_ENDS = (":", "/", "-", ".")

# A word of a location or a format, with what parts it from the next: "Docs ", "(MF) ", "U.S. ", "GOV:".
_PREFIX_WORD = re.compile(r"[(\[]?[A-Za-z][A-Za-z./&-]*[)\]]?(?::[ ]*|,?[ ]+)(?:-[ ]+)?")
_MAX_PREFIX_WORDS = 4
# With one of these the words are a title or a note, such as "Shelf of A 1.1:" or "see A 13.2:".
_WORDS_OF_PROSE = {
    "as",
    "at",
    "by",
    "for",
    "from",
    "in",
    "list",
    "of",
    "see",
    "through",
    "to",
    "under",
    "was",
}

# Class letters, a number and a Cutter number or a year: QE75 .B9, E 185.61 K5. No class starts with I, O, X or Y.
_LIBRARY_OF_CONGRESS = re.compile(
    r"(?![IOXY])[A-Z]{1,3} ?[0-9]{1,4}(?:\.[0-9]+)?(?:(?P<period> \. ?)|\. ?| )(?:[A-Z] ?[0-9]|[12][0-9]{3}\b)"
)
_DEWEY = re.compile(r"[0-9]{3}(?:/?\.[0-9/']+)?(?: [^:]*)?")
# Letters and a number with some mark after them, or a number and soon a colon: A 13.2;T 75, A-1.2/3, 13.2:T 75.
_ROUGHLY_SUDOC = re.compile(
    r"(?P<agency>[A-Z](?: ?[A-Z]){0,3})\W{0,2}[0-9]+ ?[^\w\s]|[^:]{0,12}[0-9][^:]{0,12}:"
)


def call_numbers_in(cell: str) -> list[str]:
    """Return the call numbers in a cell, each once, and without delimiters, locations and formats.

    Text that is no call number is returned too, as one item, so that it can be reported.
    """
    if not cell.isascii():
        cell = cell.translate(WITHOUT_MARKS).strip()
    numbers = _cut(cell) if _NEEDS_CUTTING.search(cell) else [cell]
    return list(dict.fromkeys(_without_prefix(number) for number in numbers if number))


def holds_sudoc_number(cell: str) -> bool:
    """Tell whether a cell has a well-formed SuDoc number, however it was exported."""
    return any(map(sudoc.resembles, call_numbers_in(cell)))


def likeness_of(number: str) -> Likeness:
    """Return what one call number looks like."""
    number = " ".join(number.upper().split())
    if _is_library_of_congress(number) or _DEWEY.fullmatch(number):
        return Likeness.OTHER_SCHEME
    if sudoc.resembles(number):
        return Likeness.SUDOC
    rough = _ROUGHLY_SUDOC.match(number)
    has_known_agency = rough and sudoc.agency_of(number) in _known_symbols()
    if has_known_agency or (rough and ":" in number) or sudoc.office_of(number) in _known_symbols():
        return Likeness.MISTYPED_SUDOC
    return Likeness.UNKNOWN


def _is_library_of_congress(number: str) -> bool:
    """Tell `HE 20.3 .B9` from `A 13.2 T 75`, which has the same shape but is a known office's, without its colon."""
    match = _LIBRARY_OF_CONGRESS.match(number)
    if not match:
        return False
    return bool(match["period"]) or sudoc.office_of(number) not in _known_symbols()


@cache
def _known_symbols() -> frozenset[str]:
    return frozenset(office_table())


def _cut(cell: str) -> list[str]:
    """Cut a cell into its numbers."""
    enclosed = _ENCLOSED.fullmatch(cell)
    if enclosed:
        cell = enclosed["content"] or ""
    elif ';"' in cell:  # A CSV reader has taken the first number out of its quotation marks.
        cell = cell.removesuffix('"')

    first_piece, *marks_and_pieces = _BETWEEN_PIECES.split(cell)
    numbers = [first_piece.strip()]
    for mark, piece in zip(marks_and_pieces[::2], marks_and_pieces[1::2], strict=True):
        has_code = _starts_with_code(mark.strip(), piece)
        if has_code and piece[0] in _CODES_LEFT_OUT:
            continue
        content = piece[1:].strip() if has_code else piece.strip()
        if not content:
            continue
        if not numbers[-1]:
            numbers[-1] = content
        elif not _starts_another_number(content, numbers[-1]):
            numbers[-1] += _joint(numbers[-1], mark, has_code) + content
        elif _is_only_words(numbers[-1]):  # A location on a line or in a subfield of its own.
            numbers[-1] = content
        else:
            numbers.append(content)
    return numbers


def _starts_with_code(mark: str, piece: str) -> bool:
    """Tell the subfield `|aA 13.2:` from the number `a 13.2:` after a bar that parts two numbers."""
    if mark not in _DELIMITERS or not piece:
        return False
    if not (piece[0].islower() or piece[0].isdigit()):
        return False
    if mark != "|":
        return True
    is_code_before_capital = piece[0].islower() and piece[1:].lstrip()[:1].isupper()
    return is_code_before_capital or likeness_of(piece) is Likeness.UNKNOWN


def _starts_another_number(piece: str, number_so_far: str) -> bool:
    likeness = likeness_of(_without_prefix(piece))
    if ":" in piece:
        return likeness is not Likeness.UNKNOWN
    if number_so_far.endswith(_OPEN_ENDS):  # What follows a stem is its book number, even if it is "T 71.2".
        return False
    if likeness is Likeness.OTHER_SCHEME:
        return not piece.isdigit()  # Three digits alone are a year or a volume.
    has_series = re.search(r"[0-9]\.[0-9]", piece) is not None
    return likeness is not Likeness.UNKNOWN and has_series


def _joint(number_so_far: str, mark: str, is_delimiter: bool) -> str:
    """Return what stands between two pieces of one number. A typed mark stays, since it may be the slip."""
    is_line_break = not mark.strip()
    if not (is_delimiter or is_line_break):
        return mark
    return "" if number_so_far.endswith(_OPEN_ENDS) else " "


def _is_only_words(text: str) -> bool:
    return not any(character.isdigit() for character in text) and not sudoc.resembles(text)


def _without_prefix(text: str) -> str:
    """Return a SuDoc number without the location or format before it, and any other text as it is.

    Words are dropped until a known agency comes first, so that `Pr Ex 2.8:` keeps both of its parts. Failing
    that, the first well-formed number will do.
    """
    endings = []
    ending = text
    for _ in range(_MAX_PREFIX_WORDS + 1):
        if _starts_with_known_agency(ending):
            # The E of `REF E 185.61 .K5` is no agency.
            return text if ending != text and likeness_of(ending) is Likeness.OTHER_SCHEME else ending
        if sudoc.has_letter_in_office(ending) and ending.split()[0].upper() in _known_symbols():
            return ending  # The A of `A l3.2:` is no location, and its l is no agency.
        endings.append(ending)
        word = _PREFIX_WORD.match(ending)
        if not word or word[0].strip().lower() in _WORDS_OF_PROSE:
            break
        ending = ending[word.end() :]
    return next(filter(sudoc.resembles, endings), text)


def _starts_with_known_agency(text: str) -> bool:
    written_stem, _ = sudoc.split(text)
    return _has_known_agency(written_stem)


@lru_cache(maxsize=16384)
def _has_known_agency(written_stem: str) -> bool:
    return bool(sudoc.office_of(written_stem)) and sudoc.agency_of(written_stem) in _known_symbols()
