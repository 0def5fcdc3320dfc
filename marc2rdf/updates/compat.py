"""What an update needs only for a graph that version 1.0 wrote."""

from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import DCTERMS, MC, SKOS, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import has_any, has_more_than
from marc2rdf.updates.stored import stored_stems


def undescribed_stems(graph: Queryable, iris: Iris) -> set[str]:
    """Return the SuDoc stems that a graph's numbers use under this base, if the graph has no hierarchy.

    Version 1.0 described no stems, offices or agencies. The first run that adds records to such a graph
    describes them all, so that the hierarchy is never half there.
    """
    if has_any(graph, f"?user a {MC.ShelfDivision}"):
        return set()
    return stored_stems(graph, iris)


def keeps_classes_without_citation(graph: Queryable, scheme: Term, leaving: int) -> bool:
    """Return whether a scheme will still have a class that cites no title, once `leaving` such classes have gone.

    Version 1.0 did not record which class gave a scheme its title. While such a class remains, any of the
    titles may be its own, so none is deleted.
    """
    pattern = (
        f"?user {SKOS.inScheme} {scheme} FILTER NOT EXISTS {{ ?user {DCTERMS.bibliographicCitation} ?any }}"
    )
    return has_more_than(graph, pattern, leaving)
