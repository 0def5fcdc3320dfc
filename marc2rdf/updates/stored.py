"""The records that a graph has, as far as an update needs to know them."""

from collections.abc import Iterable, Iterator

from marc2rdf.mapping.description import scheme_code_term
from marc2rdf.mapping.mapper import Identity
from marc2rdf.mapping.shelf import stem_iri
from marc2rdf.numbers.schemes import SUDOCS
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.records import record_filter
from marc2rdf.rdf.terms import BF, CLASS, DCTERMS, MC, RDF, SKOS, Term, text
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.incoming import split_oai_identifier
from marc2rdf.updates.lookups import in_groups, rows_for

_COLUMNS = "?id ?oai_identifier ?agency ?derived ?concept ?scheme ?owner"
# The type is tested by a filter, because Oxigraph would otherwise start from every concept in the store.
_DETAILS = f"""
    OPTIONAL {{ ?owner {DCTERMS.identifier} ?id }}
    OPTIONAL {{ ?owner {DCTERMS.source} ?oai_identifier }}
    OPTIONAL {{ ?owner {MC.controlAgency} ?agency }}
    OPTIONAL {{ ?owner {MC.derivedFrom} ?derived }}
    OPTIONAL {{ ?owner {RDF.type} ?concept FILTER (?concept = {SKOS.Concept}) }}
    OPTIONAL {{ ?owner {SKOS.inScheme} ?scheme }}
    FILTER (isIRI(?owner))
    {record_filter("?owner")}"""
_STEMS_IN_USE = f"""{{
    SELECT DISTINCT ?key ?stem ?class {{ ?node {MC.stem} ?stem ; {CLASS} ?class ; {BF.source} ?key }}
}}"""
_SAMPLE_SIZE = 50


def records_with(graph: Queryable, predicate: Term, values: Iterable[str]) -> Iterator[Identity]:
    """Yield the stored works and classes whose id, notation or OAI identifier is one of some values."""
    return _records_matching(graph, map(text, values), f"?owner {predicate} ?key")


def works_named(graph: Queryable, iris: Iterable[str]) -> Iterator[Identity]:
    """Yield the stored works that have some IRIs."""
    pattern = f"?node {MC.about} ?key . ?node {MC.about} ?owner"  # Oxigraph would plan badly after a BIND.
    return _records_matching(graph, (f"<{iri}>" for iri in iris), pattern)


def _records_matching(graph: Queryable, keys: Iterable[Term], pattern: str) -> Iterator[Identity]:
    for group in in_groups(keys):
        found: dict[str, Identity] = {}
        for _, *terms in rows_for(graph, group, _COLUMNS, f"{pattern} {_DETAILS}"):
            values_found = (term.value if term else "" for term in terms)
            record_id, oai_identifier, agency, derived, concept, scheme, iri = values_found
            if iri in found:
                scheme = edition_among([scheme, found[iri].scheme or ""])
            found[iri] = Identity(
                iri,
                record_id,
                scheme=scheme if concept else None,
                oai_identifier=oai_identifier,
                agency=agency,
                is_derived=bool(derived),
            )
        yield from found.values()


def edition_among(schemes: Iterable[str]) -> str:
    """Return the edition among a class's schemes. A class in a table is in the table and in the edition."""
    return min(schemes, key=lambda scheme: scheme.count("/table/"), default="")


def identifiers_end_in_ids(graph: Queryable, repository: str) -> bool:
    """Return whether a sample of a repository's stored records have OAI identifiers that end in their ids.

    With no such records there is no evidence against it, and the answer is True.
    """
    rows = graph.query(f"""
        SELECT ?oai_identifier ?id WHERE {{
            ?owner {DCTERMS.source} ?oai_identifier FILTER (STRSTARTS(STR(?oai_identifier), {text(repository)}))
            ?owner {DCTERMS.identifier} ?id
        }} LIMIT {_SAMPLE_SIZE}""")
    return all(split_oai_identifier(str(row["oai_identifier"]))[1] == row["id"] for row in rows)


def stored_stems(graph: Queryable, iris: Iris) -> set[str]:
    """Return the SuDoc stems that a graph's numbers use under one base. This reads all of those numbers."""
    rows = rows_for(graph, [scheme_code_term(SUDOCS)], "?stem ?class", _STEMS_IN_USE)
    return {stem.value for _, stem, class_node in rows if class_node.value == stem_iri(iris, stem.value)}
