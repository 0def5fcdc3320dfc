"""Finding works and classes by a record's id, by an OCLC number, by a class or call number, or by words.

The site has one search box, so the text itself must show what the visitor means:

    a13.28:f    call numbers that begin so, in shelf order
    599/.09     Dewey numbers and components that begin so
    1984        the work with that OCLC number, numbers that begin so, and then titles with that word
    forest      titles and captions with a word that begins so
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import TypeAlias

from pyoxigraph import Literal

from marc2rdf.numbers import dewey, identifiers
from marc2rdf.rdf.terms import BIBO, DCTERMS
from marc2rdf.sparql.index import Listing
from marc2rdf.store.index import Index, SearchHit
from marc2rdf.web.catalogue import Catalogue

_Hits: TypeAlias = list[SearchHit] | Listing[SearchHit]

_MAX_CHARACTERS = 300
# A shorter notation must match whole, or "5" would find a tenth of the catalogue.
_MIN_NOTATION_PREFIX = 3
# A digit, a colon, or the "X." or "X/" that starts some SuDoc numbers of Congress. Other letters alone are
# words, or an agency.
_SIGN_OF_A_NUMBER = re.compile(r"[0-9:]|^[Xx][./]")
# As people write it before a number: "OCLC 5581524" or "OCLC #5581524".
_WORD_OCLC = re.compile(r"^OCLC[ :#]*", re.IGNORECASE)


def search(catalogue: Catalogue, index: Index, typed: str) -> Listing[SearchHit]:
    """Return what matches a visitor's text: by id or OCLC number, then by notation, by call number, and by words.

    Titles are left out when the text is plainly a number and some number matches. Only the hits that are
    sliced from the result are read from the index.
    """
    text = unicodedata.normalize("NFC", " ".join(typed.split()))[:_MAX_CHARACTERS]
    may_be_number = _may_be_number(text)
    notation = dewey.tidied(text)
    may_begin_notation = may_be_number and len(notation) >= _MIN_NOTATION_PREFIX

    by_id = _records_known_as(catalogue, text)
    by_notation = index.notations(notation, whole=not may_begin_notation)
    by_call_number = index.call_numbers(text, whole=not may_be_number)
    hit_lists: list[_Hits] = [by_id, by_notation, by_call_number]

    # Digits alone may also be a year in a title.
    is_plainly_number = may_be_number and not text.isdigit()
    has_number_hits = len(by_notation) + len(by_call_number) > 0
    if not (is_plainly_number and has_number_hits):
        hit_lists.append(index.titles(text))
    return _concatenated(hit_lists)


def _records_known_as(catalogue: Catalogue, text: str) -> list[SearchHit]:
    """Return the records whose id or OCLC number is the text. One record may have both."""
    records = list(catalogue.having(DCTERMS.identifier, Literal(text)))
    oclc_number = identifiers.oclc_number(_WORD_OCLC.sub("", text))
    if oclc_number:
        records += catalogue.having(BIBO.oclcnum, Literal(oclc_number))
    return [SearchHit(iri) for iri in dict.fromkeys(record.iri for record in records)]


def _may_be_number(text: str) -> bool:
    return bool(_SIGN_OF_A_NUMBER.search(text)) and any(character.isalnum() for character in text)


def _concatenated(hit_lists: Sequence[_Hits]) -> Listing[SearchHit]:
    """Return several lists as one, without reading any of them yet."""

    def read_window(limit: int, offset: int) -> list[SearchHit]:
        window: list[SearchHit] = []
        for hits in hit_lists:
            room = limit - len(window)
            window.extend(hits[offset : offset + room])
            offset = max(offset - len(hits), 0)
        return window

    return Listing(sum(len(hits) for hits in hit_lists), read_window)
