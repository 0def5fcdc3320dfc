"""Browsing the SuDoc shelf, from the list of agencies down to the documents at one stem."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.numbers.offices import DivisionKind
from marc2rdf.web.paging import page_number, paged
from marc2rdf.web.site import StoreSnapshot, render_page, site_of


def shelf(request: Request) -> Response:
    """Show the division that `?stem=`, `?office=` or `?agency=` names, or else the list of agencies.

    If a request has several of these parameters, the narrowest counts.
    """
    snapshot = site_of(request).snapshot
    for kind in (DivisionKind.STEM, DivisionKind.OFFICE, DivisionKind.AGENCY):
        if kind in request.query_params:
            return division_page(request, snapshot, kind, request.query_params[kind])
    agencies = paged(snapshot.shelves.agencies, page_number(request))
    return render_page(request, "shelf.html", division=None, children=agencies)


def division_page(request: Request, snapshot: StoreSnapshot, kind: DivisionKind, symbol: str) -> Response:
    """Show the documents at a stem, or the divisions under an agency or an office."""
    number = page_number(request)
    division = snapshot.shelves.find(kind, symbol)
    if division is None:
        raise HTTPException(404, f"No current SuDoc number here has that {kind}.")
    if kind is DivisionKind.STEM:
        call_numbers = paged(snapshot.index.at_stem(division.symbol), number)
        return render_page(
            request, "stem.html", division=division, call_numbers=call_numbers, catalogue=snapshot.catalogue
        )
    return render_page(request, "shelf.html", division=division, children=paged(division.children, number))
