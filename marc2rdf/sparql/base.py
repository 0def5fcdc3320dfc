"""The base IRI that stored data was converted under, which neither a store nor an RDF file states."""

from marc2rdf.options import DEFAULT_BASE, Options
from marc2rdf.rdf.iris import Iris, is_iri, without_variant
from marc2rdf.rdf.terms import BF, DCTERMS, MC, SKOS
from marc2rdf.sparql.answers import Queryable

# Any one node of a record, with the record's id if it is a work.
_ANY_NODE = f"""
    SELECT ?node ?id WHERE {{
        {{ SELECT ?node ?owner WHERE {{ ?node {MC.about} ?owner }} LIMIT 1 }}
        OPTIONAL {{ ?owner {DCTERMS.identifier} ?id FILTER EXISTS {{ ?owner a {BF.Work} }} }}
    }}"""
# Classes that have only captions have no such node, but they have a scheme.
_ANY_SCHEME = f"SELECT ?node ?id WHERE {{ ?node a {SKOS.ConceptScheme} }} LIMIT 1"
_CLASS_PATH = "class/"


def base_of(data: Queryable, given: str) -> str:
    """Return the base that the user gave, or if that is just the default, the base that the data shows.

    One node is enough. If `https://library.test/12#086-1` belongs to the work with the id 12, then the base is
    what stands before the 12. For a class or a scheme, it is what stands before `class/`.
    """
    if given != DEFAULT_BASE:
        return given
    rows = data.query(_ANY_NODE) or data.query(_ANY_SCHEME)
    if not rows:
        return given
    row = rows[0]
    document = without_variant(str(row["node"]).partition("#")[0])
    path = _work_path(str(row["id"])) if row["id"] else _CLASS_PATH
    base = document.rpartition(path)[0]
    return base if is_iri(base) else given


def _work_path(record_id: str) -> str:
    """Return what follows the base in the IRIs of a work's nodes, before their fragment."""
    document = Iris(Options()).work(record_id)[1]
    return document.removeprefix(DEFAULT_BASE)
