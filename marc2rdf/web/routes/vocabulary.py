"""What describes the data as a whole: the ontology, the shapes, and the dataset's counts."""

from pyoxigraph import Quad, RdfFormat, Store, parse
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.files import packaged
from marc2rdf.options import DEFAULT_BASE
from marc2rdf.rdf.terms import DCTERMS, MC, RULES
from marc2rdf.sparql.dataset import Dataset, description
from marc2rdf.store.embedded import EmbeddedStore
from marc2rdf.validation.rules import rulebook
from marc2rdf.web.catalogue import Catalogue
from marc2rdf.web.negotiation import RDF_FORMATS, negotiate
from marc2rdf.web.resources import Resource
from marc2rdf.web.site import data_response, rdf_response, render_page, site_of


def ontology(request: Request) -> Response:
    """Serve the ontology as RDF, or as a page of its terms."""
    quads = packaged.ontology()
    format = negotiate(request, ("html", *RDF_FORMATS))
    if format == "html":
        return render_page(request, "ontology.html", terms=_terms_in_file_order(quads), namespace=MC.iri)
    return rdf_response(quads, format)


def shapes(request: Request) -> Response:
    """Serve the shapes as RDF, or as a page of the rules. The Turtle is the files' own, with comments."""
    format = negotiate(request, ("html", *RDF_FORMATS))
    if format == "html":
        return render_page(request, "shapes.html", rules=rulebook().by_id.values(), namespace=RULES.iri)
    turtle = packaged.shapes_turtle()
    if format == "ttl":
        return data_response(turtle, format)
    return rdf_response(parse(turtle, RdfFormat.TURTLE), format)


def dataset_description(request: Request) -> Response:
    """Serve the dataset's VoID description, at the IRI that the command `describe` gives the dataset."""
    format = negotiate(request, RDF_FORMATS)
    snapshot = site_of(request).snapshot
    catalogue = snapshot.catalogue
    ntriples = description(catalogue.data, Dataset(), catalogue.base, snapshot.index.counts)
    return rdf_response(parse(ntriples, RdfFormat.N_TRIPLES), format)


def _terms_in_file_order(quads: list[Quad]) -> list[Resource]:
    """Return the ontology's terms, which are the subjects that name their place in MARC."""
    store = Store()
    store.extend(quads)
    terms = Catalogue(EmbeddedStore(store), DEFAULT_BASE).having(DCTERMS.source, None)
    subjects_in_order = list(dict.fromkeys(quad.subject for quad in quads))
    return sorted(terms, key=lambda term: subjects_in_order.index(term.node))
