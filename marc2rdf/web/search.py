"""Finding works and classes by number, record id or words."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache

from pyoxigraph import Literal

from marc2rdf.numbers import dewey, sudoc
from marc2rdf.questions.answers import Answer
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDFS, SKOS, text
from marc2rdf.web.catalogue import Catalogue, Resource

MOST_RESULTS = 100
# Past these, the patterns outgrow what Oxigraph compiles.
_MOST_WORDS, _MOST_LETTERS = 10, 40
_LATIN_LETTERS = (*range(0x61, 0x7B), *range(0xC0, 0x250), *range(0x1E00, 0x1F00))
# Accents that have no letter of their own, and the ties of romanised Russian.
_LOOSE_MARKS = "[\u0300-\u036f\ufe20-\ufe2f]"


def search(catalogue: Catalogue, typed: str, ask: Callable[[str], Answer]) -> list[Resource]:
    """List the exact matches, or where there are none, the titles and captions that have all the words."""
    typed = unicodedata.normalize("NFC", " ".join(typed.split()))
    if not typed:
        return []
    owners = (each.link(MC.about) or each for each in _exact(catalogue, typed))
    found = list(dict.fromkeys(itertools.islice(owners, MOST_RESULTS)))
    if not any(map(str.isdigit, typed)) or not found:
        found += [catalogue.resource(str(row["owner"])) for row in ask(_by_words(typed))]
    return list(dict.fromkeys(found))[:MOST_RESULTS]


def _exact(catalogue: Catalogue, typed: str) -> Iterator[Resource]:
    number = dewey.tidied(typed)
    keys = [
        (DCTERMS.identifier, typed),
        (SKOS.notation, number),
        (RDFS.label, number),
        (MC.sortKey, sudoc.sort_key(typed)),
        (MC.sortKey, sudoc.natural_key(typed)),
    ]
    if not sudoc.split(typed)[1]:
        keys += [(MC.stem, sudoc.stem_of(typed).removesuffix(":") + ":")]
    for predicate, value in keys:
        yield from catalogue.having(predicate, Literal(value))


def _by_words(typed: str) -> str:
    patterns = (_with_any_accents(word[:_MOST_LETTERS]) for word in typed.lower().split()[:_MOST_WORDS])
    words = " && ".join(f'REGEX(?words, {text(pattern)}, "i")' for pattern in patterns)
    return f"""
        SELECT DISTINCT ?owner WHERE {{
            {{ ?owner a {SKOS.Concept} ; {SKOS.prefLabel}|{SKOS.altLabel} ?words }}
            UNION {{ ?owner a {BF.Work} ; {RDFS.label} ?words }}
            FILTER (isIRI(?owner) && {words})
        }} LIMIT {MOST_RESULTS}"""


def _with_any_accents(word: str) -> str:
    letters = re.sub(_LOOSE_MARKS, "", word) or word
    return f"{_LOOSE_MARKS}*".join(_letter_classes().get(each) or re.escape(each) for each in letters)


@cache
def _letter_classes() -> dict[str, str]:
    """Give for each Latin letter the pattern of all that differ from it only in their accents."""
    families: dict[str, str] = {}
    for letter in filter(str.islower, map(chr, _LATIN_LETTERS)):
        plain = unicodedata.name(letter).partition(" WITH ")[0]
        families[plain] = families.get(plain, "") + letter
    return {letter: f"[{family}]" for family in families.values() for letter in family}
