"""Superintendent of Documents (SuDoc) numbers: their parts and their shelf order.

The parts of `A 13.28:F 6/985` are

    A            the agency, Agriculture
    A 13         the office, the Forest Service
    A 13.28:     the stem, one of that office's series
    F 6/985      the book number, here with the year of an edition, 1985

The reports and documents of Congress are numbered by Congress and session. `94-2:H.RP.862` is short for
`X 94-2:H.RP.862`, and X is both its agency and its office.

Shelf order is not the order of the text. Numbers are whole numbers, so `A 1.9:` comes before `A 1.10:`. The
stem is compared first and then the book number, element by element, where an element is a run of letters or
of digits. Years file before letters, and letters before numbers.

A sort key is a text whose plain order is shelf order, so that any triple store can sort by it. Each element
is written with a first character that ranks its kind:

    0    the end of the stem, or of the book number     so that a shorter one files first
    1    a year, with four digits                       985 is 11985
    2    letters                                        F is 2F
    3    a number, after its length as a letter         6 is 3b6, and 13 is 3c13

The number itself comes last, without spaces, so that `A 1.1/3:` and `A 1.1-3:` do not share a key:

    A 13.28:F 6/985    2A 3c13 3c28 0 2F 3b6 11985 0 A13.28:F6/985

One graph may hold keys from several releases, and they must sort together. So this form cannot change.
"""

import re
from collections.abc import Collection
from functools import lru_cache

CONGRESS = "X"

# The next patterns match the start of a stem in its one spelling. The queries have them too, so that they
# give the same answers on the graphs of every version. tests/sparql/test_offices.py shows that they agree.
# A Congress and its session: 94-2: or 35-SPECIAL:. An item number such as 556-C is none.
_CONGRESS_AND_SESSION = re.compile(r"[0-9]{1,3}-(?:[0-9](?:[:.]|$)|[A-Z]+:)")
# X, X/A. or X 96-1:, and the Journals of the House and the Senate.
_LETTER_X = re.compile(r"X(?:JH|JS)?(?:[^A-Z]|$)")
_CONGRESSIONAL_RECORD = re.compile(r"X 1(?:[.]|$)")
# Letters that a number follows. A slip in the mark between them, as in A.13.2: or I:19:3:, does not hide the
# agency. Words such as NONE, N/A and IN PROCESS have none.
_AGENCY = re.compile(r"[A-Z]{1,4}(?=[ ./-][0-9])|[A-Z]{1,2}(?=:)")
# Letters and a number, such as A 13. Under Y 3 (commissions) and Y 4 (committees of Congress) the body is
# named after the period, as in Y 4.J 89/2.
_OFFICE = re.compile(r"Y [34][.][A-Z]+ [0-9]+(?:/[0-9]+)?|[A-Z]{1,4} [0-9]+")
# A committee whose symbol has no slash numbers its own series from /10, as in Y 4.SCI 2/11. Only a list can
# tell those from symbols such as Y 4.P 96/10, which is the tenth committee to be filed at P 96.
_COMMITTEE_WITH_SERIES = re.compile(
    r"Y 4[.](?:AG 4|C 44|EC 7|EN 2|F 49|H 75|M 53|N 16|OV 2|SCI 2|SE 2|SM 1|W 36)(?=/1[0-9])"
)
_LETTER_IN_OFFICE = re.compile(r" *[A-Za-z]{1,4} (?:[lIO][0-9]{1,2}|[0-9][lIOo][0-9]?|[0-9]{2}[lIOo])[.]")
_LETTER_MEETS_DIGIT = re.compile(r"(?<=[A-Z])(?=[0-9])|(?<=[0-9])(?=[A-Z])")

_LETTERS = r"[^\W\d_]+"
# 900 to 999, or 1900 to 2099. Before 2000 a year is usually written with three digits.
_YEAR_DIGITS = r"(?:1?9[0-9]{2}|20[0-9]{2})(?![0-9])"
# A year opens the book number or follows a slash. A slash is put before the book number to make these one case.
_YEAR = re.compile(rf"/ *({_YEAR_DIGITS})")
_ELEMENT = re.compile(rf"{_LETTERS}|[0-9]+")
_BOOK_ELEMENT = re.compile(rf"[0-9]+|/ *{_YEAR_DIGITS}|{_LETTERS}")
_LENGTH_LETTERS = "abcdefghijklmnopqrstuvwxyz"

