"""The home page, the search page and the style sheet."""

import itertools

from starlette.requests import Request
from starlette.responses import Response

from marc2rdf.rdf.terms import MC, SKOS, Term, plain
from marc2rdf.store.index import Index
from marc2rdf.templates import templates
from marc2rdf.web.paging import page_number, paged
from marc2rdf.web.search import search
from marc2rdf.web.site import render_page, site_of

_MAX_EXAMPLES = 6
_MAX_BODIES_FOUND = 10


def home(request: Request) -> Response:
    """Show how much is loaded, with the largest agencies, some built numbers and the schemes as ways in."""
    snapshot = site_of(request).snapshot
    catalogue = snapshot.catalogue
    largest_first = sorted(snapshot.shelves.agencies, key=lambda agency: -agency.number_count)
    return render_page(
        request,
        "home.html",
        counts=_counts_by_kind(snapshot.index),
        agencies=largest_first[:_MAX_EXAMPLES],
        syntheses=list(itertools.islice(catalogue.of_type(MC.Synthesis), _MAX_EXAMPLES)),
        schemes=sorted(catalogue.of_type(SKOS.ConceptScheme), key=lambda scheme: scheme.name),
    )


def search_results(request: Request) -> Response:
    """Show the offices, works and classes that match `?q=`."""
    snapshot = site_of(request).snapshot
    typed = request.query_params.get("q", "")
    hits = search(snapshot.catalogue, snapshot.index, typed)
    return render_page(
        request,
        "search.html",
        typed=typed,
        bodies=snapshot.shelves.bodies_matching(typed)[:_MAX_BODIES_FOUND],
        hits=paged(hits, page_number(request)),
        catalogue=snapshot.catalogue,
    )


def style_sheet(request: Request) -> Response:
    """Serve the style sheet, which is a template because the validation report includes it."""
    return Response(templates().get_template("style.css").render(), media_type="text/css")


def _counts_by_kind(index: Index) -> dict[str, int]:
    """Return the counts that are not 0, under the names that the question `summary` gives them."""

    def count_of(rdf_type: Term) -> int:
        return index.counts.classes.get(plain(rdf_type), 0)

    counts = {
        "works": index.totals.get("works", 0),  # Not every bf:Work has a record.
        "syntheses": count_of(MC.Synthesis),
        "government document fields": count_of(MC.GovernmentClassification),
        "classes": index.totals.get("classes", 0),  # Not every skos:Concept has a record.
        "application instructions": count_of(MC.ApplicationInstruction),
        "relationships to source": count_of(MC.SourceRelationship),
    }
    return {kind: count for kind, count in counts.items() if count}
