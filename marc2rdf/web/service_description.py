"""What `/sparql` says of itself, in the vocabulary of SPARQL 1.1 Service Description.

A client such as Comunica asks an address for RDF before it sends a query there. From this description it
learns that the address is an endpoint, and not a document to download.
"""

from marc2rdf.rdf.terms import RDF, Namespace, Node, serialize_nodes

_SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
_FORMATS = Namespace("http://www.w3.org/ns/formats/")
SERVICE_PREFIXES = {"sd": _SD.iri, "formats": _FORMATS.iri}
# The W3C's names for the formats in which the endpoint answers.
_RESULT_FORMATS = (
    "SPARQL_Results_JSON",
    "SPARQL_Results_XML",
    "SPARQL_Results_CSV",
    "SPARQL_Results_TSV",
    "Turtle",
    "JSON-LD",
    "N-Triples",
    "RDF_XML",
)


def service_description(endpoint_url: str, dataset_iri: str) -> bytes:
    """Return the description as N-Triples. `dataset_iri` names the data in its VoID description."""
    dataset = Node(f"{endpoint_url}#dataset")
    dataset.add(RDF.type, _SD.Dataset)
    dataset.add(_SD.defaultGraph, f"<{dataset_iri}>")

    service = Node(endpoint_url)
    service.add(RDF.type, _SD.Service)
    service.add(_SD.endpoint, service.term)
    service.add(_SD.supportedLanguage, _SD.SPARQL11Query)
    for name in _RESULT_FORMATS:
        service.add(_SD.resultFormat, getattr(_FORMATS, name))
    service.add(_SD.defaultDataset, dataset.term)

    triples, _ = serialize_nodes([service, dataset])
    return triples.encode()
