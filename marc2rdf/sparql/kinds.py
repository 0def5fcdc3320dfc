"""The kinds of value that a question's parameter can take."""

from enum import Enum


class ValueKind(Enum):
    """What a parameter holds, under the name that a query's heading gives it.

    The kind decides how typed text is matched with the graph (see `parameters`), and where values close to
    it are looked for when nothing matches (see `hints`).
    """

    SUDOC_AGENCY = "sudoc-agency"
    """The letters or the name of an agency, such as A or Agriculture."""
    SUDOC_OFFICE = "sudoc-office"
    """The symbol or the name of an office, such as A 13 or Forest Service."""
    SUDOC_STEM = "sudoc-stem"
    """A SuDoc number through its colon, such as A 13.28:"""
    SHELF_START = "shelf-start"
    """The SuDoc number, whole or partial, at which a stretch of shelf begins. The query gets a sort key."""
    SHELF_END = "shelf-end"
    """The same for the end of the stretch, which covers every number that is shelved under it."""
    CALL_NUMBER = "call-number"
    """An 086 $a, however it is spaced or capitalised. The query gets it in capitals and without blanks."""
    CANCELLED_NUMBER = "cancelled-number"
    """An 086 $z, as typed."""
    RECORD_ID = "record-id"
    """The id of a record with an 085 or a 765, as typed."""
    OCLC_NUMBER = "oclc-number"
    """An OCLC number in any of its forms, such as (OCoLC)ocm05581524. The query gets the bare digits."""
    INSTRUCTION_TYPE = "instruction-type"
    """The word for the first indicator of 683: general, arrangement or option."""
    COMPONENT = "component"
    """A component of Dewey numbers, or a span of components, such as T2--43 or 420-490."""
    CLASS_NUMBER = "class-number"
    """A class number that an 085 or a 765 builds, or that has a 683."""
    CITED_NUMBER = "cited-number"
    """A class number that a 683 mentions."""
    SOURCE_NUMBER = "source-number"
    """A class number of the source edition, from a 686."""
    NOTATION = "notation"
    """Anything else. It is matched as typed, and also as a tidied Dewey number if it reads as one."""
