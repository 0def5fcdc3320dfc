"""The base that stored data was converted under, which neither a store nor an RDF file states."""

from marc2rdf.options import DEFAULT_BASE, Options
from marc2rdf.rdf.iris import Iris, is_iri, without_variant
from marc2rdf.rdf.terms import BF, DCTERMS, MC, SKOS
from marc2rdf.sparql.answers import Queryable

_ONE_NODE = f"""
    SELECT ?node ?id WHERE {{
        {{ SELECT ?node ?owner WHERE {{ ?node {MC.about} ?owner }} LIMIT 1 }}
        OPTIONAL {{ ?owner {DCTERMS.identifier} ?id FILTER EXISTS {{ ?owner a {BF.Work} }} }}
    }}"""
_ONE_SCHEME = f"SELECT ?node ?id WHERE {{ ?node a {SKOS.ConceptScheme} }} LIMIT 1"


def base_of(data: Queryable, given: str) -> str:
    """Take the base that the user gave, and without one, work it out from one record."""
    if given != DEFAULT_BASE:
        return given
    for row in data.query(_ONE_NODE) or data.query(_ONE_SCHEME):
        document = without_variant(str(row["node"]).partition("#")[0])
        name = Iris(Options()).work(str(row["id"]))[1].removeprefix(DEFAULT_BASE) if row["id"] else "class/"
        base = document.rpartition(name)[0]
        if is_iri(base):
            return base
    return given
