"""The leader: the 24 characters at the start of a record, which say what kind of record it is.

    00714cam a2200205 a 4500
         ||  |
         ||  09  character coding: "a" is Unicode, and a blank is MARC-8
         |06     type of record, which decides the format
         05      status: "d" is deleted

The two numbers are the length of the record and the place where its data starts. They matter only in
ISO 2709.
"""

import re
from enum import StrEnum

LEADER_LENGTH = 24

# Positions in the leader.
STATUS = 5
RECORD_TYPE = 6
CHARACTER_CODING = 9

# The character coding of a record in UTF-8.
UNICODE = "a"

# A character of several bytes that was read as several characters.
_SPLIT_CHARACTER = re.compile(r"[^\0-\x7f]{2}")
_STATUS_AND_TYPE = re.compile("[a-z]{2}")


class Format(StrEnum):
    """The MARC format that a record belongs to, which decides what its tags mean.

    Field 686, for example, is a note in a Classification record and a class number in UNIMARC. How a
    record is saved, as ISO 2709 or as MARCXML, is called its form.
    """

    BIBLIOGRAPHIC = "bibliographic"
    CLASSIFICATION = "classification"
    AUTHORITY = "authority"
    HOLDINGS = "holdings"
    COMMUNITY = "community"
    UNIMARC = "unimarc"


# By the code in leader/06. UNIMARC uses the same letters, and is recognised by its fields.
FORMAT_BY_TYPE = {
    **dict.fromkeys("abcdefghijklmnoprt", Format.BIBLIOGRAPHIC),
    **dict.fromkeys("uvxy", Format.HOLDINGS),
    "q": Format.COMMUNITY,
    "w": Format.CLASSIFICATION,
    "z": Format.AUTHORITY,
}


def realigned(leader: str) -> str:
    """Return a leader of the wrong length as 24 characters, with its codes in their positions.

    Status and type are the first two letters, however much is left of the number before them. So
    "714cam a22" becomes "00000cam a22" and blanks. Without such letters the result is all blanks.
    A character of several bytes, which has made the leader too long, gets one position.
    """
    excess = len(leader) - LEADER_LENGTH
    for _ in range(min(excess, LEADER_LENGTH)):
        leader = _SPLIT_CHARACTER.sub("\N{REPLACEMENT CHARACTER}", leader, count=1)
    # In a short leader, letters further on would be other codes.
    searched = leader[: RECORD_TYPE + 2] if len(leader) < LEADER_LENGTH else leader
    codes = _STATUS_AND_TYPE.search(searched)
    if not codes:
        return " " * LEADER_LENGTH
    aligned = "00000" + leader[codes.start() :]
    return aligned.ljust(LEADER_LENGTH)[:LEADER_LENGTH]
