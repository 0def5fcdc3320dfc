"""Finding works and classes by record id, number or words."""

import re
import unicodedata

from pyoxigraph import Literal

from marc2rdf.numbers import dewey
from marc2rdf.rdf.terms import DCTERMS
from marc2rdf.sparql.index import Listing
from marc2rdf.store.index import Index, SearchHit
from marc2rdf.web.catalogue import Catalogue

_MAX_CHARACTERS = 300
# Letters alone are words, or an agency.
_MAY_BE_A_NUMBER = re.compile(r"[0-9:]|^[Xx][./]")


def search(catalogue: Catalogue, index: Index, typed: str) -> Listing[SearchHit]:
    """List what has an id or a number, and then, unless it was plainly a number, the titles that have the words."""
    typed = unicodedata.normalize("NFC", " ".join(typed.split()))[:_MAX_CHARACTERS]
    by_id = [SearchHit(each.iri) for each in catalogue.having(DCTERMS.identifier, Literal(typed))]
    is_number = _MAY_BE_A_NUMBER.search(typed) and any(map(str.isalnum, typed))
    notation = dewey.tidied(typed)
    by_number = [index.notations(notation, whole=len(notation) < 3 or not is_number)]
    by_number += [index.call_numbers(typed, whole=not is_number)]
    by_words = [] if any(by_number) and is_number and not typed.isdigit() else [index.titles(typed)]
    return _joined([by_id, *by_number, *by_words])


def _joined(lists: list[list[SearchHit] | Listing[SearchHit]]) -> Listing[SearchHit]:
    def window(limit: int, offset: int) -> list[SearchHit]:
        found: list[SearchHit] = []
        for each in lists:
            found += each[offset : offset + limit - len(found)]
            offset = max(offset - len(each), 0)
        return found

    return Listing(sum(map(len, lists)), window)
