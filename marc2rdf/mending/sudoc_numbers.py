"""What is certain about a faulty SuDoc number, for the mends of 086."""

import re
from collections.abc import Collection
from functools import cache

from marc2rdf.marc.leader import RECORD_TYPE
from marc2rdf.marc.record import Record
from marc2rdf.numbers import sudoc
from marc2rdf.numbers.offices import office_table
from marc2rdf.validation.rules import rulebook

# 008/28 says which level of government published a document. These are: an autonomous region, several towns,
# an international body, a town or county, several states, and a state or province.
_GOVERNMENT_LEVEL = slice(28, 29)
_NOT_FEDERAL = frozenset("acilms")
# Leader/06 of music, sound recordings and mixed materials, whose 008/28 means something else.
_TYPES_WITHOUT_LEVEL = "cdijp"

_LETTER_MEETS_DIGIT = re.compile(r"(?<=[A-Za-z])(?=[0-9])|(?<=[0-9])(?=[A-Za-z])")
# The stem and a Cutter number: all of "GA1.13:T31", but only "E9.16" of "E9.16:NREL/TP-6A20".
_STEM_AND_CUTTER = re.compile(r"[^:]*(?::[A-Za-z]{1,2}[0-9]{1,3}(?=/|$))?")
_LETTER_FOR_DIGIT = re.compile(
    r"""
      l [0-9]                       # A l3.2:
    | [0-9] [lIOo] (?![A-Za-z])     # A 1O.2:
    | [^A-Za-z] [IOo] [0-9]         # A I3.2:, but not the agency in I19.3: or the Cutter number in OH3
    """,
    re.VERBOSE,
)
_OFFICE_PERIOD = re.compile(r"^([^:.]*[0-9])\s*\.\s*")
_FIRST_COLON = re.compile(r"\s*:\s*")
# The blank in "V.1- /DRAFT" stays: it leaves room for the last volume.
_SLASH = re.compile(r"(?:(?<![-\s])\s+)?/\s*")


def is_of_another_government(record: Record) -> bool:
    """Return whether a record's 008 says that the document is not federal, but a state's or a town's, say."""
    if record.leader[RECORD_TYPE] in _TYPES_WITHOUT_LEVEL:
        return False
    return record.control.get("008", "")[_GOVERNMENT_LEVEL] in _NOT_FEDERAL


def can_only_be_sudoc(number: str) -> bool:
    """Return whether a number has a SuDoc stem with its colon, and the letters of a federal agency."""
    # Some states number their documents in the same way, but with other letters or without the colon.
    return ":" in number and sudoc.resembles(number) and sudoc.agency_of(number) in _federal_agencies()


@cache
def _federal_agencies() -> set[str]:
    return {sudoc.agency_of(office) for office in office_table()}


def with_one_stem(number: str) -> str:
    """Turn "HE 20.8302:HE 20.8302:AL 1" into "HE 20.8302:AL 1". Of two different stems, either may be right."""
    stem, rest = sudoc.split(number)
    second_stem, book_number = sudoc.split(rest)
    if sudoc.resembles(stem) and sudoc.stem_of(stem) == sudoc.stem_of(second_stem):
        return stem + book_number
    return number


def spaced(number: str, cancelled: Collection[str]) -> str:
    """Turn "GA1.13: T31 /2" into "GA 1.13:T 31/2", or return the number as it is if that is not certain.

    A number is spaced wholly or not at all, and never into one of the field's `cancelled` numbers.
    """
    closed_up = _OFFICE_PERIOD.sub(r"\1.", number)
    closed_up = _FIRST_COLON.sub(":", closed_up, count=1)
    closed_up = _SLASH.sub("/", closed_up)

    start = _STEM_AND_CUTTER.findall(closed_up)[0]
    # A space would hide that a letter was typed for a digit.
    if _LETTER_FOR_DIGIT.search(start):
        return number
    mended = _LETTER_MEETS_DIGIT.sub(" ", start) + closed_up.removeprefix(start)

    has_report_number = re.search(rulebook().pattern("report-number"), mended)
    is_half_done = _LETTER_MEETS_DIGIT.search(mended) and not has_report_number
    return number if is_half_done or mended in cancelled else mended
