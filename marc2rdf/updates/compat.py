"""What an update needs only for a graph that version 1.0 or 1.1 wrote."""

from marc2rdf.numbers.compat import had_another_office
from marc2rdf.rdf.iris import Iris
from marc2rdf.rdf.terms import DCTERMS, MC, SKOS, Term
from marc2rdf.sparql.answers import Queryable
from marc2rdf.updates.lookups import has_any, has_more_than
from marc2rdf.updates.stored import stored_stems


def stems_to_describe(graph: Queryable, iris: Iris, *, has_settings: bool) -> set[str]:
    """Return the SuDoc stems under this base that an earlier version did not describe, or put in another place.

    Version 1.0 described no stems, offices or agencies. The first run that adds records to such a graph
    describes them all, so that the hierarchy is never half there.

    Version 1.1 had some stems under other offices. They move in the first run, which is the one that finds no
    settings. The other stems are left alone, since their offices may have names that the library chose.
    """
    if not has_any(graph, f"?user a {MC.ShelfDivision}"):
        return stored_stems(graph, iris)
    if has_settings:
        return set()
    return set(filter(had_another_office, stored_stems(graph, iris)))


def keeps_classes_without_citation(graph: Queryable, scheme: Term, leaving: int) -> bool:
    """Return whether a scheme will still have a class that cites no title, once `leaving` such classes have gone.

    Version 1.0 did not record which class gave a scheme its title. While such a class remains, any of the
    titles may be its own, so none is deleted.
    """
    pattern = (
        f"?user {SKOS.inScheme} {scheme} FILTER NOT EXISTS {{ ?user {DCTERMS.bibliographicCitation} ?any }}"
    )
    return has_more_than(graph, pattern, leaving)
