"""A dataset's description in VoID and DCAT, with counts taken from the data."""

import re
from dataclasses import dataclass

from marc2rdf.rdf.iris import checked_iri, encode, is_iri
from marc2rdf.rdf.terms import BF, DCTERMS, PREFIXES, RDF, SKOS, Namespace, Node, integer, ntriples, text
from marc2rdf.sparql.answers import Queryable
from marc2rdf.sparql.index import Counts

_DCAT = Namespace("http://www.w3.org/ns/dcat#")
_FOAF = Namespace("http://xmlns.com/foaf/0.1/")
_VOID = Namespace("http://rdfs.org/ns/void#")
DATASET_PREFIXES = PREFIXES | {"dcat": _DCAT.iri, "foaf": _FOAF.iri, "void": _VOID.iri}


@dataclass(frozen=True, kw_only=True)
class Dataset:
    """What only its publisher can say of a dataset."""

    title: str | None = None
    license: str | None = None
    """The IRI of a licence."""
    publisher: str | None = None
    """A name or an IRI."""
    dump_url: str | None = None
    sparql_url: str | None = None

    def __post_init__(self) -> None:
        iris = {"the license": self.license, "the dump": self.dump_url, "the endpoint": self.sparql_url}
        for role, iri in iris.items():
            if iri is not None:
                checked_iri(iri, role)


def description(data: Queryable, dataset: Dataset, base: str, counts: Counts | None = None) -> bytes:
    """Give the description as N-Triples. What a store holds is counted, unless that is known."""
    iri = f"{base}.well-known/void#"
    node = Node(f"{iri}Dataset")
    node.add(RDF.type, _VOID.Dataset)
    node.add(RDF.type, _DCAT.Dataset)
    parts = [*_stated(node, dataset, iri), *_counted(node, counts or _count(data), iri)]
    if data.query(f"SELECT ?s WHERE {{ ?s ?p ?o FILTER (STRSTARTS(STR(?s), {text(base)})) }} LIMIT 1"):
        node.add_text(_VOID.uriSpace, base)
    return ntriples([node, *parts])[0].encode()


def _stated(node: Node, dataset: Dataset, iri: str) -> list[Node]:
    parts = []

    def part(predicate: str, name: str, kind: str) -> Node:
        parts.append(Node(iri + name))
        node.add(predicate, parts[-1].term)
        parts[-1].add(RDF.type, kind)
        return parts[-1]

    node.add_text(DCTERMS.title, dataset.title or "")
    if dataset.license:
        node.add(DCTERMS.license, f"<{dataset.license}>")
    if dataset.publisher and "/" in dataset.publisher and is_iri(dataset.publisher):
        node.add(DCTERMS.publisher, f"<{dataset.publisher}>")
    elif dataset.publisher:
        part(DCTERMS.publisher, "publisher", _FOAF.Agent).add_text(_FOAF.name, dataset.publisher)
    if dataset.dump_url:
        node.add(_VOID.dataDump, f"<{dataset.dump_url}>")
        dump = part(_DCAT.distribution, "dump", _DCAT.Distribution)
        dump.add(_DCAT.downloadURL, f"<{dataset.dump_url}>")
        dump.add(_DCAT.accessURL, f"<{dataset.dump_url}>")
    if dataset.sparql_url:
        node.add(_VOID.sparqlEndpoint, f"<{dataset.sparql_url}>")
        service = Node(f"{iri}sparql")
        service.add(RDF.type, _DCAT.DataService)
        service.add(_DCAT.endpointURL, f"<{dataset.sparql_url}>")
        service.add(_DCAT.servesDataset, node.term)
        parts.append(service)
    return parts


def _count(data: Queryable) -> Counts:
    def counts(pattern: str) -> dict[str, int]:
        rows = data.query(
            f"SELECT ?key (COUNT(*) AS ?n) WHERE {{ {pattern} FILTER (isIRI(?key)) }} GROUP BY ?key"
        )
        return dict(sorted((str(row["key"]), int(row["n"] or 0)) for row in rows))

    (subjects,) = data.query("SELECT (COUNT(DISTINCT ?s) AS ?n) WHERE { ?s ?p ?o }")
    return Counts(counts("?s a ?key"), counts("?s ?key ?o"), int(subjects["n"] or 0))


def _counted(node: Node, counts: Counts, iri: str) -> list[Node]:
    classes, properties, subjects = counts
    node.add(_VOID.triples, integer(sum(properties.values())))
    node.add(
        _VOID.entities, integer(sum(classes.get(kind.strip("<>"), 0) for kind in (BF.Work, SKOS.Concept)))
    )
    node.add(_VOID.distinctSubjects, integer(subjects))
    node.add(_VOID.classes, integer(len(classes)))
    node.add(_VOID.properties, integer(len(properties)))
    for vocabulary in sorted(set(map(_vocabulary, (*classes, *properties)))):
        node.add(_VOID.vocabulary, f"<{vocabulary}>")
    parts = []
    for kind, measure, found in (("class", _VOID.entities, classes), ("property", _VOID.triples, properties)):
        for term, count in found.items():
            parts.append(Node(f"{iri}{kind}-{_short(term)}"))
            node.add(getattr(_VOID, f"{kind}Partition"), parts[-1].term)
            parts[-1].add(getattr(_VOID, kind), f"<{term}>")
            parts[-1].add(measure, integer(count))
    return parts


def _vocabulary(term: str) -> str:
    # VoID names a vocabulary by its namespace, without a final #.
    return term.partition("#")[0] if "#" in term else re.sub(r"(?<=/)[^/]*$", "", term)


def _short(term: str) -> str:
    names = (f"{prefix}-{term.removeprefix(iri)}" for prefix, iri in PREFIXES.items() if term.startswith(iri))
    return encode(next(names, term))