_START_OF_STEM = re.compile(
    r"""
    [A-Z]{1,4} [ ]? [0-9]{1,3}                    # an agency and an office: A 13
    (?: [ ][A-Z]{1,4} )? [ ]? \. [ ]?             # a period, with letters before it in some stems
    (?: [0-9] | [A-Z]{1,4} [ ]? [0-9] )           # a series or a committee: 28, J 89
    |
    (?: X[ ] )? [0-9]{1,3} - \w+ : [A-Z]          # or a Congress and its session: 86-2:S
    """,
    re.VERBOSE,
)
_MAX_STEM_LENGTH = 24
_MAX_SPACES_IN_STEM = 3
# A stem that is written without a colon, such as T 22.57, or the Congressional Record's X. and X/A.
_WITHOUT_COLON = re.compile(r"[A-Z]{1,4} [0-9]{1,3}\.[0-9]+(?:/[0-9/-]+)?|X(?:/A)?\.")


def resembles(text: str) -> bool:
    """Tell a SuDoc number from a call number of another scheme, or from words.

    A Library of Congress number such as `QA 76.9 .D3` starts in the same way, so a colon must follow soon,
    or the text must be a stem and nothing more.
    """
    number = " ".join(text.upper().split())
    if _WITHOUT_COLON.fullmatch(number):
        return True
    if not _START_OF_STEM.match(number):
        return False
    stem, colon, _ = number.partition(":")
    return bool(colon) and len(stem) < _MAX_STEM_LENGTH and stem.count(" ") <= _MAX_SPACES_IN_STEM


def split(number: str) -> tuple[str, str]:
    """Return the stem as written, through the first colon, and the book number, which may be empty."""
    stem, colon, book_number = number.partition(":")
    return stem + colon, book_number.strip()


@lru_cache(maxsize=16384)
def stem_of(number: str) -> str:
    """Return the stem in its one spelling: `PrEx3.10/4: B 92` gives `PREX 3.10/4:`.

    That is in capitals, with a space where a letter meets a digit and nowhere else.
    """
    written_stem, _ = split(number)
    without_spaces = "".join(written_stem.upper().split())
    return letters_apart_from_digits(without_spaces)


def letters_apart_from_digits(text: str) -> str:
    """Return text in capitals with a space wherever a letter meets a digit."""
    return _LETTER_MEETS_DIGIT.sub(" ", text)


def lacks_x(number: str) -> bool:
    """Tell whether a number starts with a Congress and its session, without the X that belongs before them."""
    if number[:1].isalpha():  # Nearly every number starts so, and this is asked several times of each stem.
        return False
    written_stem, _ = split(number)
    return bool(_CONGRESS_AND_SESSION.match(stem_of(written_stem)))


def in_full(number: str) -> str:
    """Return a number or a stem as it is filed: `94-2:S.RP.5` gives `X 94-2:S.RP.5`, and any other stays."""
    return f"{CONGRESS} {number.lstrip()}" if lacks_x(number) else number


def agency_of(number: str) -> str:
    """Return the agency's letters, such as `A`, or an empty string for text that is no SuDoc number."""
    stem = in_full(stem_of(number))
    if _LETTER_X.match(stem):
        return CONGRESS
    match = _AGENCY.match(stem)
    return match[0] if match else ""


def office_of(number: str) -> str:
    """Return the symbol of the body under the agency, such as `A 13`, `Y 4.J 89/2` or `X`, or an empty string."""
    stem = in_full(stem_of(number))
    if _LETTER_X.match(stem) and not _CONGRESSIONAL_RECORD.match(stem):
        return CONGRESS
    match = _COMMITTEE_WITH_SERIES.match(stem) or _OFFICE.match(stem)
    return match[0] if match else ""


def has_letter_in_office(number: str) -> bool:
    """Tell whether an l, I or O was typed for a digit of the office, as in `A l3.2:` or `HE 2O.7002:`."""
    return _LETTER_IN_OFFICE.match(number) is not None


