"""Home, search, the shelf, every resource, the ontology and the shapes."""

import io
import itertools
from collections.abc import Iterable

from pyoxigraph import Quad, RdfFormat, Store, parse
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.files import packaged
from marc2rdf.options import DEFAULT_BASE
from marc2rdf.rdf import syntaxes
from marc2rdf.rdf.terms import BF, CLASS, DCTERMS, MC, SKOS, plain
from marc2rdf.sparql.dataset import Dataset, description
from marc2rdf.store.embedded import EmbeddedStore
from marc2rdf.templates import templates
from marc2rdf.validation.rules import rulebook
from marc2rdf.web.catalogue import Catalogue, Resource
from marc2rdf.web.negotiation import RDF_FORMATS, negotiate
from marc2rdf.web.paging import page_number, paged
from marc2rdf.web.record_pages import view_of
from marc2rdf.web.search import search
from marc2rdf.web.site import data, page, site_of

_EXAMPLES, _BODIES_FOUND = 6, 10
_KINDS = {
    "works": BF.Work,
    "syntheses": MC.Synthesis,
    "government document fields": MC.GovernmentClassification,
    "classes": SKOS.Concept,
    "application instructions": MC.ApplicationInstruction,
    "relationships to source": MC.SourceRelationship,
}


def home(request: Request) -> Response:
    """Show what is loaded, with some ways in."""
    contents = site_of(request).contents
    catalogue, agencies = contents.catalogue, contents.shelves.agencies
    counts = {kind: contents.index.counts.classes.get(plain(term), 0) for kind, term in _KINDS.items()}
    counts["classes"] = contents.index.totals.get("classes", 0)  # Not every concept has a record.
    return page(
        request,
        "home.html",
        counts={kind: count for kind, count in counts.items() if count},
        agencies=sorted(agencies, key=lambda each: -each.numbers)[:_EXAMPLES],
        built=list(itertools.islice(catalogue.of_type(MC.Synthesis), _EXAMPLES)),
        schemes=sorted(catalogue.of_type(SKOS.ConceptScheme), key=lambda scheme: scheme.name),
    )


def find(request: Request) -> Response:
    """Search."""
    contents, typed = site_of(request).contents, request.query_params.get("q", "")
    return page(
        request,
        "search.html",
        typed=typed,
        bodies=contents.shelves.bodies_called(typed)[:_BODIES_FOUND],
        found=paged(search(contents.catalogue, contents.index, typed), page_number(request)),
        catalogue=contents.catalogue,
    )


def shelf(request: Request) -> Response:
    """Show the agencies, or what an agency, an office or a stem has."""
    for kind in ("stem", "office", "agency"):
        if kind in request.query_params:
            return _division(request, kind, request.query_params[kind])
    agencies = site_of(request).contents.shelves.agencies
    return page(request, "shelf.html", division=None, divisions=paged(agencies, page_number(request)))


def by_path(request: Request) -> Response:
    """Resolve an IRI under the base."""
    path = request.scope["raw_path"].partition(b"?")[0].decode(errors="replace").removeprefix("/")
    return _resource(request, site_of(request).contents.catalogue.at(path))


def by_iri(request: Request) -> Response:
    """Resolve any IRI in the data, such as one from `--work-iri`."""
    return _resource(request, site_of(request).contents.catalogue.find(request.query_params.get("iri", "")))


def ontology(request: Request) -> Response:
    """Serve the ontology, with a page of its terms."""
    quads = packaged.ontology()
    if (format := negotiate(request, ("html", *RDF_FORMATS))) != "html":
        return _rdf(quads, format)
    store = Store()
    store.extend(quads)
    in_file = list(dict.fromkeys(quad.subject for quad in quads))
    terms = Catalogue(EmbeddedStore(store), DEFAULT_BASE).having(DCTERMS.source, None)
    return page(
        request,
        "ontology.html",
        terms=sorted(terms, key=lambda term: in_file.index(term.node)),
        namespace=MC.iri,
    )


def shapes(request: Request) -> Response:
    """Serve the shapes, with a page of the rules."""
    format = negotiate(request, ("html", *RDF_FORMATS))
    if format == "html":
        return page(request, "shapes.html", rules=rulebook().by_id.values())
    turtle = packaged.shapes_turtle()
    return data(turtle, format) if format == "ttl" else _rdf(parse(turtle, RdfFormat.TURTLE), format)


def void(request: Request) -> Response:
    """Serve the dataset's description, at the IRI that `describe` gives it."""
    format = negotiate(request, RDF_FORMATS)
    contents = site_of(request).contents
    triples = description(contents.catalogue.data, Dataset(), contents.catalogue.base, contents.index.counts)
    return _rdf(parse(triples, RdfFormat.N_TRIPLES), format)


def style(request: Request) -> Response:
    """Serve the style sheet."""
    return Response(templates().get_template("style.css").render(), media_type="text/css")


def _resource(request: Request, resource: Resource | None) -> Response:
    if resource is None:
        raise HTTPException(404, "No work, class or page has this address.")
    if (format := negotiate(request, ("html", *RDF_FORMATS))) != "html":
        return _rdf(resource.own_quads(), format)
    citer = next(resource.subjects(CLASS), None)
    if citer and citer.text(MC.stem) and not resource.text(BF.source) and not resource.is_a(BF.Work):
        return _division(request, "stem", citer.text(MC.stem))
    if resource.is_a(MC.ShelfDivision) and not citer:
        symbol = resource.text(SKOS.notation)
        return _division(request, "office" if " " in symbol else "agency", symbol)
    template, view = view_of(resource, site_of(request).contents.index, page_number(request))
    return page(request, template, resource=resource, shelves=site_of(request).contents.shelves, **view)


def _division(request: Request, kind: str, typed: str) -> Response:
    contents, number = site_of(request).contents, page_number(request)
    division = contents.shelves.find(kind, typed)
    if division is None:
        raise HTTPException(404, f"No current SuDoc number here has that {kind}.")
    if kind != "stem":
        return page(request, "shelf.html", division=division, divisions=paged(division.parts, number))
    numbers = paged(contents.index.at_stem(division.symbol), number)
    return page(request, "stem.html", division=division, numbers=numbers, catalogue=contents.catalogue)


def _rdf(quads: Iterable[Quad], format: str) -> Response:
    body = io.BytesIO()
    syntaxes.write([syntaxes.as_ntriples(quads)], body, format)
    return data(body.getvalue(), format)
