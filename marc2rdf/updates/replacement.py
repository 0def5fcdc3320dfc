"""Taking a record's earlier self out of a store, alike for the embedded one and remote ones."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from pyoxigraph import Literal, NamedNode

from marc2rdf.errors import OptionError
from marc2rdf.mapping.mapper import Identity
from marc2rdf.options import DEFAULT_BASE
from marc2rdf.pipeline.summary import Summary
from marc2rdf.questions import sparql
from marc2rdf.questions.answers import Answer
from marc2rdf.rdf.terms import DCTERMS, MC, RDF, SKOS
from marc2rdf.updates.latest import Change

_Item = TypeVar("_Item")
# Few enough for every store's limits on the length of a query and of its answer.
_RECORDS_A_REQUEST = 200


def earlier_selves(query: Callable[[str], Answer], changes: Sequence[Change], summary: Summary) -> list[str]:
    """Find the stored works and classes that an update replaces or removes, and count them."""
    is_replaced: dict[str, bool] = {}
    namesake: tuple[Identity, Identity] | None = None
    for group in _in_groups(changes):
        stored = _stored_by_key(query, [change.identity for change in group])
        for change in group:
            own = change.identity
            same_id = stored.get(own.id, [])
            for each in change.earlier_selves(same_id + stored.get(own.notation, [])):
                is_replaced[each.iri] = is_replaced.get(each.iri) or change.brings_triples
            namesake = namesake or next(((own, each) for each in same_id if each.id == own.id), None)
    if namesake and not is_replaced:
        _refuse_forgotten_base(*namesake)
    summary.replaced = sum(is_replaced.values())
    summary.removed = len(is_replaced) - summary.replaced
    return list(is_replaced)


def owned_by(owners: Sequence[str]) -> Iterator[str]:
    """Give patterns that between them bind `?s ?p ?o` to all that some records own."""
    for group in _in_groups(owners):
        iris = [NamedNode(owner) for owner in group]
        yield f"{sparql.values('owner', iris)} ?s {MC.about} ?owner . ?s ?p ?o"
        yield f"{sparql.values('o', iris)} ?s {SKOS.hasTopConcept} ?o . ?s ?p ?o"
        yield f"{sparql.values('s', iris)} ?s ?p ?o"


def _in_groups(items: Sequence[_Item]) -> Iterator[Sequence[_Item]]:
    return (items[start : start + _RECORDS_A_REQUEST] for start in range(0, len(items), _RECORDS_A_REQUEST))


def _stored_by_key(query: Callable[[str], Answer], identities: list[Identity]) -> dict[str, list[Identity]]:
    """Look up the stored records that have any of some ids and notations."""
    keys = {key for identity in identities for key in (identity.id, identity.notation) if key}
    rows = query(f"""
        SELECT ?key ?owner ?id ?concept ?scheme WHERE {{
            {sparql.values("key", map(Literal, sorted(keys)))}
            ?owner ?property ?key .
            FILTER (?property IN ({DCTERMS.identifier}, {SKOS.notation}))
            OPTIONAL {{ ?owner {DCTERMS.identifier} ?id }}
            OPTIONAL {{ ?owner {RDF.type} ?concept FILTER (?concept = {SKOS.Concept}) }}
            OPTIONAL {{ ?owner {SKOS.inScheme} ?scheme }}
        }}""")
    stored: dict[str, list[Identity]] = {}
    for row in rows:
        scheme = str(row["scheme"] or "") if row["concept"] else None
        identity = Identity(str(row["owner"]), str(row["id"] or ""), scheme=scheme)
        stored.setdefault(str(row["key"]), []).append(identity)
    return stored


def _refuse_forgotten_base(new: Identity, stored: Identity) -> None:
    """Stop an update that would add every record a second time. Any other base may be another catalogue's."""
    if new.iri.startswith(DEFAULT_BASE) and not stored.iri.startswith(DEFAULT_BASE):
        raise OptionError(
            f"record {new.id} is stored as <{stored.iri}>, but would now be <{new.iri}>; "
            "give the same --base and --work-iri as before"
        )
