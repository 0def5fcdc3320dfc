"""Finding works and classes by number, record id or words."""

import itertools
import unicodedata
from collections.abc import Callable, Iterator

from pyoxigraph import Literal

from marc2rdf.numbers import dewey, sudoc
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDFS, SKOS, text
from marc2rdf.stores.answers import Answer
from marc2rdf.web.catalogue import Catalogue, Resource

MOST_RESULTS = 100
_MOST_WORDS = 10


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
        (MC.sortKey, sudoc.shelf_key(typed)),
        (MC.sortKey, sudoc.natural_key(typed)),
    ]
    if not sudoc.split(typed)[1]:
        keys += [(MC.stem, sudoc.stem_of(typed).removesuffix(":") + ":")]
    for predicate, value in keys:
        yield from catalogue.having(predicate, Literal(value))


def _by_words(typed: str) -> str:
    words = " && ".join(
        f"CONTAINS(LCASE(?words), {text(word)})" for word in typed.lower().split()[:_MOST_WORDS]
    )
    return f"""
        SELECT DISTINCT ?owner WHERE {{
            {{ ?owner a {SKOS.Concept} ; {SKOS.prefLabel}|{SKOS.altLabel} ?words }}
            UNION {{ ?owner a {BF.Work} ; {RDFS.label} ?words }}
            FILTER (isIRI(?owner) && {words})
        }} LIMIT {MOST_RESULTS}"""
