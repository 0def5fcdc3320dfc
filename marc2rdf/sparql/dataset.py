"""A dataset's description in VoID and DCAT: what its publisher says of it, and counts taken from the data."""

import re
from dataclasses import dataclass

from marc2rdf.rdf.iris import checked_iri, encode, is_iri
from marc2rdf.rdf.terms import (
    BF,
    DCTERMS,
    PREFIXES,
    RDF,
    SKOS,
    Namespace,
    Node,
    Term,
    integer,
    plain,
    serialize_nodes,
    text,
)
from marc2rdf.sparql.answers import Queryable, has_match
from marc2rdf.sparql.index import Counts

_DCAT = Namespace("http://www.w3.org/ns/dcat#")
_FOAF = Namespace("http://xmlns.com/foaf/0.1/")
_VOID = Namespace("http://rdfs.org/ns/void#")
_VOID_CLASS: Term = getattr(_VOID, "class")  # The name is a keyword in Python.
DATASET_PREFIXES = PREFIXES | {"dcat": _DCAT.iri, "foaf": _FOAF.iri, "void": _VOID.iri}
# What VoID counts as the entities of this dataset.
_ENTITY_TYPES = (BF.Work, SKOS.Concept)


@dataclass(frozen=True, kw_only=True)
class Dataset:
    """What only its publisher can say of a dataset. All of it is optional.

    An address that is not an IRI raises `OptionError` at once, before any record is read.
    """

    title: str | None = None
    license: str | None = None
    """The IRI of a licence."""
    publisher: str | None = None
    """A name or an IRI."""
    dump_url: str | None = None
    """Where the whole graph can be downloaded."""
    sparql_url: str | None = None
    """Where the graph can be queried."""

    def __post_init__(self) -> None:
        iris = {"the license": self.license, "the dump": self.dump_url, "the endpoint": self.sparql_url}
        for role, iri in iris.items():
            if iri is not None:
                checked_iri(iri, role)


def description(data: Queryable, dataset: Dataset, base: str, counts: Counts | None = None) -> bytes:
    """Return the description of a graph as N-Triples, with its nodes under `BASE.well-known/void#`.

    Pass `counts` if an index has them. Otherwise the graph is counted, which takes three passes over it.
    """
    builder = _DescriptionBuilder(base)
    builder.add_statements(dataset)
    builder.add_counts(counts or _count_graph(data))
    # The IRI templates that a user chooses may put every record outside the base.
    if has_match(data, f"?node ?p ?o FILTER (STRSTARTS(STR(?node), {text(base)}))"):
        builder.root.add_text(_VOID.uriSpace, base)
    triples, _ = serialize_nodes(builder.nodes)
    return triples.encode()


class _DescriptionBuilder:
    """The nodes of a description. `root` is the dataset itself."""

    def __init__(self, base: str) -> None:
        self._namespace = f"{base}.well-known/void#"
        self.nodes: list[Node] = []
        self.root = self._new_node("Dataset")
        self.root.add(RDF.type, _VOID.Dataset)
        self.root.add(RDF.type, _DCAT.Dataset)

    def add_statements(self, dataset: Dataset) -> None:
        """Add what the publisher has said."""
        self.root.add_text(DCTERMS.title, dataset.title or "")
        if dataset.license:
            self.root.add(DCTERMS.license, f"<{dataset.license}>")
        if dataset.publisher:
            self._add_publisher(dataset.publisher)
        if dataset.dump_url:
            self._add_dump(f"<{dataset.dump_url}>")
        if dataset.sparql_url:
            self._add_endpoint(f"<{dataset.sparql_url}>")

    def add_counts(self, counts: Counts) -> None:
        """Add the totals, the vocabularies, and a partition for each class and each property."""
        entities = sum(counts.classes.get(plain(entity_type), 0) for entity_type in _ENTITY_TYPES)
        self.root.add(_VOID.triples, integer(sum(counts.properties.values())))
        self.root.add(_VOID.entities, integer(entities))
        self.root.add(_VOID.distinctSubjects, integer(counts.subjects))
        self.root.add(_VOID.classes, integer(len(counts.classes)))
        self.root.add(_VOID.properties, integer(len(counts.properties)))
        for vocabulary in sorted({_vocabulary_of(iri) for iri in (*counts.classes, *counts.properties)}):
            self.root.add(_VOID.vocabulary, f"<{vocabulary}>")
        for iri, count in counts.classes.items():
            partition = self._new_part(_VOID.classPartition, f"class-{_short_name(iri)}")
            partition.add(_VOID_CLASS, f"<{iri}>")
            partition.add(_VOID.entities, integer(count))
        for iri, count in counts.properties.items():
            partition = self._new_part(_VOID.propertyPartition, f"property-{_short_name(iri)}")
            partition.add(_VOID.property, f"<{iri}>")
            partition.add(_VOID.triples, integer(count))

    def _add_publisher(self, publisher: str) -> None:
        # A name such as "UC:Berkeley" would pass as an IRI, so a slash is required too.
        if "/" in publisher and is_iri(publisher):
            self.root.add(DCTERMS.publisher, f"<{publisher}>")
            return
        agent = self._new_part(DCTERMS.publisher, "publisher")
        agent.add(RDF.type, _FOAF.Agent)
        agent.add_text(_FOAF.name, publisher)

    def _add_dump(self, url: Term) -> None:
        self.root.add(_VOID.dataDump, url)
        distribution = self._new_part(_DCAT.distribution, "dump")
        distribution.add(RDF.type, _DCAT.Distribution)
        distribution.add(_DCAT.downloadURL, url)
        distribution.add(_DCAT.accessURL, url)

    def _add_endpoint(self, url: Term) -> None:
        self.root.add(_VOID.sparqlEndpoint, url)
        service = self._new_node("sparql")
        service.add(RDF.type, _DCAT.DataService)
        service.add(_DCAT.endpointURL, url)
        service.add(_DCAT.servesDataset, self.root.term)

    def _new_node(self, fragment: str) -> Node:
        node = Node(self._namespace + fragment)
        self.nodes.append(node)
        return node

    def _new_part(self, predicate: Term, fragment: str) -> Node:
        """Return a new node, to which the dataset points."""
        node = self._new_node(fragment)
        self.root.add(predicate, node.term)
        return node


def _count_graph(data: Queryable) -> Counts:
    (row,) = data.query("SELECT (COUNT(DISTINCT ?s) AS ?n) WHERE { ?s ?p ?o }")
    return Counts(
        classes=_count_by_key(data, "?s a ?key"),
        properties=_count_by_key(data, "?s ?key ?o"),
        subjects=int(row["n"] or 0),
    )


def _count_by_key(data: Queryable, pattern: str) -> dict[str, int]:
    """Return how often a pattern matches for each IRI that it binds to `?key`."""
    rows = data.query(
        f"SELECT ?key (COUNT(*) AS ?n) WHERE {{ {pattern} FILTER (isIRI(?key)) }} GROUP BY ?key"
    )
    return dict(sorted((str(row["key"]), int(row["n"] or 0)) for row in rows))


def _vocabulary_of(iri: str) -> str:
    """Return a term's namespace as VoID names it: without a final #, but with a final slash."""
    if "#" in iri:
        return iri.partition("#")[0]
    return re.sub(r"(?<=/)[^/]*$", "", iri)


def _short_name(iri: str) -> str:
    """Return a term's name for use in a fragment, such as `bf-Work`."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace):
            return encode(f"{prefix}-{iri.removeprefix(namespace)}")
    return encode(iri)
