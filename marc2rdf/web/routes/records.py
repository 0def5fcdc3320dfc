"""Resolving the IRIs in the data: works, classes, schemes and the divisions of the shelf.

One address gives a browser a page, and a program the RDF that the page was made from.
"""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.numbers.offices import DivisionKind
from marc2rdf.rdf.terms import CLASS, MC, SKOS
from marc2rdf.web.negotiation import RDF_FORMATS, negotiate
from marc2rdf.web.paging import page_number, paged, paged_lists
from marc2rdf.web.resources import Resource
from marc2rdf.web.routes.shelf import division_page
from marc2rdf.web.site import StoreSnapshot, rdf_response, render_page, site_of
from marc2rdf.web.views.class_page import class_view
from marc2rdf.web.views.work_page import work_view


def resource_by_path(request: Request) -> Response:
    """Resolve an IRI under the base: `/mammals` stands for `{base}mammals`."""
    # Starlette's own path is unescaped, and so cannot tell a slash from the %2F in a notation.
    raw_path = request.scope["raw_path"].partition(b"?")[0]
    path = raw_path.decode(errors="replace").removeprefix("/")
    snapshot = site_of(request).snapshot
    return _respond(request, snapshot, snapshot.catalogue.at_path(path))


def resource_by_iri(request: Request) -> Response:
    """Resolve the IRI in `?iri=`, which may lie outside the base, as those from `--work-iri` do."""
    snapshot = site_of(request).snapshot
    return _respond(request, snapshot, snapshot.catalogue.find(request.query_params.get("iri", "")))


def _respond(request: Request, snapshot: StoreSnapshot, resource: Resource | None) -> Response:
    """Return a resource as RDF, or as the page for its kind."""
    if resource is None:
        raise HTTPException(404, "No work, class or page has this address.")
    format = negotiate(request, ("html", *RDF_FORMATS))
    if format != "html":
        return rdf_response(resource.description(), format)

    number = page_number(request)
    if resource.is_a(SKOS.ConceptScheme):
        classes = sorted(resource.subjects(SKOS.inScheme), key=lambda concept: concept.iri)
        return render_page(request, "scheme.html", scheme=resource, classes=paged(classes, number))
    if resource.is_work:
        view = work_view(resource, snapshot.index, snapshot.shelves)
        return render_page(request, "work.html", work=resource, view=view)
    shelf_place = _place_on_shelf(resource)
    if shelf_place:
        kind, symbol = shelf_place
        return division_page(request, snapshot, kind, symbol)
    return _class_page(request, snapshot, resource)


def _place_on_shelf(resource: Resource) -> tuple[DivisionKind, str] | None:
    """Return the kind and the symbol of an agency, an office or a stem that has no record of its own."""
    if resource.has_record:
        return None
    # A stem is known by the numbers that cite it, whether or not the graph describes the stem itself.
    call_number = next(resource.subjects(CLASS), None)
    if call_number:
        stem = call_number.text(MC.stem)
        return (DivisionKind.STEM, stem) if stem else None
    if resource.is_a(MC.ShelfDivision):
        kind = DivisionKind.OFFICE if resource.link(SKOS.broader) else DivisionKind.AGENCY
        return kind, resource.text(SKOS.notation)
    return None


def _class_page(request: Request, snapshot: StoreSnapshot, concept: Resource) -> Response:
    view = class_view(concept, snapshot.index)
    list_pages = paged_lists(request, {"narrower": view.narrower, "works": view.uses})
    return render_page(
        request,
        "class.html",
        concept=concept,
        view=view,
        narrower=list_pages["narrower"],
        uses=list_pages["works"],
    )
