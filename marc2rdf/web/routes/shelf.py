"""Browsing the SuDoc shelf, from the list of agencies down to the documents at one stem."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.numbers.offices import DivisionKind
from marc2rdf.rdf.terms import RDFS
from marc2rdf.web.paging import page_number, paged, paged_lists
from marc2rdf.web.shelves import Division
from marc2rdf.web.site import StoreSnapshot, render_page, site_of

# How many of a stem's first documents are tried for one that has a title.
_MAX_EXAMPLES_TRIED = 5


def shelf(request: Request) -> Response:
    """Show the division that `?stem=`, `?office=` or `?agency=` names, or else the list of agencies.

    If a request has several of these parameters, the narrowest counts.
    """
    snapshot = site_of(request).snapshot
    for kind in (DivisionKind.STEM, DivisionKind.OFFICE, DivisionKind.AGENCY):
        if kind in request.query_params:
            return division_page(request, snapshot, kind, request.query_params[kind])
    agencies = paged(snapshot.shelves.agencies, page_number(request))
    return render_page(request, "shelf.html", division=None, bodies=agencies, stems=None)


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
    list_pages = paged_lists(request, {"offices": division.bodies, "stems": division.stems})
    stems = list_pages["stems"]
    return render_page(
        request,
        "shelf.html",
        division=division,
        bodies=list_pages["offices"],
        stems=stems,
        examples={stem.symbol: _title_at(stem, snapshot) for stem in stems.entries},
    )


def _title_at(stem: Division, snapshot: StoreSnapshot) -> str:
    """Return the title of one of the first works at a stem, to show what the stem holds."""
    for call_number in snapshot.index.at_stem(stem.symbol)[:_MAX_EXAMPLES_TRIED]:
        title = snapshot.catalogue.resource(call_number.owner).text(RDFS.label)
        if title:
            return title
    return ""
