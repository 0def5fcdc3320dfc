"""A dataset's description in VoID and DCAT: what its publisher says of it, and counts taken from the data."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePosixPath

from marc2rdf.rdf.iris import checked_iri, encode, is_iri
from marc2rdf.rdf.syntaxes import SYNTAX_BY_SUFFIX, SYNTAXES
from marc2rdf.rdf.terms import (
    BF,
    DCTERMS,
    PREFIXES,
    RDF,
    RDFS,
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
# Where the description's nodes are, after the base.
_DESCRIPTION_PATH = ".well-known/void#"

# DCAT-AP takes a download's format from the European Union's list of file types, and its media type from IANA's.
_FILE_TYPES = "http://publications.europa.eu/resource/authority/file-type/"
_MEDIA_TYPES = "http://www.iana.org/assignments/media-types/"
_FILE_TYPE_BY_MEDIA_TYPE = {
    "text/turtle": "RDF_TURTLE",
    "application/n-triples": "RDF_N_TRIPLES",
    "application/n-quads": "RDF_N_QUADS",
    "application/trig": "RDF_TRIG",
    "application/ld+json": "JSON_LD",
    "application/rdf+xml": "RDF_XML",
}
# IANA has no media type for bzip2 or xz.
_COMPRESSION_BY_SUFFIX = {
    ".gz": "application/gzip",
    ".zst": "application/zstd",
    ".zip": "application/zip",
    ".bz2": None,
    ".xz": None,
}


@dataclass(frozen=True, kw_only=True)
class Dataset:
    """What only its publisher can say of a dataset. All of it is optional.

    An address that is not an IRI raises `OptionError` at once, before any record is read.
    """

    title: str | None = None
    description: str | None = None
    """A few sentences on what the dataset holds. DCAT-AP requires this, and the title."""
    license: str | None = None
    """The IRI of a licence."""
    publisher: str | None = None
    """A name or an IRI."""
    dump_url: str | None = None
    """Where the whole graph can be downloaded. The ending, such as `.nt.gz`, tells its format."""
    sparql_url: str | None = None
    """Where the graph can be queried."""

    def __post_init__(self) -> None:
        iris = {"the license": self.license, "the dump": self.dump_url, "the endpoint": self.sparql_url}
        for role, iri in iris.items():
            if iri is not None:
                checked_iri(iri, role)


def dataset_iri(base: str) -> str:
    """Return the IRI by which the description names the dataset."""
    return f"{base}{_DESCRIPTION_PATH}Dataset"


def description(
    data: Queryable, dataset: Dataset, base: str, counts: Counts | None = None, settings: Iterable[str] = ()
) -> bytes:
    """Return the description of a graph as N-Triples, with its nodes under `BASE.well-known/void#`.

    Pass `counts` if an index has them. Otherwise the graph is counted, which takes three passes over it.
    `settings` are the options that the graph remembers, in words, for each of its catalogues.
    """
    builder = _DescriptionBuilder(base)
    builder.add_statements(dataset)
    for words in settings:
        builder.root.add_text(RDFS.comment, f"Made by marc2rdf with these settings: {words}", "en")
    builder.add_counts(counts or _count_graph(data))
    # The IRI templates that a user chooses may put every record outside the base.
    if has_match(data, f"?node ?p ?o FILTER (STRSTARTS(STR(?node), {text(base)}))"):
        builder.root.add_text(_VOID.uriSpace, base)
    triples, _ = serialize_nodes(builder.nodes)
    return triples.encode()


class _DescriptionBuilder:
    """The nodes of a description. `root` is the dataset itself."""

    def __init__(self, base: str) -> None:
        self._namespace = base + _DESCRIPTION_PATH
        self.root = Node(dataset_iri(base))
        self.nodes = [self.root]
        self.root.add(RDF.type, _VOID.Dataset)
        self.root.add(RDF.type, _DCAT.Dataset)

    def add_statements(self, dataset: Dataset) -> None:
        """Add what the publisher has said."""
        self.root.add_text(DCTERMS.title, dataset.title or "")
        self.root.add_text(DCTERMS.description, dataset.description or "")
        licence = None
        if dataset.license:
            licence = self._typed(dataset.license, DCTERMS.LicenseDocument)
            self.root.add(DCTERMS.license, licence)
        if dataset.publisher:
            self._add_publisher(dataset.publisher)
        if dataset.dump_url:
            self._add_dump(dataset.dump_url, licence)
        if dataset.sparql_url:
            self._add_endpoint(f"<{dataset.sparql_url}>", dataset.title, licence)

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

    def _add_dump(self, address: str, licence: Term | None) -> None:
        url = f"<{address}>"
        self.root.add(_VOID.dataDump, url)
        distribution = self._new_part(_DCAT.distribution, "dump")
        distribution.add(RDF.type, _DCAT.Distribution)
        distribution.add(_DCAT.downloadURL, url)
        distribution.add(_DCAT.accessURL, url)
        if licence:
            distribution.add(DCTERMS.license, licence)
        self._add_format(distribution, address)

    def _add_format(self, distribution: Node, address: str) -> None:
        """Add what the ending of a download's address shows: `.nt.gz` is N-Triples, compressed with gzip."""
        path = PurePosixPath(re.split("[?#]", address)[0].lower())
        if path.suffix in _COMPRESSION_BY_SUFFIX:
            compression = _COMPRESSION_BY_SUFFIX[path.suffix]
            if compression:
                distribution.add(
                    _DCAT.compressFormat, self._typed(_MEDIA_TYPES + compression, DCTERMS.MediaType)
                )
            path = path.with_suffix("")
        syntax = SYNTAX_BY_SUFFIX.get(path.suffix.removeprefix("."))
        if syntax:
            media_type = SYNTAXES[syntax].media_type
            file_type = _FILE_TYPES + _FILE_TYPE_BY_MEDIA_TYPE[media_type]
            distribution.add(DCTERMS.format, self._typed(file_type, DCTERMS.MediaTypeOrExtent))
            distribution.add(_DCAT.mediaType, self._typed(_MEDIA_TYPES + media_type, DCTERMS.MediaType))

    def _add_endpoint(self, url: Term, dataset_title: str | None, licence: Term | None) -> None:
        self.root.add(_VOID.sparqlEndpoint, url)
        service = self._new_node("sparql")
        service.add(RDF.type, _DCAT.DataService)
        service.add_text(DCTERMS.title, f"{dataset_title} (SPARQL)" if dataset_title else "SPARQL endpoint")
        service.add(_DCAT.endpointURL, url)
        service.add(_DCAT.servesDataset, self.root.term)
        if licence:
            service.add(DCTERMS.license, licence)

    def _typed(self, iri: str, rdf_type: Term) -> Term:
        """State the type of another party's IRI, and return the IRI. DCAT-AP's shapes look for that type."""
        node = Node(iri)
        node.add(RDF.type, rdf_type)
        self.nodes.append(node)
        return node.term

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
