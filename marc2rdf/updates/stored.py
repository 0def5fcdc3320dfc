"""The records that a graph has, as far as an update needs to know them."""

from collections.abc import Iterable, Iterator

from marc2rdf.mapping.mapper import Identity
from marc2rdf.rdf.terms import BF, DCTERMS, MC, RDF, SKOS, Term, text
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import in_groups, rows_for
from marc2rdf.updates.matching import split_identifier

_DETAILS = f"""
    OPTIONAL {{ ?owner {DCTERMS.identifier} ?id }}
    OPTIONAL {{ ?owner {DCTERMS.source} ?source }}
    OPTIONAL {{ ?owner {RDF.type} ?concept FILTER (?concept = {SKOS.Concept}) }}
    OPTIONAL {{ ?owner {SKOS.inScheme} ?scheme }}
    OPTIONAL {{ ?owner {RDF.type} ?division FILTER (?division = {MC.ShelfDivision}) }}
    OPTIONAL {{ ?owner {BF.source} ?stated }}
    FILTER (isIRI(?owner) && (!BOUND(?division) || BOUND(?stated)))"""
_SAMPLE = 50


def records_with(graph: Queryable, predicate: Term, values: Iterable[str]) -> Iterator[Identity]:
    """Find the works and classes that have any of some ids, notations or OAI identifiers."""
    for group in in_groups(map(text, values)):
        rows = rows_for(
            graph, group, "?id ?source ?concept ?scheme ?owner", f"?owner {predicate} ?key {_DETAILS}"
        )
        found = [[term.value if term else "" for term in row[1:]] for row in rows]
        # A class in a table has two rows, and the one that names its edition must be the last.
        found.sort(key=lambda row: -row[3].count("/table/"))
        yield from {
            owner: Identity(owner, record_id, "", scheme if concept else None, source)
            for record_id, source, concept, scheme, owner in found
        }.values()


def ends_in_ids(graph: Queryable, repository: str) -> bool:
    """Tell whether nothing in a sample of a repository's records shows that its identifiers end otherwise."""
    rows = graph.query(f"""
        SELECT ?source ?id WHERE {{
            ?owner {DCTERMS.source} ?source FILTER (STRSTARTS(STR(?source), {text(repository)}))
            ?owner {DCTERMS.identifier} ?id
        }} LIMIT {_SAMPLE}""")
    return all(split_identifier(str(row["source"]))[1] == row["id"] for row in rows)
