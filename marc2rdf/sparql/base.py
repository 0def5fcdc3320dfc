"""The base IRI that data was converted under, worked out from the data, since an RDF file does not state it."""

from collections.abc import Iterable

from marc2rdf.options import DEFAULT_BASE, Options
from marc2rdf.rdf.iris import Iris, is_iri, without_variant
from marc2rdf.rdf.terms import BF, DCTERMS, MC, SKOS, text
from marc2rdf.sparql.answers import Queryable

_CLASS_PATH = "class/"


def base_of(data: Queryable, given: str) -> str:
    """Return the base that the user gave, or if that is just the default, the base that the data shows."""
    if given != DEFAULT_BASE:
        return given
    return find_base(data) or given


def find_base(data: Queryable, *, under: str = "", not_under: Iterable[str] = ()) -> str | None:
    """Return the base of some record whose nodes begin with `under` and with none of `not_under`, if there is one.

    One node is enough. If `https://library.test/12#086-1` belongs to the work with the id 12, then the base is
    what stands before the 12. For a class or a scheme, it is what stands before `class/`.
    """
    conditions = [f"FILTER (!STRSTARTS(STR(?node), {text(base)}))" for base in not_under]
    if under:
        conditions.append(f"FILTER (STRSTARTS(STR(?node), {text(under)}))")
    filters = " ".join(conditions)
    rows = data.query(f"""
        SELECT ?node ?id WHERE {{
            {{ SELECT ?node ?owner WHERE {{ ?node {MC.about} ?owner {filters} }} LIMIT 1 }}
            OPTIONAL {{ ?owner {DCTERMS.identifier} ?id FILTER EXISTS {{ ?owner a {BF.Work} }} }}
        }}""")
    if not rows:  # Classes that have only captions have no such node, but they have a scheme.
        is_minted = f"FILTER (CONTAINS(STR(?node), {text(_CLASS_PATH)}))"
        rows = data.query(
            f"SELECT ?node ?id WHERE {{ ?node a {SKOS.ConceptScheme} {is_minted} {filters} }} LIMIT 1"
        )
    if not rows:
        return None
    row = rows[0]
    document = without_variant(str(row["node"]).partition("#")[0])
    path = _work_path(str(row["id"])) if row["id"] else _CLASS_PATH
    base = document.rpartition(path)[0]
    return base if is_iri(base) else None


def has_records_under(data: Queryable, base: str) -> bool:
    """Return whether any record has exactly this base, and not a longer one that begins with it."""
    longer_bases: list[str] = []
    while True:
        found = find_base(data, under=base, not_under=longer_bases)
        if found is None or found in longer_bases:
            return False
        if found == base:
            return True
        longer_bases.append(found)


def _work_path(record_id: str) -> str:
    """Return what follows the base in the IRIs of a work's nodes, before their fragment."""
    document = Iris(Options()).work(record_id)[1]
    return document.removeprefix(DEFAULT_BASE)
