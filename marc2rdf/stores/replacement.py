"""Taking a record's earlier self out of a store, alike for the embedded one and remote ones."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from pyoxigraph import Literal, NamedNode

from marc2rdf.errors import OptionError
from marc2rdf.mapping.mapper import Identity
from marc2rdf.options import DEFAULT_BASE
from marc2rdf.pipeline.summary import Summary
from marc2rdf.rdf.iris import without_variant
from marc2rdf.rdf.terms import DCTERMS, MC, RDF, SKOS, plain
from marc2rdf.stores import sparql
from marc2rdf.stores.answers import Answer
from marc2rdf.stores.changes import Changes

_Item = TypeVar("_Item")
# Few enough for every store's limits on the length of a query and of its answer.
_RECORDS_A_REQUEST = 200


def earlier_selves(query: Callable[[str], Answer], changes: Changes, summary: Summary) -> list[str]:
    """Find the stored works and classes that an update replaces or removes, and count them."""
    found: dict[str, bool] = {}
    namesakes: dict[str, Identity] = {}
    for identities in _in_groups(changes.identities):
        by_iri = {identity.iri: identity for identity in identities}
        by_id: dict[str, list[Identity]] = {}
        for identity in identities:
            by_id.setdefault(identity.id, []).append(identity)
        for row in query(_candidates(identities)):
            owner = str(row["owner"])
            same_id = by_id.get(str(row["key"]), []) if row["property"] == plain(DCTERMS.identifier) else []
            matches = [match] if (match := by_iri.get(without_variant(owner))) else []
            if row["concept"]:
                matches += [each for each in same_id if _is_same_class(each, row["scheme"], changes)]
            if matches:
                found[owner] = found.get(owner) or any(each.iri not in changes.departures for each in matches)
            elif same_id and not namesakes:
                namesakes[owner] = same_id[0]
    if not found:
        _refuse_forgotten_base(namesakes)
    summary.replaced = sum(found.values())
    summary.removed = len(found) - summary.replaced
    return list(found)


def owned_by(owners: Sequence[str]) -> Iterator[str]:
    """Give patterns that between them bind `?s ?p ?o` to all that some records own."""
    for group in _in_groups(owners):
        iris = [NamedNode(owner) for owner in group]
        yield f"{sparql.values('owner', iris)} ?s {MC.about} ?owner . ?s ?p ?o"
        yield f"{sparql.values('o', iris)} ?s {SKOS.hasTopConcept} ?o . ?s ?p ?o"
        yield f"{sparql.values('s', iris)} ?s ?p ?o"


def _is_same_class(identity: Identity, stored_scheme: object, changes: Changes) -> bool:
    """A class that was renumbered or deleted is known by its 001, within its edition."""
    # A deletion is often bare, without its 084.
    is_bare_deletion = identity.scheme == "" and identity.iri in changes.departures
    return is_bare_deletion or identity.scheme == (stored_scheme or "")


def _refuse_forgotten_base(namesakes: dict[str, Identity]) -> None:
    """Stop an update that would add every record a second time. Any other base may be another catalogue's."""
    for owner, identity in namesakes.items():
        if identity.iri.startswith(DEFAULT_BASE) and not owner.startswith(DEFAULT_BASE):
            raise OptionError(
                f"record {identity.id} is stored as <{owner}>, but would now be <{identity.iri}>; "
                "give the same --base and --work-iri as before"
            )


def _in_groups(items: Sequence[_Item]) -> Iterator[Sequence[_Item]]:
    return (items[start : start + _RECORDS_A_REQUEST] for start in range(0, len(items), _RECORDS_A_REQUEST))


def _candidates(identities: Sequence[Identity]) -> str:
    keys = {key for identity in identities for key in (identity.id, identity.notation) if key}
    return f"""
        SELECT ?owner ?property ?key ?concept ?scheme WHERE {{
            {sparql.values("key", map(Literal, sorted(keys)))}
            ?owner ?property ?key .
            FILTER (?property IN ({DCTERMS.identifier}, {SKOS.notation}))
            OPTIONAL {{ ?owner {RDF.type} ?concept FILTER (?concept = {SKOS.Concept}) }}
            OPTIONAL {{ ?owner {SKOS.inScheme} ?scheme }}
        }}"""
