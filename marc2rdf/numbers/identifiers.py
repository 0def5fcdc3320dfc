"""The identifiers by which catalogues know a publication, each in the one form that they compare.

Records write an identifier in many ways, and a join finds only equal texts:

    oclc_number("(OCoLC)ocm05581524")    5581524
    lccn("   85-2 /AC/r86")              85000002
    isbn("978-0-16-083200-0 (pbk.)")     9780160832000
    issn("0364100x")                     0364-100X

Every function returns an empty string for a text that is no such identifier. Check digits are not tested,
because other catalogues copy a misprinted number too, and then it still joins.

These functions run for every converted record, so each needs just one regular expression for a usual value.
"""

import re

# What stands before an identifier in the IRI of its record.
WORLDCAT = "http://worldcat.org/oclc/"
GERMAN_NATIONAL_LIBRARY = "https://d-nb.info/"
GERMAN_SERIALS_DATABASE = "http://ld.zdb-services.de/resource/"

_OCLC_NUMBER = re.compile(
    r"""
    \s* (?: \(OCoLC\) \s* )?
    (?: (?: ocm | ocn | on | ocl7 | ocl | oc ) \s* )?   # OCLC's prefix depends on the length of the number
    0* (?P<number> [1-9][0-9]{0,11} )
    [\s.\\]*                                            # some systems end a control number with a backslash
    """,
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
# Eight or nine digits and a check character. Leading zeros are part of the id.
_DNB_ID = re.compile(r"[0-9]{8,9}[0-9X]")
# Up to seven digits and a check character. The hyphen between them is sometimes missing, doubled or spaced.
_ZDB_ID = re.compile(r"(?P<digits>[0-9]{1,7})[- ]*(?P<check>[0-9X])")

_LCCN_SERIAL_LENGTH = 6
_NORMALISED_LCCN = re.compile(
    r"""
      [a-z]{0,3} [0-9]{8}     # until 2000: a prefix, a year of two digits, and the serial number
    | [a-z]{0,2} [0-9]{10}    # since 2001: the year has four digits
    """,
    re.VERBOSE,
)
_ISBN = re.compile(
    r"""
    (?: ISBN (?:-1[03])? :? \s* )?
    (?P<number>
        97[89] (?: [- ]? [0-9] ){10}
      | (?: [0-9] [- ]? ){9} [0-9X]
    )
    (?! -? [0-9] )            # a qualifier may follow, but no further digit
    """,
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_ISSN = re.compile(
    r"(?:ISSN:?\s*)?(?P<first_half>[0-9]{4})[- ]?(?P<second_half>[0-9]{3}[0-9X])(?!-?[0-9])",
    re.IGNORECASE | re.ASCII,
)


def oclc_number(written: str) -> str:
    """Return the bare digits of an OCLC number, without `(OCoLC)`, a prefix such as `ocm`, or leading zeros."""
    match = _OCLC_NUMBER.fullmatch(written)
    return match["number"] if match else ""


def dnb_id(written: str) -> str:
    """Return the id of a record at the German National Library, such as `01115619X`."""
    record_id = written.strip().upper()
    return record_id if _DNB_ID.fullmatch(record_id) else ""


def zdb_id(written: str) -> str:
    """Return the id of a serial in the German serials database (ZDB), such as `123550-3`."""
    match = _ZDB_ID.fullmatch(written.strip().upper())
    return f"{match['digits']}-{match['check']}" if match else ""


def lccn(written: str) -> str:
    """Return a Library of Congress Control Number, normalised by the Library's own rule.

    The rule removes all blanks, and a slash with all that follows it. If there is a hyphen, it goes too, and
    the serial number after it is filled up with zeros to six digits.
    """
    number, _, _revisions = "".join(written.split()).lower().partition("/")
    prefix_and_year, hyphen, serial_number = number.partition("-")
    if hyphen:
        if not 0 < len(serial_number) <= _LCCN_SERIAL_LENGTH:
            return ""
        number = prefix_and_year + serial_number.zfill(_LCCN_SERIAL_LENGTH)
    return number if _NORMALISED_LCCN.fullmatch(number) else ""


def isbn(written: str) -> str:
    """Return an ISBN of 10 or 13 characters, without hyphens and without a qualifier such as `(pbk.)`."""
    match = _ISBN.match(written.strip())
    return match["number"].replace("-", "").replace(" ", "").upper() if match else ""


def issn(written: str) -> str:
    """Return an ISSN with its hyphen, which is how the ISSN register and Wikidata write it."""
    match = _ISSN.match(written.strip())
    return f"{match['first_half']}-{match['second_half'].upper()}" if match else ""