def match_key(number: str) -> str:
    """Return a text that is equal for two spellings of one number: `hs5.102: En3` gives `HS5.102:EN3`.

    Blanks and case do not count, and nor does the X before a Congress and its session. Punctuation does.
    """
    return "".join(in_full(number).upper().split())


def number_in_key(key: str) -> str:
    """Return the number that a sort key of any scheme ends with. It has no blanks."""
    return key.rpartition(" ")[2]


def years_in(number: str) -> list[str]:
    """Return what looks like a year in the book number, as written: `A 1.2:950/2019` has 950 and 2019."""
    _, _, book_number = number.partition(":")
    return _YEAR.findall(f"/{book_number}")


def full_year(digits: str) -> str:
    """Return a year with four digits: 985 is 1985."""
    return digits.rjust(4, "1")


def shelf_key(number: str, *, numbered: bool = False) -> str:
    """Return a text that sorts SuDoc numbers in shelf order.

        sorted(["A 1.10:", "A 1.9:B 2", "A 1.9:998"], key=shelf_key)

    gives `A 1.9:998`, `A 1.9:B 2`, `A 1.10:`. Case, spacing and a final period or slash do not count, and
    nor does the X before a Congress and its session.
    A 950 or 1950 after the colon files as a year, unless `numbered` says that it is a number in a series.
    """
    not_years = years_in(number) if numbered else []
    return sort_key(number.rstrip("./ "), not_years)


def sort_key(number: str, not_years: Collection[str] = ()) -> str:
    """Return the key that the graph has as `mc:sortKey`.

    `not_years` holds the elements that look like years, but are to file as numbers.
    """
    return key_as_written(in_full(number), not_years)


def key_as_written(number: str, not_years: Collection[str] = ()) -> str:
    """Return the key of just the elements that a number has, without supplying an X."""
    number = number.upper()
    stem, _, book_number = number.partition(":")
    without_spaces = "".join(number.split())
    return f"{_stem_key(stem)} 0 {_book_key(book_number, not_years)} 0 {without_spaces}"


def start_of_keys(beginning: str, not_years: Collection[str] = ()) -> str:
    """Return what the keys of all numbers that file under a partial number start with, up to a space.

    `A 13` gives `2A 3c13`. A colon ends the stem, so `A 13.2:` takes in `A 13.2:F 6` but not `A 13.2/5:`.
    """
    stem, colon, book_number = in_full(beginning).upper().partition(":")
    if not colon:
        return _stem_key(stem)
    return f"{_stem_key(stem)} 0 {_book_key(book_number, not_years)}".rstrip()


def natural_key(number: str) -> str:
    """Return a sort key for a number of any other scheme.

    It knows no stems and no years. Case may matter in such a scheme, so it breaks ties.
    """
    without_spaces = "".join(number.split())
    return f"{_elements_key(number.upper())} 0 {without_spaces}"


# Every 086 needs a key, and a catalogue repeats its stems and elements, so these two are cached.
@lru_cache(maxsize=16384)
def _stem_key(stem: str) -> str:
    return _elements_key(stem_of(stem))


@lru_cache(maxsize=16384)
def _element_key(element: str) -> str:
    """Return the key of one element. A year is told from a number by the slash that it still has."""
    if element[0] == "/":
        return f"1{full_year(element[1:].strip())}"
    if "0" <= element[0] <= "9":
        # With its length in front, a whole number sorts as text does.
        digits = element.lstrip("0")
        length = _LENGTH_LETTERS[min(len(digits), len(_LENGTH_LETTERS) - 1)]
        return f"3{length}{digits}"
    return f"2{element}"


def _elements_key(text: str) -> str:
    return " ".join(map(_element_key, _ELEMENT.findall(text)))


def _book_key(book_number: str, not_years: Collection[str]) -> str:
    elements = _BOOK_ELEMENT.findall(f"/{book_number}")
    if not_years:
        for index, element in enumerate(elements):
            without_slash = element.lstrip("/ ")
            if without_slash in not_years:
                elements[index] = without_slash
    return " ".join(map(_element_key, elements))
